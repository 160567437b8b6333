//! Errors and warnings that name their place and say what to do next.

use std::borrow::Cow;
use std::fmt;

/// An error or a warning about an input.
///
/// ```text
/// warning: the terminal `type_r` matches no edge
///  --> same-generation.cfg:1:6
///   = help: the graph has `type`; pass --add-reverse, or write `^type`
/// ```
///
/// `Display` escapes control characters. The accessors return the text as it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Parts {
    severity: Severity,
    message: String,
    file: Option<String>,
    line: Option<u64>,
    column: Option<usize>,
    help: Option<String>,
}

/// Whether reading went on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The input was refused.
    Error,
    /// The input was read, but may not mean what its author intended.
    Warning,
}

impl Diagnostic {
    /// An error with no place yet.
    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message.into())
    }

    /// A warning with no place yet.
    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message.into())
    }

    fn new(severity: Severity, message: String) -> Self {
        let (file, line, column, help) = (None, None, None, None);
        Self(Box::new(Parts { severity, message, file, line, column, help }))
    }

    /// Names the file.
    #[must_use]
    pub fn in_file(mut self, file: impl Into<String>) -> Self {
        self.0.file = Some(file.into());
        self
    }

    /// Names the line, from 1. Line 0 stands for none.
    #[must_use]
    pub fn at_line(mut self, line: u64) -> Self {
        self.0.line = (line > 0).then_some(line);
        self
    }

    /// Names the column, in characters from 1. Column 0 stands for none.
    #[must_use]
    pub fn at_column(mut self, column: usize) -> Self {
        self.0.column = (column > 0).then_some(column);
        self
    }

    /// Names the line and the column of the byte `offset` in a file's whole `text`.
    #[must_use]
    pub fn at_offset(self, text: &str, offset: usize) -> Self {
        let before = &text.as_bytes()[..offset.min(text.len())];
        let start = memchr::memrchr(b'\n', before).map_or(0, |end| end + 1);
        let column = String::from_utf8_lossy(&before[start..]).chars().count() + 1;
        self.at_line(memchr::memchr_iter(b'\n', before).count() as u64 + 1).at_column(column)
    }

    /// Says what to do next.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Fails if there are `warnings`, as `--strict` does. The error is the first, and names the rest.
    pub fn refuse_any(warnings: impl IntoIterator<Item = Self>) -> Result<(), Self> {
        let mut warnings = warnings.into_iter();
        let Some(mut first) = warnings.next() else { return Ok(()) };
        let others = warnings.map(|other| format!("also, {}", other.message()));
        let help: Vec<String> = first.0.help.take().into_iter().chain(others).collect();
        first.0.help = (!help.is_empty()).then(|| help.join("; "));
        Err(first.into_error())
    }

    pub(crate) fn into_error(mut self) -> Self {
        self.0.severity = Severity::Error;
        self
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The cause.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line, from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The column, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.column
    }

    /// What to do next.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.severity(), escape_controls(self.message()))?;
        if self.file().is_some() || self.line().is_some() {
            write!(out, "\n --> {}", escape_controls(self.file().unwrap_or("<text>")))?;
        }
        if let Some(line) = self.line() {
            write!(out, ":{line}")?;
            if let Some(column) = self.column() {
                write!(out, ":{column}")?;
            }
        }
        self.help().map_or(Ok(()), |help| write!(out, "\n  = help: {}", escape_controls(help)))
    }
}

impl std::error::Error for Diagnostic {}

/// Whether a terminal would obey or hide the character.
pub(crate) fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{a0}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with every character that a terminal would obey or hide written as an escape.
pub fn escape_controls(text: &str) -> Cow<'_, str> {
    if !text.contains(is_hidden) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::new();
    for c in text.chars() {
        if is_hidden(c) { escaped.extend(c.escape_default()) } else { escaped.push(c) }
    }
    Cow::Owned(escaped)
}

/// A user's `text` in backticks for a message, cut short if it is long.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(120) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// The candidate that `word` most likely misspells, if one is close enough.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 200;
    if word.len() > LONGEST {
        return None;
    }
    let lower = word.to_lowercase();
    let allowed = (word.chars().count() / 3).min(3);
    candidates
        .into_iter()
        .filter(|candidate| *candidate != word && candidate.len().abs_diff(word.len()) <= 4)
        .map(|candidate| (candidate.to_lowercase(), candidate))
        // Each letter that the word lacks takes an edit.
        .filter(|(other, _)| other.chars().filter(|&c| !lower.contains(c)).nth(allowed).is_none())
        .map(|(other, candidate)| (strsim::osa_distance(&lower, &other), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
