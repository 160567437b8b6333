//! The plain format: an instance as it was understood, which is read back with no guess.
//!
//! `docs/plain.md` is its specification.

mod read;
mod syntax;
mod write;

pub(crate) use read::{names_itself, read_grammar, read_graph};
pub use write::{write_grammar, write_graph};
