//! Decides whether a certificate proves an answer about a pushdown system.
//!
//! Every condition is stated on the system's own rules and the two automata's own edges.
//! `docs/pushdown.md` lists the conditions and shows why they suffice.

mod compact;
mod dense;
mod dictionary;
mod initial;
mod moves;
mod run;
#[cfg(test)]
mod tests;

use std::fmt;

use certreach_model::pushdown::{Certificate, Instance, Proof};

use crate::options::Options;
use crate::products::Method;
pub use crate::verdict::pushdown::Rejection;
use crate::verdict::{Failure, write_error};
use dictionary::Dictionary;
use moves::Moves;

/// An answer that has been proved. Its text is one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verified {
    reachable: bool,
    error_exponent: Option<u32>,
}

impl Verified {
    /// Whether some initial configuration leads to some target configuration.
    pub fn reachable(&self) -> bool {
        self.reachable
    }

    /// If the check was randomized, the `k` such that an invalid certificate would have passed
    /// with probability at most 2^-k.
    pub fn error_exponent(&self) -> Option<u32> {
        self.error_exponent
    }
}

impl fmt::Display for Verified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let answer = if self.reachable { "reachable" } else { "unreachable" };
        write!(f, "the target configurations are {answer} from the initial ones")?;
        write_error(f, self.error_exponent)
    }
}

/// Decides whether `certificate` proves its answer about `instance`.
pub fn check(
    instance: &Instance,
    certificate: &Certificate,
    options: &Options,
) -> Result<Verified, Failure<Rejection>> {
    check_with(instance, certificate, options, Method::Deterministic)
}

/// [`check`], with `method` for the products of an integer certificate. Other forms have none.
pub fn check_with(
    instance: &Instance,
    certificate: &Certificate,
    options: &Options,
    method: Method,
) -> Result<Verified, Failure<Rejection>> {
    let moves = Moves::new(instance, &options.budget);
    let names = Dictionary::new(instance, certificate);
    let (reachable, error_exponent) = match &certificate.proof {
        Proof::Run(scheme) => run::check(&moves, &names, scheme).map(|()| (true, None)),
        Proof::Compact(rows) => compact::check(&moves, &names, rows).map(|()| (false, None)),
        Proof::Dense(matrices) => {
            let error_exponent = matrices.products.as_ref().and(method.error_exponent());
            dense::check(&moves, &names, matrices, method, options)
                .map(|()| (false, error_exponent))
        }
        _ => Err(Rejection::Unsupported.into()),
    }?;
    options.budget.check()?;
    Ok(Verified { reachable, error_exponent })
}
