//! Pushdown automata: machine files, JFLAP files, words and certificates.

mod jflap;
pub(crate) mod jflap_xml;
mod text;
mod tokens;

use certreach_model::automaton::Machine;

use crate::{Diagnostic, Source};

pub use crate::certificate::automaton::{read_certificate, write_certificate};
pub use jflap::Acceptance;
pub use text::write_machine;

/// Reads a machine file or a JFLAP file, which is known by its name or its XML.
///
/// `acceptance` is for JFLAP files, which do not say how they accept. The default is by final state.
pub fn read_machine(
    source: &Source,
    acceptance: Option<Acceptance>,
) -> Result<Machine, Diagnostic> {
    let text = source.read_text()?;
    let is_xml = ["<?xml", "<structure", "<!"].iter().any(|tag| text.trim_start().starts_with(tag));
    if is_xml || source.extension().as_deref() == Some("jff") {
        return jflap::translate(source, &jflap_xml::parse(source, &text)?, acceptance);
    }
    if acceptance.is_some() {
        return Err(source.error("--accept is for JFLAP files only").with_help(
            "a machine file accepts in a final state, on `>`, with only `Z0` on the stack",
        ));
    }
    text::parse(source, &text)
}

/// Reads the text of a machine file or of a JFLAP file, and drops the warnings.
pub fn parse_machine(text: &str) -> Result<Machine, Diagnostic> {
    read_machine(&Source::memory("<machine>", text), None)
}

/// Reads a word: each character is a letter, but for one line end at the very end.
pub fn read_word(source: &Source) -> Result<String, Diagnostic> {
    let mut word = source.read_text()?;
    if word.ends_with('\n') {
        word.pop();
    }
    Ok(word)
}
