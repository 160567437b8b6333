//! Why a pushdown certificate is rejected.

use certreach_model::dense::MOST_VERTICES;

use super::shown::Shown;

/// The condition that a certificate fails. Its text is one line, and is safe to print.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Rejection {
    #[error("the certificate refers to {table} {id}, which it does not define")]
    Undefined { table: &'static str, id: u32 },
    #[error("the certificate has a kind of proof that this checker does not know")]
    Unsupported,
    #[error("the question has no {kind} `{}`", Shown(.name))]
    Unknown { kind: &'static str, name: String },

    #[error("production {production} has an index, and stack symbols have none")]
    Indexed { production: usize },
    #[error("production {production} uses production {part}, which does not come before it")]
    NotChildrenFirst { production: usize, part: u32 },
    #[error("production {production}: its parts do not join up: {} is not {}", Shown(.reached), Shown(.needed))]
    NotJoined { production: usize, reached: String, needed: String },
    #[error("production {production}: there is no rule or target edge {}", Shown(.rule))]
    NoSuchMove { production: usize, rule: String },
    #[error("the productions of the first stack do not join up: {} is not {}", Shown(.reached), Shown(.needed))]
    StackNotJoined { reached: String, needed: String },
    #[error("the run starts in {}, which is not an initial configuration", Shown(.0))]
    NotInitial(String),
    #[error("the run does not end in the target: {} does not accept the empty stack", Shown(.0))]
    NotInTarget(String),

    #[error("set {set} includes set {child}, which does not come before it")]
    SetsOutOfOrder { set: usize, child: u32 },
    #[error("the automaton gives the row of {} twice", Shown(.0))]
    RepeatedRow(String),
    #[error("the automaton does not bound the row of {}, which {} needs", Shown(.row), Shown(.by))]
    Unbounded { row: String, by: String },
    #[error(
        "the automaton is not saturated under {}: it lacks the transition to {}",
        Shown(.rule), Shown(.to)
    )]
    NotSaturated { rule: String, to: String },
    #[error("the automaton accepts an initial configuration, in {}", Shown(.0))]
    AcceptsInitial(String),

    #[error("the matrices leave out {}", Shown(.0))]
    LeftOut(String),
    #[error("there must be {count} matrices for {}, each of {side} by {side} entries", Shown(.of))]
    Misshapen { of: String, count: usize, side: usize },
    #[error("the matrices have more than {MOST_VERTICES} rows")]
    TooLarge,
    #[error("product {stage} for {} has an entry above {most}", Shown(.rules))]
    OutOfRange { rules: String, stage: usize, most: usize },
    #[error("product {stage} for {} is wrong in row {row}", Shown(.rules))]
    WrongProduct { rules: String, stage: usize, row: usize },
}
