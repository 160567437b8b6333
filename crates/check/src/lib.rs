//! Decides whether a certificate proves a claim.
//!
//! The caller supplies the question: an [`Instance`], and an [`Expectation`] of what is claimed
//! about it. The certificate supplies the argument, and nothing in it is taken on trust.
//! `docs/certificates.md` lists the conditions and shows why they suffice.
//!
//! There are two arguments, whatever the question. "Yes" is a list of facts, each of which follows
//! from earlier ones (`scheme`). "No" is a matrix for each symbol, closed under the rules
//! (`closure`, on `sets`). An exact claim has that, and a list of facts about whole rows
//! (`graph::steps`). `graph`, [`pushdown`] and [`automaton`] say what the rules and the
//! matrices of their questions are. Only the dense forms use `products`, and `verdict` only words
//! the outcome.
//!
//! [`Instance`]: certreach_model::Instance

#![forbid(unsafe_code)]

pub mod automaton;
pub mod dense;
pub mod pushdown;

mod closure;
mod graph;
mod naming;
mod options;
mod products;
mod scheme;
mod sets;
mod verdict;

pub use graph::{Expectation, PairList, check, check_jointly};
pub use options::Options;
pub use verdict::{Failure, Rejection, Verified};
