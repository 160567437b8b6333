//! `certreach pda`.

pub mod inputs;

use std::path::{Path, PathBuf};

use certreach::automaton::{MachineCertificate, Question, Verified};
use certreach::output::OutputFile;
use certreach::pipeline::Proof;
use serde_json::json;

use super::reduce::{Destination, Product};
use crate::flags::{ProofFlags, TranscriptFlags};
use crate::outcome::{Failure, Outcome};
use crate::session::{Session, keep};
use inputs::{MachineArgs, WordArgs, WordFlags};

const EXAMPLES: &str = "\
Examples:
  certreach pda accepts anbncn.pda aabbcc --cert proof
  certreach pda check anbncn.pda proof --word aabbcc
  certreach pda show anbncn.pda proof --word aabbcc
  certreach pda empty drawing.jff --accept empty-stack
  certreach pda print hardest";

/// Questions about pushdown automata, one-way and two-way
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Does a machine accept a word?
    #[command(after_help = EXAMPLES)]
    Accepts {
        #[command(flatten)]
        question: WordArgs,
        /// Exit with code 1 unless this is the answer
        #[arg(long, value_name = "ANSWER", value_parser = ["accepted", "rejected"])]
        expect: Option<String>,
        #[command(flatten)]
        proof: ProofFlags,
    },
    /// Is the language of a one-way machine empty?
    #[command(after_help = EXAMPLES)]
    Empty {
        #[command(flatten)]
        machine: MachineArgs,
        /// Exit with code 1 unless this is the answer
        #[arg(long, value_name = "ANSWER", value_parser = ["empty", "nonempty"])]
        expect: Option<String>,
        #[command(flatten)]
        proof: ProofFlags,
    },
    /// Verify a certificate against the machine and the word
    #[command(after_help = EXAMPLES)]
    Check {
        #[command(flatten)]
        claim: ClaimArgs,
        /// Reject a certificate of any other answer
        #[arg(long, value_name = "ANSWER")]
        #[arg(value_parser = ["accepted", "rejected", "empty", "nonempty"])]
        expect: Option<String>,
    },
    /// Print the run, the word or the invariant of a certificate
    #[command(after_help = EXAMPLES)]
    Show {
        #[command(flatten)]
        claim: ClaimArgs,
        #[command(flatten)]
        transcript: TranscriptFlags,
    },
    /// Print a built-in or JFLAP machine as a machine file
    #[command(after_help = EXAMPLES)]
    Print {
        #[command(flatten)]
        machine: MachineArgs,
        #[command(flatten)]
        destination: Destination,
    },
}

#[derive(clap::Args)]
struct ClaimArgs {
    #[command(flatten)]
    machine: MachineArgs,
    /// The certificate
    cert: PathBuf,
    #[command(flatten)]
    word: WordFlags,
}

pub fn run(args: Args, session: &Session) -> Outcome {
    match args.command {
        Command::Accepts { question, expect, proof } => {
            let file = session.create_certificate(&proof.certificate, &question.inputs()?)?;
            let (machine, word) = question.read(session)?;
            solve(session, &Question::acceptance(machine, &word), expect, &proof, file)
        }
        Command::Empty { machine, expect, proof } => {
            let file = session.create_certificate(&proof.certificate, &machine.inputs([])?)?;
            let question = Question::emptiness(machine.read(session)?);
            solve(
                session,
                &question.map_err(|error| machine.two_way(&error))?,
                expect,
                &proof,
                file,
            )
        }
        Command::Check { claim, expect } => {
            let verified = &claim.verify(session)?.verified;
            let answer = verified.outcome().to_string();
            match expect.filter(|expected| *expected != answer) {
                None => session.verified(verified, json!({ "answer": answer })),
                Some(expected) => Err(Failure::rejected(format!(
                    "expected {expected}, but the certificate proves that {verified}"
                ))),
            }
        }
        Command::Show { claim, transcript } => {
            let file = session.create_page(transcript.output.as_deref(), &claim.inputs()?)?;
            let (json, proof) = (session.json() && file.is_none(), claim.verify(session)?);
            session.show(file, |it| transcript.write(proof.into(), json, it), proof.verified)
        }
        Command::Print { machine, destination } => {
            let file = destination.create(session, &machine.inputs([])?)?;
            Product::Machine(machine.read(session)?).deliver(session, file)
        }
    }
}

fn solve(
    session: &Session,
    question: &Question<'_>,
    expected: Option<String>,
    proof: &ProofFlags,
    mut file: Option<OutputFile>,
) -> Outcome {
    let (outcome, _) =
        keep(session.pipeline().decide_machine(question, proof.plan(file.as_mut()))?);
    session.commit(file)?;
    session.answer(&outcome.to_string(), expected.as_deref(), !proof.no_verify, json!({}))
}

impl ClaimArgs {
    fn inputs(&self) -> Result<Vec<&Path>, Failure> {
        self.machine.inputs(self.word.word_file.iter().chain([&self.cert]))
    }

    fn verify(
        &self,
        session: &Session,
    ) -> Result<&'static Proof<MachineCertificate, Verified>, Failure> {
        self.inputs()?;
        let question = self.word.question(session, &self.machine)?;
        Ok(keep(
            session.pipeline().check_machine(&question, session.open_certificate(&self.cert)?)?,
        ))
    }
}
