//! `certreach check`.

use std::path::PathBuf;

use certreach_check::{Expectation, PairList, Verified, check};
use certreach_formats::{Diagnostic, Source, read_pairs};
use certreach_model::{Answer, Claim, Graph, Instance, Query, Selection, Vertex};
use serde_json::{Value, json};

use super::dense::{RandomizedFlags, read_checking_products};
use crate::hosts::{self, HostFlags};
use crate::instance::{InstanceArgs, SelectionFlags};
use crate::outcome::{Failure, Outcome};
use crate::proof::{ANSWERS, word};
use crate::session::{Session, keep};

const EXAMPLES: &str = "\
With --from, --to or --expect, a certificate of any other claim is rejected.

Examples:
  certreach check flow.txt -g value-flow proof
  certreach check flow.txt -g value-flow proof --from secret --to log --expect unreachable
  certreach check flow.txt -g value-flow proof --pairs pairs.txt";

/// Verify a certificate, without solving anything
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    instance: InstanceArgs,
    /// The certificate, binary or JSON
    cert: PathBuf,
    #[command(flatten)]
    selection: SelectionFlags,
    /// The answer that the certificate must claim
    #[arg(long, value_name = "ANSWER", value_parser = ANSWERS)]
    expect: Option<String>,
    /// Verify that the list of pairs in FILE misses none
    #[arg(long, value_name = "FILE", conflicts_with = "expect")]
    pairs: Option<PathBuf>,
    #[command(flatten)]
    randomized: RandomizedFlags,
    #[command(flatten)]
    hosts: HostFlags,
}

pub fn run(args: Args, session: &Session) -> Outcome {
    args.instance.inputs(args.pairs.iter().chain([&args.cert]).chain(&args.hosts.hosts))?;
    args.hosts.join(session)?;
    let instance = args.instance.read(session)?;
    let expectation = Expectation {
        selection: args.selection.find(instance.graph())?,
        reachable: args.expect.as_deref().map(|answer| answer == word(true)),
    };
    hosts::agree(session, instance, ("check", &expectation, args.pairs.is_some()))?;
    let verified = read_and_check(&args, session, instance, &expectation)?;
    let everything = Selection::default();
    if args.pairs.is_some()
        && expectation.selection == everything
        && *verified.claim() != Claim::NoPairMissing(everything)
    {
        let message =
            "the certificate covers only some sources or targets, and so does the verdict";
        let help = "name the ones that you need with --from and --to";
        session.doubt([Diagnostic::warning(message).with_help(help)])?;
    }
    let mut details = if session.json() { details(instance.graph(), &verified) } else { json!({}) };
    if let Some(exponent) = verified.error_exponent() {
        details["error_exponent"] = exponent.into();
    }
    session.verified(&verified, details)
}

fn read_and_check(
    args: &Args,
    session: &Session,
    instance: &Instance,
    expectation: &Expectation,
) -> Result<Verified, Failure> {
    let (mut options, method) = (session.check_options(), args.randomized.method());
    options.team = session.team();
    // The list is for the first process alone. The others check their part of the certificate.
    let Some(path) = args.pairs.as_ref().filter(|_| !session.follows()) else {
        let (certificate, verified) =
            read_checking_products(session, instance, &args.cert, method, |it| {
                it.finish(expectation)
            })?;
        return Ok(verified
            .map_or_else(|| check(instance, keep(certificate), expectation, &options), Ok)?);
    };
    let (certificate, list) =
        read_checking_products(session, instance, &args.cert, method, |it| {
            it.into_pair_list(expectation)
        })?;
    let mut list =
        list.map_or_else(|| PairList::new(instance, keep(certificate), expectation, &options), Ok)?;
    session.phase("checking the list");
    args.instance.graph.read_source(session, Source::path(path), |file| {
        read_pairs(file, instance.graph())?
            .try_for_each(|pair| pair.map(|(source, target)| list.insert(Query { source, target })))
    })?;
    Ok(list.finish()?)
}

/// The verified claim as fields of the JSON object.
fn details(graph: &Graph, verified: &Verified) -> Value {
    let names = |side: &Option<Vec<Vertex>>| -> Option<Vec<&str>> {
        side.as_ref().map(|side| side.iter().map(|&vertex| graph.name(vertex)).collect())
    };
    let answer = |Answer { query, reachable }: &Answer| {
        let (source, target) = (graph.name(query.source), graph.name(query.target));
        json!({ "source": source, "target": target, "answer": word(*reachable) })
    };
    match verified.claim() {
        Claim::Answers(answers) => json!({ "answers": Vec::from_iter(answers.iter().map(answer)) }),
        Claim::NoPairMissing(selection) => json!({
            "sources": names(&selection.sources),
            "targets": names(&selection.targets),
            "at_most": verified.upper_bound(),
        }),
        _ => json!({}),
    }
}
