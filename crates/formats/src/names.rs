//! Names that differ, though a person would take them for one.

use std::borrow::Cow;

use certreach_model::Names;
use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::is_hidden;
use crate::{Diagnostic, excerpt};

/// What is seen of a name: one Unicode form, one width, one kind of space, and nothing invisible.
pub(crate) fn looks(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        return name.trim().into();
    }
    let spaced = name.nfc().map(|c| match c {
        '！'..='～' => {
            char::from_u32(u32::from(c) - u32::from('！') + u32::from('!')).unwrap_or(c)
        }
        _ if c.is_whitespace() => ' ',
        _ => c,
    });
    let unseen =
        |c: &char| is_hidden(*c) || matches!(c, '\u{ad}' | '\u{200c}'..='\u{200d}' | '\u{2060}');
    spaced.filter(|c| !unseen(c)).collect::<String>().trim().to_owned().into()
}

/// A warning of two `names` that look the same. They are two vertices or two indexes: the `kind`.
pub(crate) fn twins(names: &Names, kind: &str) -> Option<Diagnostic> {
    let mut seen = HashMap::default();
    let is_odd = |name: &&str| !name.is_ascii() || name.starts_with(' ') || name.ends_with(' ');
    let (one, other) = names.iter().filter(is_odd).find_map(|name| {
        let look = looks(name);
        let plain = names.find(&look).map(|id| names.name(id)).filter(|plain| *plain != name);
        Some((name, plain.or_else(|| seen.insert(look, name))?))
    })?;
    let [one, other] = [one, other].map(|name| excerpt(&name.escape_default().to_string()));
    let message = format!("{one} and {other} look the same, but are different {kind}");
    Some(Diagnostic::warning(message).with_help("if they are one, spell them alike"))
}
