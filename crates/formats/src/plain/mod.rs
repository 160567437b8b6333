//! The plain format: an instance as it was understood, which is read back with no guess.
//!
//! `docs/plain.md` is its specification.

mod read;
mod write;

pub(crate) use read::{names_itself, read_grammar, read_graph};
pub use write::{write_grammar, write_graph};

const GRAPH: &str = "certreach-graph";
const GRAMMAR: &str = "certreach-grammar";
const VERSION: &str = "1";

/// The characters that a field cannot hold, each with what follows the backslash in its place.
const ESCAPES: [(char, char); 5] =
    [('\\', '\\'), ('\t', 't'), ('\n', 'n'), ('\r', 'r'), ('\0', '0')];
