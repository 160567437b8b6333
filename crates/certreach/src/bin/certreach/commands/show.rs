//! `certreach show`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use certreach::Explanation;
use certreach::dense::Method;
use certreach::pipeline::{Proof, Wanted};
use certreach_check::Verified;
use certreach_model::{Answer, Claim, Selection, Vertex};
use serde_json::json;

use crate::instance::{InstanceArgs, SelectionFlags};
use crate::outcome::{Failure, Outcome, Status};
use crate::session::Session;

const EXAMPLES: &str = "\
Where a certificate has several answers, the first that --from and --to allow is explained.

Examples:
  certreach show flow.txt -g value-flow proof
  certreach show flow.txt -g value-flow proof -o why.html
  certreach show flow.txt -g value-flow proof --format dot | dot -Tpdf > why.pdf";

/// Verify a certificate, and explain it to a person
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    instance: InstanceArgs,
    /// The certificate, binary or JSON
    cert: PathBuf,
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
}

impl Format {
    fn of_file(path: &Path) -> Result<Self, Failure> {
        match &*path.extension().unwrap_or_default().to_string_lossy().to_lowercase() {
            "dot" | "gv" => Ok(Self::Dot),
            "html" | "htm" => Ok(Self::Html),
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
    let inputs = args.instance.inputs([&args.cert])?;
    let by_extension = || args.output.as_deref().map_or(Ok(Format::Text), Format::of_file);
    let format = args.format.map_or_else(by_extension, Ok)?;
    let file = session.create_page(args.output.as_deref(), &inputs)?;
    let instance = args.instance.read(session)?;
    let selection = args.selection.find(instance.graph())?;
    let (pipeline, stored) = (session.pipeline(), session.open_certificate(&args.cert)?);
    let Proof { certificate, verified } =
        pipeline.check_graph(instance, stored, &Wanted::default(), Method::Deterministic)?;

    session.phase("explaining");
    let position = chosen_answer(&verified, &selection)?;
    let explanation =
        Explanation::new(instance, &certificate, &verified, position, &pipeline.options)?;
    let text = match format {
        Format::Text => explanation.text(args.lines.get()),
        Format::Dot => explanation.dot(),
        Format::Html => explanation.html(),
        Format::Svg => explanation.svg(),
    };
    match file {
        Some(_) => session.show(file, |output| output.write_all(text.as_bytes()), verified),
        None if session.json() => session.verified(verified, json!({ "explanation": text })),
        None => session.report(text.trim_end(), json!({})).map(|()| Status::Done),
    }
}

fn chosen_answer(verified: &Verified, selection: &Selection) -> Result<usize, Failure> {
    let allows = |side: &Option<Vec<Vertex>>, end| side.as_ref().is_none_or(|it| it.contains(&end));
    let is_chosen = |Answer { query, .. }: &Answer| {
        allows(&selection.sources, query.source) && allows(&selection.targets, query.target)
    };
    let position = match verified.claim() {
        Claim::Answers(answers) => answers.iter().position(is_chosen),
        _ => (*selection == Selection::default()).then_some(0),
    };
    position.ok_or_else(|| {
        Failure::rejected(format!("the certificate has no such answer: it claims that {verified}"))
    })
}
