//! What is valid but probably a mistake. A typo otherwise yields a sound proof of "unreachable".

use certreach_model::{Body, Instance, PlainGrammar, SymbolKind};
use foldhash::{HashMap, HashSet};

use super::hints::Hints;
use super::words::{as_terminal, bare_words};
use crate::table::respelt_number;
use crate::{Diagnostic, GrammarFile, excerpt};

/// The most warnings of one kind.
pub(super) const SHOWN: usize = 10;

pub(super) fn collect(instance: &Instance, graph: &str, file: &GrammarFile) -> Vec<Diagnostic> {
    let mut warnings = unmatched_terminals(instance, file);
    warnings.extend(empty_language(instance.grammar(), file));
    warnings.extend(start_below_first_head(file));
    warnings.extend(indexes_under_repetition(file));
    warnings.extend(misread_labels(instance, graph, file));
    warnings.extend(respelt_number(instance.indexes(), "indexes").map(|it| it.in_file(graph)));
    warnings
}

fn unmatched_terminals(instance: &Instance, file: &GrammarFile) -> Vec<Diagnostic> {
    let mut matched = vec![false; instance.grammar().symbols().len()];
    for (label, ..) in instance.graph().labels() {
        instance.readings(label).iter().for_each(|it| matched[it.terminal.position()] = true);
    }
    // Rules for `f_1` give `f_i` something to match.
    let heads = file.grammar.rules.iter().map(|rule| as_terminal(&rule.head));
    let derived: HashSet<String> = heads.collect();
    let mut seen = HashSet::default();
    let unmatched: Vec<(&str, bool)> = (instance.grammar().symbols())
        .filter_map(|(symbol, info)| match &info.kind {
            SymbolKind::Terminal { text, .. } if !matched[symbol.position()] => {
                Some((&**text, info.indexed))
            }
            _ => None,
        })
        .filter(|&(text, indexed)| !(indexed && derived.contains(text)))
        .filter(|&terminal| seen.insert(terminal))
        .collect();
    if unmatched.is_empty() {
        return Vec::new();
    }
    let hints = Hints::new(instance.graph(), &file.grammar);
    let warn = |&(text, indexed): &(&str, bool)| {
        let warning =
            Diagnostic::warning(format!("the terminal {} matches no edge", excerpt(text)));
        file.at_symbol(warning.with_help(hints.for_terminal(text, indexed)), text)
    };
    let mut warnings: Vec<Diagnostic> = unmatched.iter().take(SHOWN).map(warn).collect();
    if unmatched.len() > SHOWN {
        let message = format!("{} terminals in all match no edge", unmatched.len());
        warnings.push(Diagnostic::warning(message).in_file(&file.name));
    }
    warnings
}

fn empty_language(grammar: &PlainGrammar, file: &GrammarFile) -> Option<Diagnostic> {
    let mut productive = vec![false; grammar.symbols().len()];
    let mut users = vec![Vec::new(); productive.len()];
    // For each rule, the occurrences in its body that are not yet known to derive a word.
    let mut waiting = Vec::new();
    let mut found: Vec<_> = grammar
        .symbols()
        .filter(|(_, info)| info.is_terminal())
        .map(|(symbol, _)| symbol)
        .collect();
    for (position, rule) in grammar.rules().iter().enumerate() {
        rule.body.iter().for_each(|symbol| users[symbol.position()].push(position));
        waiting.push(rule.body.len());
        found.extend(rule.body.is_empty().then_some(rule.head));
    }
    while let Some(symbol) = found.pop() {
        if !std::mem::replace(&mut productive[symbol.position()], true) {
            for &rule in &users[symbol.position()] {
                waiting[rule] -= 1;
                found.extend((waiting[rule] == 0).then_some(grammar.rules()[rule].head));
            }
        }
    }
    if productive[grammar.start().position()] {
        return None;
    }
    let start = file.grammar.start_symbol()?;
    let line = file.grammar.rules.iter().find(|rule| rule.head == start)?.line;
    let barren = |head: &&str| grammar.find(head).is_some_and(|it| !productive[it.position()]);
    let culprit = file.grammar.rules.iter().rev().map(|rule| &*rule.head).find(barren)?;
    let message =
        format!("the start symbol {} derives nothing, so no pair is reachable", excerpt(start));
    let help = format!(
        "no rule ends the recursion of {}; add an alternative such as `eps` or a terminal",
        excerpt(culprit)
    );
    Some(Diagnostic::warning(message).in_file(&file.name).at_line(line.into()).with_help(help))
}

/// `S` is the start by default, though the first head is built on it and is no part of it.
fn start_below_first_head(file: &GrammarFile) -> Option<Diagnostic> {
    let first = file.grammar.rules.first()?;
    if file.grammar.start.is_some() || file.grammar.start_symbol()? == first.head {
        return None;
    }
    let mut bodies: HashMap<&str, Vec<&str>> = HashMap::default();
    for rule in &file.grammar.rules {
        bodies.entry(&rule.head).or_default().extend(bare_words(&rule.body));
    }
    let uses = |user: &str, used: &str| {
        let (mut seen, mut pending) = (HashSet::default(), vec![user]);
        while let Some(head) = pending.pop() {
            pending.extend(bodies.get(head).into_iter().flatten().filter(|it| seen.insert(**it)));
        }
        seen.contains(used)
    };
    (uses(&first.head, "S") && !uses("S", &first.head)).then(|| {
        let head = excerpt(&first.head);
        Diagnostic::warning(format!("the start symbol is `S`, and not the first head, {head}"))
            .with_help("say which is meant with a last line `start: NAME`, or with --start")
            .in_file(&file.name)
            .at_line(first.line.into())
    })
}

fn indexes_under_repetition(file: &GrammarFile) -> impl Iterator<Item = Diagnostic> {
    fn repeated_index(body: &Body, repeated: bool) -> Option<&str> {
        match body {
            Body::Word(word) => {
                let indexed = !word.quoted && word.text.len() > 2 && word.text.ends_with("_i");
                (repeated && indexed).then_some(&word.text)
            }
            Body::Sequence(parts) | Body::Choice(parts) => {
                parts.iter().find_map(|part| repeated_index(part, repeated))
            }
            Body::Star(inner) | Body::Plus(inner) => repeated_index(inner, true),
            Body::Optional(inner) => repeated_index(inner, repeated),
            _ => None,
        }
    }
    let warnings = file.grammar.rules.iter().filter_map(|rule| {
        let symbol = excerpt(repeated_index(&rule.body, false)?);
        let message = format!("{symbol} has the same index in every repetition");
        let help = "for a fresh index each time, give the repeated part a rule of its own, \
                    under a head without `_i`";
        Some(
            Diagnostic::warning(message)
                .in_file(&file.name)
                .at_line(rule.line.into())
                .with_help(help),
        )
    });
    warnings.take(SHOWN)
}

/// Labels that the grammar seems to mean but does not, and labels that have lost their index.
fn misread_labels(instance: &Instance, graph: &str, file: &GrammarFile) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let mut seen = HashSet::default();
    for (label, text, column) in instance.graph().labels() {
        let readings = instance.readings(label);
        let warning = match file.first_group {
            Some((line, column)) if text == "(" && readings.is_empty() => {
                Diagnostic::warning("`(` opens a group here, and does not match the edges `(`")
                    .with_help("quote the brackets that are edge labels: '(' and ')'")
                    .in_file(&file.name)
                    .at_line(line.into())
                    .at_column(column)
            }
            _ if column.is_none()
                && text.ends_with("_i")
                && readings.iter().any(|reading| reading.index.is_some()) =>
            {
                let message = format!("an edge labelled {} has no index", excerpt(text));
                let help = "all such edges share one index; give it in a fourth column, \
                            which a header must call `index`";
                Diagnostic::warning(message).with_help(help).in_file(graph)
            }
            _ => continue,
        };
        if warnings.len() < SHOWN && seen.insert(text) {
            warnings.push(warning);
        }
    }
    warnings
}
