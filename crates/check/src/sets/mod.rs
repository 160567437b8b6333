//! Sets of *places*, the numbers from 0 that stand for a question's vertices.

mod dag;
mod images;
mod table;
#[cfg(test)]
mod tests;
mod trie;
mod unions;

pub(crate) use dag::read_sets;
pub(crate) use images::{Entry, Images};
pub(crate) use table::Table;
pub(crate) use trie::{Bits, Tries};
pub(crate) use unions::{Set, Sets};
