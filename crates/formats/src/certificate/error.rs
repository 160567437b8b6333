//! Why a file holds no certificate.

use std::io;

/// Why a file holds no certificate. Every case but [`Io`](Self::Io) is a rejection.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CertificateError {
    /// The file could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file starts as neither format does.
    #[error("the file is not a certificate")]
    NotACertificate,
    /// The file is of a format version that this release does not read.
    #[error("the certificate has format version {0}, and this release reads versions 1 and 2")]
    Version(u64),
    /// The file answers another kind of question.
    #[error("the certificate is of the kind `{}`, and not `{expected}`", printable(.found))]
    Kind {
        /// The kind that the file declares.
        found: String,
        /// The kind that the caller asked for.
        expected: String,
    },
    /// The file stops before its end mark, at the place given.
    #[error("the certificate is cut off {0}")]
    CutOff(String),
    /// The file breaks the syntax, at the place and for the cause given.
    #[error("the certificate is malformed: {0}")]
    Malformed(String),
}

pub(super) type Decoded<T> = Result<T, CertificateError>;

pub(super) fn repeated_name(name: &str) -> String {
    format!("the name `{}` stands twice in one table", printable(name))
}

/// Text from a file, short and harmless enough for a terminal.
pub(super) fn printable(text: &str) -> String {
    crate::escape_controls(&text.chars().take(300).collect::<String>()).into_owned()
}
