//! Why a graph certificate is rejected.

use std::fmt;

use super::dense::DenseRejection;
use super::shown::Shown;

/// The condition that a certificate fails. Its text is one line, and is safe to print.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Rejection {
    #[error("the certificate refers to {table} {id}, which it does not define")]
    Undefined { table: &'static str, id: u32 },
    #[error("the certificate has a kind of {0} that this checker does not know")]
    Unsupported(&'static str),
    #[error("the graph has no vertex `{}`", Shown(.0))]
    UnknownVertex(String),
    #[error("the grammar has no symbol `{}`", Shown(.0))]
    UnknownSymbol(String),
    #[error("`{}` takes no index, but the certificate gives it one", Shown(.0))]
    NotIndexed(String),

    #[error("the certificate does not make the expected claim: it claims that {}", Shown(.claimed))]
    OtherClaim { claimed: String },

    #[error("production {production} uses production {part}, which does not come before it")]
    NotChildrenFirst { production: u32, part: u32 },
    #[error("production {production}: the graph has no edge {}", Shown(.edge))]
    NoSuchEdge { production: u32, edge: String },
    #[error("production {production}: the grammar has no rule `{}`", Shown(.rule))]
    NoSuchRule { production: u32, rule: String },
    #[error(
        "production {production}: the parts of `{}` do not join up: {} is not {}",
        Shown(.rule), Shown(.reached), Shown(.needed)
    )]
    NotJoined { production: u32, rule: String, reached: String, needed: String },
    #[error("production {production}: the symbols of `{}` do not share one index", Shown(.rule))]
    IndexesDiffer { production: u32, rule: String },
    #[error("the walk scheme has no walk of `{}` from {} to {}", Shown(.start), Shown(.from), Shown(.to))]
    NoWalk { start: String, from: String, to: String },

    #[error("the claim needs a separator, and the certificate has none")]
    NoSeparator,
    #[error("set {set} includes set {child}, which does not come before it")]
    SetsOutOfOrder { set: u32, child: u32 },
    #[error("the separator has two matrices for `{}`", Shown(.0))]
    RepeatedMatrix(String),
    #[error("the separator gives row {} of `{}` twice", Shown(.row), Shown(.symbol))]
    RepeatedRow { symbol: String, row: String },
    #[error(
        "the separator is not closed under `{}`{}: the body leads from {} to {}, and the matrix \
         of the head lacks that pair",
        Shown(.rule), WithIndex(.index), Shown(.from), Shown(.to)
    )]
    NotClosed { rule: String, index: Option<String>, from: String, to: String },
    #[error("the separator does not bound row {} of `{}`", Shown(.row), Shown(.start))]
    Unbounded { start: String, row: String },
    #[error("the separator's matrix of `{}` has the pair {} {}", Shown(.start), Shown(.from), Shown(.to))]
    NotSeparated { start: String, from: String, to: String },
    #[error("the list lacks the pair {} {}, which the separator does not rule out", Shown(.from), Shown(.to))]
    NotListed { from: String, to: String },

    #[error(transparent)]
    Dense(DenseRejection),

    #[error("the certificate is about no source or no target, so it says nothing of the list")]
    Vacuous,

    #[error("lemma {lemma} is neither a rule of the grammar nor a bound")]
    NotGiven { lemma: u32 },
    #[error("lemma {lemma} does not follow from its premises by rewriting")]
    NotRewritten { lemma: u32 },
    #[error("lemma {lemma}: its premises are not the bounds of a defined symbol")]
    NotFitted { lemma: u32 },
    #[error("step {step}: link {link} does not follow from lemma {lemma} and the graph's edges")]
    NotByLemma { step: u32, link: u32, lemma: u32 },
    #[error("step {step}: link {link} does not follow from a member that earlier steps proved")]
    NotByMember { step: u32, link: u32 },
    #[error("step {step}: link {link} is from a class that the step has not met")]
    NotMet { step: u32, link: u32 },
    #[error("the separator has the pair {} {}, which the row scheme does not prove reachable", Shown(.from), Shown(.to))]
    NotProved { from: String, to: String },
    #[error("the pair {} {} is missing: it is reachable, and the list lacks it", Shown(.from), Shown(.to))]
    Missing { from: String, to: String },
    #[error("the pair {} {} is spurious: the list has it, and the answer does not", Shown(.from), Shown(.to))]
    Spurious { from: String, to: String },

    #[error("on the slice's two copies of the graph, {0}")]
    OnTwoCopies(Box<Rejection>),
    #[error("the separator leaves a walk from {} to {} that takes an edge outside the slice", Shown(.from), Shown(.to))]
    NotSliced { from: String, to: String },
    #[error("step {step} of the walk is no edge of the graph")]
    NoSuchStep { step: u32 },
    #[error("the number of grammars is {given}, and the proof needs {needed}")]
    Grammars { needed: usize, given: usize },
    #[error("the proof of a walk is about one grammar alone")]
    OneGrammar,
    #[error("the grammars are not all on the same graph")]
    OtherGraph,
}

struct WithIndex<'a>(&'a Option<String>);

impl fmt::Display for WithIndex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|index| write!(f, " with the index {}", Shown(index)))
    }
}
