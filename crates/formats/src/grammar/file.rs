//! A grammar as its file has it.

use std::collections::BTreeMap;

use certreach_model::{Grammar, PlainGrammar, Word};
use foldhash::HashMap;

use crate::{Diagnostic, Skipped, excerpt};

/// A grammar, and where its file says what.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GrammarFile {
    /// The grammar. Set its `start` to override the file's start symbol.
    pub grammar: Grammar,
    /// The name of the file or of the built-in grammar.
    pub name: String,
    /// How the rules are written.
    pub style: GrammarStyle,
    /// The lines that became no rule.
    pub skipped: Vec<Skipped>,
    /// The rules of an export. `grammar` then has only their start symbol.
    pub(crate) plain: Option<PlainGrammar>,
    /// The line and column at which each symbol first occurs in a body.
    pub(super) places: HashMap<String, (u32, usize)>,
    /// The line and column of the first `(` that opens a group.
    pub(crate) first_group: Option<(u32, usize)>,
    /// The comments after rules, and the operators that stand where a symbol could, each with its
    /// first line and column. The graph may show that they are terminals.
    pub(crate) signs: BTreeMap<String, (u32, usize)>,
    /// The start symbol that the file declares, and the line that does.
    pub(crate) declared_start: Option<(String, u32)>,
}

/// The ways to write rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GrammarStyle {
    /// `S -> a S b | eps`.
    Arrows,
    /// `Head X Y`, as POCR, FastMatrixCFPQ and Graspan have it.
    Arrowless,
    /// JFLAP's XML.
    Jflap,
    /// The `grammar.tsv` of an export.
    Plain,
}

/// The spellings of the empty word.
pub(crate) const EMPTY_WORDS: [&str; 4] = ["eps", "epsilon", "ε", "ϵ"];

/// The head that a file of one regular expression is given.
pub(crate) const EXPRESSION: &str = "<expression>";

/// A line's number and its text, which is neither blank nor a comment.
pub(super) type Line<'a> = (u32, &'a str);

impl From<Grammar> for GrammarFile {
    fn from(grammar: Grammar) -> Self {
        let (name, style) = ("<grammar>".to_owned(), GrammarStyle::Arrows);
        Self {
            grammar,
            name,
            style,
            skipped: Vec::new(),
            plain: None,
            places: HashMap::default(),
            first_group: None,
            signs: BTreeMap::new(),
            declared_start: None,
        }
    }
}

impl GrammarFile {
    /// Points `diagnostic` at the first use of `symbol` in a body.
    pub(crate) fn at_symbol(&self, diagnostic: Diagnostic, symbol: &str) -> Diagnostic {
        let (line, column) = self.places.get(symbol).copied().unwrap_or_default();
        diagnostic.in_file(&self.name).at_line(line.into()).at_column(column)
    }

    pub(super) fn note(&mut self, word: &Word, line: u32, column: usize) {
        if !self.places.contains_key(&word.text) {
            self.places.insert(word.text.clone(), (line, column));
        }
    }

    pub(super) fn note_sign(&mut self, text: &str, line: u32, column: usize) {
        if !text.is_empty() {
            self.signs.entry(text.to_owned()).or_insert((line, column));
        }
    }

    pub(super) fn declare_start(&mut self, symbol: &str, line: u32) -> Result<(), Diagnostic> {
        self.declared_start = Some((symbol.to_owned(), line));
        match self.grammar.start.replace(symbol.to_owned()) {
            Some(earlier) if earlier != symbol => Err(Diagnostic::error(format!(
                "the start symbol is declared twice, as {} and as {}",
                excerpt(&earlier),
                excerpt(symbol)
            ))),
            _ => Ok(()),
        }
    }
}
