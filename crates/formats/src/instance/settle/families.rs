//! Words that mean a family of indexed labels without ending in `_i`.

use certreach_model::{
    Body, Grammar, GrammarError, Graph, Instance, Label, SymbolKind, WrittenRule,
};
use foldhash::{HashMap, HashSet};

use super::case::{Case, Spellings};
use crate::account::undecided;
use crate::grammar::{Token, tokens_of};
use crate::instance::words::{as_terminal, is_indexed};
use crate::{Diagnostic, GrammarStyle, excerpt};

/// For each indexed terminal that matches edges, their labels by index.
type Members = HashMap<String, HashMap<String, Vec<Label>>>;

impl Case<'_> {
    /// Asks the model what indexed terminals would match.
    pub(super) fn members<'w>(
        &self,
        terminals: impl Iterator<Item = &'w str>,
    ) -> Result<Members, GrammarError> {
        let (mut members, terminals) = (Members::default(), Vec::from_iter(terminals));
        if terminals.len() <= 8 && !terminals.iter().any(|it| self.may_match(it)) {
            return Ok(members);
        }
        let words = terminals.into_iter().map(Body::symbol).collect();
        let mut labels = Graph::default();
        self.graph.reverse_suffix().into_iter().for_each(|suffix| labels.add_reverse(suffix));
        self.graph.labels().for_each(|(_, text, column)| _ = labels.add_label(text, column));
        let rules = vec![WrittenRule { head: String::new(), body: Body::Choice(words), line: 0 }];
        let probe = Instance::new(labels, &Grammar { rules, start: None })?;
        for (label, ..) in self.graph.labels() {
            for reading in probe.readings(label) {
                if let (Some(index), SymbolKind::Terminal { text, .. }) =
                    (reading.index, &probe.grammar().symbol(reading.terminal).kind)
                {
                    let index = probe.indexes().name(index.0).to_owned();
                    members.entry(text.clone()).or_default().entry(index).or_default().push(label);
                }
            }
        }
        Ok(members)
    }

    /// A label starts with the stem of its terminal, less the suffix of a reversal.
    fn may_match(&self, terminal: &str) -> bool {
        let stem = terminal.strip_suffix("_i").unwrap_or(terminal);
        let suffixes = self.graph.reverse_suffix().into_iter().chain(["_r", ""]);
        let mut stems = suffixes.filter_map(|suffix| stem.strip_suffix(suffix));
        stems.any(|stem| self.labels.iter().any(|label| label.starts_with(stem)))
    }

    /// Keeps the spellings that are indexed terminals with edges.
    fn matching(&self, mut spellings: Spellings) -> Spellings {
        let members =
            self.members(spellings.iter().map(|(_, spelling)| &**spelling)).unwrap_or_default();
        spellings.retain(|(_, spelling)| members.contains_key(spelling));
        spellings
    }

    /// `f_i_r` is `f_r_i`. As it stands it has no index, even where it is a label's text.
    pub(super) fn suffix_order(&mut self) -> Result<(), Diagnostic> {
        let reorder = |word: &str| {
            let mut suffixes = self.graph.reverse_suffix().into_iter().chain(["_r"]);
            let stem =
                suffixes.find_map(|it| Some((word.strip_suffix(it)?.strip_suffix("_i")?, it)));
            stem.map(|(stem, suffix)| (word.to_owned(), format!("{stem}{suffix}_i")))
        };
        let terminals = self.words().filter(|word| !self.heads.contains(*word));
        let spellings = self.matching(terminals.filter_map(reorder).collect());
        spellings.first().into_iter().for_each(|(word, new)| self.warn_of_reading(word, new));
        self.respell(spellings)
    }

    /// CFPQ_Data's templates write `put` for `put_i`. That is taken over where each such word has
    /// a partner in its alternative to share the index with.
    pub(super) fn bare_families(&mut self) -> Result<(), Diagnostic> {
        // Beside `put_i` or `put_1`, `put` is a label of its own.
        let written: HashSet<String> = self.words().map(as_terminal).collect();
        let spellings = self.matching(self.spellings(|word| {
            Some(format!("{word}_i")).filter(|it| !is_indexed(word) && !written.contains(it))
        }));
        let Some((word, family)) = spellings.first().cloned() else { return Ok(()) };
        let bare: HashSet<&str> = spellings.iter().map(|(word, _)| &**word).collect();
        let paired = self.file.grammar.rules.iter().all(|rule| {
            tokens_of(&rule.body).split(|token| *token == Token::Operator('|')).all(|tokens| {
                let count = |counts: &dyn Fn(&str) -> bool| {
                    tokens
                        .iter()
                        .filter(|it| matches!(it, Token::Bare(word) if counts(word)))
                        .count()
                };
                count(&|word| bare.contains(word)) != 1
                    || count(&is_indexed) > 0
                    || is_indexed(&rule.head)
            })
        });
        if paired {
            self.warn_of_reading(&word, &family);
            return self.respell(spellings);
        }
        if spellings.len() == 1 && self.file.style != GrammarStyle::Arrowless {
            return Ok(());
        }
        let write = format!("write `{family}`, and end each head that passes the index on in `_i`");
        let label = ("a label that no edge has", "quote it in a rule with an arrow");
        let error = undecided(&excerpt(&word), [("the indexed labels", &write), label]);
        Err(self.file.at_symbol(error, &word))
    }
}
