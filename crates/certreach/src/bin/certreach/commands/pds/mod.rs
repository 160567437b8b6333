//! `certreach pds`.

mod show;

use std::path::{Path, PathBuf};

use certreach::pushdown::{self, Certificate, DenseSize, Instance, Verified};
use certreach_check::dense::Method;
use certreach_formats::Source;
use certreach_formats::pushdown::configurations_source;
use serde_json::json;

use super::dense::{
    Form, RandomizedFlags, SeparatorFlags, refuse_unless_fits, warn_of_no_products,
};
use crate::flags::ProofFlags;
use crate::instance::one_standard_input;
use crate::outcome::{Failure, Outcome};
use crate::proof::{ANSWERS, word};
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
    Show(show::Args),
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

pub fn run(args: Args, session: &Session) -> Outcome {
    match args.command {
        Command::Reach(args) => reach(&args, session),
        Command::Check(args) => check(&args, session),
        Command::Show(args) => show::run(&args, session),
    }
}

fn reach(args: &ReachArgs, session: &Session) -> Outcome {
    let file = session.create_certificate(&args.proof.certificate, &args.question.paths())?;
    let instance = args.question.read(session, None)?;
    session.phase("solving");
    let options = session.solve_options();
    let reachable = if args.proof.needs_certificate() {
        let verify = |certificate: &Certificate, method| {
            let options = session.check_options();
            let check = || Ok(pushdown::check_with(instance, certificate, &options, method)?);
            (!args.proof.no_verify).then(|| session.verify_own(check)).transpose()
        };
        let (mut certificate, method) =
            (pushdown::certify(instance, &options)?, args.randomized.method());
        if let Some(form) = args.separator.separator.dense()
            && !certificate.claims_reachable()
        {
            let DenseSize { vertices, bytes, .. } = DenseSize::of(instance, form);
            let destination = args.proof.certificate.cert.as_deref();
            refuse_unless_fits(session, vertices, bytes, bytes, destination)?;
            // The answer must not rest on chance, however its products are checked.
            if method != Method::Deterministic {
                verify(&certificate, Method::Deterministic)?;
            }
            certificate = pushdown::expand(instance, certificate, form, &options)?;
        }
        let certificate = keep(certificate);
        verify(certificate, method)?;
        if args.separator.separator != Form::Integer {
            warn_of_no_products(session, method);
        }
        if let Some(file) = file {
            let format = args.proof.certificate.format();
            session
                .write(file, |output| pushdown::write_certificate(certificate, format, output))?;
        }
        certificate.claims_reachable()
    } else {
        pushdown::answer(instance, &options)?
    };
    let system = instance.system();
    let sizes = json!({
        "states": system.states().len(),
        "symbols": system.symbols().len(),
        "rules": system.rules().len(),
    });
    session.answer(word(reachable), args.expect.as_deref(), &args.proof, sizes)
}

fn check(args: &CheckArgs, session: &Session) -> Outcome {
    let (_, verified) = args.question.verify(session, &args.cert, args.randomized.method())?;
    if verified.error_exponent().is_none() {
        warn_of_no_products(session, args.randomized.method());
    }
    let answer = word(verified.reachable());
    if let Some(expected) = args.expect.as_deref().filter(|&expected| expected != answer) {
        return Err(Failure::rejected(format!(
            "the certificate proves {answer}, and not {expected}"
        )));
    }
    let details = json!({ "answer": answer, "error_exponent": verified.error_exponent() });
    session.verified(verified, details)
}

impl QuestionArgs {
    fn paths(&self) -> Vec<&Path> {
        let paths = [Some(&self.system), self.from.as_ref(), self.to.as_ref()];
        paths.into_iter().flatten().map(PathBuf::as_path).collect()
    }

    /// `other` is a further input of the command.
    fn read<'a>(&self, session: &Session, other: Option<&Path>) -> Result<&'a Instance, Failure> {
        one_standard_input(&self.paths().into_iter().chain(other).collect::<Vec<_>>())?;
        session.phase("reading the system");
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
        let file = pushdown::read_instance(&system, from.as_ref(), to.as_ref());
        let file = session.finish_reading([&system].into_iter().chain(&from).chain(&to), file)?;
        if file.weighted {
            session.note("the weights are unused: they have no bearing on reachability");
        }
        Ok(keep(file.instance))
    }

    fn verify<'a>(
        &self,
        session: &Session,
        path: &Path,
        method: Method,
    ) -> Result<(&'a Certificate, Verified), Failure> {
        let instance = self.read(session, Some(path))?;
        let certificate = keep(session.read_certificate(path, pushdown::read_certificate)?);
        session.phase("checking");
        let verified =
            pushdown::check_with(instance, certificate, &session.check_options(), method)?;
        Ok((certificate, verified))
    }
}
