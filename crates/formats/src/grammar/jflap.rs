//! JFLAP's grammars. Each character is a symbol, and the first head is the start.

use certreach_model::{Body, Word, WrittenRule};

use super::{GrammarFile, GrammarStyle};
use crate::automaton::jflap_xml::elements;
use crate::{Diagnostic, Source, excerpt};

pub(super) fn is_xml(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with("<?xml") || text.starts_with('<') && text.contains("</structure>")
}

pub(super) fn read(text: &str, file: &mut GrammarFile, source: &Source) -> Result<(), Diagnostic> {
    file.style = GrammarStyle::Jflap;
    let elements = elements(source, text)?;
    let kind = elements.iter().find(|element| element.tag == "type");
    if kind.is_none_or(|kind| kind.text.trim() != "grammar") {
        let error = Diagnostic::error("the file is XML, but no grammar of JFLAP 7");
        let help = "-g takes rules such as `S -> a S b`, or a file with `<type>grammar</type>`";
        return Err(error.at_line(kind.map_or(1, |kind| kind.line)).with_help(help));
    }
    for production in elements.iter().filter(|element| element.tag == "production") {
        let line = u32::try_from(production.line).unwrap_or(0);
        let error = |message: String| Diagnostic::error(message).at_line(production.line);
        let side = |tag: &str| {
            let mut sides = production.children.iter().filter(|(child, _)| child == tag);
            match (sides.next(), sides.next()) {
                // A space may be a terminal, but a line end is only the layout of the XML.
                (Some((_, text)), None) => Ok(if text.contains('\n') { text.trim() } else { text }),
                _ => Err(error(format!("a production needs exactly one `<{tag}>`"))),
            }
        };
        let head = side("left")?.trim();
        if head.chars().count() != 1 || !head.starts_with(char::is_uppercase) {
            return Err(error(format!("the left side {} is not one variable", excerpt(head)))
                .with_help("in a context-free grammar, each left side is one capital letter"));
        }
        let symbol = |c: char| {
            // Unquoted, the letters that JFLAP shows for the empty word may be read as it.
            let quoted = !c.is_uppercase() && !matches!(c, 'λ' | 'ε');
            let word = Word { text: c.to_string(), quoted, reversed: false };
            file.note(&word, line, 0);
            Body::Word(word)
        };
        let body = Body::Sequence(side("right")?.chars().map(symbol).collect());
        file.grammar.start.get_or_insert_with(|| head.to_owned());
        file.grammar.rules.push(WrittenRule { head: head.to_owned(), body, line });
    }
    Ok(())
}
