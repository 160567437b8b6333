//! Writing definitions and lemmas, in the certificate's symbols.

use certreach_model::exact::{Bound, Lemma, Reason as Because};
use certreach_model::{PlainGrammar, Symbol, narrow};
use foldhash::HashMap;

use crate::rewrite::{Reason, Rewrite};

pub(super) type Word = Vec<Symbol>;

/// Lemmas, each with the position at which it rewrites what those before it leave.
pub(super) type Derivation = Vec<(u32, usize)>;

pub(super) struct Lemmas<'a> {
    grammar: &'a PlainGrammar,
    /// The certificate's id of each symbol of the grammar.
    symbols: Vec<Symbol>,
    pub definitions: Vec<Vec<Bound>>,
    pub all: Vec<Lemma>,
    known: HashMap<(Word, Word), u32>,
    /// `γ\A`, by `γ` and `A`.
    residuals: HashMap<(Word, Symbol), Symbol>,
}

impl<'a> Lemmas<'a> {
    pub fn new(grammar: &'a PlainGrammar, symbols: Vec<Symbol>) -> Self {
        let (definitions, all, known, residuals) = Default::default();
        Self { grammar, symbols, definitions, all, known, residuals }
    }

    /// Symbols of the grammar, by their ids in the certificate.
    pub fn word(&self, symbols: &[Symbol]) -> Word {
        symbols.iter().map(|symbol| self.symbols[symbol.position()]).collect()
    }

    pub fn define(&mut self, bounds: Vec<Bound>) -> Symbol {
        self.definitions.push(bounds);
        Symbol::at(self.symbols.len() + self.definitions.len() - 1)
    }

    fn bounds(&self, defined: Symbol) -> &[Bound] {
        &self.definitions[defined.position() - self.symbols.len()]
    }

    /// A bound of a defined symbol, as a lemma.
    pub fn bound(&mut self, defined: Symbol, number: usize) -> u32 {
        let Bound { before, after, within } = &self.bounds(defined)[number];
        self.add([before, &[defined][..], after].concat(), within.clone(), Because::Given)
    }

    /// `word ⊆ defined`, from a derivation for each bound with `word` in the symbol's place.
    pub fn fit(&mut self, word: Word, defined: Symbol, derivations: &[Derivation]) -> u32 {
        let premise = |(number, derivation): (usize, &Derivation)| {
            let Bound { before, after, .. } = &self.bounds(defined)[number];
            self.conclude([before, &word[..], after].concat(), derivation)
        };
        let premises = derivations.iter().enumerate().map(premise).collect();
        self.add(word, vec![defined], Because::Fitted(premises))
    }

    /// The lemma that `word` lies within what `derivation` makes of it.
    pub fn conclude(&mut self, mut word: Word, derivation: &[(u32, usize)]) -> u32 {
        let mut earlier = Vec::new();
        for &step in derivation {
            earlier.push(word.clone());
            self.apply(step, &mut word);
        }
        let mut then = self.add(word.clone(), word.clone(), Because::Given);
        for (from, &(by, at)) in earlier.into_iter().zip(derivation).rev() {
            then = self.add(from, word.clone(), Because::Rewritten { by, at: narrow(at), then });
        }
        then
    }

    /// Rewrites the part of `word` from `start` on as `reason` says, and notes each step.
    pub fn rewrite(
        &mut self,
        reason: &Reason,
        word: &mut Word,
        start: usize,
        steps: &mut Derivation,
    ) {
        for rewrite in reason.rewrites() {
            let step = match rewrite {
                Rewrite::Rule { rule, at } => {
                    let rule = &self.grammar.rules()[*rule];
                    let (body, head) = (self.word(&rule.body), self.word(&[rule.head]));
                    (self.add(body, head, Because::Given), start + at)
                }
                Rewrite::Join => {
                    let residual =
                        word[start..].iter().find(|it| it.position() >= self.symbols.len());
                    (self.bound(*residual.expect("a form that is joined has a residual"), 0), start)
                }
                Rewrite::Split { prefix, inner } => {
                    (self.split(prefix, inner, &word[start..]), start)
                }
                Rewrite::Behind(inner) => {
                    self.rewrite(inner, word, start + 1, steps);
                    continue;
                }
            };
            self.apply(step, word);
            steps.push(step);
        }
    }

    /// `α ⊆ prefix\A`, for the start `α` of `rest` that `inner` uses up.
    fn split(&mut self, prefix: &[Symbol], inner: &Reason, rest: &[Symbol]) -> u32 {
        let (before, mut steps) = (self.word(prefix), Vec::new());
        let mut word = [&before, rest].concat();
        self.rewrite(inner, &mut word, 0, &mut steps);
        let key = (before.clone(), word[0]);
        let residual = self.residuals.get(&key).copied().unwrap_or_else(|| {
            self.define(vec![Bound { before, after: Vec::new(), within: vec![word[0]] }])
        });
        self.residuals.insert(key, residual);
        self.fit(rest[..rest.len() + 1 - word.len()].to_vec(), residual, &[steps])
    }

    fn apply(&self, (lemma, at): (u32, usize), word: &mut Word) {
        let lemma = &self.all[lemma as usize];
        word.splice(at..at + lemma.word.len(), lemma.within.iter().copied());
    }

    fn add(&mut self, word: Word, within: Word, reason: Because) -> u32 {
        *self.known.entry((word, within)).or_insert_with_key(|(word, within)| {
            self.all.push(Lemma { word: word.clone(), within: within.clone(), reason });
            narrow(self.all.len() - 1)
        })
    }
}
