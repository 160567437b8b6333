//! The one rewriting that the checker trusts: regular bodies become plain rules.
//!
//! Each group and repetition becomes a helper nonterminal. A helper is named after its own text,
//! so a certificate that mentions it depends on the order of the rules only where names clash.

use foldhash::{HashMap, HashSet};

use crate::{Body, Grammar, Symbol, Word};

/// A grammar whose bodies are plain sequences of symbols.
///
/// The indexed symbols of a rule share one index, which ranges over all texts. The start symbol
/// has no index. Under a head without an index, a body that has indexed symbols starts with one.
#[derive(Clone, Debug, Default)]
pub struct PlainGrammar {
    symbols: Vec<SymbolInfo>,
    by_name: HashMap<String, Symbol>,
    rules: Vec<Rule>,
    start: Symbol,
}

/// `head -> body`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// A nonterminal.
    pub head: Symbol,
    /// Any number of symbols.
    pub body: Vec<Symbol>,
    /// The line of the written rule that this comes from, or 0.
    pub line: u32,
}

/// What a symbol is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SymbolInfo {
    /// Its name in certificates and messages, unique in the grammar.
    pub name: String,
    /// Whether it carries the index of its rule.
    pub indexed: bool,
    /// Where it comes from.
    pub kind: SymbolKind,
}

/// The kinds of symbol.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SymbolKind {
    /// It stands for edges.
    Terminal {
        /// The label as written, such as `a` or `call_i`.
        text: String,
        /// Whether its edges are walked backwards.
        reversed: bool,
    },
    /// The head of a written rule.
    Nonterminal,
    /// A nonterminal that stands for part of a written body.
    Helper,
    /// A terminal that stands for the edges which none of some others match.
    Except {
        /// The others.
        terminals: Vec<Symbol>,
        /// Whether the edges are walked backwards, as theirs are.
        reversed: bool,
    },
}

/// Why a grammar has no meaning.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GrammarError {
    /// There is no rule.
    #[error("the grammar has no rules")]
    Empty,
    /// The start symbol is not a nonterminal.
    #[error("the start symbol `{0}` is not the head of any rule")]
    UnknownStart(String),
    /// `^` stands before a nonterminal.
    #[error("`^{name}` walks an edge backwards, but `{name}` is a nonterminal")]
    ReversedNonterminal {
        /// The nonterminal.
        name: String,
        /// The line of the rule.
        line: u32,
    },
    /// A label such as `load--my_r` fits both `load_i` and `load_r_i`, and nothing tells which.
    #[error(
        "`{label}` may have an index with that ending, or be a reversal with the index `{index}`"
    )]
    UndecidedLabel {
        /// The label.
        label: String,
        /// Its index if it is a reversal.
        index: String,
    },
    /// `!` stands before a nonterminal.
    #[error("`!` stands for the edges with other labels, but `{name}` is a nonterminal")]
    NegatedNonterminal {
        /// The nonterminal.
        name: String,
        /// The line of the rule.
        line: u32,
    },
}

impl SymbolInfo {
    /// Whether the symbol stands for edges.
    pub fn is_terminal(&self) -> bool {
        matches!(self.kind, SymbolKind::Terminal { .. } | SymbolKind::Except { .. })
    }
}

impl PlainGrammar {
    /// Expands `grammar`. A nonterminal `A` for which `labels_edges` holds gains the rule
    /// `A -> 'A'`, which makes each edge labelled `A` a given fact.
    pub(crate) fn new(
        grammar: &Grammar,
        labels_edges: impl Fn(&str) -> bool,
    ) -> Result<Self, GrammarError> {
        let start = grammar.start_symbol().ok_or(GrammarError::Empty)?;
        let mut expander = Expander::default();
        for rule in &grammar.rules {
            if !expander.heads.contains_key(&rule.head) {
                let indexed = is_indexed(&rule.head);
                let head = expander.add_symbol(rule.head.clone(), indexed, SymbolKind::Nonterminal);
                expander.heads.insert(rule.head.clone(), head);
            }
        }
        let mut seen = HashSet::default();
        for rule in &grammar.rules {
            expander.line = rule.line;
            let head = expander.heads[&rule.head];
            for body in expander.alternatives(&rule.body)? {
                expander.add_written_rule(head, body);
            }
            if seen.insert(head) && labels_edges(&rule.head) {
                let facts = expander.terminal(&rule.head, is_indexed(&rule.head), false);
                expander.add_rule(head, vec![facts]);
            }
        }
        let unknown = || GrammarError::UnknownStart(start.to_owned());
        let mut start = *expander.heads.get(start).ok_or_else(unknown)?;
        if expander.indexed(start) {
            start = expander.helper(Shape::ForSomeIndex, vec![vec![start]]);
        }
        Ok(Self { start, ..expander.plain })
    }

    /// Adds a symbol to a grammar that is given in its plain form, unless the name is taken.
    #[doc(hidden)]
    pub fn declare(&mut self, name: &str, indexed: bool, kind: SymbolKind) -> Option<Symbol> {
        let symbol = self.find(name).is_none().then(|| Symbol::at(self.symbols.len()))?;
        self.by_name.insert(name.to_owned(), symbol);
        self.symbols.push(SymbolInfo { name: name.to_owned(), indexed, kind });
        Some(symbol)
    }

    /// Adds a rule over the declared symbols, or says why it is not plain.
    #[doc(hidden)]
    pub fn add_rule(&mut self, rule: Rule) -> Result<(), &'static str> {
        let (head, indexed) = (self.symbol(rule.head), |it: &Symbol| self.symbol(*it).indexed);
        if head.is_terminal() {
            return Err("a terminal cannot be the head of a rule");
        } else if !head.indexed && rule.body.iter().position(indexed).is_some_and(|at| at > 0) {
            return Err(
                "under a plain head, a body that has an indexed symbol must start with one",
            );
        }
        self.rules.push(rule);
        Ok(())
    }

    /// This grammar with the start symbol `name`, if that is a nonterminal without an index.
    #[doc(hidden)]
    pub fn starting_at(self, name: &str) -> Option<Self> {
        let (start, info) = self.find(name).map(|start| (start, self.symbol(start)))?;
        (!info.is_terminal() && !info.indexed).then_some(Self { start, ..self })
    }

    /// The start symbol.
    pub fn start(&self) -> Symbol {
        self.start
    }

    /// The rules.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// Every symbol with what it is.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = (Symbol, &SymbolInfo)> {
        self.symbols.iter().enumerate().map(|(position, info)| (Symbol::at(position), info))
    }

    /// What `symbol` is.
    #[inline]
    pub fn symbol(&self, symbol: Symbol) -> &SymbolInfo {
        &self.symbols[symbol.position()]
    }

    /// The symbol called `name`.
    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.by_name.get(name).copied()
    }

    /// A rule as text, such as `S -> a S b`.
    pub fn spell(&self, rule: &Rule) -> String {
        format!("{} -> {}", self.symbol(rule.head).name, self.spell_body(&rule.body))
    }

    fn spell_body(&self, body: &[Symbol]) -> String {
        let names: Vec<&str> = body.iter().map(|&symbol| &*self.symbol(symbol).name).collect();
        if names.is_empty() { "eps".to_owned() } else { names.join(" ") }
    }
}

/// Whether an unquoted symbol carries an index.
pub(crate) fn is_indexed(text: &str) -> bool {
    text.len() > 2 && text.ends_with("_i")
}

/// How a helper relates to its alternatives.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape {
    Group,
    Optional,
    Star,
    Plus,
    /// Has no index itself, so its alternative holds for some index.
    ForSomeIndex,
}

type Alternatives = Vec<Vec<Symbol>>;

#[derive(Default)]
struct Expander {
    plain: PlainGrammar,
    heads: HashMap<String, Symbol>,
    terminals: HashMap<(SymbolKind, bool), Symbol>,
    helpers: HashMap<(Shape, Alternatives), Symbol>,
    line: u32,
}

impl Expander {
    fn alternatives(&mut self, body: &Body) -> Result<Alternatives, GrammarError> {
        let mut alternatives = Vec::new();
        match body {
            Body::Choice(options) => {
                for option in options {
                    alternatives.extend(self.alternatives(option)?);
                }
            }
            _ => {
                let mut sequence = Vec::new();
                self.append(body, &mut sequence)?;
                alternatives.push(sequence);
            }
        }
        Ok(alternatives)
    }

    fn append(&mut self, body: &Body, sequence: &mut Vec<Symbol>) -> Result<(), GrammarError> {
        let (shape, inner) = match body {
            Body::Word(word) => return self.word(word).map(|symbol| sequence.push(symbol)),
            Body::Except(words) => return self.except(words).map(|symbol| sequence.push(symbol)),
            Body::Sequence(parts) => {
                return parts.iter().try_for_each(|part| self.append(part, sequence));
            }
            Body::Choice(_) => (Shape::Group, body),
            Body::Optional(inner) => (Shape::Optional, &**inner),
            Body::Star(inner) => (Shape::Star, &**inner),
            Body::Plus(inner) => (Shape::Plus, &**inner),
        };
        let alternatives = self.alternatives(inner)?;
        sequence.push(self.helper(shape, alternatives));
        Ok(())
    }

    fn word(&mut self, word: &Word) -> Result<Symbol, GrammarError> {
        match self.heads.get(&word.text).filter(|_| !word.quoted) {
            Some(_) if word.reversed => {
                Err(GrammarError::ReversedNonterminal { name: word.text.clone(), line: self.line })
            }
            Some(&nonterminal) => Ok(nonterminal),
            None => {
                let indexed = !word.quoted && is_indexed(&word.text);
                Ok(self.terminal(&word.text, indexed, word.reversed))
            }
        }
    }

    /// One terminal for each direction that the words have, and a group if they have both.
    fn except(&mut self, words: &[Word]) -> Result<Symbol, GrammarError> {
        let mut sides = [Vec::new(), Vec::new()];
        for word in words {
            if !word.quoted && self.heads.contains_key(&word.text) {
                let (name, line) = (word.text.clone(), self.line);
                return Err(GrammarError::NegatedNonterminal { name, line });
            }
            sides[usize::from(word.reversed)].push(self.word(word)?);
        }
        let mut choice = Vec::new();
        for (terminals, reversed) in
            sides.into_iter().zip([false, true]).filter(|it| !it.0.is_empty())
        {
            let names = Vec::from_iter(terminals.iter().map(|&it| &*self.plain.symbol(it).name));
            let name = format!("!({})", names.join(" | "));
            let key = (SymbolKind::Except { terminals, reversed }, false);
            let known = self.terminals.get(&key).copied();
            let symbol = known.unwrap_or_else(|| self.add_symbol(name, false, key.0.clone()));
            self.terminals.insert(key, symbol);
            choice.push(vec![symbol]);
        }
        Ok(if choice.len() == 1 { choice[0][0] } else { self.helper(Shape::Group, choice) })
    }

    fn terminal(&mut self, text: &str, indexed: bool, reversed: bool) -> Symbol {
        let key = (SymbolKind::Terminal { text: text.to_owned(), reversed }, indexed);
        if let Some(&known) = self.terminals.get(&key) {
            return known;
        }
        let bare = !text.is_empty()
            && text.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-')
            && text != "eps"
            && is_indexed(text) == indexed
            && !self.heads.contains_key(text);
        let (stem, tail) = text.split_at(text.len() - if indexed { 2 } else { 0 });
        let name = if bare { text.to_owned() } else { format!("'{stem}'{tail}") };
        let name = if reversed { format!("^{name}") } else { name };
        let symbol = self.add_symbol(name, indexed, key.0.clone());
        self.terminals.insert(key, symbol);
        symbol
    }

    fn helper(&mut self, shape: Shape, alternatives: Alternatives) -> Symbol {
        let key = (shape, alternatives);
        if let Some(&known) = self.helpers.get(&key) {
            return known;
        }
        let texts: Vec<String> = key.1.iter().map(|body| self.plain.spell_body(body)).collect();
        let text = texts.join(" | ");
        let name = match shape {
            Shape::Group => format!("({text})"),
            Shape::Optional => format!("({text})?"),
            Shape::Star => format!("({text})*"),
            Shape::Plus => format!("({text})+"),
            Shape::ForSomeIndex => format!("{{{text}}}"),
        };
        let indexed =
            shape != Shape::ForSomeIndex && key.1.iter().flatten().any(|&part| self.indexed(part));
        let helper = self.add_symbol(name, indexed, SymbolKind::Helper);
        if matches!(shape, Shape::Optional | Shape::Star) {
            self.add_rule(helper, Vec::new());
        }
        for body in &key.1 {
            if shape != Shape::Star {
                self.add_rule(helper, body.clone());
            }
            if matches!(shape, Shape::Star | Shape::Plus) {
                self.add_rule(helper, [body.as_slice(), &[helper]].concat());
            }
        }
        self.helpers.insert(key, helper);
        helper
    }

    /// `S -> S call_i S ret_i` becomes `S -> S {call_i S ret_i}`. The index is then chosen at the
    /// vertex where it matters, and not at every vertex that reaches there.
    fn add_written_rule(&mut self, head: Symbol, mut body: Vec<Symbol>) {
        let first = body.iter().position(|&part| self.indexed(part));
        let last = body.iter().rposition(|&part| self.indexed(part));
        if let (Some(first @ 1..), Some(last), false) = (first, last, self.indexed(head)) {
            let span = self.helper(Shape::ForSomeIndex, vec![body[first..=last].to_vec()]);
            body.splice(first..=last, [span]);
        }
        self.add_rule(head, body);
    }

    fn add_rule(&mut self, head: Symbol, body: Vec<Symbol>) {
        self.plain.rules.push(Rule { head, body, line: self.line });
    }

    fn add_symbol(&mut self, mut name: String, indexed: bool, kind: SymbolKind) -> Symbol {
        // Only a name that has brackets or quotes in it, such as a head `(a)*`, can clash.
        while self.plain.by_name.contains_key(&name) {
            name.push('′');
        }
        let symbol = Symbol::at(self.plain.symbols.len());
        self.plain.by_name.insert(name.clone(), symbol);
        self.plain.symbols.push(SymbolInfo { name, indexed, kind });
        symbol
    }

    fn indexed(&self, symbol: Symbol) -> bool {
        self.plain.symbol(symbol).indexed
    }
}
