//! How a command ends, and the exit code that says so.

use std::fmt::Display;
use std::path::Path;

use certreach::output::OutputError;
use certreach_formats::Diagnostic;
use certreach_model::Limit;

/// What a command returns.
pub type Outcome = Result<Status, Failure>;

/// How a command that has printed its result ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Answered, either way, or verified.
    Done,
    /// `--expect` was not met, or an audit found a difference.
    Unmet,
}

/// Why a command has no result.
#[derive(Debug)]
pub enum Failure {
    /// A certificate proves nothing, or not what was expected. This verdict goes to standard output.
    Rejected(String),
    /// Bad usage or bad input.
    Input(String),
    /// A limit was reached.
    Limit(String),
    /// A fault of our own.
    Internal(String),
}

impl Status {
    pub fn code(self) -> i32 {
        match self {
            Self::Done => 0,
            Self::Unmet => 1,
        }
    }
}

impl Failure {
    pub fn rejected(reason: impl Display) -> Self {
        Self::Rejected(reason.to_string())
    }

    pub fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }

    pub fn limit(message: impl Display) -> Self {
        Self::Limit(message.to_string())
    }

    pub fn internal(message: impl Display) -> Self {
        Self::Internal(format!("internal error: {message}"))
    }

    /// The failure to `read` or to `write` a file.
    pub fn file(verb: &str, path: &Path, cause: impl Display) -> Self {
        Self::Input(format!("cannot {verb} {}: {cause}", path.display()))
    }

    pub fn code(&self) -> i32 {
        match self {
            Self::Rejected(_) => 1,
            Self::Input(_) => 2,
            Self::Limit(_) => 3,
            Self::Internal(_) => 4,
        }
    }

    pub fn message(&self) -> &str {
        let (Self::Rejected(text) | Self::Input(text) | Self::Limit(text) | Self::Internal(text)) =
            self;
        text
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::input(diagnostic)
    }
}

impl From<OutputError> for Failure {
    fn from(error: OutputError) -> Self {
        Self::input(error)
    }
}

impl From<certreach::Error> for Failure {
    fn from(error: certreach::Error) -> Self {
        use certreach::Error;
        match error {
            Error::Input(_) | Error::Output(_) => Self::input(error),
            Error::Rejected(reason) => Self::rejected(reason),
            Error::Unproved(reason) => Self::Rejected(reason),
            Error::Limit(limit) => limit.into(),
            Error::NoRoom(cause) => Self::limit(format!(
                "{cause}\n  = help: --separator compact, the default, proves the same and is far smaller"
            )),
            other => Self::Internal(other.to_string()),
        }
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Self {
        Self::limit(limit)
    }
}
