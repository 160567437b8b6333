//! The names of IRIs. A relative one stays relative, but has one name however it is spelt.

use std::borrow::Cow;
use std::sync::LazyLock;

use oxiri::Iri;

use crate::excerpt;

const SCHEME: &str = "x-unplaced:";
const STEP: &str = "/%00";
const FOLDERS: usize = 16;

/// The base of a file that declares none: a file some folders deep, whose path no real IRI has.
pub(super) static UNPLACED: LazyLock<Iri<String>> =
    LazyLock::new(|| Iri::parse_unchecked(SCHEME.to_owned() + &STEP.repeat(FOLDERS + 1)));

/// The name of an IRI, which may have been resolved against [`UNPLACED`] or not.
pub(super) fn name(iri: &str) -> Result<Cow<'_, str>, String> {
    let has_scheme = || iri.bytes().find(|byte| b":/?#".contains(byte)) == Some(b':');
    let name: Cow<str> = match iri.strip_prefix(SCHEME) {
        Some(path) => relative(path).into(),
        None if has_scheme() || !iri.contains('.') => iri.into(),
        None => relative(&UNPLACED.resolve_unchecked(iri)[SCHEME.len()..]).into(),
    };
    // Real files have IRIs with spaces, so the parsers let anything pass. These characters, though,
    // mean that a closing `>` or quote is missing. The first test is only for speed.
    let suspect = |byte: u8| !(b' '..=b'~').contains(&byte) | (byte | 2 == b'>') | (byte == b'"');
    if name.bytes().fold(false, |found, byte| found | suspect(byte))
        && name.contains(|c: char| c.is_control() || matches!(c, '<' | '>' | '"'))
    {
        return Err(format!("{} is not an IRI", excerpt(&name)));
    }
    Ok(name)
}

/// The shortest way from [`UNPLACED`] to `path`.
fn relative(path: &str) -> String {
    let rest = path.trim_start_matches(STEP);
    let shared = (path.len() - rest.len()) / STEP.len();
    match rest.strip_prefix('/').filter(|_| (1..=FOLDERS).contains(&shared)) {
        None => rest.to_owned(),
        // The folder is not the file.
        Some(inner) if shared == FOLDERS && inner.starts_with(['/', '?', '#']) => {
            format!(".{rest}")
        }
        Some("") if shared == FOLDERS => "./".to_owned(),
        Some(inner) => "../".repeat(FOLDERS - shared) + inner,
    }
}
