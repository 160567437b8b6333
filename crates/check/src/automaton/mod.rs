//! Certificates about pushdown automata, judged against the transition table and the word.
//!
//! Nothing here builds a graph or a grammar: the checker knows only what one move does.

mod dictionary;
mod invariant;
mod run;

use std::fmt;

use certreach_model::automaton::{MachineCertificate, Outcome, Proof, Question};

use crate::options::Options;
use crate::verdict::Failure;
pub use crate::verdict::automaton::Rejection;
use dictionary::Dictionary;

/// An answer that the checker has verified. Only [`check`] makes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verified(Outcome);

impl Verified {
    /// The answer.
    pub fn outcome(self) -> Outcome {
        self.0
    }
}

impl fmt::Display for Verified {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self.0 {
            Outcome::Accepted => "the machine accepts the word",
            Outcome::Rejected => "the machine does not accept the word",
            Outcome::Nonempty => "the machine's language is nonempty",
            Outcome::Empty => "the machine's language is empty",
            _ => "something else holds",
        })
    }
}

/// The answer to `question` that `certificate` proves. Work runs on the current rayon pool.
pub fn check(
    question: &Question<'_>,
    certificate: &MachineCertificate,
    options: &Options,
) -> Result<Verified, Failure<Rejection>> {
    if certificate.subject != question.subject() {
        return Err(Rejection::OtherQuestion(certificate.subject).into());
    }
    let (names, budget) = (Dictionary::new(question.machine(), certificate), &options.budget);
    match &certificate.proof {
        Proof::Run(scheme) => run::check(question, &names, scheme, budget)?,
        Proof::Invariant(invariant) => invariant::check(question, &names, invariant, budget)?,
        _ => return Err(Rejection::Unsupported.into()),
    }
    budget.check()?;
    Ok(Verified(certificate.outcome()))
}
