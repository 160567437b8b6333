//! One row's fields, and what separates them.

use std::borrow::Cow;
use std::str::FromStr;

use crate::text::is_blank_or_comment;
use crate::{Diagnostic, excerpt};

/// What stands between the fields of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Separator {
    /// Any run of spaces and tabs.
    Blanks,
    /// One tab.
    Tab,
    /// `,`.
    Comma,
    /// `;`.
    Semicolon,
}

impl FromStr for Separator {
    type Err = Diagnostic;

    fn from_str(name: &str) -> Result<Self, Diagnostic> {
        let singular = name.trim_end_matches('s');
        let named = |it: &Self| {
            name.as_bytes() == [it.byte()] || it.name().strip_suffix('s') == Some(singular)
        };
        Self::ALL.into_iter().find(named).ok_or_else(|| {
            Diagnostic::error(format!("{} is not a delimiter", excerpt(name)))
                .with_help("the delimiters are tab, comma, semicolon and space")
        })
    }
}

/// Which quotes may stand round a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quotes {
    Double,
    Either,
    /// None, as in Soufflé's facts: every character but the separator is part of a field.
    Verbatim,
}

/// How a line is cut into fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dialect {
    pub(crate) separator: Separator,
    pub(crate) quotes: Quotes,
}

impl Dialect {
    pub(super) fn split(self, line: &str, required: usize) -> Option<Fields> {
        let mut fields = Fields::default();
        fields.split(line, self, required).ok().map(|()| fields)
    }
}

impl Separator {
    /// From the least likely to occur inside a name to the most.
    pub(crate) const ALL: [Self; 4] = [Self::Tab, Self::Semicolon, Self::Comma, Self::Blanks];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Blanks => "spaces",
            Self::Tab => "tabs",
            Self::Comma => "commas",
            Self::Semicolon => "semicolons",
        }
    }

    pub(crate) fn byte(self) -> u8 {
        match self {
            Self::Blanks => b' ',
            Self::Tab => b'\t',
            Self::Comma => b',',
            Self::Semicolon => b';',
        }
    }

    fn matches(self, c: char) -> bool {
        if self == Self::Blanks { c.is_whitespace() } else { c == char::from(self.byte()) }
    }
}

/// Why a row cannot be split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SplitFault {
    UnclosedQuote,
    TextAfterQuote,
    TooManyColumns,
}

/// The fields of a row, trimmed and unquoted, without the empty ones at its end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Fields {
    text: String,
    ends: Vec<usize>,
}

impl Fields {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The field at `position`, which is empty past the last one.
    pub(crate) fn get(&self, position: usize) -> &str {
        let Some(&end) = self.ends.get(position) else { return "" };
        &self.text[position.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|position| self.get(position))
    }

    /// Splits `row` as RFC 4180 does. Where blanks or tabs separate, a `#` after `required`
    /// fields starts a comment.
    pub(super) fn split(
        &mut self,
        row: &str,
        Dialect { separator, quotes }: Dialect,
        required: usize,
    ) -> Result<(), SplitFault> {
        self.text.clear();
        self.ends.clear();
        let blanks = separator == Separator::Blanks;
        let verbatim = quotes == Quotes::Verbatim;
        let comments = !verbatim && (blanks || separator == Separator::Tab);
        let padding = |c: char| !verbatim && c.is_whitespace() && (blanks || !separator.matches(c));
        let opens = |c: &char| (*c == '"' && !verbatim) || (*c == '\'' && quotes == Quotes::Either);
        let field_end = |text: &str| text.find(|c| separator.matches(c)).unwrap_or(text.len());
        let mut rest = row;
        loop {
            rest = rest.trim_start_matches(padding);
            if rest.is_empty() || (comments && self.len() >= required && is_blank_or_comment(rest))
            {
                break;
            } else if self.len() == crate::limits::COLUMNS {
                return Err(SplitFault::TooManyColumns);
            }
            if let Some(quote) = rest.chars().next().filter(opens) {
                rest = self.push_quoted(&rest[1..], quote)?;
                if !rest[..field_end(rest)].trim().is_empty() {
                    return Err(SplitFault::TextAfterQuote);
                }
            } else {
                let field = &rest[..field_end(rest)];
                let last = comments && self.len() + 1 >= required;
                if let Some((before, _)) = field.split_once(" # ").filter(|_| last) {
                    self.text.push_str(before.trim_end());
                    rest = "";
                } else {
                    self.text.push_str(field.trim_end_matches(padding));
                }
            }
            self.ends.push(self.text.len());
            let mut after = rest[field_end(rest)..].chars();
            after.next();
            rest = after.as_str();
        }
        while self.len() > 0 && self.get(self.len() - 1).is_empty() {
            self.ends.pop();
        }
        Ok(())
    }

    /// Appends a quoted field's content, and returns what follows its closing quote.
    fn push_quoted<'a>(&mut self, mut rest: &'a str, quote: char) -> Result<&'a str, SplitFault> {
        loop {
            let (content, after) = rest.split_once(quote).ok_or(SplitFault::UnclosedQuote)?;
            self.text.push_str(content);
            let Some(more) = after.strip_prefix(quote) else { return Ok(after) };
            self.text.push(quote);
            rest = more;
        }
    }
}

/// `name` as a field of an edge list or a pair list: in quotes, if it could be misread without.
pub fn quote_field(name: &str) -> Cow<'_, str> {
    let special = |c: char| c.is_whitespace() || matches!(c, '"' | ',' | ';' | '\u{feff}');
    if name.is_empty() || name.starts_with(['#', '\'']) || name.contains(special) {
        Cow::Owned(format!("\"{}\"", name.replace('"', "\"\"")))
    } else {
        Cow::Borrowed(name)
    }
}
