//! The words for how a check ends. Nothing here decides anything.

pub(crate) mod automaton;
pub(crate) mod pushdown;

mod dense;
mod failure;
mod graph;
mod shown;
mod verified;

pub use dense::DenseRejection;
pub use failure::Failure;
pub(crate) use failure::Fault;
pub use graph::Rejection;
pub use verified::Verified;
pub(crate) use verified::{claim_text, write_error};
