//! Files to and from the model.
//!
//! Every reader takes a [`Source`], which undoes compression, encodings and line ends, and fails
//! with a [`Diagnostic`], which names the file, the line and the cause.
//!
//! ```
//! use certreach_formats::{GraphOptions, Source, build_instance, read_grammar, read_graph};
//!
//! let graph = Source::memory("calls.csv", "From,To,Label\nmain,f,call_1\nf,main,ret_1\n");
//! let grammar = Source::memory("calls.cfg", "S -> call_i S ret_i | eps");
//! let graph = read_graph(&graph, &GraphOptions::default())?;
//! let (instance, warnings) = build_instance(graph, &read_grammar(&grammar)?)?;
//! assert_eq!(instance.terminal_edges().count(), 2);
//! assert!(warnings.is_empty());
//! # Ok::<(), certreach_formats::Diagnostic>(())
//! ```

#![forbid(unsafe_code)]

pub mod automaton;
pub mod certificate;
pub mod dense;
#[doc(hidden)]
pub mod limits;
pub mod plain;
pub mod pushdown;

mod account;
mod diagnostic;
mod grammar;
mod graph;
mod hosts;
mod instance;
mod names;
mod pairs;
mod table;
mod text;

pub use account::Skipped;
use account::undecided;
use diagnostic::excerpt;
pub use diagnostic::{Diagnostic, Severity};
#[doc(hidden)]
pub use diagnostic::{closest, escape_controls};
pub use grammar::{
    BUILTIN_GRAMMARS, GrammarFile, GrammarStyle, builtin_grammar, builtin_grammars, grammar_source,
    parse_grammar, read_grammar,
};
pub use graph::{GraphFile, GraphFormat, GraphOptions, parse_graph, read_graph, write_edge_list};
pub use hosts::read_hosts;
pub use instance::{build_instance, parse_instance, unused_labels};
pub use pairs::{PairReader, find_vertex, read_pairs, read_queries};
pub use table::{
    Columns, Description, Descriptions, Separator, quote_field, read_descriptions, read_vertices,
};
pub use text::Source;
#[doc(hidden)]
pub use text::TextReader;
