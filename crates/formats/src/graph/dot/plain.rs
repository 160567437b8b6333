//! The quick way through DOT, for statements that hold nothing to interpret.
//!
//! A plain edge is `u -> v [label=x]` on one line. It means here what it means to the parser, which
//! gets every other statement.

use super::tokens::keyword;

/// The source, the target and the label of the plain edge that `text` starts with, and the text from
/// the next statement on.
#[inline]
pub(super) fn plain_edge(text: &str) -> Option<([&str; 3], &str)> {
    let (source, rest) = id(text)?;
    let (target, rest) = id(after(rest, "->")?)?;
    let (label, rest) = id(after(after(after(rest, "[")?, "label")?, "=")?)?;
    let rest = after(rest, "]")?;
    let rest = rest.strip_prefix(';').unwrap_or(rest).trim_ascii_start();
    // Any other byte may lead to more attributes.
    let next = *rest.as_bytes().first()?;
    (is_plain(next) || next == b'"').then_some(([source, target, label], rest))
}

/// A word that is no keyword, or a quoted line without an escape. Neither is empty.
#[inline]
fn id(text: &str) -> Option<(&str, &str)> {
    let (id, rest) = if let Some(quoted) = text.strip_prefix('"') {
        let end = quoted.bytes().position(|byte| matches!(byte, b'"' | b'\\' | b'\n'))?;
        (&quoted[..end], quoted[end..].strip_prefix('"')?)
    } else {
        let word = text.split_at(text.bytes().position(|byte| !is_plain(byte))?);
        keyword(word.0).is_none().then_some(word)?
    };
    (!id.is_empty()).then_some((id, rest))
}

/// What follows `mark`, with any spaces round it.
#[inline]
fn after<'a>(text: &'a str, mark: &str) -> Option<&'a str> {
    let unspaced = |text: &'a str| &text[text.bytes().take_while(|&byte| byte == b' ').count()..];
    unspaced(text).strip_prefix(mark).map(unspaced)
}

#[inline]
fn is_plain(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}
