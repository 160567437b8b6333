//! Why a check does not end in "verified".

use certreach_model::Limit;

use super::dense::DenseRejection;
use super::graph::Rejection;
use super::{automaton, pushdown};

/// A check that ended without "verified". `R` says why a certificate was rejected.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure<R = Rejection> {
    /// The certificate does not prove the claim.
    #[error("{0}")]
    Rejected(R),
    /// The check was stopped. This says nothing about the certificate.
    #[error(transparent)]
    Limit(#[from] Limit),
}

/// How the conditions that all certificates share can fail. Each kind words it in its own way.
pub(crate) enum Fault {
    Undefined { table: &'static str, id: u32 },
    Unknown { kind: &'static str, name: String },
    LatePart { production: u32, part: u32 },
    LateChild { set: u32, child: u32 },
    Limit(Limit),
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// Lets `?` pass on a rejection of one kind, and a [`Fault`] in that kind's words.
macro_rules! wording {
    ($rejection:ty { $($fault:pat => $words:expr,)* }) => {
        impl From<$rejection> for Failure<$rejection> {
            fn from(rejection: $rejection) -> Self {
                Self::Rejected(rejection)
            }
        }

        impl From<Fault> for Failure<$rejection> {
            fn from(fault: Fault) -> Self {
                type R = $rejection;
                match fault {
                    $($fault => Self::Rejected($words),)*
                    Fault::Limit(limit) => Self::Limit(limit),
                }
            }
        }
    };
}

wording!(Rejection {
    Fault::Undefined { table, id } => R::Undefined { table, id },
    Fault::Unknown { kind: "vertex", name } => R::UnknownVertex(name),
    Fault::Unknown { name, .. } => R::UnknownSymbol(name),
    Fault::LatePart { production, part } => R::NotChildrenFirst { production, part },
    Fault::LateChild { set, child } => R::SetsOutOfOrder { set, child },
});

wording!(pushdown::Rejection {
    Fault::Undefined { table, id } => R::Undefined { table, id },
    Fault::Unknown { kind, name } => R::Unknown { kind, name },
    Fault::LatePart { production, part } => R::NotChildrenFirst { production: production as usize, part },
    Fault::LateChild { set, child } => R::SetsOutOfOrder { set: set as usize, child },
});

wording!(automaton::Rejection {
    Fault::Undefined { table, id } => R::Undefined(table, id),
    Fault::Unknown { .. } => R::Unsupported,
    Fault::LatePart { part, .. } => R::Undefined("segment", part),
    Fault::LateChild { child, .. } => R::Undefined("set", child),
});

impl From<DenseRejection> for Failure {
    fn from(rejection: DenseRejection) -> Self {
        Self::Rejected(Rejection::Dense(rejection))
    }
}
