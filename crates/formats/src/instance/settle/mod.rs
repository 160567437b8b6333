//! Settles what a grammar leaves open, by the graph's labels.
//!
//! A word is *open* if it is unquoted, no head and no label. Each step looks for one other way to
//! read such words. If the evidence is for it, the words are respelt; if both readings remain, the
//! read stops; else they stay terminals, and get the warning that they match no edge.

mod families;
mod fixed_indexes;
mod notations;

use certreach_model::{Body, Graph};
use foldhash::{HashMap, HashSet};

pub(super) use notations::{is_empty_sign, split_unspaced};

use crate::account::undecided;
use crate::grammar::{OPERATORS, Token, respell, tokens_of};
use crate::{Diagnostic, GrammarFile, excerpt};

/// The grammar as it is meant on this graph, and warnings of readings that may surprise.
pub(super) fn settle(
    graph: &Graph,
    file: &GrammarFile,
) -> Result<(GrammarFile, Vec<Diagnostic>), Diagnostic> {
    let labels = graph.labels().map(|(_, text, _)| text).collect();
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

/// A grammar that is being settled, with the evidence.
struct Case<'a> {
    graph: &'a Graph,
    labels: HashSet<&'a str>,
    heads: HashSet<String>,
    file: GrammarFile,
    warnings: Vec<Diagnostic>,
}

/// Words, each with the text that is to be read in its place.
type Spellings = Vec<(String, String)>;

impl Case<'_> {
    fn knows(&self, word: &str) -> bool {
        self.labels.contains(word) || self.heads.contains(word)
    }

    fn bodies(&self) -> impl Iterator<Item = Vec<Token<'_>>> {
        self.file.grammar.rules.iter().map(|rule| tokens_of(&rule.body))
    }

    /// The unquoted words of the bodies, each once.
    fn words(&self) -> impl Iterator<Item = &str> {
        let mut seen = HashSet::default();
        let all = self.file.grammar.rules.iter().flat_map(|rule| bare_words(&rule.body));
        all.filter(move |word| seen.insert(*word))
    }

    /// The open words, less IRIs and those of which a piece could start a comment.
    fn open_words(&self) -> impl Iterator<Item = &str> {
        let is_iri =
            |word: &str| word.contains("://") || word.starts_with('<') && word.contains(':');
        self.words().filter(move |word| !self.knows(word) && !is_iri(word) && !word.contains('#'))
    }

    fn spellings(&self, spell: impl Fn(&str) -> Option<String>) -> Spellings {
        self.open_words().filter_map(|word| Some((word.to_owned(), spell(word)?))).collect()
    }

    fn respell(&mut self, spellings: Spellings) -> Result<(), Diagnostic> {
        if spellings.is_empty() {
            return Ok(());
        }
        respell(&mut self.file, &spellings.into_iter().collect::<HashMap<_, _>>())
    }

    fn warn_of_reading(&mut self, word: &str, reading: &str) {
        let warning = Diagnostic::warning(format!("{} is read as `{reading}`", excerpt(word)));
        let help = format!("write `{reading}`; or, if it is one label, quote it");
        self.warnings.push(self.file.at_symbol(warning.with_help(help), word));
    }

    /// Stops at an operator or a comment that may be meant for edges which no rule mentions.
    fn signs(&mut self) -> Result<(), Diagnostic> {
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
    fn is_symbol(&self, piece: &str) -> bool {
        let quoted = piece.len() > 2 && piece.starts_with(['\'', '"']);
        piece.is_empty() || quoted || self.knows(piece) || is_empty_sign(piece) || is_indexed(piece)
    }
}

fn is_indexed(word: &str) -> bool {
    word.len() > 2 && word.ends_with("_i")
}

/// The unquoted words of a body.
pub(super) fn bare_words(body: &Body) -> impl Iterator<Item = &str> {
    let word = |token| if let Token::Bare(word) = token { Some(word) } else { None };
    tokens_of(body).into_iter().filter_map(word)
}
