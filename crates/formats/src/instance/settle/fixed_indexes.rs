//! Makes `f_1` and `f_i` at the index 1 one relation, as SVF has it.
//!
//! A rule cannot bind its index to a constant. So each indexed symbol `x_i` gets a plain twin
//! `x_i=1`, each rule with an index gets a copy over the twins, and `f_1` and `f_i=1` derive each
//! other.

use std::collections::{BTreeMap, BTreeSet};

use certreach_model::{Body, Word, WrittenRule};
use foldhash::HashSet;

use super::case::Case;
use crate::grammar::Token;
use crate::instance::predicates::each_word;
use crate::instance::words::{as_terminal, bare_words, is_indexed};
use crate::limits::GRAMMAR_BYTES;
use crate::{Diagnostic, excerpt};

impl Case<'_> {
    pub(super) fn fixed_indexes(&mut self) -> Result<(), Diagnostic> {
        let symbols = || self.words().chain(self.file.grammar.rules.iter().map(|it| &*it.head));
        let families: BTreeSet<&str> = symbols().filter(|word| is_indexed(word)).collect();
        let mut fixed: BTreeMap<&str, BTreeSet<(&str, String)>> = BTreeMap::new();
        for word in symbols().filter(|word| !is_indexed(word)) {
            let family = as_terminal(word);
            let derived = self.heads.contains(word) || self.heads.contains(&family);
            if families.contains(&*family) && (derived || !self.knows(word)) {
                let index = &word[word.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
                fixed.entry(index).or_default().insert((word, family));
            }
        }
        if fixed.is_empty() {
            return Ok(());
        }
        let members = self.members(families.iter().copied());
        let members = members.map_err(|error| Diagnostic::error(error.to_string()))?;
        let labels = |family: &str, index: &str| members.get(family)?.get(index);
        let written = &self.file.grammar.rules;
        let mut start = self.file.grammar.start.clone();
        let mut indexed: Vec<WrittenRule> = (written.iter())
            .filter(|rule| is_indexed(&rule.head) || bare_words(&rule.body).any(is_indexed))
            .cloned()
            .collect();
        let mut added = Vec::new();
        let rule = |head: &str, body| WrittenRule { head: head.to_owned(), body, line: 0 };
        if let Some(family) = self.file.grammar.start_symbol().filter(|it| is_indexed(it)) {
            added.push(rule(start.insert(format!("{family}=any")), Body::symbol(family)));
            indexed.extend(added.clone());
        }
        let reversed: HashSet<&str> = (self.bodies())
            .flat_map(|body| body.windows(2).filter_map(reversed_word).collect::<Vec<_>>())
            .collect();
        let mut bytes = 0;
        for (index, mut words) in fixed {
            // A terminal that matches nothing in any spelling is merely absent.
            words.retain(|(word, family)| {
                self.heads.contains(*word)
                    || !reversed.contains(word)
                        && (self.heads.contains(family) || labels(family, index).is_some())
            });
            let Some(&(first, _)) = words.first() else { continue };
            let refuse = |message: String, help: &str| {
                let line = written.iter().find(|it| it.head == first).map_or(0, |it| it.line);
                let error = self.file.at_symbol(Diagnostic::error(message).with_help(help), first);
                if line > 0 { error.at_line(line.into()).at_column(0) } else { error }
            };
            let twin = |family: &str, reversed| {
                format!("{}{family}={index}", if reversed { "^" } else { "" })
            };
            for (word, family) in &words {
                if self.heads.contains(*word) && reversed.contains(&**family) {
                    let message =
                        format!("`^{family}` walks edges backwards, but `{word}` has rules");
                    return Err(refuse(message, "give the reversed relation rules of its own"));
                }
                added.push(rule(word, Body::symbol(&twin(family, false))));
                added.push(rule(&twin(family, false), Body::symbol(word)));
            }
            let backwards =
                families.iter().filter(|it| reversed.contains(*it)).map(|it| (it, true));
            for (family, reversed) in families.iter().map(|it| (it, false)).chain(backwards) {
                // The first alternative keeps the twin a nonterminal where it has no edge.
                let mut edges = vec![Body::symbol(&twin(family, reversed))];
                for &label in labels(family, index).into_iter().flatten() {
                    let (text, None) = self.graph.label(label) else {
                        let message = format!(
                            "{} fixes an index that the graph has in a column",
                            excerpt(first)
                        );
                        return Err(refuse(message, "put the indexes in the labels, as in `f_1`"));
                    };
                    edges.push(Body::Word(Word { text: text.to_owned(), quoted: true, reversed }));
                }
                added.push(rule(&twin(family, reversed), Body::Choice(edges)));
            }
            for mut copy in indexed.iter().cloned() {
                if is_indexed(&copy.head) {
                    copy.head = twin(&copy.head, false);
                }
                bytes += copy.head.len();
                each_word(&mut copy.body, &mut |word| {
                    if !word.quoted && is_indexed(&word.text) {
                        word.text = twin(&word.text, std::mem::take(&mut word.reversed));
                    }
                    bytes += word.text.len();
                    Ok(())
                })?;
                added.push(copy);
            }
            if bytes > GRAMMAR_BYTES {
                let message = format!("fixed indexes take the rules past {GRAMMAR_BYTES} bytes");
                return Err(refuse(message, "write the rules with `_i` alone, or without it"));
            }
        }
        if bytes > 0 {
            self.file.grammar.rules.extend(added);
            self.file.grammar.start = start;
        }
        Ok(())
    }
}

fn reversed_word<'a>(pair: &[Token<'a>]) -> Option<&'a str> {
    if let [Token::Operator('^'), Token::Bare(word)] = pair { Some(word) } else { None }
}
