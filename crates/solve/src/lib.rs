//! The reachability engine, and the certificates of its answers.
//!
//! The grammar becomes a recursive automaton (`rewrite`), and its product with the graph a system
//! of subset constraints (`product`). Saturation finds the summaries of the calls in it
//! (`saturate`). The finished product, with its cycles collapsed, is a DAG of sets (`sets`), from
//! which pairs are counted and listed (`pairs`) and certificates are built (`certify`).
//! `solver` chooses the method: some questions are better asked backwards, on part of the graph
//! (`cut`), or of a union-find (`symmetric`). `short` finds the shortest walks, `slice` the edges
//! of all walks, and `joint` uses both to ask about several grammars at once.
//!
//! Two costs can be quadratic where the answer is small. Counting takes a pass for each 1,024
//! targets over the sets above them. And a walk costs its length, unless the start symbol has a
//! rule `S -> S S` and an empty word, and an earlier walk with the same source or target covers it.

#![forbid(unsafe_code)]

pub mod dense;

mod block;
mod certify;
mod cut;
mod dag;
mod divided;
mod ids;
mod joint;
mod marks;
mod options;
mod pairs;
mod product;
mod rewrite;
mod run;
mod saturate;
mod sets;
mod short;
mod simd;
mod slice;
mod solver;
mod symmetric;
#[cfg(test)]
mod tests;
mod tuning;

#[doc(hidden)]
pub use divided::Divided;
pub use joint::Refine;
#[doc(hidden)]
pub use joint::{Decided, Joint, JointRow};
pub use options::Options;
pub use pairs::{Pairs, Rows};
pub use simd::Simd;
pub use solver::Solver;
