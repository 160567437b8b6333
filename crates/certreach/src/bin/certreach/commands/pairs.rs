//! `certreach pairs`.

use std::io::{self, Write};

use certreach::pipeline::{Found, Plan};
use certreach_model::{Graph, Limit};
use certreach_solve::Pairs;
use serde_json::json;

use crate::flags::CertificateFlags;
use crate::hosts::{self, HostFlags};
use crate::instance::{InstanceArgs, SelectionFlags};
use crate::listing::{Listing, Style};
use crate::outcome::{Outcome, Status};
use crate::separator::SeparatorFlags;
use crate::session::{Session, keep};

const EXAMPLES: &str = "\
Examples:
  certreach pairs flow.txt -g value-flow --from input
  certreach pairs ontology.owl -g same-generation --count
  certreach pairs flow.txt -g value-flow --cert proof > pairs.txt
  certreach pairs flow.txt -g value-flow --exact --count --cert proof";

/// List or count the reachable pairs
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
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
    separator: SeparatorFlags,
    #[command(flatten)]
    hosts: HostFlags,
}

pub fn run(args: Args, session: &Session) -> Outcome {
    args.hosts.join(session)?;
    let inputs = args.instance.inputs(&args.hosts.hosts)?;
    let mut file = session.create_certificate(&args.certificate, &inputs)?;
    if !args.count {
        session.need_standard_output()?;
    }
    let instance = args.instance.read(session)?;
    let selection = args.selection.find(instance.graph())?;
    let (verify, exact) = (args.verify || args.exact, args.exact);
    let (format, dense) = (args.certificate.format(), args.separator.dense());
    let steps = (args.count, verify, exact, file.is_some(), dense);
    hosts::agree(session, instance, ("pairs", &selection, steps))?;
    let plan = Plan { verify, exact, file: file.as_mut(), format, dense, method: None };
    let job = keep(session.pipeline().job(instance));
    let Found { pairs, count, proof } = keep(job.pairs(&selection, args.count, plan)?);

    if let Some(count) = count {
        session.commit(file)?;
        session.report(count, json!({ "count": count, "verified": verify }))?;
    } else {
        let mut stopped = Ok(());
        session.stream_as_it_is(|output| {
            let json = session.json().then_some(verify);
            list(output, instance.graph(), pairs, json).map(|listed| stopped = listed)
        })?;
        stopped?;
        session.commit(file)?;
    }
    if let Some(proof) = proof {
        session.note(format_args!("verified: {}", proof.verified));
    }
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
