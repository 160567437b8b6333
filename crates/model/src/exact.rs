//! Row schemes: the proof that no pair of an answer is spurious. `docs/exact.md` has their meaning.
//!
//! Like all of a certificate, this is untrusted data. The defined symbols have the ids after those
//! of the certificate's table of symbols, and the nodes those after its table of vertices.

use crate::{Index, Lists, Symbol};

/// Lemmas about the grammar, and steps that use them on the graph.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RowScheme {
    /// Each defines a symbol: the greatest relation that meets these bounds.
    pub definitions: Vec<Vec<Bound>>,
    /// Each follows from earlier ones.
    pub lemmas: Vec<Lemma>,
    /// What the links are from and to, besides vertices.
    pub nodes: Vec<Node>,
    /// Each list of links adds to what one class of nodes is known to reach.
    pub steps: Lists<Link>,
}

/// `before H after ⊆ within`, for the symbol `H` that is being defined.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the type's comment says what the fields are")]
pub struct Bound {
    pub before: Vec<Symbol>,
    pub after: Vec<Symbol>,
    pub within: Vec<Symbol>,
}

/// `word ⊆ within`, under every index.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the type's comment says what the fields are")]
pub struct Lemma {
    pub word: Vec<Symbol>,
    pub within: Vec<Symbol>,
    pub reason: Reason,
}

/// Why a lemma holds. Its premises are earlier lemmas.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// Its two words are equal, or it is a rule or a bound.
    Given,
    /// One premise turns its word into that of the other.
    Rewritten {
        /// The premise that replaces a part.
        by: u32,
        /// Where that part starts.
        at: u32,
        /// The premise about the result.
        then: u32,
    },
    /// Its word meets each bound of a defined symbol, by a premise for each.
    Fitted(Vec<u32>),
}

/// The vertices to which `symbol` leads from those of `base`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    /// A vertex or an earlier node.
    pub base: u32,
    /// A symbol of the grammar, or a defined one.
    pub symbol: Symbol,
    /// It matters only if the symbol is indexed.
    pub index: Option<Index>,
}

/// "The vertices of the node `from` include those of the node `to`."
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Link {
    /// The larger node.
    pub from: u32,
    /// The smaller node.
    pub to: u32,
    /// Each is one more than its id, or 0. There are millions of links.
    lemma: u32,
    index: u32,
}

impl Link {
    /// A link by a lemma, or else by a member. The id 2³² − 1, which no table has, becomes the one
    /// before it, which none has either.
    #[inline]
    pub fn new(from: u32, to: u32, lemma: Option<u32>, index: Option<Index>) -> Self {
        let pack = |id: Option<u32>| id.map_or(0, |id| id.saturating_add(1));
        Self { from, to, lemma: pack(lemma), index: pack(index.map(|index| index.0)) }
    }

    /// The lemma that it is by, unless it is by a member.
    #[inline]
    pub fn lemma(self) -> Option<u32> {
        self.lemma.checked_sub(1)
    }

    /// The index of its indexed symbols.
    #[inline]
    pub fn index(self) -> Option<Index> {
        self.index.checked_sub(1).map(Index)
    }
}
