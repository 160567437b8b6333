//! Reachability in pushdown systems.
//!
//! ```
//! use certreach::pushdown::{Run, parse_instance, reach};
//!
//! let system = "(p<a>)  p<a> --> q<b c>  q<b> --> r<>";
//! let (verified, certificate) = reach(&parse_instance(system, None, Some("r<c>"))?)?;
//! assert!(verified.reachable());
//!
//! let mut run = Run::new(&certificate).unwrap();
//! let mut states = vec![run.state()];
//! while run.advance() {
//!     states.push(run.state());
//! }
//! assert_eq!(states, ["p", "q", "r"]);
//!
//! let (verified, _) = reach(&parse_instance(system, None, Some("r<>"))?)?;
//! assert!(!verified.reachable());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`reach`] is [`certify`] and then [`check`]. Call those for a budget, [`expand`] for the
//! paper's matrices, [`certify_lightest`] for the best run, and [`answer`] where no proof is wanted.

pub use certreach_automata::pushdown::{DenseSize, Run, answer, certify, certify_lightest, expand};
pub use certreach_check::pushdown::{Rejection, Verified, check, check_with};
pub use certreach_formats::pushdown::{
    InstanceFile, parse_instance, read_certificate, read_instance, read_weighted_instance,
    write_certificate,
};
pub use certreach_model::pushdown::{
    Automaton, Certificate, Edge, Instance, Node, Pop, Rule, State, System,
};

use certreach_check::Failure;

use crate::Transcript;

/// The answer as the checker has verified it, and its certificate.
///
/// [`Failure::Rejected`] would be a fault of the solver.
pub fn reach(instance: &Instance) -> Result<(Verified, Certificate), Failure<Rejection>> {
    let certificate = certify(instance, &certreach_solve::Options::default())?;
    let verified = check(instance, &certificate, &certreach_check::Options::default())?;
    Ok((verified, certificate))
}

/// Verifies `certificate`, and explains it to a person.
///
/// ```
/// use certreach::pushdown::{explain, parse_instance, reach};
///
/// let instance = parse_instance("(p<a>)  p<a> --> q<>", None, Some("q<>"))?;
/// let mut text = Vec::new();
/// explain(&instance, &reach(&instance)?.1)?.write_text(&mut text)?;
/// assert_eq!(text, b"reachable: a run of 1 step\np<a>\nq<>\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn explain<'a>(
    instance: &Instance,
    certificate: &'a Certificate,
) -> Result<Transcript<'a>, Failure<Rejection>> {
    check(instance, certificate, &Default::default()).map(|_| Transcript::of_system(certificate))
}
