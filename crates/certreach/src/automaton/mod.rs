//! Pushdown automata, one-way and two-way.
//!
//! ```
//! use certreach::automaton::{Outcome, Question, Run, decide, parse_machine};
//!
//! let machine = parse_machine(
//!     "start q
//!      final down
//!      q    < Z0 -> up   Z0   R
//!      up   a Z0 -> up   A Z0 R
//!      up   a A  -> up   A A  R
//!      up   b A  -> down      R
//!      down b A  -> down      R",
//! )?;
//! let (verified, _) = decide(&Question::acceptance(&machine, "aab"))?;
//! assert_eq!(verified.outcome(), Outcome::Rejected);
//!
//! let (verified, certificate) = decide(&Question::emptiness(&machine)?)?;
//! assert_eq!(verified.outcome(), Outcome::Nonempty);
//! let word: String = Run::new(&certificate).unwrap().word().collect();
//! assert!(word.starts_with('a') && word.ends_with('b'));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`decide`] is [`certify`] and then [`check`]. Call those for a budget, and [`answer`] where no
//! proof is wanted.

pub use certreach_automata::automaton::{
    BUILT_IN, Configuration, Run, answer, built_in, certify, hardest, reduce,
};
pub use certreach_check::automaton::{Rejection, Verified, check};
pub use certreach_formats::automaton::{
    Acceptance, parse_machine, read_certificate, read_machine, read_word, write_certificate,
    write_machine,
};
pub use certreach_model::automaton::{
    BottomError, Cell, Direction, Letter, Machine, MachineCertificate, Outcome, Question,
    TwoWayError,
};

use certreach_check::Failure;

use crate::Transcript;

/// The answer as the checker has verified it, and its certificate.
///
/// [`Failure::Rejected`] would be a fault of the solver.
pub fn decide(
    question: &Question<'_>,
) -> Result<(Verified, MachineCertificate), Failure<Rejection>> {
    let certificate = certify(question, &certreach_solve::Options::default())?;
    Ok((check(question, &certificate, &certreach_check::Options::default())?, certificate))
}

/// Verifies `certificate`, and explains it to a person.
pub fn explain<'a>(
    question: &Question<'_>,
    certificate: &'a MachineCertificate,
) -> Result<Transcript<'a>, Failure<Rejection>> {
    check(question, certificate, &Default::default()).map(|_| Transcript::of_machine(certificate))
}
