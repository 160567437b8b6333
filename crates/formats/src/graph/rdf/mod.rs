//! RDF: an edge from subject to object for each distinct triple.
//!
//! Where this differs from the W3C's RDF 1.1 tests: an XML literal keeps unused namespace
//! declarations, and an empty one is an error. A repeated `rdf:ID` is accepted. In Turtle a raw zero
//! byte is an error and a raw CR in a literal becomes LF; some malformed IRIs and prefixed names are
//! accepted, and so is Turtle in an N-Triples file. Without a base, a relative IRI stays relative.

mod iris;
mod triples;
mod turtle;
mod xml;

pub(crate) use triples::Predicate;
pub(super) use turtle::{read as read_turtle, recognises as recognises_turtle};
pub(super) use xml::read as read_xml;
