//! `certreach export`.

use std::path::{Path, PathBuf};

use certreach_formats::escape_controls;
use serde_json::json;

use crate::instance::InstanceArgs;
use crate::outcome::{Failure, Outcome, Status};
use crate::session::Session;

const EXAMPLES: &str = "\
The two files give the same answers as the originals, and the same certificates verify on them.

Example:
  certreach export flow.dot -g value-flow --flip -o plain
  certreach check plain/graph.tsv -g plain/grammar.tsv proof";

/// Write the graph and the grammar as they were understood, in the plain format
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    instance: InstanceArgs,
    /// The folder for graph.tsv and grammar.tsv
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
}

pub fn run(args: Args, session: &Session) -> Outcome {
    if args.output == Path::new("-") {
        return Err(Failure::input("`export` writes two files, so -o must name a folder"));
    }
    let instance = args.instance.read(session)?.instance;
    session.phase("writing");
    session.commit(certreach::export::draft(instance, &args.output, &args.instance.paths())?)?;
    let [graph, grammar] =
        ["graph.tsv", "grammar.tsv"].map(|name| args.output.join(name).display().to_string());
    let line = format!("exported: {graph} and {grammar}");
    session.report(escape_controls(&line), json!({ "graph": graph, "grammar": grammar }))?;
    Ok(Status::Done)
}
