//! Certificates for graph reachability.
//!
//! A certificate is untrusted data. Nothing here promises that its ids are in range or that its
//! references point backwards: the checker decides that.

use crate::exact::RowScheme;
use crate::joint::{Chain, JointWalk};
use crate::{Index, Lists, Names, ProductionId, SetId, Symbol, TerminalEdge, Vertex};

/// A claim with its proof.
///
/// Every [`Vertex`], [`Symbol`] and [`Index`] in it is a position in its own tables of names, so
/// it does not depend on how any file is ordered.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    /// The vertices that it mentions. Sets are quickest to check if their members are close here.
    pub vertices: Names,
    /// The symbols that it mentions, by [`SymbolInfo::name`](crate::SymbolInfo::name).
    pub symbols: Names,
    /// The indexes that it mentions.
    pub indexes: Names,
    /// What it claims.
    pub claim: Claim,
    /// The proof of every "reachable".
    pub scheme: WalkScheme,
    /// The proof of every "unreachable", or that no pair is missing.
    pub separator: Option<Separator>,
}

/// What a certificate claims about the start symbol.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// Each of these answers is right.
    Answers(Vec<Answer>),
    /// Each reachable pair of the selection is in the separator's matrix of the start symbol.
    NoPairMissing(Selection),
    /// The reachable pairs of the selection are just those of that matrix.
    Exact(Selection),
    /// No walk of the selection takes a step but these. The separator is about two copies of the
    /// graph, in which the vertex `v` has the ids `2v` and `2v + 1`.
    Slice(Selection, Vec<TerminalEdge>),
}

/// Is `target` reachable from `source`?
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Query {
    /// Where the walk starts.
    pub source: Vertex,
    /// Where it ends.
    pub target: Vertex,
}

/// A query with its answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The question.
    pub query: Query,
    /// Whether some walk answers it.
    pub reachable: bool,
}

/// The pairs from some sources to some targets. The default is all pairs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Selection {
    /// The sources, or `None` for every vertex.
    pub sources: Option<Vec<Vertex>>,
    /// The targets, or `None` for every vertex.
    pub targets: Option<Vec<Vertex>>,
}

/// A straight-line program for walks, children first; and for an exact claim, one for whole rows.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct WalkScheme {
    productions: Vec<Production>,
    parts: Lists<ProductionId>,
    /// Only [`Claim::Exact`] uses and stores it.
    pub rows: RowScheme,
    /// Under several grammars, these prove each "reachable".
    pub joint: Vec<JointWalk>,
}

/// "Some walk from `source` to `target` spells a word of `symbol`."
///
/// A terminal's production has no parts, and is an edge. A nonterminal's parts are earlier
/// productions that spell the body of one of its rules, and join up from `source` to `target`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Production {
    /// A terminal or nonterminal.
    pub symbol: Symbol,
    /// The index of an indexed symbol. On an indexed nonterminal, `None` means every index.
    pub index: Option<Index>,
    /// Where the walk starts.
    pub source: Vertex,
    /// Where it ends.
    pub target: Vertex,
}

impl WalkScheme {
    /// Appends a production.
    pub fn push(
        &mut self,
        production: Production,
        parts: impl IntoIterator<Item = ProductionId>,
    ) -> ProductionId {
        self.productions.push(production);
        self.parts.push(parts);
        ProductionId::at(self.productions.len() - 1)
    }

    /// The productions, in order.
    pub fn productions(&self) -> &[Production] {
        &self.productions
    }

    /// The parts of a production.
    pub fn parts(&self, production: ProductionId) -> &[ProductionId] {
        self.parts.get(production.position())
    }

    /// Each production with its parts.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Production, &[ProductionId])> {
        self.productions.iter().copied().zip(self.parts.iter())
    }
}

/// One Boolean matrix for each nonterminal, closed under every rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Separator {
    /// Rows that are sets of a DAG.
    Compact(CompactSeparator),
    /// Rows that are written entry by entry.
    Dense(crate::dense::DenseSeparator),
    /// Compact rows that need only be closed on a part of the graph.
    Chain(Box<Chain>),
}

/// Matrices whose rows are shared sets. A row that is not given is ⊤: all ones.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CompactSeparator {
    /// The sets that the rows name.
    pub sets: SetDag,
    /// At most one matrix for each nonterminal.
    pub matrices: Vec<Matrix>,
}

/// The bounded rows of one nonterminal.
///
/// For an indexed nonterminal, the row of vertex `u` under index `k` is the union of the entries
/// `(None, u)` and `(Some(k), u)`. It is ⊤ only if neither is given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    /// The nonterminal.
    pub symbol: Symbol,
    /// At most one entry for each index and source, in any order.
    pub rows: Vec<Row>,
}

/// One entry of a [`Matrix`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Row {
    /// The index that the entry is for, or `None` for every index.
    pub index: Option<Index>,
    /// The row's vertex.
    pub source: Vertex,
    /// The columns that hold a one.
    pub set: SetId,
}

/// A straight-line program for sets: each is its own members and the union of earlier sets.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SetDag {
    members: Lists<Vertex>,
    children: Lists<SetId>,
}

impl SetDag {
    /// Appends a set.
    #[inline]
    pub fn push(
        &mut self,
        members: impl IntoIterator<Item = Vertex>,
        children: impl IntoIterator<Item = SetId>,
    ) -> SetId {
        self.members.push(members);
        self.children.push(children);
        SetId::at(self.members.len() - 1)
    }

    /// The number of sets.
    #[inline]
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Whether there is no set.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// The vertices that `set` lists itself.
    #[inline]
    pub fn members(&self, set: SetId) -> &[Vertex] {
        self.members.get(set.position())
    }

    /// The sets that `set` includes.
    #[inline]
    pub fn children(&self, set: SetId) -> &[SetId] {
        self.children.get(set.position())
    }

    /// Each set's own members and children.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&[Vertex], &[SetId])> {
        self.members.iter().zip(self.children.iter())
    }
}
