//! What the spelling of a word or a label suggests.

use certreach_model::Body;

use crate::closest;
use crate::grammar::{EMPTY_WORDS, Token, tokens_of};

/// Whether `text` is how some tool or book writes the empty word, and is no ordinary name.
pub(super) fn is_empty_sign(text: &str) -> bool {
    const SIGNS: &str = "$ λ Λ ɛ Ɛ Є є 𝜀 𝜖 𝜆 %empty <empty> <eps> <epsilon> &epsilon; &lambda; \
                         \\epsilon \\varepsilon \\lambda";
    EMPTY_WORDS.contains(&text) || SIGNS.split(' ').any(|sign| sign == text)
}

/// `word` as several known symbols with no blanks between, each as long as it can be.
pub(super) fn split_unspaced(word: &str, knows: impl Fn(&str) -> bool) -> Option<Vec<&str>> {
    const LONGEST_WORD: usize = 200;
    const LONGEST_SYMBOL: usize = 24;
    let (mut pieces, mut rest) = (Vec::new(), Some(word).filter(|it| it.len() <= LONGEST_WORD)?);
    while !rest.is_empty() {
        let mut cuts = (1..=LONGEST_SYMBOL).rev().filter_map(|at| rest.split_at_checked(at));
        let (piece, after) = cuts.find(|(piece, _)| knows(piece))?;
        pieces.push(piece);
        rest = after;
    }
    (pieces.len() > 1).then_some(pieces)
}

pub(super) fn as_terminal(label: &str) -> String {
    let stem = label.trim_end_matches(|c: char| c.is_ascii_digit());
    let marks = ["_i_", "--", "_"].into_iter().filter(|_| stem.len() < label.len());
    let stem = marks.filter_map(|mark| stem.strip_suffix(mark)).next();
    stem.map_or_else(|| label.to_owned(), |stem| format!("{stem}_i"))
}

/// Whether `text` is a spelling of the empty word, or a slip away from one.
pub(super) fn means_empty_word(text: &str) -> bool {
    let text = text.to_lowercase();
    is_empty_sign(&text)
        || matches!(&*text, "lambda" | "empty" | "#949" | "#x3b5")
        || closest(&text, ["epsilon"]).is_some()
}

pub(super) fn is_indexed(word: &str) -> bool {
    word.len() > 2 && word.ends_with("_i")
}

/// The unquoted words of a body.
pub(super) fn bare_words(body: &Body) -> impl Iterator<Item = &str> {
    let word = |token| if let Token::Bare(word) = token { Some(word) } else { None };
    tokens_of(body).into_iter().filter_map(word)
}
