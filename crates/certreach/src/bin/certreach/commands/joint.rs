//! `reach` and `pairs` under several grammars.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use certreach::Refine;
use certreach::pipeline::JointJob;
use certreach_model::{Graph, Selection};
use certreach_solve::JointRow;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;

use crate::instance::{AlsoFlags, InstanceArgs, Subject};
use crate::listing::Style;
use crate::outcome::{Failure, Outcome, Status};
use crate::session::Session;

pub const UNKNOWN: &str = "unknown";

// A command that solves under several grammars takes these.
#[derive(clap::Args)]
pub struct JointFlags {
    #[command(flatten)]
    pub also: AlsoFlags,
    /// With --also: a grammar whose words are words of all, in which to look for walks
    #[arg(long, value_name = "GRAMMAR", requires = "also")]
    witness_grammar: Option<PathBuf>,
}

impl JointFlags {
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.also.also.iter().chain(&self.witness_grammar)
    }

    pub fn read(
        &self,
        session: &Session,
        instance: &InstanceArgs,
    ) -> Result<Subject<'static>, Failure> {
        instance.read_also(session, &self.also, self.witness_grammar.as_ref())
    }
}

/// The job, if there are several grammars.
pub fn job<'a>(
    session: &'a Session,
    subject: &'a Subject,
) -> Result<Option<JointJob<'a>>, Failure> {
    let job = || session.pipeline().joint_job(subject.instance, &subject.others, subject.witness);
    Ok((!subject.others.is_empty()).then(job).transpose()?)
}

/// The parser of `--refine`.
pub fn refine() -> impl TypedValueParser<Value = Refine> {
    PossibleValuesParser::new(["all", "source", "pair"]).map(|name| match &*name {
        "source" => Refine::Source,
        "pair" => Refine::Pair,
        _ => Refine::All,
    })
}

/// Prints the pairs that are not ruled out, or how many there are.
pub fn pairs(
    session: &Session,
    (job, graph): (JointJob, &Graph),
    (selection, refine): (&Selection, Refine),
    count: bool,
    verify: bool,
) -> Outcome {
    let rows = job.rows(selection, refine, verify)?;
    let reachable: usize = rows.iter().map(|row| row.reachable.len()).sum();
    let unknown: usize = rows.iter().map(|row| row.unknown.len()).sum();
    if count {
        let object = json!({ "verified": verify, "reachable": reachable, "unknown": unknown });
        session.report(format_args!("{reachable}\treachable\n{unknown}\tunknown"), object)?;
    } else {
        session.stream_as_it_is(|output| {
            let mut output = BufWriter::with_capacity(1 << 16, output);
            if session.json() {
                write!(
                    output,
                    r#"{{"verified":{verify},"reachable":{reachable},"unknown":{unknown},"pairs":["#
                )?;
            }
            list(&mut output, graph, &rows, session.json())?;
            output.write_all(if session.json() { b"]}\n" } else { b"" })?;
            output.flush()
        })?;
    }
    if verify {
        session.note(format_args!("verified: {reachable} pairs are reachable, and no other but the {unknown} unknown ones may be"));
    }
    Ok(Status::Done)
}

fn list(output: &mut impl Write, graph: &Graph, rows: &[JointRow], json: bool) -> io::Result<()> {
    let (style, mut comma) = (if json { Style::Json } else { Style::text() }, "");
    for row in rows {
        let source = style.name(graph.name(row.source));
        for (target, is_known) in row.targets() {
            let (target, word) =
                (style.name(graph.name(target)), if is_known { "reachable" } else { UNKNOWN });
            match json {
                true => write!(
                    output,
                    r#"{}[{source},{target},"{word}"]"#,
                    std::mem::replace(&mut comma, ",")
                )?,
                false => writeln!(output, "{source}\t{target}\t{word}")?,
            }
        }
    }
    Ok(())
}
