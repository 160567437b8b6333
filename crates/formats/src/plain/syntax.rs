//! What the reader and the writer agree on.

pub(super) const GRAPH: &str = "certreach-graph";
pub(super) const GRAMMAR: &str = "certreach-grammar";
pub(super) const VERSION: &str = "1";

/// The characters that a field cannot hold, each with what follows the backslash in its place.
pub(super) const ESCAPES: [(char, char); 5] =
    [('\\', '\\'), ('\t', 't'), ('\n', 'n'), ('\r', 'r'), ('\0', '0')];
