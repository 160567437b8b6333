//! A grammar that is being settled, with the evidence.

use certreach_model::Graph;
use foldhash::{HashMap, HashSet};

use crate::account::undecided;
use crate::grammar::{OPERATORS, Token, respell, tokens_of};
use crate::instance::words::{bare_words, is_empty_sign, is_indexed};
use crate::{Diagnostic, GrammarFile, excerpt};

pub(super) struct Case<'a> {
    pub(super) graph: &'a Graph,
    pub(super) labels: HashSet<&'a str>,
    pub(super) heads: HashSet<String>,
    pub(super) file: GrammarFile,
    pub(super) warnings: Vec<Diagnostic>,
}

/// Words, each with the text that is to be read in its place.
pub(super) type Spellings = Vec<(String, String)>;

impl Case<'_> {
    pub(super) fn knows(&self, word: &str) -> bool {
        self.labels.contains(word) || self.heads.contains(word)
    }

    pub(super) fn bodies(&self) -> impl Iterator<Item = Vec<Token<'_>>> {
        self.file.grammar.rules.iter().map(|rule| tokens_of(&rule.body))
    }

    /// The unquoted words of the bodies, each once.
    pub(super) fn words(&self) -> impl Iterator<Item = &str> {
        let mut seen = HashSet::default();
        let all = self.file.grammar.rules.iter().flat_map(|rule| bare_words(&rule.body));
        all.filter(move |word| seen.insert(*word))
    }

    /// The open words, less IRIs and those of which a piece could start a comment.
    pub(super) fn open_words(&self) -> impl Iterator<Item = &str> {
        let is_iri =
            |word: &str| word.contains("://") || word.starts_with('<') && word.contains(':');
        self.words().filter(move |word| !self.knows(word) && !is_iri(word) && !word.contains('#'))
    }

    pub(super) fn spellings(&self, spell: impl Fn(&str) -> Option<String>) -> Spellings {
        self.open_words().filter_map(|word| Some((word.to_owned(), spell(word)?))).collect()
    }

    pub(super) fn respell(&mut self, spellings: Spellings) -> Result<(), Diagnostic> {
        if spellings.is_empty() {
            return Ok(());
        }
        respell(&mut self.file, &spellings.into_iter().collect::<HashMap<_, _>>())
    }

    pub(super) fn warn_of_reading(&mut self, word: &str, reading: &str) {
        let warning = Diagnostic::warning(format!("{} is read as `{reading}`", excerpt(word)));
        let help = format!("write `{reading}`; or, if it is one label, quote it");
        self.warnings.push(self.file.at_symbol(warning.with_help(help), word));
    }

    /// Stops at an operator or a comment that may be meant for edges which no rule mentions.
    pub(super) fn signs(&mut self) -> Result<(), Diagnostic> {
        let mut signs = self.file.signs.iter().filter_map(|(text, place)| {
            let mut words = text.split(|c: char| c.is_whitespace() || OPERATORS.contains(&c));
            let sign = words.next().filter(|word| !word.is_empty()).unwrap_or(text);
            // Prose after `#` shows a comment.
            let symbols = words.take_while(|word| *word != "#").all(|word| self.is_symbol(word));
            (self.labels.contains(sign) && symbols).then_some((sign, place))
        });
        let quoted = std::cell::LazyCell::new(|| {
            let text = |token| if let Token::Quoted(text) = token { Some(text) } else { None };
            self.bodies().flatten().filter_map(text).collect::<HashSet<_>>()
        });
        let Some((sign, &(line, column))) = signs.find(|(sign, _)| !quoted.contains(*sign)) else {
            return Ok(());
        };
        let syntax = match sign {
            "^" => ("an operator", "put no blank after it"),
            "*" | "+" | "?" => ("an operator", "put a blank after it and none before"),
            _ => ("a comment", "give it a line of its own"),
        };
        let label = ("the label of edges", &*format!("quote it in a rule with an arrow: '{sign}'"));
        Err(undecided(&excerpt(sign), [label, syntax]).at_line(line.into()).at_column(column))
    }

    /// Whether a piece of text would be understood as a word of a body, or as nothing.
    pub(super) fn is_symbol(&self, piece: &str) -> bool {
        let quoted = piece.len() > 2 && piece.starts_with(['\'', '"']);
        piece.is_empty() || quoted || self.knows(piece) || is_empty_sign(piece) || is_indexed(piece)
    }
}
