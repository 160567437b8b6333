//! Proofs about one walk under several grammars. `docs/two-grammars.md` has their meaning.
//!
//! The grammars are numbered from 0, in the caller's order. They share the certificate's tables.

use crate::{CompactSeparator, Index, Symbol, TerminalEdge, Vertex, WalkScheme};

/// A walk, edge by edge, with its derivation in each grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JointWalk {
    /// Where it starts.
    pub source: Vertex,
    /// Its edges.
    pub steps: Vec<Step>,
    /// One for each grammar. Their vertices are the numbers of steps taken.
    pub schemes: Vec<WalkScheme>,
}

/// An edge of a [`JointWalk`], as the graph has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// Where the walk is afterwards.
    pub to: Vertex,
    /// The label's text, from the table of symbols.
    pub label: Symbol,
    /// Its index column, from the table of indexes.
    pub column: Option<Index>,
    /// Whether the edge is walked backwards.
    pub reversed: bool,
}

/// A separator for what is left of the graph after some slices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chain {
    /// Each is a slice of what those before it leave.
    pub slices: Vec<Stage>,
    /// The grammar under which `separator` is closed.
    pub grammar: u32,
    /// It is about the edges that every slice has.
    pub separator: CompactSeparator,
}

/// One slice of a [`Chain`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stage {
    /// The grammar whose walks it holds.
    pub grammar: u32,
    /// As in [`Claim::Slice`](crate::Claim::Slice).
    pub edges: Vec<TerminalEdge>,
    /// It is about two copies of the graph, as for that claim.
    pub separator: CompactSeparator,
}
