//! Open words that are written in another tool's notation.

use super::case::Case;
use crate::account::undecided;
use crate::grammar::{EXPRESSION, OPERATORS, Token, read_expression, tokens_of};
use crate::instance::words::{bare_words, is_empty_sign, split_unspaced};
use crate::{Diagnostic, GrammarStyle, excerpt};

/// Characters that are operators to some tool, and here are part of a word.
struct Notation {
    /// Each character, with what it stands for.
    marks: &'static [(char, &'static str)],
    /// What they are, and how to write the same here.
    reading: (&'static str, &'static str),
}

const NOTATIONS: [Notation; 3] = [
    // Only a word of a rule without an arrow can hold these.
    Notation {
        marks: &[('(', "("), (')', ")"), ('|', "|"), ('*', "*"), ('+', "+"), ('?', "?")],
        reading: ("an operator", "write the rules with arrows"),
    },
    Notation {
        marks: &[('[', "("), (']', ")?"), ('{', "("), ('}', ")*")],
        reading: ("EBNF", "write `(x)?` for `[x]` and `(x)*` for `{x}`"),
    },
    Notation { marks: &[('.', "")], reading: ("concatenation", "write a blank for the dot") },
];

impl Case<'_> {
    /// A lone rule without an arrow may be a regular expression, whose first symbol is no head.
    pub(super) fn expression(&mut self) -> Result<(), Diagnostic> {
        let ([rule], None) = (&self.file.grammar.rules[..], &self.file.grammar.start) else {
            return Ok(());
        };
        let words: Vec<&str> = bare_words(&rule.body).collect();
        let has_operator = self.open_words().any(|word| word.contains(OPERATORS));
        let is_label = self.labels.contains(&*rule.head);
        let (line, text) = (rule.line, format!("{} {}", rule.head, words.join(" ")));
        if is_label && has_operator {
            self.heads.clear();
            self.file.grammar.rules.clear();
            return read_expression((line, &text), &mut self.file);
        }
        // Graspan's `n n e` extends the given edges `n`.
        let extends_edges = words.len() <= 2 && words.contains(&&*rule.head);
        let is_family = || self.members([&*rule.head].into_iter()).is_ok_and(|it| !it.is_empty());
        let like_a_terminal = || {
            (is_label || is_family()) && !extends_edges && rule.head != "S"
                || (has_operator || words.is_empty()) && !rule.head.starts_with(char::is_uppercase)
        };
        if self.file.style == GrammarStyle::Arrowless && like_a_terminal() {
            let readings = [
                ("a regular expression", "put `S ->` before it"),
                ("a rule", "put `->` after its head"),
            ];
            return Err(undecided(&excerpt(text.trim()), readings).at_line(line.into()));
        }
        Ok(())
    }

    /// NLTK's weights, as in `S -> a [0.25]`, have no bearing on what is reachable.
    pub(super) fn weights(&mut self) -> Result<(), Diagnostic> {
        let spellings = self.spellings(|word| {
            let (symbol, weight) = word.strip_suffix(']')?.rsplit_once('[')?;
            weight.parse::<f64>().ok().filter(|_| weight.contains(|c: char| c.is_ascii_digit()))?;
            Some(format!("{symbol} "))
        });
        // `[1]` alone may well be a label.
        let fractions = spellings.iter().any(|(word, _)| word.contains('.'));
        if fractions && !self.labels.iter().any(|label| label.contains('[')) {
            self.respell(spellings)?;
        }
        Ok(())
    }

    /// A textbook's `S -> aSb`, where every label is one character and no body has a blank.
    pub(super) fn unspaced_bodies(&mut self) -> Result<(), Diagnostic> {
        let spaced = |body: Vec<Token>| {
            body.windows(2).any(|pair| matches!(pair, [Token::Bare(_), Token::Bare(_)]))
        };
        if self.labels.iter().any(|label| label.chars().count() != 1) || self.bodies().any(spaced) {
            return Ok(());
        }
        let split = |word| split_unspaced(word, |piece| self.knows(piece));
        let is_expression = self.file.grammar.start_symbol() == Some(EXPRESSION);
        // Without a head among its pieces, `ab` may be a label that this graph happens to lack.
        let telling =
            self.open_words().filter_map(|word| Some((word, split(word)?))).find(|(_, pieces)| {
                is_expression || pieces.iter().any(|piece| self.heads.contains(*piece))
            });
        let Some((word, pieces)) = telling else { return Ok(()) };
        let (word, reading) = (word.to_owned(), pieces.join(" "));
        let quote = |piece: &str| match self.heads.contains(piece) {
            true => format!("{piece} "),
            false => format!("'{}' ", piece.replace('\'', "''")),
        };
        let spellings = self.spellings(|word| {
            Some(split_unspaced(word, |piece| self.knows(piece))?.into_iter().map(quote).collect())
        });
        self.warn_of_reading(&word, &reading);
        self.respell(spellings)
    }

    pub(super) fn notations(&mut self) -> Result<(), Diagnostic> {
        for notation in &NOTATIONS {
            let spell = |c: char| match notation.marks.iter().find(|(mark, _)| *mark == c) {
                Some((_, meaning)) => format!(" {meaning} "),
                None => c.to_string(),
            };
            let marks: Vec<char> = notation.marks.iter().map(|(mark, _)| *mark).collect();
            let spellings = self.spellings(|word| {
                word.contains(&marks[..]).then(|| word.chars().map(spell).collect())
            });
            if !spellings.is_empty() && self.is_written_in(&marks, notation.reading)? {
                self.respell(spellings)?;
            }
        }
        Ok(())
    }

    /// Whether the `marks` in open words are operators, and not parts of labels.
    fn is_written_in(&self, marks: &[char], reading: (&str, &str)) -> Result<bool, Diagnostic> {
        let marked = |word: &str| word.contains(marks);
        if self.words().any(|word| marked(word) && self.knows(word)) {
            return Ok(false);
        }
        let is_mark = |c: char| NOTATIONS.iter().flat_map(|it| it.marks).any(|mark| mark.0 == c);
        let is_punctuation = |word: &str| !word.contains(char::is_alphanumeric);
        // `x.y` or `[S]`: the marks hold symbols together.
        let joining = self.open_words().find(|word| {
            let mut pieces = word.split(is_mark);
            marked(word) && !word.chars().all(is_mark) && pieces.all(|it| self.is_symbol(it))
        });
        // `x . y` or `[ S ]`. If the graph has other punctuation, this is probably more of it.
        let alone = (self.file.grammar.rules.iter())
            .filter(|rule| tokens_of(&rule.body).len() > 2)
            .flat_map(|rule| bare_words(&rule.body))
            .find(|word| word.chars().count() == 1 && marked(word))
            .filter(|_| !self.labels.iter().any(|label| is_punctuation(label)));
        let Some(word) = joining.or(alone) else { return Ok(false) };
        let quotes_every_label = !self.words().any(|word| self.labels.contains(word))
            && (self.bodies().flatten())
                .any(|token| matches!(token, Token::Quoted(text) if !is_punctuation(&text)));
        // To a reader of regular expressions, the dot of `a.*` is any edge.
        let wildcard = |pair: &[Token]| matches!(pair, [Token::Bare(word), Token::Operator('*' | '+' | '?')] if word.ends_with('.'));
        let error = if self.bodies().any(|body| body.windows(2).any(wildcard)) {
            Diagnostic::error("a dot does not stand for any edge").with_help(
                "list the labels, as in `(a | b)*`; if the dot is in a label, quote that",
            )
        } else if quotes_every_label
            || joining.is_some() && !self.labels.iter().any(|it| marked(it))
        {
            return Ok(true);
        } else {
            let label = ("a label that no edge has", "quote it in a rule with an arrow");
            undecided(&excerpt(word), [reading, label])
        };
        Err(self.file.at_symbol(error, word))
    }

    /// `$`, `λ` and their like are the empty word where no edge has that label.
    pub(super) fn empty_words(&mut self) -> Result<(), Diagnostic> {
        let spellings = self.spellings(|word| is_empty_sign(word).then(|| "eps".to_owned()));
        // After a symbol, `$` may rather mark the end of the input.
        let ends_input = |body: Vec<Token>| {
            body.windows(2)
                .any(|it| matches!(it, [Token::Bare(_) | Token::Quoted(_), Token::Bare("$")]))
        };
        if !self.knows("$") && self.bodies().any(ends_input) {
            self.warn_of_reading("$", "eps");
        }
        self.respell(spellings)
    }
}
