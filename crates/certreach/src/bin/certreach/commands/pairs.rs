//! `certreach pairs`.

use std::io::{self, Write};

use certreach_check::{Expectation, PairList, Verified};
use certreach_model::{Certificate, Graph, Instance, Limit, Query};
use certreach_solve::Pairs;
use serde_json::json;

use super::dense::SeparatorFlags;
use crate::flags::CertificateFlags;
use crate::hosts::{self, HostFlags};
use crate::instance::{InstanceArgs, SelectionFlags};
use crate::listing::{Listing, Style};
use crate::outcome::{Failure, Outcome, Status};
use crate::proof::{self, Plan};
use crate::session::{Session, keep};

const EXAMPLES: &str = "\
Examples:
  certreach pairs flow.txt -g value-flow --from input
  certreach pairs ontology.owl -g same-generation --count
  certreach pairs flow.txt -g value-flow --cert proof > pairs.txt";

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
    let expectation = Expectation { selection, reachable: None };
    let dense = args.separator.admit(session, instance, &args.certificate)?;
    let steps = (args.count, args.verify, file.is_some(), dense);
    hosts::agree(session, instance, ("pairs", &expectation, steps))?;

    let solver = proof::solver(session, instance);
    let format = args.certificate.format();
    // A list is checked against the compact separator, which leaves a dense one to the plan.
    let verify = args.verify && (args.count || dense.is_some());
    let plan = Plan { verify, file: file.as_mut(), format, dense };
    let count = |pairs: &Pairs| args.count.then(|| pairs.count()).transpose();
    let (pairs, verified, count) = if args.verify || plan.needs_certificate() {
        let (pairs, certificate) = keep(solver.certify_pairs(&expectation.selection)?);
        let listed = (args.verify && !args.count)
            .then(|| verify_list(session, instance, certificate, &expectation, pairs))
            .transpose()?;
        let carry_out = || plan.carry_out(session, instance, certificate, &expectation);
        // Both may speak to the other processes, which must hear them in one order.
        let (verified, count) = match session.cluster() {
            Some(_) => (carry_out(), count(pairs)),
            None => rayon::join(carry_out, || count(pairs)),
        };
        (pairs, listed.or(verified?), count?)
    } else {
        let pairs = keep(solver.pairs(&expectation.selection)?);
        (pairs, None, count(pairs)?)
    };

    if let Some(count) = count {
        if verified.as_ref().is_some_and(|verified| verified.upper_bound() != Some(count)) {
            return Err(Failure::internal(format!("the certificate does not bound {count} pairs")));
        }
        session.commit(file)?;
        session.report(count, json!({ "count": count, "verified": args.verify }))?;
    } else {
        let mut stopped = Ok(());
        session.stream_as_it_is(|output| {
            let json = session.json().then_some(args.verify);
            list(output, instance.graph(), pairs, json).map(|listed| stopped = listed)
        })?;
        stopped?;
        session.commit(file)?;
    }
    if let Some(verified) = verified {
        session.note(format_args!("verified: {verified}"));
    }
    Ok(Status::Done)
}

/// Checks the very list that will be printed.
fn verify_list(
    session: &Session,
    instance: &Instance,
    certificate: &Certificate,
    expectation: &Expectation,
    pairs: &Pairs,
) -> Result<Verified, Failure> {
    session.verify_own(|| {
        let mut list = PairList::new(instance, certificate, expectation, &session.check_options())?;
        let mut rows = pairs.rows();
        while let Some((source, targets)) = rows.next_row()? {
            targets.iter().for_each(|&target| list.insert(Query { source, target }));
        }
        Ok(list.finish()?)
    })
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
