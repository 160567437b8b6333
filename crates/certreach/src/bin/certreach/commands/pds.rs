//! `certreach pds`.

use std::path::{Path, PathBuf};

use certreach::dense::{DenseForm, Method};
use certreach::pipeline::{Plan, Proof};
use certreach::pushdown::{self, Certificate, InstanceFile, Verified};
use certreach_formats::Source;
use certreach_formats::pushdown::configurations_source;
use serde_json::json;

use crate::flags::{ANSWERS, ProofFlags, TranscriptFlags, word};
use crate::instance::one_standard_input;
use crate::outcome::{Failure, Outcome};
use crate::separator::{RandomizedFlags, SeparatorFlags};
use crate::session::{Session, keep};

const EXAMPLES: &str = "\
Examples:
  certreach pds reach lock.pds --to 'error<.*>' --cert lock.cert
  certreach pds check lock.pds lock.cert --to 'error<.*>'
  certreach pds show lock.pds lock.cert --to 'error<.*>'
  certreach pds reach instance.json
  certreach pds reach system.json --from initial.json --to final.json

CONFIGS is a P-automaton file or `state<regex>`, with the stack top first:
  r<>   r<c>   q<b .*>   q<(a | b)+ c?>   'p<a> | q<b>'";

/// Reachability in pushdown systems
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Decide whether an initial configuration leads to a target configuration
    #[command(after_help = EXAMPLES)]
    Reach(ReachArgs),
    /// Check a certificate against a system
    #[command(after_help = EXAMPLES)]
    Check(CheckArgs),
    /// Print the run or the saturated automaton that a certificate holds
    #[command(after_help = EXAMPLES)]
    Show(ShowArgs),
}

#[derive(clap::Args)]
struct QuestionArgs {
    /// A PDAAAL JSON file, or text in Moped's plain style
    system: PathBuf,
    /// The initial configurations [default: those of SYSTEM]
    #[arg(long, value_name = "CONFIGS")]
    from: Option<PathBuf>,
    /// The target configurations [default: those of SYSTEM]
    #[arg(long, value_name = "CONFIGS")]
    to: Option<PathBuf>,
    /// The encoding of the text files, such as windows-1251 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

#[derive(clap::Args)]
struct ReachArgs {
    #[command(flatten)]
    question: QuestionArgs,
    /// Exit with 1 unless this is the answer
    #[arg(long, value_name = "ANSWER", value_parser = ANSWERS)]
    expect: Option<String>,
    /// Give the certificate a run of the least weight, or without weights of the fewest steps
    #[arg(long)]
    shortest: bool,
    #[command(flatten)]
    proof: ProofFlags,
    #[command(flatten)]
    separator: SeparatorFlags,
    #[command(flatten)]
    randomized: RandomizedFlags,
}

#[derive(clap::Args)]
struct CheckArgs {
    #[command(flatten)]
    question: QuestionArgs,
    /// The certificate, in either format
    cert: PathBuf,
    /// Reject a certificate of the other answer
    #[arg(long, value_name = "ANSWER", value_parser = ANSWERS)]
    expect: Option<String>,
    #[command(flatten)]
    randomized: RandomizedFlags,
}

#[derive(clap::Args)]
struct ShowArgs {
    #[command(flatten)]
    question: QuestionArgs,
    /// The certificate, which is checked first
    cert: PathBuf,
    #[command(flatten)]
    transcript: TranscriptFlags,
}

pub fn run(args: Args, session: &Session) -> Outcome {
    match args.command {
        Command::Reach(args) => reach(&args, session),
        Command::Check(args) => check(&args, session),
        Command::Show(args) => show(&args, session),
    }
}

fn reach(args: &ReachArgs, session: &Session) -> Outcome {
    let mut file = session.create_certificate(&args.proof.certificate, &args.question.paths())?;
    let InstanceFile { instance, weights, weighted, .. } =
        args.question.read(session, None, args.shortest)?;
    let (dense, method) = (args.separator.dense(), Some(args.randomized.method()));
    let plan = Plan { dense, method, ..args.proof.plan(file.as_mut()) };
    let weights = args.shortest.then_some(&weights[..]);
    let &((reachable, weight), _) =
        keep(session.pipeline().reach_in_system(instance, weights, plan)?);
    args.randomized.warn_unless(dense == Some(DenseForm::Integer), session);
    session.commit(file)?;
    let system = instance.system();
    let mut sizes = json!({
        "states": system.states().len(),
        "symbols": system.symbols().len(),
        "rules": system.rules().len(),
    });
    if let Some(weight) = weight {
        session.note(format_args!(
            "the least {} is {weight}",
            if *weighted { "weight" } else { "number of steps" }
        ));
        sizes["weight"] = weight.to_string().into();
    }
    session.answer(word(reachable), args.expect.as_deref(), !args.proof.no_verify, sizes)
}

fn check(args: &CheckArgs, session: &Session) -> Outcome {
    let verified = &args.question.verify(session, &args.cert, args.randomized.method())?.verified;
    args.randomized.warn_unless(verified.error_exponent().is_some(), session);
    let answer = word(verified.reachable());
    if let Some(expected) = args.expect.as_deref().filter(|&expected| expected != answer) {
        return Err(Failure::rejected(format!(
            "the certificate proves {answer}, and not {expected}"
        )));
    }
    let details = json!({ "answer": answer, "error_exponent": verified.error_exponent() });
    session.verified(verified, details)
}

fn show(args: &ShowArgs, session: &Session) -> Outcome {
    let inputs = [args.question.paths(), vec![&*args.cert]].concat();
    let file = session.create_page(args.transcript.output.as_deref(), &inputs)?;
    let json = session.json() && file.is_none();
    let proof = args.question.verify(session, &args.cert, Method::Deterministic)?;
    session.show(file, |output| args.transcript.write(proof.into(), json, output), &proof.verified)
}

impl QuestionArgs {
    fn paths(&self) -> Vec<&Path> {
        let paths = [Some(&self.system), self.from.as_ref(), self.to.as_ref()];
        paths.into_iter().flatten().map(PathBuf::as_path).collect()
    }

    /// `other` is a further input of the command.
    fn read<'a>(
        &self,
        session: &Session,
        other: Option<&Path>,
        weighs: bool,
    ) -> Result<&'a InstanceFile, Failure> {
        one_standard_input(&self.paths().into_iter().chain(other).collect::<Vec<_>>())?;
        let mut phase = session.reading("reading the system");
        let decoded = |source: Source| match &self.encoding {
            Some(encoding) => source.with_encoding(encoding),
            None => Ok(source),
        };
        // A pattern on the command line is UTF-8, whatever the files are.
        let source = |flag, argument: &Option<PathBuf>| {
            let source = |path: &Path| match configurations_source(flag, path)? {
                pattern if pattern.name() == flag => Ok(pattern),
                file => decoded(file),
            };
            argument.as_deref().map(source).transpose()
        };
        let system = decoded(Source::path(&self.system))?;
        let (from, to) = (source("--from", &self.from)?, source("--to", &self.to)?);
        let read = if weighs { pushdown::read_weighted_instance } else { pushdown::read_instance };
        let file = read(&system, from.as_ref(), to.as_ref());
        let file = session.finish_reading([&system].into_iter().chain(&from).chain(&to), file)?;
        phase.count("states", file.instance.system().states().len());
        phase.count("rules", file.instance.system().rules().len());
        if file.weighted && !weighs {
            session.note("the weights are unused: they have no bearing on reachability");
        }
        Ok(keep(file))
    }

    fn verify<'a>(
        &self,
        session: &Session,
        path: &Path,
        method: Method,
    ) -> Result<&'a Proof<Certificate, Verified>, Failure> {
        let instance = &self.read(session, Some(path), false)?.instance;
        Ok(keep(session.pipeline().check_system(
            instance,
            session.open_certificate(path)?,
            method,
        )?))
    }
}
