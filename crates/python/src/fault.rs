//! Why a call fails, and the exception that says so.

use std::fmt::Display;

use certreach::Error;
use certreach_formats::Diagnostic;
use certreach_formats::certificate::CertificateError;
use certreach_model::Limit;
use pyo3::{PyErr, pyfunction};

pyo3::import_exception!(certreach._errors, InputError);
pyo3::import_exception!(certreach._errors, InternalError);
pyo3::import_exception!(certreach._errors, LimitError);
pyo3::import_exception!(certreach._errors, Rejected);

pub enum Fault {
    Input(Diagnostic),
    Rejected(String),
    Limit(String),
    Internal(String),
}

impl Fault {
    pub fn input(message: impl Display) -> Self {
        Diagnostic::error(message.to_string()).into()
    }
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(diagnostic)
    }
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit.to_string())
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(diagnostic) => diagnostic.into(),
            Error::Rejected(reason) => Self::Rejected(reason.to_string()),
            Error::Unproved(reason) => Self::Rejected(reason),
            Error::Limit(limit) => limit.into(),
            other => Self::Internal(other.to_string()),
        }
    }
}

impl From<CertificateError> for Fault {
    fn from(error: CertificateError) -> Self {
        match error {
            CertificateError::Io(cause) => {
                Self::input(format!("cannot read the certificate: {cause}"))
            }
            malformed => Self::Rejected(malformed.to_string()),
        }
    }
}

impl From<Fault> for PyErr {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Input(error) => {
                let file = error.file().map(str::to_owned);
                InputError::new_err((describe(&error), file, error.line()))
            }
            Fault::Rejected(reason) => Rejected::new_err(escape_controls(&reason)),
            Fault::Limit(limit) => LimitError::new_err(limit),
            Fault::Internal(cause) => InternalError::new_err(cause),
        }
    }
}

/// `text` with every character that a terminal would obey or hide spelt out.
#[pyfunction]
pub fn escape_controls(text: &str) -> String {
    certreach_formats::escape_controls(text).into_owned()
}

/// The readers' advice names the command's flags. These are the arguments that stand for them.
const ARGUMENTS: [(&str, &str); 13] = [
    ("--header yes", "header=True"),
    ("--header no", "header=False"),
    ("--delimiter", "`delimiter`"),
    ("--ignore-label ", "in `ignore_labels`: "),
    ("pass --add-reverse=", "pass add_reverse="),
    ("--add-reverse", "add_reverse=True"),
    ("--graph-format ", "graph_format="),
    ("--columns u", "columns=u"),
    ("--columns", "`columns`"),
    ("--encoding", "`encoding`"),
    ("--start", "`start`"),
    ("--from ", "initial="),
    ("--to ", "target="),
];

/// A diagnostic without its severity, which Python shows as the class.
pub fn describe(diagnostic: &Diagnostic) -> String {
    let help = diagnostic.help().map(|help| {
        ARGUMENTS.iter().fold(help.to_owned(), |help, (flag, name)| help.replace(flag, name))
    });
    let text = help.into_iter().fold(diagnostic.clone(), Diagnostic::with_help).to_string();
    text.split_once(": ").map_or(&*text, |(_, rest)| rest).to_owned()
}
