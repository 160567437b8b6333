//! Why a question has no answer.

use certreach_check::{Failure, Rejection};
use certreach_formats::Diagnostic;
use certreach_model::Limit;

use crate::output::OutputError;

/// Why a question has no answer, or a certificate is not verified.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, a grammar or the name of a vertex is wrong.
    #[error(transparent)]
    Input(#[from] Diagnostic),
    /// The certificate does not prove the claim.
    #[error("rejected: {0}")]
    Rejected(Box<Rejection>),
    /// The work was stopped. This says nothing about the answer or the certificate.
    #[error(transparent)]
    Limit(#[from] Limit),
    /// The solver's own certificate failed the checker, which is a fault of this library.
    #[error("internal error: the solver's own certificate is rejected: {0}")]
    Internal(String),
    /// A stored certificate is malformed, or one about a system or a machine proves nothing.
    #[error("rejected: {0}")]
    Unproved(String),
    /// A dense separator would not fit the memory or the disk.
    #[error("{0}")]
    NoRoom(String),
    /// A certificate cannot be written.
    #[error("{0}")]
    Output(String),
}

impl From<OutputError> for Error {
    fn from(error: OutputError) -> Self {
        Self::Output(error.to_string())
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Rejected(rejection) => Self::Rejected(Box::new(rejection)),
            Failure::Limit(limit) => Self::Limit(limit),
            other => Self::Internal(other.to_string()),
        }
    }
}
