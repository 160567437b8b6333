//! The questions that certreach answers and the certificates that prove its answers, as plain data.
//!
//! A [`Graph`] and a [`Grammar`] make an [`Instance`]. The solver turns an instance into a
//! [`Certificate`], and the checker judges the certificate against the instance. Those two share
//! this crate and nothing else.

#![forbid(unsafe_code)]

pub mod automaton;
pub mod dense;
pub mod exact;
pub mod joint;
pub mod pushdown;

mod budget;
mod certificate;
mod expansion;
mod grammar;
mod graph;
mod ids;
mod instance;
mod labels;
mod lists;
mod names;
mod part;
mod stats;
mod team;

pub use budget::{Budget, Limit};
pub use certificate::{
    Answer, Certificate, Claim, CompactSeparator, Matrix, Production, Query, Row, Selection,
    Separator, SetDag, WalkScheme,
};
pub use expansion::{GrammarError, PlainGrammar, Rule, SymbolInfo, SymbolKind};
pub use grammar::{Body, Grammar, Word, WrittenRule};
pub use graph::{Edge, Graph};
#[doc(hidden)]
pub use ids::narrow;
pub use ids::{Index, Label, ProductionId, SetId, Symbol, Vertex};
pub use instance::{Instance, Reading, TerminalEdge};
pub use lists::Lists;
pub use names::Names;
#[doc(hidden)]
pub use part::{Part, Section};
pub use stats::{Phase, Stats, Stopwatch};
pub use team::{Exchange, Team};
