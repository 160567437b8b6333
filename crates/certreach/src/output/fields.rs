//! Names as fields of a line of results.

use std::borrow::Cow;

use certreach_formats::{escape_controls, quote_field};

/// `text` as a field between tabs: in quotes only if a CSV reader would misread it without.
pub fn tab_separated(text: &str) -> Cow<'_, str> {
    match text.starts_with('"') || text.contains(['\t', '\n', '\r']) {
        true => quote_field(text),
        false => text.into(),
    }
}

/// The same with control characters spelt out.
pub fn terminal_field(text: &str) -> Cow<'_, str> {
    match escape_controls(text) {
        Cow::Borrowed(text) => tab_separated(text),
        Cow::Owned(text) => tab_separated(&text).into_owned().into(),
    }
}
