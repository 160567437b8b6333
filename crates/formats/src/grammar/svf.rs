//! SVF's layout: `Start:`, `Terminal:` and `Productions:`, whose rules end at `;`.

use super::arrows::Parser;
use super::tokens::{OPERATORS, Token, Tokens, has_arrow, tokenize};
use super::{GrammarFile, Line};
use crate::{Diagnostic, Source, excerpt};

/// The rest of the line, if it starts with `Productions:`.
pub(super) fn rules_after_heading(text: &str) -> Option<&str> {
    let (heading, rest) = text.trim_start().split_once(':')?;
    let named = matches!(&*heading.to_ascii_lowercase(), "productions" | "production");
    // Before an arrow, the word is the head of a rule.
    let is_head = rest.starts_with(":=") || rest.trim_start().starts_with("->");
    (named && !is_head).then_some(rest)
}

pub(super) fn read(
    lines: &[Line],
    file: &mut GrammarFile,
    source: &Source,
) -> Result<(), Diagnostic> {
    let operators = [OPERATORS, &[';']].concat();
    let mut statements: Vec<(Line, Tokens)> = Vec::new();
    let (mut in_terminals, mut in_rules, mut open) = (false, false, false);
    for &(line, mut text) in lines {
        let heading = text.split_once(':').map(|(word, _)| word.trim().to_ascii_lowercase());
        if let Some(rest) = rules_after_heading(text) {
            source.skip("heading", line.into(), 1);
            (text, in_rules) = (rest, true);
        } else if !in_rules && !has_arrow(text) {
            in_terminals = heading.map_or(in_terminals, |word| word.contains("terminal"));
            if in_terminals {
                source.skip("list of symbols", line.into(), 1);
                continue;
            }
        }
        let (tokens, _) = tokenize(text, &operators).map_err(|it| it.at_line(line.into()))?;
        // A rule whose `;` is missing ends where the next one starts.
        open &= in_rules && !matches!(tokens.get(1), Some((Token::Arrow, _)));
        for (token, column) in tokens {
            refuse_other_index(&token).map_err(|it| it.at_line(line.into()).at_column(column))?;
            let ends = token == Token::Operator(';');
            match statements.last_mut() {
                _ if ends => {}
                Some(((first, _), rule)) if open => {
                    rule.push((token, if *first == line { column } else { 0 }));
                }
                _ => statements.push(((line, text), vec![(token, column)])),
            }
            open = !ends;
        }
        open &= in_rules;
    }
    let mut parser = Parser::new(file);
    for ((line, text), tokens) in statements {
        parser.statement(line, text, tokens)?;
    }
    parser.finish()
}

/// To SVF, any one letter after `_` is an index. `_r` is left to mean a reverse edge.
fn refuse_other_index(token: &Token) -> Result<(), Diagnostic> {
    let Token::Bare(word) = token else { return Ok(()) };
    match word.as_bytes() {
        [_, .., b'_', letter] if letter.is_ascii_alphabetic() && !b"ir".contains(letter) => {
            Err(Diagnostic::error(format!("{} has an index other than `_i`", excerpt(word)))
                .with_help(
                    "write `_i`, and give a part with a second index a rule of its own; \
                     if it is a plain label, quote it",
                ))
        }
        _ => Ok(()),
    }
}
