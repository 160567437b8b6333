//! Naive answers to pushdown questions, and random questions.

mod random;
mod search;
mod textbook;

pub use random::{Sketch, random};
pub use search::{Configuration, accepts, lightest, moves, search, successors};
pub use textbook::reachable;
