//! Settles what a grammar leaves open, by the graph's labels.
//!
//! A word is *open* if it is unquoted, no head and no label. Each step looks for one other way to
//! read such words. If the evidence is for it, the words are respelt; if both readings remain, the
//! read stops; else they stay terminals, and get the warning that they match no edge.

mod case;
mod families;
mod fixed_indexes;
mod negations;
mod notations;

use certreach_model::Graph;
use foldhash::HashSet;

use super::words::{bare_words, is_indexed};
use crate::{Diagnostic, GrammarFile};
use case::Case;

/// The grammar as it is meant on this graph, and warnings of readings that may surprise.
pub(super) fn settle(
    graph: &Graph,
    file: &GrammarFile,
) -> Result<(GrammarFile, Vec<Diagnostic>), Diagnostic> {
    let mut labels = HashSet::default();
    graph.labels().for_each(|(_, text, _)| _ = labels.insert(text));
    let heads = file.grammar.rules.iter().map(|rule| rule.head.clone()).collect();
    let mut case = Case { graph, labels, heads, file: file.clone(), warnings: Vec::new() };
    // An indexed terminal that matches edges is as good as a label. Only odd ones could be misread.
    let is_odd = |word: &&str| word.contains(|c: char| !c.is_alphanumeric() && c != '_');
    let words = file.grammar.rules.iter().flat_map(|rule| bare_words(&rule.body));
    let odd: Vec<&str> = words.filter(|word| is_indexed(word)).filter(is_odd).collect();
    let matched = case.members(odd.iter().copied()).unwrap_or_default();
    case.labels.extend(odd.into_iter().filter(|word| matched.contains_key(*word)));
    let steps = [
        Case::expression,
        Case::signs,
        Case::negations,
        Case::weights,
        Case::unspaced_bodies,
        Case::notations,
        Case::empty_words,
        Case::suffix_order,
        Case::bare_families,
        Case::fixed_indexes,
    ];
    steps.iter().try_for_each(|step| step(&mut case)).map_err(|it| it.in_file(&file.name))?;
    Ok((case.file, case.warnings))
}
