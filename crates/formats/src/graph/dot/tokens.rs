//! The tokens of the DOT language.

use std::borrow::Cow;

use crate::graph::document::Tally;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A name, a numeral, a quoted string or an HTML string.
    Id(Cow<'a, str>),
    /// A keyword in lower case, an edge operator or a punctuation mark.
    Fixed(&'static str),
    End,
}

#[inline]
pub(super) fn keyword(word: &str) -> Option<&'static str> {
    let keywords = ["strict", "graph", "digraph", "subgraph", "node", "edge"];
    keywords.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word))
}

/// The edge operator or punctuation mark that `text` starts with.
fn mark(text: &str) -> Option<&'static str> {
    const MARKS: &str = "[]=;{},:";
    match text.as_bytes() {
        [b'-', b'>', ..] => Some("->"),
        [b'-', b'-', ..] => Some("--"),
        [first, ..] => MARKS.bytes().position(|mark| mark == *first).map(|at| &MARKS[at..=at]),
        [] => None,
    }
}

/// What is wrong, and at which byte.
pub(super) type Fault = (String, usize);

pub(super) struct Tokens<'a> {
    pub(super) text: &'a str,
    pub(super) offset: usize,
    pub(super) skipped: Tally,
    /// The first blank beyond ASCII that parts two tokens of a line. Graphviz takes it for a letter.
    pub(super) odd_blank: Option<usize>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, offset: 0, skipped: Tally::default(), odd_blank: None }
    }

    /// The next token, and the byte at which it starts.
    pub(super) fn next(&mut self) -> Result<(Token<'a>, usize), Fault> {
        self.skip_blanks()?;
        let (start, rest) = (self.offset, self.rest());
        let token = if rest.is_empty() {
            Token::End
        } else if let Some(mark) = mark(rest) {
            self.offset += mark.len();
            Token::Fixed(mark)
        } else if rest.starts_with('"') {
            Token::Id(self.concatenation()?)
        } else if rest.starts_with('<') {
            Token::Id(self.html()?.into())
        } else {
            let word = self.word()?;
            keyword(word).map_or(Token::Id(word.into()), Token::Fixed)
        };
        Ok((token, start))
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn skip_blanks(&mut self) -> Result<(), Fault> {
        loop {
            let rest = self.rest().trim_start();
            let blanks = &self.text[self.offset..self.text.len() - rest.len()];
            if !blanks.is_ascii() && !blanks.contains('\n') && self.offset > 0 && !rest.is_empty() {
                self.odd_blank.get_or_insert(self.offset);
            }
            self.offset += blanks.len();
            let start = self.offset;
            if rest.starts_with("//") || rest.starts_with('#') {
                self.offset += rest.find('\n').unwrap_or(rest.len());
            } else if let Some(comment) = rest.strip_prefix("/*") {
                self.offset += comment.find("*/").ok_or_else(|| self.unclosed("comment"))? + 4;
            } else {
                return Ok(());
            }
            self.skipped.add("comment", start, 1);
        }
    }

    fn word(&mut self) -> Result<&'a str, Fault> {
        let rest = self.rest();
        let unsigned = rest.strip_prefix('-').unwrap_or(rest);
        let numeral = unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let inside = |c: char| {
            c.is_ascii_alphanumeric() || c == '_' || (c == '.' && numeral) || !c.is_ascii()
        };
        let after = if numeral { unsigned } else { rest }.trim_start_matches(inside);
        let mut word = &rest[..rest.len() - after.len()];
        if !word.is_ascii() {
            // A blank beyond ASCII is a letter within a name, but not at its end or after a keyword.
            let first = word.split(char::is_whitespace).next().filter(|it| keyword(it).is_some());
            word = first.unwrap_or(word.trim_end());
        }
        if word.is_empty() {
            let stray = rest.chars().next().unwrap_or_default();
            return Err((format!("`{stray}` may stand only inside double quotes"), self.offset));
        }
        self.offset += word.len();
        Ok(word)
    }

    /// `"a" + "b"`.
    fn concatenation(&mut self) -> Result<Cow<'a, str>, Fault> {
        let mut text = self.quoted()?;
        loop {
            self.skip_blanks()?;
            if !self.rest().starts_with('+') {
                return Ok(text);
            }
            self.offset += 1;
            self.skip_blanks()?;
            if !self.rest().starts_with('"') {
                return Err(("`+` must be followed by a quoted string".to_owned(), self.offset));
            }
            text.to_mut().push_str(&self.quoted()?);
        }
    }

    /// Only `\"` and a backslash before a line end are escapes. `\\` stays two characters.
    fn quoted(&mut self) -> Result<Cow<'a, str>, Fault> {
        let mut rest = &self.rest()[1..];
        let mut text = Cow::Borrowed("");
        loop {
            let at = rest.find(['"', '\\']).ok_or_else(|| self.unclosed("double quote"))?;
            text += &rest[..at];
            let (kept, length) = match rest.as_bytes()[at..] {
                [b'"', ..] => {
                    self.offset = self.text.len() - rest.len() + at + 1;
                    return Ok(text);
                }
                [_, b'"', ..] => ("\"", 2),
                [_, b'\\', ..] => ("\\\\", 2),
                [_, b'\n', ..] => ("", 2),
                _ => ("\\", 1),
            };
            text += kept;
            rest = &rest[at + length..];
        }
    }

    fn html(&mut self) -> Result<&'a str, Fault> {
        let rest = self.rest();
        let mut depth = 0_usize;
        for (at, bracket) in rest.match_indices(['<', '>']) {
            depth = if bracket == "<" { depth + 1 } else { depth - 1 };
            if depth == 0 {
                self.offset += at + 1;
                return Ok(&rest[1..at]);
            }
        }
        Err(self.unclosed("`<`"))
    }

    fn unclosed(&self, what: &str) -> Fault {
        (format!("this {what} is never closed"), self.offset)
    }
}
