//! Certificates about a graph and a grammar.

mod bit_matrices;
mod boolean;
mod bound;
mod claim;
mod dictionary;
mod integer;
mod joint;
mod lemmas;
mod links;
mod matrices;
mod pair_list;
mod separator;
mod slice;
mod start_rows;
mod steps;
mod walk;

pub use claim::{Expectation, check, check_jointly};
pub use integer::IntegerCheck;
pub use pair_list::PairList;
