//! How to check.

use certreach_model::{Budget, Team};

/// How to check. No option changes a verdict.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Stops the work from outside.
    pub budget: Budget,
    /// Multiply the Boolean matrices of a graph's separator without vector instructions.
    pub portable: bool,
    /// The processes that divide the rows of a compact separator among them. Each is trusted to be
    /// this checker, called with the same instance and certificate.
    pub team: Team,
}

impl From<Budget> for Options {
    fn from(budget: Budget) -> Self {
        Self { budget, ..Self::default() }
    }
}
