//! `certreach slice`.

use std::io::{self, BufWriter, Write};

use certreach::pipeline::Plan;
use certreach_model::{Edge, Graph};
use serde_json::json;

use crate::flags::CertificateFlags;
use crate::instance::InstanceArgs;
use crate::listing::Style;
use crate::outcome::{Outcome, Status};
use crate::selection::SelectionFlags;
use crate::session::{Session, keep};

const EXAMPLES: &str = "\
A side that is not given is every vertex. The checker verifies that no walk takes any other edge.

Examples:
  certreach slice flow.txt -g value-flow --from input --to log
  certreach slice flow.txt -g taint --from-file sources.txt --to-file sinks.txt --cert proof";

/// List the edges that lie on some walk from a source to a target
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    instance: InstanceArgs,
    #[command(flatten)]
    selection: SelectionFlags,
    /// Print only the number of edges
    #[arg(long)]
    count: bool,
    #[command(flatten)]
    certificate: CertificateFlags,
}

pub fn run(args: Args, session: &Session) -> Outcome {
    let inputs = args.instance.inputs(args.selection.files())?;
    let mut file = session.create_certificate(&args.certificate, &inputs)?;
    if !args.count {
        session.need_standard_output()?;
    }
    let subject = args.instance.read(session)?;
    let selection = args.selection.find(session, &args.instance, &subject)?.selection;
    let plan = Plan { file: file.as_mut(), format: args.certificate.format(), ..Plan::default() };
    let verified =
        &keep(keep(session.pipeline().job(subject.instance)).slice(&selection, plan)?).verified;
    let (graph, edges) = (subject.instance.graph(), verified.slice().unwrap_or_default());
    if args.count {
        session.commit(file)?;
        session.report(edges.len(), json!({ "count": edges.len(), "verified": true }))?;
    } else {
        session.stream_as_it_is(|output| list(output, graph, edges, session.json()))?;
        session.commit(file)?;
    }
    session.note(format_args!("verified: {verified}"));
    Ok(Status::Done)
}

fn list(output: &mut dyn Write, graph: &Graph, edges: &[Edge], json: bool) -> io::Result<()> {
    let mut output = BufWriter::with_capacity(1 << 16, output);
    let (style, between) = if json { (Style::Json, ",") } else { (Style::text(), "\t") };
    output.write_all(if json { br#"{"verified":true,"edges":["# } else { b"" })?;
    for (position, edge) in edges.iter().enumerate() {
        let (label, column) = graph.label(edge.label);
        let fields =
            [graph.name(edge.source), graph.name(edge.target), label].into_iter().chain(column);
        let mut before = if !json {
            ""
        } else if position == 0 {
            "["
        } else {
            ",["
        };
        for field in fields {
            output.write_all(std::mem::replace(&mut before, between).as_bytes())?;
            output.write_all(style.name(field).as_bytes())?;
        }
        output.write_all(if json { b"]" } else { b"\n" })?;
    }
    if json {
        writeln!(output, r#"],"count":{}}}"#, edges.len())?;
    }
    output.flush()
}
