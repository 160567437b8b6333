//! `certreach pairs`.

use std::io::{self, Write};

use certreach::output::OutputFile;
use certreach::pipeline::{Found, Plan};
use certreach::{Error, Refine};
use certreach_model::{Graph, Limit};
use certreach_solve::Pairs;
use serde_json::json;

use super::joint::{self, JointFlags};
use crate::flags::CertificateFlags;
use crate::hosts::{self, HostFlags};
use crate::instance::{InstanceArgs, Subject};
use crate::listing::{Listing, Style};
use crate::outcome::{Outcome, Status};
use crate::selection::SelectionFlags;
use crate::separator::SeparatorFlags;
use crate::session::{Session, keep};

const EXAMPLES: &str = "\
Examples:
  certreach pairs flow.txt -g value-flow --from input
  certreach pairs ontology.owl -g same-generation --count
  certreach pairs flow.txt -g value-flow --cert proof > pairs.txt
  certreach pairs flow.txt -g value-flow --exact --count --cert proof
  certreach pairs flow.txt -g flow-calls --also flow-fields --witness-grammar flow-nested";

/// List or count the reachable pairs
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("also", |it| it.conflicts_with_all(["cert", "exact", "separator", "hosts"])))]
pub struct Args {
    #[command(flatten)]
    instance: InstanceArgs,
    #[command(flatten)]
    selection: SelectionFlags,
    /// Print only the number of pairs
    #[arg(long)]
    count: bool,
    #[command(flatten)]
    certificate: CertificateFlags,
    /// Check that no pair is missing before printing any
    #[arg(long)]
    verify: bool,
    /// Check that no pair is missing and that none is spurious, and have the certificate prove both
    #[arg(long)]
    exact: bool,
    #[command(flatten)]
    joint: JointFlags,
    /// With --also: slice for all pairs at once, then for each source, then for each pair [default: all]
    #[arg(long, value_name = "EFFORT", requires = "also", value_parser = joint::refine())]
    refine: Option<Refine>,
    #[command(flatten)]
    separator: SeparatorFlags,
    #[command(flatten)]
    hosts: HostFlags,
    /// With --hosts: keep the whole graph in every process, and divide only the solver's rows
    #[arg(long, requires = "hosts", help_heading = "Several machines", display_order = 910)]
    whole_graph: bool,
}

pub fn run(args: Args, session: &Session) -> Outcome {
    args.hosts.join(session)?;
    let inputs = args
        .instance
        .inputs(args.selection.files().chain(args.joint.files()).chain(&args.hosts.hosts))?;
    let mut file = session.create_certificate(&args.certificate, &inputs)?;
    if !args.count {
        session.need_standard_output()?;
    }
    let (verify, exact) = (args.verify || args.exact, args.exact);
    let (format, dense) = (args.certificate.format(), args.separator.dense());
    let steps = (args.count, verify, exact, file.is_some(), dense, args.whole_graph);
    let plan = || Plan { verify, exact, file: None, format, dense, method: None };
    let find = |it: &Subject| Ok(args.selection.find(session, &args.instance, it)?.selection);
    if let Some(part) =
        hosts::part(session).filter(|_| plan().can_be_divided() && !args.whole_graph)
    {
        let (mut instance, selection) = args.instance.read_part(session, part, find)?;
        hosts::agree(session, &instance, ("pairs", &selection, steps))?;
        let plan = Plan { file: file.as_mut(), ..plan() };
        match session.pipeline().divided(&mut instance, &selection, plan) {
            Err(Error::Limit(Limit::Division)) => hosts::start_again(session, &inputs)?,
            divided if args.count => return report_count(session, file, divided?.count()?, false),
            divided => {
                let pairs = divided?.into_pairs()?;
                return report_list(session, file, (instance.graph(), &pairs), false);
            }
        }
    }
    let subject = args.joint.read(session, &args.instance)?;
    let (instance, selection) = (subject.instance, find(&subject)?);
    if let Some(job) = joint::job(session, &subject)? {
        let question = (&selection, args.refine.unwrap_or_default());
        return joint::pairs(session, (job, instance.graph()), question, args.count, args.verify);
    }
    hosts::agree(session, instance, ("pairs", &selection, steps))?;
    let job = keep(session.pipeline().job(instance));
    let plan = Plan { file: file.as_mut(), ..plan() };
    let Found { pairs, count, proof } = keep(job.pairs(&selection, args.count, plan)?);
    let status = match *count {
        Some(count) => report_count(session, file, count, verify)?,
        None => report_list(session, file, (instance.graph(), pairs), verify)?,
    };
    if let Some(proof) = proof {
        session.note(format_args!("verified: {}", proof.verified));
    }
    Ok(status)
}

fn report_count(
    session: &Session,
    file: Option<OutputFile>,
    count: u64,
    verified: bool,
) -> Outcome {
    session.commit(file)?;
    session.report(count, json!({ "count": count, "verified": verified }))?;
    Ok(Status::Done)
}

fn report_list(
    session: &Session,
    file: Option<OutputFile>,
    (graph, pairs): (&Graph, &Pairs),
    verified: bool,
) -> Outcome {
    let mut stopped = Ok(());
    session.stream_as_it_is(|output| {
        let json = session.json().then_some(verified);
        list(output, graph, pairs, json).map(|listed| stopped = listed)
    })?;
    stopped?;
    session.commit(file)?;
    Ok(Status::Done)
}

/// Prints lines, or with `json` an object that says whether it is verified.
fn list(
    output: &mut dyn Write,
    graph: &Graph,
    pairs: &Pairs,
    json: Option<bool>,
) -> io::Result<Result<(), Limit>> {
    if let Some(verified) = json {
        write!(output, r#"{{"verified":{verified},"pairs":["#)?;
    }
    let mut listing = Listing::new(graph, json.map_or_else(Style::text, |_| Style::Json), output);
    let (mut rows, mut count) = (pairs.rows(), 0);
    loop {
        match rows.next_row() {
            Ok(Some((source, targets))) => {
                listing.row(source, targets)?;
                count += targets.len() as u64;
            }
            Ok(None) => break,
            Err(limit) => return Ok(Err(limit)),
        }
    }
    listing.flush()?;
    if json.is_some() {
        writeln!(output, r#"],"count":{count}}}"#)?;
    }
    Ok(Ok(()))
}
