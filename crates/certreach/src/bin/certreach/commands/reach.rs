//! `certreach reach`.

use std::fmt::Debug;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use certreach::output::OutputFile;
use certreach::pipeline::{Job, Plan};
use certreach_formats::{Source, escape_controls, read_queries};
use certreach_model::{Graph, Query, Selection, Vertex};
use serde_json::json;

use super::joint::{self, JointFlags, UNKNOWN};
use crate::console;
use crate::flags::{ANSWERS, ProofFlags, word};
use crate::hosts::{self, HostFlags};
use crate::instance::{InstanceArgs, Subject};
use crate::listing::Style;
use crate::outcome::{Failure, Outcome, Status};
use crate::selection::SelectionFlags;
use crate::separator::SeparatorFlags;
use crate::session::{Session, keep};

const EXAMPLES: &str = "\
With --from-file or --to-file, the answer is whether some source reaches some target.

Examples:
  certreach reach flow.txt -g value-flow --from input --to query
  certreach reach flow.txt -g value-flow --from secret --to log --expect unreachable --cert proof
  certreach reach flow.txt -g value-flow --queries pairs.txt
  certreach reach flow.txt -g taint --from-file sources --to-file sinks --avoid-file sanitizers
  certreach reach flow.txt -g flow-calls --also flow-fields --from input --to query";

/// Is one vertex reachable from another?
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("also", |it| it.conflicts_with_all(["shortest", "separator", "hosts"])))]
pub struct Args {
    #[command(flatten)]
    instance: InstanceArgs,
    /// The source
    #[arg(long, value_name = "U", allow_hyphen_values = true, required_unless_present_any = ["queries", "from_file"])]
    from: Option<String>,
    /// The target
    #[arg(long, value_name = "V", allow_hyphen_values = true, required_unless_present_any = ["queries", "to_file"])]
    to: Option<String>,
    /// The sources in FILE, one a line
    #[arg(long, value_name = "FILE")]
    from_file: Vec<PathBuf>,
    /// The targets in FILE, one a line
    #[arg(long, value_name = "FILE")]
    to_file: Vec<PathBuf>,
    /// Answer each line `U V` of FILE, with one certificate for all
    #[arg(long, value_name = "FILE", conflicts_with_all = ["from", "to", "from_file", "to_file"])]
    queries: Option<PathBuf>,
    /// Exit with code 1 unless every answer is this one
    #[arg(long, value_name = "ANSWER", value_parser = ANSWERS)]
    expect: Option<String>,
    /// Give the certificate a walk of the fewest edges
    #[arg(long)]
    shortest: bool,
    #[command(flatten)]
    joint: JointFlags,
    #[command(flatten)]
    proof: ProofFlags,
    #[command(flatten)]
    separator: SeparatorFlags,
    #[command(flatten)]
    hosts: HostFlags,
}

pub fn run(args: Args, session: &Session) -> Outcome {
    let lists = args.queries.iter().chain(&args.from_file).chain(&args.to_file);
    let inputs = args.instance.inputs(lists.chain(args.joint.files()).chain(&args.hosts.hosts))?;
    args.hosts.join(session)?;
    let file = session.create_certificate(&args.proof.certificate, &inputs)?;
    if args.queries.is_some() {
        session.need_standard_output()?;
        if file.is_some() && !args.joint.also.also.is_empty() {
            return Err(Failure::input(
                "with --also, a certificate is for --from and --to, and not for --queries",
            ));
        }
    }
    let subject = args.joint.read(session, &args.instance)?;
    match &args.queries {
        Some(path) => args.answer_each(session, &subject, path, file),
        None => args.answer(session, &subject, file),
    }
}

impl Args {
    fn plan<'a>(
        &self,
        session: &Session,
        subject: &Subject,
        question: impl Debug,
        file: Option<&'a mut OutputFile>,
    ) -> Result<Plan<'a>, Failure> {
        let plan = Plan { dense: self.separator.dense(), ..self.proof.plan(file) };
        let steps = (plan.verify, plan.file.is_some(), plan.dense, self.shortest);
        hosts::agree(session, subject.instance, ("reach", question, &self.expect, steps))?;
        Ok(plan)
    }

    fn job<'a>(&self, session: &'a Session, subject: &Subject<'a>) -> &'a Job<'a> {
        keep(session.pipeline().job(subject.instance).with_shortest_walks(self.shortest))
    }

    fn answer(
        &self,
        session: &Session,
        subject: &Subject,
        mut file: Option<OutputFile>,
    ) -> Outcome {
        let [from, to] = [&self.from, &self.to].map(|name| Vec::from_iter(name.clone()));
        let ends = SelectionFlags {
            from,
            to,
            from_file: self.from_file.clone(),
            to_file: self.to_file.clone(),
        };
        let (chosen, has_files) =
            (ends.find(session, &self.instance, subject)?, ends.files().next().is_some());
        let selection = &chosen.selection;
        let plan = self.plan(session, subject, (selection, has_files), file.as_mut())?;
        let mut details = json!({ "source": self.from, "target": self.to });
        let (reachable, found) = if let Some(job) = joint::job(session, subject)? {
            let Some((reachable, _)) = job.decide(selection, plan)? else {
                session.note("no proof was found either way; `certreach show` with these options says what is known");
                return session.answer(UNKNOWN, self.expect.as_deref(), false, details);
            };
            (reachable, None)
        } else if let (Some([source]), Some([target])) =
            (selection.sources.as_deref(), selection.targets.as_deref())
        {
            let query = Query { source: *source, target: *target };
            let reachable =
                keep(self.job(session, subject).answer(&[query], plan)?).answers[0].reachable;
            (reachable, reachable.then_some(query))
        } else {
            let found = keep(self.job(session, subject).reach_any(selection, plan)?).0;
            (found.is_some(), found)
        };
        session.commit(file)?;
        if let Some(Query { source, target }) = found.filter(|_| has_files) {
            let [source, target] = [source, target].map(|it| subject.instance.graph().name(it));
            session.note(escape_controls(&format!("{target} is reachable from {source}")));
            details = json!({ "source": source, "target": target });
        }
        session.answer(word(reachable), self.expect.as_deref(), !self.proof.no_verify, details)
    }

    fn answer_each(
        &self,
        session: &Session,
        subject: &Subject,
        path: &Path,
        mut file: Option<OutputFile>,
    ) -> Outcome {
        let pairs = self.instance.graph.read_source(session, Source::path(path), |source| {
            let pairs = read_queries(source, subject.named)?;
            if pairs.is_empty() {
                return Err(source.error("there is no query").with_help("a query is a line `U V`"));
            }
            Ok(pairs)
        })?;
        let kept = |&(source, target): &_| {
            Some(Query { source: subject.kept(source)?, target: subject.kept(target)? })
        };
        let queries = Vec::from_iter(pairs.iter().filter_map(kept));
        if queries.len() < pairs.len() {
            session.note(
                "a query with an end that is avoided is unreachable, and is not in the certificate",
            );
        }
        let plan = self.plan(session, subject, &queries, file.as_mut())?;
        let words: Vec<&str> = match joint::job(session, subject)? {
            None => keep(self.job(session, subject).answer(&queries, plan)?)
                .answers
                .iter()
                .map(|it| word(it.reachable))
                .collect(),
            Some(job) => {
                let decide = |query: &Query| {
                    let ends = Selection {
                        sources: Some(vec![query.source]),
                        targets: Some(vec![query.target]),
                    };
                    Ok(job.decide(&ends, self.proof.plan(None))?.map_or(UNKNOWN, |it| word(it.0)))
                };
                queries.iter().map(decide).collect::<Result<_, Failure>>()?
            }
        };
        session.commit(file)?;
        let mut words = words.into_iter();
        let answer = |pair| (pair, kept(pair).and_then(|_| words.next()).unwrap_or(word(false)));
        let answers = Vec::from_iter(pairs.iter().map(answer));
        session.stream(|output| {
            let mut output = BufWriter::with_capacity(1 << 16, output);
            match session.json() {
                true => write_json(&mut output, subject.named, &answers, !self.proof.no_verify)?,
                false => write_lines(&mut output, subject.named, &answers)?,
            }
            output.flush()
        })?;
        let Some(expected) = self.expect.as_deref() else { return Ok(Status::Done) };
        let others = answers.iter().filter(|answer| answer.1 != expected).count();
        if others == 0 {
            return Ok(Status::Done);
        }
        console::error(&format!("expected {expected}, but {others} of {} are not", answers.len()));
        Ok(Status::Unmet)
    }
}

type Answer<'a> = (&'a (Vertex, Vertex), &'a str);

fn write_lines(output: &mut impl Write, graph: &Graph, answers: &[Answer]) -> io::Result<()> {
    let style = Style::text();
    answers.iter().try_for_each(|&(&(source, target), word)| {
        let [source, target] = [source, target].map(|end| style.name(graph.name(end)));
        writeln!(output, "{source}\t{target}\t{word}")
    })
}

fn write_json(
    output: &mut impl Write,
    graph: &Graph,
    answers: &[Answer],
    verified: bool,
) -> io::Result<()> {
    write!(output, r#"{{"verified":{verified},"answers":["#)?;
    for (position, &(&(source, target), word)) in answers.iter().enumerate() {
        let answer =
            json!({ "source": graph.name(source), "target": graph.name(target), "answer": word });
        write!(output, "{}{answer}", if position == 0 { "" } else { "," })?;
    }
    writeln!(output, "]}}")
}
