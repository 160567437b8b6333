//! `certreach show`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use certreach::dense::Method;
use certreach::output::OutputFile;
use certreach::pipeline::{Plan, Proof, Wanted};
use certreach::{Explanation, sarif};
use certreach_check::Verified;
use certreach_formats::{Source, escape_controls, read_descriptions};
use certreach_model::{Answer, Claim, Selection, Vertex};
use serde_json::json;

use super::joint::{self, JointFlags, UNKNOWN};
use crate::instance::InstanceArgs;
use crate::outcome::{Failure, Outcome, Status};
use crate::selection::SelectionFlags;
use crate::session::Session;

const EXAMPLES: &str = "\
Where a certificate has several answers, the first that --from and --to allow is explained.
SARIF has them all. With --also and no certificate, the answer is worked out, and may be unknown.

Examples:
  certreach show flow.txt -g value-flow proof
  certreach show flow.txt -g value-flow proof -o why.html
  certreach show flow.txt -g value-flow proof --describe vertices.tsv -o findings.sarif
  certreach show flow.txt -g value-flow proof --format dot | dot -Tpdf > why.pdf";

/// Verify a certificate, and explain it to a person
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    instance: InstanceArgs,
    /// The certificate, binary or JSON
    #[arg(required_unless_present = "also")]
    cert: Option<PathBuf>,
    #[command(flatten)]
    joint: JointFlags,
    /// A table of vertex, description, and perhaps file and line, to print and draw
    #[arg(long, value_name = "FILE")]
    describe: Option<PathBuf>,
    /// What to write [default: by the extension of -o, else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Write to FILE, and print only the verdict
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Fold a walk that takes more lines of text than this
    #[arg(long, value_name = "N", default_value = "500")]
    lines: NonZeroUsize,
    #[command(flatten)]
    selection: SelectionFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Dot,
    Html,
    Svg,
    Sarif,
}

impl Format {
    fn of_file(path: &Path) -> Result<Self, Failure> {
        match &*path.extension().unwrap_or_default().to_string_lossy().to_lowercase() {
            "dot" | "gv" => Ok(Self::Dot),
            "html" | "htm" => Ok(Self::Html),
            "sarif" => Ok(Self::Sarif),
            "json" if path.to_string_lossy().ends_with(".sarif.json") => Ok(Self::Sarif),
            "svg" => Ok(Self::Svg),
            picture @ ("png" | "jpg" | "jpeg" | "pdf") => Err(Failure::input(format!(
                "`show` writes no .{picture} file\n  \
                 = help: write .svg, or pipe --format dot into `dot -T{picture}`"
            ))),
            _ => Ok(Self::Text),
        }
    }
}

pub fn run(args: Args, session: &Session) -> Outcome {
    let inputs = args.instance.inputs(
        args.cert
            .iter()
            .chain(&args.describe)
            .chain(args.selection.files())
            .chain(args.joint.files()),
    )?;
    let by_extension = || args.output.as_deref().map_or(Ok(Format::Text), Format::of_file);
    let format = args.format.map_or_else(by_extension, Ok)?;
    let file = session.create_page(args.output.as_deref(), &inputs)?;
    let subject = args.joint.read(session, &args.instance)?;
    let (instance, pipeline) = (subject.instance, session.pipeline());
    let selection = args.selection.find(session, &args.instance, &subject)?.selection;
    let describe = |path| {
        args.instance
            .graph
            .read_source(session, Source::path(path), |it| read_descriptions(it, subject.named))
    };
    let descriptions = args.describe.as_ref().map(describe).transpose()?;
    let render = |explanation: Explanation| {
        let explanation =
            descriptions.iter().fold(explanation, |it, all| it.with_descriptions(all));
        match format {
            Format::Dot => explanation.dot(),
            Format::Html => explanation.html(),
            Format::Svg => explanation.svg(),
            Format::Text | Format::Sarif => explanation.text(args.lines.get()),
        }
    };
    let Proof { certificate, verified } = match (&args.cert, joint::job(session, &subject)?) {
        (Some(path), _) => {
            // Lists ask a question, so that a stale "no" about one of their pairs is no clean report.
            let mut wanted = Wanted { others: &subject.others, ..Wanted::default() };
            if args.selection.files().next().is_some() {
                (wanted.expectation.selection, wanted.any) = (selection.clone(), true);
            }
            pipeline.check_graph(
                instance,
                session.open_certificate(path)?,
                &wanted,
                Method::Deterministic,
            )?
        }
        (None, Some(job)) if selection.sources.is_some() && selection.targets.is_some() => {
            match job.decide(&selection, Plan::verified())?.and_then(|it| it.1) {
                Some(proof) => proof,
                None if matches!(format, Format::Sarif) => {
                    return Err(Failure::input(
                        "the answer is unknown, so there is no walk for SARIF",
                    ));
                }
                None => {
                    let explanation = job.explain_unknown(instance, &selection)?;
                    let verdict = escape_controls(explanation.verdict()).into_owned();
                    return unknown(session, file, &verdict, &render(explanation));
                }
            }
        }
        _ => return Err(Failure::input("`show` needs a certificate, or else sources and targets")),
    };

    session.phase("explaining");
    let position = chosen_answer(&verified, &selection)?;
    let text = match format {
        Format::Sarif => {
            sarif(instance, (&certificate, &verified), &selection, descriptions.as_ref())?
        }
        _ => render(Explanation::new(
            instance,
            &certificate,
            &verified,
            position,
            &pipeline.options,
        )?),
    };
    match file {
        Some(_) => session.show(file, |output| output.write_all(text.as_bytes()), verified),
        None if session.json() => session.verified(verified, json!({ "explanation": text })),
        None => session.report(text.trim_end(), json!({})).map(|()| Status::Done),
    }
}

fn unknown(session: &Session, file: Option<OutputFile>, verdict: &str, text: &str) -> Outcome {
    match file {
        Some(file) => {
            session.write(file, |output| output.write_all(text.as_bytes()))?;
            session.report(verdict, json!({ "verdict": UNKNOWN }))?;
        }
        None => {
            session.report(text.trim_end(), json!({ "verdict": UNKNOWN, "explanation": text }))?
        }
    }
    Ok(Status::Done)
}

fn chosen_answer(verified: &Verified, selection: &Selection) -> Result<usize, Failure> {
    let allows = |side: &Option<Vec<Vertex>>, end| {
        side.as_ref().is_none_or(|it| it.binary_search(&end).is_ok())
    };
    let is_chosen = |Answer { query, .. }: &Answer| {
        allows(&selection.sources, query.source) && allows(&selection.targets, query.target)
    };
    let position = match verified.claim() {
        Claim::Answers(answers) => answers.iter().position(is_chosen),
        claim => {
            let own =
                if let Claim::Slice(own, _) = claim { Some(own) } else { verified.selection() };
            (*selection == Selection::default() || own == Some(selection)).then_some(0)
        }
    };
    position.ok_or_else(|| {
        Failure::rejected(format!("the certificate has no such answer: it claims that {verified}"))
    })
}
