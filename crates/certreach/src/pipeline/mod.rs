//! Read, solve, certify, check: the one way from input to a verdict.
//!
//! [`Problem`](crate::Problem), the command and the Python package only translate its arguments
//! and its results.

mod divided;
mod graph;
mod joint;
mod reading;
mod sets;
mod setting;
mod stacks;
mod stored;

pub(crate) use graph::each_pair;
pub use graph::{Answered, Found, Job};
pub use joint::JointJob;
pub use reading::{GrammarInput, GraphInput, foreign_grammar};
pub use setting::{Pipeline, Plan, Progress, Proof};
pub use stored::{Listed, Stored, Wanted};
