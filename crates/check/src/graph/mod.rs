//! Certificates about a graph and a grammar.

mod bound;
mod claim;
mod dense;
mod dictionary;
mod matrices;
mod pair_list;
mod separator;
mod start_rows;
mod walk;

pub use claim::{Expectation, check};
pub use dense::IntegerCheck;
pub use pair_list::PairList;
