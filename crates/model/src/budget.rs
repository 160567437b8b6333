//! Stopping long work from outside.

use std::sync::{Arc, OnceLock};

/// Why work stopped without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The time ran out.
    #[error("the time limit was reached")]
    Time,
    /// The memory ran out.
    #[error("the memory limit was reached")]
    Memory,
    /// The user asked to stop.
    #[error("the work was interrupted")]
    Interrupted,
    /// A table outgrew its 32-bit ids.
    #[error("the instance is too large for 32-bit ids")]
    Size,
    /// The operating system gave no random numbers.
    #[error("the operating system gave no random numbers")]
    Randomness,
    /// Another process of the [`Team`](crate::Team) has stopped, or is at other work.
    #[error("another process has stopped, or is out of step with this one")]
    Team,
    /// Processes that divide a graph found that they repeat each other's work. All stopped at the
    /// same step, so the team can go on to other work.
    #[doc(hidden)]
    #[error("the processes repeat each other's work on a divided graph")]
    Division,
}

/// A flag that long work polls. Clones share it, so a watcher on another thread can raise it.
#[derive(Clone, Debug, Default)]
pub struct Budget(Arc<OnceLock<Limit>>);

impl Budget {
    /// Tells the work to stop. The first reason given stands.
    pub fn exhaust(&self, limit: Limit) {
        self.0.get_or_init(|| limit);
    }

    /// Fails once the budget is exhausted.
    #[inline]
    pub fn check(&self) -> Result<(), Limit> {
        self.0.get().map_or(Ok(()), |&limit| Err(limit))
    }
}
