//! How a reader accounts for what it does not turn into an edge, a vertex or a rule.
//!
//! A reader has three ways to leave something out, and no other:
//!
//! | it is | the reader calls | and then |
//! |---|---|---|
//! | surely no data | [`Source::skip`](crate::Source::skip) | `info` lists it, with the reason |
//! | perhaps an edge, of a known label | that, and `GraphFile::doubt` | a grammar that uses the label raises the doubt |
//! | open to two readings | [`undecided`] | the read stops, and names what decides |

use crate::Diagnostic;

/// Parts of one file that were left out for one reason.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Skipped {
    /// The file.
    pub file: String,
    /// What they are, such as `comment`.
    pub reason: &'static str,
    /// How many there are: lines, or statements in a format that has no lines.
    pub count: u64,
    /// The line of the first, from 1; or `None` for a whole file.
    pub line: Option<u64>,
}

/// What the readers of one input have to say besides their result.
#[derive(Debug, Default)]
pub(crate) struct Account {
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) skipped: Vec<Skipped>,
}

impl Account {
    pub(crate) fn skip(&mut self, file: &str, reason: &'static str, line: u64, count: u64) {
        let mut of_file = self.skipped.iter_mut().rev().take_while(|it| it.file == file);
        match of_file.find(|it| it.reason == reason) {
            Some(known) => {
                known.count += count;
                known.line = known.line.map(|first| first.min(line));
            }
            None => {
                let (file, line) = (file.to_owned(), (line > 0).then_some(line));
                self.skipped.push(Skipped { file, reason, count, line });
            }
        }
    }
}

/// The error for `what`, which has two readings. Each comes with the way to choose it.
pub(crate) fn undecided(what: &str, [one, other]: [(&str, &str); 2]) -> Diagnostic {
    Diagnostic::error(format!("{what} may be {} or {}", one.0, other.0))
        .with_help(format!("if {}, {}; if {}, {}", one.0, one.1, other.0, other.1))
}
