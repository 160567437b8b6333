//! Certificate files, in a compact binary format and in JSON. Both hold the same content.
//!
//! Reading judges the syntax alone. Ids are stored as they are, and whether the content proves
//! anything is for the checker.

#[macro_use]
mod codec;

pub(crate) mod automaton;
pub(crate) mod graph_file;
pub(crate) mod pushdown;

mod container;
mod decoder;
mod dense;
mod encoder;
mod error;
mod exact;
mod graph;
mod joint;
mod json;
mod sections;
#[cfg(test)]
mod tests;

pub use container::CertificateFormat;
pub use error::CertificateError;
pub use graph_file::{read, write};
#[doc(hidden)]
pub use sections::write_sections;
