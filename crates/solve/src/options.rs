//! What a caller may choose about a solve.

use certreach_model::{Budget, Stats, Team};

use crate::simd::Simd;
use crate::tuning::Tuning;

/// How to solve. No option changes an answer.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Stops the work from outside.
    pub budget: Budget,
    /// The most that the kernels may use, or `None` for the best that the processor has.
    pub simd: Option<Simd>,
    /// The processes that divide the rows among them. Each must ask the same questions in the same
    /// order, [`Pairs::count`](crate::Pairs::count) included, and each gets every answer.
    pub team: Team,
    /// Where to record the phases of the work.
    pub stats: Stats,
    pub(crate) tuning: Tuning,
}
