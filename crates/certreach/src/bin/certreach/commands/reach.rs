//! `certreach reach`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use certreach::pipeline::Plan;
use certreach_formats::{Source, read_queries};
use certreach_model::{Answer, Graph, Query};
use serde_json::json;

use crate::console;
use crate::flags::{ANSWERS, ProofFlags, word};
use crate::hosts::{self, HostFlags};
use crate::instance::{InstanceArgs, vertex};
use crate::listing::Style;
use crate::outcome::{Failure, Outcome, Status};
use crate::separator::SeparatorFlags;
use crate::session::{Session, keep};

const EXAMPLES: &str = "\
Examples:
  certreach reach flow.txt -g value-flow --from input --to query
  certreach reach flow.txt -g value-flow --from secret --to log --expect unreachable --cert proof
  certreach reach flow.txt -g value-flow --queries pairs.txt";

/// Is one vertex reachable from another?
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    instance: InstanceArgs,
    /// The source
    #[arg(long, value_name = "U", allow_hyphen_values = true, required_unless_present = "queries")]
    from: Option<String>,
    /// The target
    #[arg(long, value_name = "V", allow_hyphen_values = true, required_unless_present = "queries")]
    to: Option<String>,
    /// Answer each line `U V` of FILE, with one certificate for all
    #[arg(long, value_name = "FILE", conflicts_with_all = ["from", "to"])]
    queries: Option<PathBuf>,
    /// Exit with code 1 unless every answer is this one
    #[arg(long, value_name = "ANSWER", value_parser = ANSWERS)]
    expect: Option<String>,
    #[command(flatten)]
    proof: ProofFlags,
    #[command(flatten)]
    separator: SeparatorFlags,
    #[command(flatten)]
    hosts: HostFlags,
}

pub fn run(args: Args, session: &Session) -> Outcome {
    let inputs = args.instance.inputs(args.queries.iter().chain(&args.hosts.hosts))?;
    args.hosts.join(session)?;
    let mut file = session.create_certificate(&args.proof.certificate, &inputs)?;
    if args.queries.is_some() {
        session.need_standard_output()?;
    }
    let instance = args.instance.read(session)?;
    let queries = args.read_queries(session, instance.graph())?;
    let plan = Plan { dense: args.separator.dense(), ..args.proof.plan(file.as_mut()) };
    let steps = (plan.verify, plan.file.is_some(), plan.dense);
    hosts::agree(session, instance, ("reach", &queries, &args.expect, steps))?;
    let answers = &keep(keep(session.pipeline().job(instance)).answer(&queries, plan)?).answers;
    session.commit(file)?;

    let expected = args.expect.as_deref();
    if args.queries.is_none() {
        let query = json!({ "source": args.from, "target": args.to });
        return session.answer(word(answers[0].reachable), expected, &args.proof, query);
    }
    session.stream(|output| {
        let mut output = BufWriter::with_capacity(1 << 16, output);
        match session.json() {
            true => write_json(&mut output, instance.graph(), answers, !args.proof.no_verify)?,
            false => write_lines(&mut output, instance.graph(), answers)?,
        }
        output.flush()
    })?;
    let Some(expected) = expected else { return Ok(Status::Done) };
    let others = answers.iter().filter(|answer| word(answer.reachable) != expected).count();
    if others == 0 {
        return Ok(Status::Done);
    }
    console::error(&format!("expected {expected}, but {others} of {} are not", answers.len()));
    Ok(Status::Unmet)
}

impl Args {
    /// At least one query.
    fn read_queries(&self, session: &Session, graph: &Graph) -> Result<Vec<Query>, Failure> {
        let Some(path) = &self.queries else {
            let end = |flag, name: &Option<String>| {
                vertex(graph, flag, name.as_deref().expect("it is required without --queries"))
            };
            let (source, target) = (end("--from", &self.from)?, end("--to", &self.to)?);
            return Ok(vec![Query { source, target }]);
        };
        let queries = self.instance.graph.read_source(session, Source::path(path), |source| {
            let pairs = read_queries(source, graph)?;
            if pairs.is_empty() {
                return Err(source.error("there is no query").with_help("a query is a line `U V`"));
            }
            Ok(pairs.into_iter().map(|(source, target)| Query { source, target }).collect())
        });
        Ok(queries?)
    }
}

fn write_lines(output: &mut impl Write, graph: &Graph, answers: &[Answer]) -> io::Result<()> {
    let style = Style::text();
    answers.iter().try_for_each(|Answer { query, reachable }| {
        let [source, target] = [query.source, query.target].map(|end| style.name(graph.name(end)));
        writeln!(output, "{source}\t{target}\t{}", word(*reachable))
    })
}

fn write_json(
    output: &mut impl Write,
    graph: &Graph,
    answers: &[Answer],
    verified: bool,
) -> io::Result<()> {
    write!(output, r#"{{"verified":{verified},"answers":["#)?;
    for (position, Answer { query, reachable }) in answers.iter().enumerate() {
        let (source, target) = (graph.name(query.source), graph.name(query.target));
        let answer = json!({ "source": source, "target": target, "answer": word(*reachable) });
        write!(output, "{}{answer}", if position == 0 { "" } else { "," })?;
    }
    writeln!(output, "]}}")
}
