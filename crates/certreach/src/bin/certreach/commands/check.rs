//! `certreach check`.

use std::path::{Path, PathBuf};

use certreach::pipeline::{Listed, Proof, Wanted};
use certreach_check::{Expectation, Verified};
use certreach_formats::Diagnostic;
use certreach_model::{Answer, Claim, Graph, Selection, Vertex};
use serde_json::{Value, json};

use crate::flags::{ANSWERS, word};
use crate::hosts::{self, HostFlags};
use crate::instance::{AlsoFlags, InstanceArgs};
use crate::outcome::{Failure, Outcome};
use crate::selection::SelectionFlags;
use crate::separator::RandomizedFlags;
use crate::session::{Session, keep};

const EXAMPLES: &str = "\
With --from, --to, --expect or --exact, a certificate of any other claim is rejected. With --from-file
or --to-file, the answer is that of `reach`: whether some source reaches some target.

Examples:
  certreach check flow.txt -g value-flow proof
  certreach check flow.txt -g value-flow proof --from secret --to log --expect unreachable
  certreach check flow.txt -g value-flow proof --pairs pairs.txt
  certreach check flow.txt -g value-flow proof --exact --pairs pairs.txt";

/// Verify a certificate, without solving anything
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    instance: InstanceArgs,
    #[command(flatten)]
    also: AlsoFlags,
    /// The certificate, binary or JSON
    cert: PathBuf,
    #[command(flatten)]
    selection: SelectionFlags,
    /// The answer that the certificate must claim
    #[arg(long, value_name = "ANSWER", value_parser = ANSWERS)]
    expect: Option<String>,
    /// The certificate must prove that no pair is missing and that none is spurious
    #[arg(long, conflicts_with = "expect")]
    exact: bool,
    /// Verify that the list of pairs in FILE misses none and, with --exact, has no other
    #[arg(long, value_name = "FILE", conflicts_with = "expect")]
    pairs: Option<PathBuf>,
    #[command(flatten)]
    randomized: RandomizedFlags,
    #[command(flatten)]
    hosts: HostFlags,
}

pub fn run(args: Args, session: &Session) -> Outcome {
    let others = args.pairs.iter().chain([&args.cert]).chain(&args.hosts.hosts);
    args.instance.inputs(others.chain(args.selection.files()).chain(&args.also.also))?;
    if args.hosts.hosts.is_some() && !args.also.also.is_empty() {
        return Err(Failure::input("--also runs on one machine, without --hosts"));
    }
    args.hosts.join(session)?;
    // Several processes must first compare their certificates.
    let alone = Some(&*args.cert).filter(|it| session.cluster().is_none() && *it != Path::new("-"));
    let read = || args.instance.read_also(session, &args.also, None);
    let (subject, decoded) = session.pipeline().decode_during(alone, read);
    let subject = subject?;
    let (instance, chosen) =
        (subject.instance, args.selection.find(session, &args.instance, &subject)?);
    let reachable = args.expect.as_deref().map(|answer| answer == word(true));
    let has_files = args.selection.files().next().is_some();
    if chosen.some_are_avoided && !has_files && reachable == Some(true) {
        return Err(Failure::rejected("no walk starts or ends at a vertex that is avoided"));
    }
    let (expectation, any) = (
        Expectation { selection: chosen.selection, reachable },
        has_files || chosen.some_are_avoided,
    );
    hosts::agree(
        session,
        instance,
        ("check", &expectation, args.exact, any, args.pairs.is_some()),
    )?;
    // The list is for the first process alone. The others check their part of the certificate.
    let path = args.pairs.as_ref().filter(|_| !session.follows());
    let list = path.map(|path| args.instance.graph.list(session, path, &subject));
    let list = list.as_ref().map(|list| list as Listed);
    let wanted = Wanted { expectation, exact: args.exact, list, any, others: &subject.others };
    let proof = if let Some(certificate) = decoded {
        let verified = session.pipeline().check_decoded(instance, &certificate, &wanted)?;
        Proof { certificate, verified }
    } else {
        let (stored, method) = (session.open_certificate(&args.cert)?, args.randomized.method());
        session.pipeline().check_graph(instance, stored, &wanted, method)?
    };
    let verified = &keep(proof).verified;
    args.randomized.warn_unless(verified.error_exponent().is_some(), session);
    let everything = Selection::default();
    if args.pairs.is_some()
        && wanted.expectation.selection == everything
        && verified.selection() != Some(&everything)
    {
        let message =
            "the certificate covers only some sources or targets, and so does the verdict";
        let help = "name the ones that you need with --from and --to";
        session.doubt([Diagnostic::warning(message).with_help(help)])?;
    }
    let mut details = if session.json() { details(instance.graph(), verified) } else { json!({}) };
    if let Some(exponent) = verified.error_exponent() {
        details["error_exponent"] = exponent.into();
    }
    session.verified(verified, details)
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
    if let Claim::Answers(answers) = verified.claim() {
        return json!({ "answers": Vec::from_iter(answers.iter().map(answer)) });
    }
    if let (Claim::Slice(ends, _), Some(edges)) = (verified.claim(), verified.slice()) {
        return json!({ "sources": names(&ends.sources), "targets": names(&ends.targets), "edges": edges.len() });
    }
    let Some(selection) = verified.selection() else { return json!({}) };
    let mut details = json!({
        "sources": names(&selection.sources),
        "targets": names(&selection.targets),
        "at_most": verified.upper_bound(),
    });
    if let Some(count) = verified.exact_count() {
        details["exactly"] = count.into();
    }
    details
}
