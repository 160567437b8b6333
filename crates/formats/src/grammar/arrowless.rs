//! `Head X Y …` a line, as POCR, FastMatrixCFPQ and Graspan write their rules.
//!
//! Unlike those tools, this lets spaces separate as tabs do, keeps a rule of four symbols, which POCR
//! skips, and keeps all rules with one body, of which Graspan keeps the last.

use certreach_model::{Body, Word, WrittenRule};

use super::{EMPTY_WORDS, GrammarFile, GrammarStyle, Line, OPERATORS, read_expression};
use crate::account::undecided;
use crate::{Diagnostic, Source, excerpt};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Rules,
    Start,
    /// `Insert:` and `Follow:`, which change no answer.
    Hints,
}

pub(super) fn read(
    lines: &[Line],
    file: &mut GrammarFile,
    source: &Source,
) -> Result<(), Diagnostic> {
    if is_expression(lines)? {
        return read_expression(lines[0], file);
    }
    file.style = GrammarStyle::Arrowless;
    let mut section = Section::Rules;
    let mut counted: Vec<(u32, &str)> = Vec::new();
    let mut count_line = None;
    for &(line, text) in lines {
        let mut words = words(text);
        if let Some(next) = words.first().and_then(|(word, _)| section_named(word)) {
            section = next;
            words.remove(0);
            count_line = count_line.or((next == Section::Start).then_some(line));
        }
        match section {
            Section::Rules if words.is_empty() => source.skip("heading", line.into(), 1),
            Section::Rules => {
                let mut cuts = text.match_indices('#').map(|(at, _)| text.split_at(at));
                if let Some((code, comment)) =
                    cuts.find(|(code, _)| code.ends_with(char::is_whitespace))
                {
                    file.note_sign(comment, line, code.chars().count() + 1);
                }
                read_rule(&words, line, file).map_err(|error| error.at_line(line.into()))?;
            }
            Section::Start => {
                // Without commas, `A B C` is a rule that has strayed below the section's name.
                if words.iter().rev().skip(1).any(|(word, _)| !word.ends_with(',')) {
                    let error = Diagnostic::error("expected the start symbol").at_line(line.into());
                    return Err(error.with_help("the rules go above `Count:`"));
                }
                let symbols = words.iter().flat_map(|(word, _)| word.split(','));
                counted.extend(symbols.filter(|word| !word.is_empty()).map(|word| (line, word)));
            }
            Section::Hints => source.skip("hint for another solver", line.into(), 1),
        }
    }
    if let [(_, first), (line, _), ..] = counted[..] {
        let message = format!("`Count:` lists several symbols; {} is the start", excerpt(first));
        let warning = Diagnostic::warning(message).at_line(line.into());
        source.warn(warning.with_help("choose another with --start"));
    }
    match (counted.first(), count_line) {
        (Some(&(line, start)), _) => file.declare_start(start, line),
        (None, Some(line)) => {
            Err(Diagnostic::error("no start symbol follows `Count:`").at_line(line.into()))
        }
        (None, None) => Ok(()),
    }
}

/// Whether the file is one regular expression: its first word has an operator, which a head that
/// nothing else mentions would hardly have.
fn is_expression(lines: &[Line]) -> Result<bool, Diagnostic> {
    let Some(&(line, text)) = lines.first() else { return Ok(false) };
    let first = words(text);
    let head = first[0].0;
    if !(head.contains(OPERATORS) || first.len() == 1 && head.contains('.')) {
        return Ok(false);
    }
    if lines.len() == 1 || lines[1..].iter().flat_map(|it| words(it.1)).any(|it| it.0 == head) {
        return Ok(lines.len() == 1);
    }
    let readings = [
        ("a regular expression", "put `S ->` before each"),
        ("the head of a rule", "name the start symbol after a line `Count:`"),
    ];
    match lines.iter().any(|it| section_named(words(it.1)[0].0).is_some()) {
        true => Ok(false),
        false => Err(undecided(&excerpt(head), readings).at_line(line.into())),
    }
}

/// The words before any comment, each with its column.
fn words(line: &str) -> Vec<(&str, usize)> {
    let mut column = 1;
    let with_column = |word| {
        let start = column;
        column += str::chars(word).count() + 1;
        (word, start)
    };
    (line.split(char::is_whitespace).map(with_column))
        .filter(|(word, _)| !word.is_empty())
        .take_while(|(word, _)| !word.starts_with('#'))
        .collect()
}

fn section_named(word: &str) -> Option<Section> {
    match &*word.strip_suffix(':')?.to_ascii_lowercase() {
        "production" => Some(Section::Rules),
        "count" | "start" => Some(Section::Start),
        "insert" | "follow" => Some(Section::Hints),
        _ => None,
    }
}

fn read_rule(words: &[(&str, usize)], line: u32, file: &mut GrammarFile) -> Result<(), Diagnostic> {
    const ARROW_HELP: &str = "write rules with an arrow, as in `S -> a S b | eps`";
    let (head, symbols) = (words[0].0, &words[1..]);
    let false_arrow =
        |word: &str| matches!(word, "=" | ":" | ":=" | ":-" | "=>" | "<-" | "⇒" | "–>");
    if let Some((word, column)) = symbols.first().filter(|(word, _)| false_arrow(word)) {
        let error = Diagnostic::error(format!("`{word}` is not an arrow")).at_column(*column);
        return Err(error.with_help(ARROW_HELP));
    }
    if head.contains([':', ',', ';', '=']) || EMPTY_WORDS.contains(&head) {
        let error = Diagnostic::error(format!("{} cannot be the head of a rule", excerpt(head)));
        return Err(error.with_help(format!("separate symbols with blanks, or {ARROW_HELP}")));
    }
    let mut parts = Vec::new();
    for &(text, column) in symbols.iter().filter(|(text, _)| !EMPTY_WORDS.contains(text)) {
        let word = Word { text: text.to_owned(), quoted: false, reversed: false };
        file.note(&word, line, column);
        parts.push(Body::Word(word));
    }
    let body = if parts.len() == 1 { parts.remove(0) } else { Body::Sequence(parts) };
    file.grammar.rules.push(WrittenRule { head: head.to_owned(), body, line });
    Ok(())
}
