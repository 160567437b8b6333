//! From a path, a pipe or memory to UTF-8 lines. Every reader starts here.
//!
//! Text is UTF-8 or UTF-16, with or without a byte-order mark. CRLF and a lone CR end a line, and a
//! final Ctrl-Z the file. These are errors: a cut-off stream, a wrong checksum, an archive, a Git LFS
//! pointer, a zero byte, UTF-32, and some lines in UTF-8 and some not.

mod ahead;
mod compression;
mod decoding;
mod reader;
mod source;

pub use reader::TextReader;
pub(crate) use reader::is_blank_or_comment;
pub use source::Source;
