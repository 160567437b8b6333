//! Why a dense separator is rejected.

use certreach_model::dense::MOST_VERTICES;

use super::shown::Shown;

/// The condition that a dense separator fails.
///
/// `A[x]` is the matrix of the edges of the terminal `x`, `M[X]` that of the nonterminal `X`, and
/// `M[X Y]` the product that the certificate gives for `X Y`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum DenseRejection {
    #[error("a dense separator has at most {MOST_VERTICES} vertices, and this one has {0}")]
    TooLarge(usize),
    #[error("the dense separator leaves out the {table} `{}` of the graph", Shown(.name))]
    LeftOut { table: &'static str, name: String },
    #[error("{} is misshapen: {cause}", Shown(.matrix))]
    Misshapen { matrix: String, cause: &'static str },
    #[error("the certificate has products, but no Boolean matrices")]
    NoMatrices,
    #[error("the certificate has a row that belongs to no product")]
    StrayRow,
    #[error("the separator lacks the product {}", Shown(.0))]
    MissingProduct(String),
    #[error("the product {} is given twice, or before its left factor", Shown(.0))]
    MisplacedProduct(String),
    #[error("{} has the entry {entry} {}, outside the range 0 to {most}", Shown(.matrix), Shown(.place))]
    OutOfRange { matrix: String, place: String, entry: u32, most: u32 },
    #[error("the condition {} fails {}", Shown(.condition), Shown(.place))]
    Fails { condition: String, place: String },
}
