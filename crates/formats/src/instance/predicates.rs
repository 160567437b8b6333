//! Terminals that name RDF predicates.

use std::borrow::Cow;

use certreach_model::{Body, Grammar, Word};
use foldhash::{HashMap, HashSet};

use crate::graph::Predicate;
use crate::{Diagnostic, GrammarFile, GraphFile, excerpt};

/// The grammar with each full IRI replaced by its predicate's label.
///
/// Fails if a terminal is a local name that several predicates share.
pub(super) fn resolve<'a>(
    graph: &GraphFile,
    file: &'a GrammarFile,
) -> Result<Cow<'a, Grammar>, Diagnostic> {
    if graph.predicates.is_empty() {
        return Ok(Cow::Borrowed(&file.grammar));
    }
    let mut by_name: HashMap<&str, Vec<&Predicate>> = HashMap::default();
    for predicate in &graph.predicates {
        if predicate.ambiguous && predicate.local_name() != predicate.iri {
            by_name.entry(predicate.local_name()).or_default().push(predicate);
        }
    }
    by_name.extend(graph.predicates.iter().map(|predicate| (&*predicate.iri, vec![predicate])));
    let heads: HashSet<&str> = file.grammar.rules.iter().map(|rule| &*rule.head).collect();
    let mut resolve_word = |word: &mut Word| {
        if !word.quoted && heads.contains(&*word.text) {
            return Ok(());
        }
        let found =
            ["", graph.graph.reverse_suffix().unwrap_or("")].into_iter().find_map(|suffix| {
                let name = word.text.strip_suffix(suffix)?;
                let name =
                    name.strip_prefix('<').and_then(|it| it.strip_suffix('>')).unwrap_or(name);
                Some((by_name.get(name)?.as_slice(), suffix))
            });
        match found {
            Some(([predicate], suffix)) => {
                (word.text, word.quoted) = (format!("{}{suffix}", predicate.label()), true);
            }
            Some(([first, second, ..], suffix)) => {
                let message = format!("{} names several predicates", excerpt(&word.text));
                let (first, second) = (&first.iri, &second.iri);
                let help =
                    format!("write one in full: `<{first}>{suffix}` or `<{second}>{suffix}`");
                return Err(file.at_symbol(Diagnostic::error(message).with_help(help), &word.text));
            }
            _ => {}
        }
        Ok(())
    };
    let mut grammar = file.grammar.clone();
    grammar.rules.iter_mut().try_for_each(|rule| each_word(&mut rule.body, &mut resolve_word))?;
    Ok(Cow::Owned(grammar))
}

pub(super) fn each_word(
    body: &mut Body,
    visit: &mut impl FnMut(&mut Word) -> Result<(), Diagnostic>,
) -> Result<(), Diagnostic> {
    match body {
        Body::Word(word) => visit(word),
        Body::Except(words) => words.iter_mut().try_for_each(visit),
        Body::Sequence(parts) | Body::Choice(parts) => {
            parts.iter_mut().try_for_each(|part| each_word(part, visit))
        }
        Body::Star(inner) | Body::Plus(inner) | Body::Optional(inner) => each_word(inner, visit),
        _ => Ok(()),
    }
}
