//! `certreach reduce`.

mod product;

use certreach::automaton::reduce::{cfl_to_dyck2, dyck2_to_2npda, pda_to_dyck2, two_way_to_pda};
use certreach_formats::Diagnostic;
use certreach_model::{Graph, Query};

use super::pda::inputs::{MachineArgs, WordArgs};
use crate::instance::{GraphArgs, InstanceArgs, vertex};
use crate::outcome::{Failure, Outcome};
use crate::session::{Session, keep};
pub use product::{Destination, Product};

const EXAMPLES: &str = "\
Examples:
  certreach reduce cfl-to-dyck2 flow.txt -g value-flow --from input --to log -o graph.txt
  certreach reduce 2npda-to-pda anbncn.pda abc -o one-way.pda
  certreach reduce pda-to-dyck2 one-way.pda -o graph.txt
  certreach reduce dyck2-to-2npda graph.txt --from s --to t -o word.txt
  certreach pda accepts dyck2-walker --word-file word.txt";

/// Turn one kind of question into another with the same answer
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// A query under any grammar, to a graph to ask `reach -g dyck2 --from s --to t`
    #[command(name = "cfl-to-dyck2", after_help = EXAMPLES)]
    CflToDyck2 {
        #[command(flatten)]
        instance: InstanceArgs,
        #[command(flatten)]
        query: QueryFlags,
        #[command(flatten)]
        destination: Destination,
    },
    /// A machine and a word, to a one-way machine to ask `pda empty`
    #[command(name = "2npda-to-pda", after_help = EXAMPLES)]
    TwoWayToPda {
        #[command(flatten)]
        question: WordArgs,
        #[command(flatten)]
        destination: Destination,
    },
    /// A one-way machine, to a graph to ask `reach -g dyck2 --from s --to t`
    #[command(name = "pda-to-dyck2", after_help = EXAMPLES)]
    PdaToDyck2 {
        #[command(flatten)]
        machine: MachineArgs,
        #[command(flatten)]
        destination: Destination,
    },
    /// A query on a graph of brackets, to a word to ask `pda accepts dyck2-walker`
    #[command(name = "dyck2-to-2npda", after_help = EXAMPLES)]
    Dyck2ToTwoWay {
        #[command(flatten)]
        graph: GraphArgs,
        #[command(flatten)]
        query: QueryFlags,
        #[command(flatten)]
        destination: Destination,
    },
}

#[derive(clap::Args)]
struct QueryFlags {
    /// The source
    #[arg(long, value_name = "U", allow_hyphen_values = true)]
    from: String,
    /// The target
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    to: String,
}

impl QueryFlags {
    fn find(&self, graph: &Graph) -> Result<Query, Failure> {
        let source = vertex(graph, "--from", &self.from)?;
        Ok(Query { source, target: vertex(graph, "--to", &self.to)? })
    }
}

pub fn run(args: Args, session: &Session) -> Outcome {
    match args.command {
        Command::CflToDyck2 { instance, query, destination } => {
            let file = destination.create(session, &instance.inputs([])?)?;
            let instance = instance.read(session)?.instance;
            session.phase("reducing");
            let graph = cfl_to_dyck2(instance, query.find(instance.graph())?, &session.budget())?;
            Product::Graph(keep(graph)).deliver(session, file)
        }
        Command::TwoWayToPda { question, destination } => {
            let file = destination.create(session, &question.inputs()?)?;
            let (machine, word) = question.read(session)?;
            session.phase("reducing");
            let product = two_way_to_pda(machine, &word, &session.budget())?;
            Product::Machine(keep(product)).deliver(session, file)
        }
        Command::PdaToDyck2 { machine, destination } => {
            let file = destination.create(session, &machine.inputs([])?)?;
            let graph = pda_to_dyck2(machine.read(session)?).map_err(|e| machine.two_way(&e))?;
            Product::Graph(keep(graph)).deliver(session, file)
        }
        Command::Dyck2ToTwoWay { graph: args, query, destination } => {
            let file = destination.create(session, &[&args.graph])?;
            let graph = args.read(session)?.graph;
            let word = dyck2_to_2npda(&graph, query.find(&graph)?).map_err(|error| {
                Diagnostic::error(error.to_string())
                    .in_file(args.graph.to_string_lossy())
                    .with_help("`reduce cfl-to-dyck2` turns any instance into one of brackets")
            })?;
            Product::Word(&word).deliver(session, file)
        }
    }
}
