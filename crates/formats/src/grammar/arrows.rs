//! Rules with arrows and regular bodies.

use std::iter::Peekable;

use certreach_model::{Body, Word, WrittenRule};
use foldhash::HashMap;

use super::tokens::{OPERATORS, Token, Tokens, tokenize, tokens_of};
use super::{EMPTY_WORDS, EXPRESSION, GrammarFile, Line};
use crate::limits::{GRAMMAR_EXPANSION_BYTES, NESTING};
use crate::{Diagnostic, excerpt};

/// What starts a spelling whose `!` is an operator. No file's own text makes it one.
pub(crate) const NEGATION: &str = "\0 ";

pub(super) fn read(lines: &[Line], file: &mut GrammarFile) -> Result<(), Diagnostic> {
    let mut parser = Parser::new(file);
    for &(line, text) in lines {
        let tokens = parser.tokenize(line, text)?;
        parser.statement(line, text, tokens)?;
    }
    parser.finish()
}

/// Reads a regular expression as the whole grammar.
pub(crate) fn read_expression(
    (line, text): Line,
    file: &mut GrammarFile,
) -> Result<(), Diagnostic> {
    let mut parser = Parser::new(file);
    let tokens = parser.tokenize(line, text)?;
    parser.line = line;
    parser.rule(EXPRESSION.to_owned(), tokens).map_err(|error| error.at_line(line.into()))
}

/// Reads the rules again as if each unquoted word that has a spelling had been written so.
///
/// A spelling without a blank is one symbol. Rules without such a word stay as they are.
pub(crate) fn respell(
    file: &mut GrammarFile,
    spellings: &HashMap<String, String>,
) -> Result<(), Diagnostic> {
    let (rules, first_group) = (std::mem::take(&mut file.grammar.rules), file.first_group);
    let spelling =
        |token: &Token| if let Token::Bare(word) = token { spellings.get(*word) } else { None };
    let mut parser = Parser::new(file);
    for rule in &rules {
        let written = tokens_of(&rule.body);
        if written.iter().all(|token| spelling(token).is_none()) {
            parser.file.grammar.rules.push(rule.clone());
            continue;
        }
        let placed = |error: Diagnostic| error.at_line(rule.line.into()).at_column(0);
        let mut tokens = Vec::new();
        for token in written {
            match spelling(&token) {
                Some(text) if text.contains(' ') => {
                    let negated = text.strip_prefix(NEGATION);
                    tokens.extend(negated.map(|_| (Token::Operator('!'), 0)));
                    let (pieces, _) =
                        tokenize(negated.unwrap_or(text), OPERATORS).map_err(placed)?;
                    tokens.extend(pieces.into_iter().map(|(piece, _)| (piece, 0)));
                }
                Some(text) => tokens.push((Token::Bare(text), 0)),
                None => tokens.push((token, 0)),
            }
        }
        parser.line = rule.line;
        parser.rule(rule.head.clone(), tokens).map_err(placed)?;
    }
    file.first_group = first_group;
    Ok(())
}

pub(super) struct Parser<'a> {
    file: &'a mut GrammarFile,
    tokens: Peekable<std::vec::IntoIter<(Token<'a>, usize)>>,
    line: u32,
    /// The bytes of every group and repetition so far, an inner one counted again in each outer.
    expansion: usize,
    start_follows: bool,
}

/// Part of a body, with the levels of nesting in it and about the length of its text.
struct Part {
    body: Body,
    height: usize,
    bytes: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(file: &'a mut GrammarFile) -> Self {
        let tokens = Vec::new().into_iter().peekable();
        Self { file, tokens, line: 0, expansion: 0, start_follows: false }
    }

    pub(super) fn finish(self) -> Result<(), Diagnostic> {
        if self.start_follows {
            let error = Diagnostic::error("the file ends before it names the start symbol");
            return Err(error.at_line(self.line.into()));
        }
        Ok(())
    }

    /// Also notes the comment, and each operator that stands where a symbol could.
    fn tokenize(&mut self, line: u32, text: &'a str) -> Result<Tokens<'a>, Diagnostic> {
        let (tokens, comment) = tokenize(text, OPERATORS).map_err(|it| it.at_line(line.into()))?;
        let chars: Vec<char> = [' '].into_iter().chain(text.chars()).chain([' ']).collect();
        for (token, column) in &tokens {
            let (before, after) = (chars[column - 1], chars[column + 1]);
            let like_a_symbol = match token {
                Token::Operator('*' | '+' | '?') => {
                    before.is_whitespace() || !(after.is_whitespace() || ")|*+?".contains(after))
                }
                Token::Operator('^') => after.is_whitespace(),
                _ => false,
            };
            if like_a_symbol {
                self.file.note_sign(&chars[*column].to_string(), line, *column);
            }
        }
        self.file.note_sign(comment, line, chars.len() - 1 - comment.chars().count());
        Ok(tokens)
    }

    /// Reads a rule, more of the last one, or the start symbol.
    pub(super) fn statement(
        &mut self,
        line: u32,
        text: &str,
        tokens: Tokens<'a>,
    ) -> Result<(), Diagnostic> {
        self.line = line;
        self.read_statement(text, tokens).map_err(|error| error.at_line(line.into()))
    }

    fn read_statement(&mut self, text: &str, mut tokens: Tokens<'a>) -> Result<(), Diagnostic> {
        let (head, skipped) = match &tokens[..] {
            [] => return Ok(()),
            [(Token::Bare(symbol), _)] if self.start_follows => {
                self.start_follows = false;
                return self.file.declare_start(symbol, self.line);
            }
            _ if self.start_follows => return Err(Diagnostic::error("expected the start symbol")),
            [(Token::Bare(key), _)] if declares_start(key) => {
                self.start_follows = true;
                return Ok(());
            }
            [(Token::Bare(key), _), (Token::Bare(symbol), _)]
            | [(Token::Bare("%"), _), (Token::Bare(key), _), (Token::Bare(symbol), _)]
                if declares_start(key) =>
            {
                return self.file.declare_start(symbol, self.line);
            }
            [(Token::Bare(head), column), (Token::Arrow, _), ..] if EMPTY_WORDS.contains(head) => {
                let message = format!("`{head}` is the empty word, so it cannot be a head");
                return Err(Diagnostic::error(message).at_column(*column));
            }
            [(Token::Bare(head), _), (Token::Arrow, _), ..] => ((*head).to_owned(), 2),
            [(Token::Operator('|'), column), ..] => {
                let orphan = || Diagnostic::error("`|` continues no rule").at_column(*column);
                let head = self.file.grammar.rules.last().ok_or_else(orphan)?.head.clone();
                // Each continuation line stores the head again.
                self.charge(head.len(), *column)?;
                (head, 1)
            }
            _ => return Err(not_a_rule(text, &tokens)),
        };
        tokens.drain(..skipped);
        self.rule(head, tokens)
    }

    fn rule(&mut self, head: String, tokens: Tokens<'a>) -> Result<(), Diagnostic> {
        self.tokens = tokens.into_iter().peekable();
        let body = self.choice(0)?.body;
        if let Some((_, column)) = self.tokens.next() {
            return Err(operator_error("closes no group", ')', column));
        }
        self.file.grammar.rules.push(WrittenRule { head, body, line: self.line });
        Ok(())
    }

    /// Reads up to a `)` or the end of the line.
    fn choice(&mut self, depth: usize) -> Result<Part, Diagnostic> {
        let mut options = vec![self.sequence(depth)?];
        while self.take(&['|']).is_some() {
            options.push(self.sequence(depth)?);
        }
        Ok(join(options, Body::Choice))
    }

    fn sequence(&mut self, depth: usize) -> Result<Part, Diagnostic> {
        let mut parts = Vec::new();
        let ends = |token: &Token| matches!(token, Token::Operator('|' | ')'));
        while let Some((token, column)) = self.tokens.next_if(|(token, _)| !ends(token)) {
            let may_be_negated = token == Token::Operator('(')
                && parts.last().is_some_and(|last: &Part| last.body == Body::symbol("!"));
            let mut part = self.atom(token, column, depth)?;
            // `!(x)` is not `! x`, and `!(x*)` is not `!x*`, so those keep their brackets.
            if may_be_negated && !matches!(part.body, Body::Choice(_) | Body::Sequence(_)) {
                part.body = Body::Sequence(vec![part.body]);
            }
            while let Some((operator, column)) = self.take(&['*', '+', '?']) {
                let inner = Box::new(part.body);
                part.body = match operator {
                    '*' => Body::Star(inner),
                    '+' => Body::Plus(inner),
                    _ => Body::Optional(inner),
                };
                part = self.nest(part, column)?;
            }
            if part.body != Body::Sequence(Vec::new()) {
                parts.push(part);
            }
        }
        Ok(join(parts, Body::Sequence))
    }

    fn atom(&mut self, token: Token, column: usize, depth: usize) -> Result<Part, Diagnostic> {
        let reversed = token == Token::Operator('^');
        let token = if reversed { self.tokens.next().map(|(token, _)| token) } else { Some(token) };
        let word = match token {
            Some(Token::Quoted(text)) => Word { text, quoted: true, reversed },
            Some(Token::Bare(text)) if !EMPTY_WORDS.contains(&text) => {
                Word { text: text.to_owned(), quoted: false, reversed }
            }
            Some(Token::Bare(_)) if !reversed => return Ok(join(Vec::new(), Body::Sequence)),
            Some(Token::Operator('(')) if !reversed => return self.group(column, depth),
            Some(Token::Operator('!')) if !reversed => return self.negation(column, depth),
            Some(Token::Operator(operator)) if !reversed => {
                return Err(operator_error("follows nothing to repeat", operator, column));
            }
            Some(Token::Arrow) => {
                let error = Diagnostic::error("the rule has a second arrow").at_column(column);
                return Err(error.with_help("write one rule a line"));
            }
            _ => return Err(operator_error("must stand before a terminal", '^', column)),
        };
        self.file.note(&word, self.line, column);
        Ok(Part { height: 0, bytes: word.text.len() + 3, body: Body::Word(word) })
    }

    fn negation(&mut self, column: usize, depth: usize) -> Result<Part, Diagnostic> {
        fn word(body: Body) -> Option<Word> {
            match body {
                Body::Word(word) => Some(word),
                Body::Sequence(mut only) if only.len() == 1 => word(only.remove(0)),
                _ => None,
            }
        }
        let fault =
            || operator_error("must stand before a label, or a choice of labels", '!', column);
        let (token, _) =
            self.tokens.next_if(|it| it.0 != Token::Operator('!')).ok_or_else(fault)?;
        let part = self.atom(token, column, depth)?;
        let options = if let Body::Choice(options) = part.body { options } else { vec![part.body] };
        let words = options.into_iter().map(word).collect::<Option<_>>().ok_or_else(fault)?;
        Ok(Part { body: Body::Except(words), ..part })
    }

    fn group(&mut self, column: usize, depth: usize) -> Result<Part, Diagnostic> {
        if depth == NESTING {
            return Err(too_deep(column));
        }
        self.file.first_group.get_or_insert((self.line, column));
        let mut inner = self.choice(depth + 1)?;
        // The word may yet be split, and then `(x.y)*` is not `x.y*`.
        if matches!(&inner.body, Body::Word(word) if !word.quoted && word.text.len() > 1) {
            inner.body = Body::Sequence(vec![inner.body]);
        }
        self.take(&[')']).ok_or_else(|| operator_error("is never closed", '(', column))?;
        self.nest(inner, column)
    }

    fn nest(&mut self, part: Part, column: usize) -> Result<Part, Diagnostic> {
        if part.height == NESTING {
            return Err(too_deep(column));
        }
        self.charge(part.bytes, column)?;
        Ok(Part { body: part.body, height: part.height + 1, bytes: part.bytes + 3 })
    }

    fn charge(&mut self, bytes: usize, column: usize) -> Result<(), Diagnostic> {
        self.expansion += bytes;
        if self.expansion <= GRAMMAR_EXPANSION_BYTES {
            return Ok(());
        }
        let message =
            format!("the grammar expands past the limit of {GRAMMAR_EXPANSION_BYTES} bytes");
        Err(Diagnostic::error(message).at_column(column).with_help(NAME_THE_PARTS))
    }

    fn take(&mut self, operators: &[char]) -> Option<(char, usize)> {
        let &(Token::Operator(operator), column) = self.tokens.peek()? else { return None };
        self.tokens.next_if(|_| operators.contains(&operator)).map(|_| (operator, column))
    }
}

const NAME_THE_PARTS: &str = "give the inner groups rules of their own";

fn join(mut parts: Vec<Part>, combine: fn(Vec<Body>) -> Body) -> Part {
    if parts.len() == 1 {
        return parts.remove(0);
    }
    let height = parts.iter().map(|part| part.height).max().unwrap_or(0);
    let bytes = parts.iter().map(|part| part.bytes).sum::<usize>() + 3;
    Part { body: combine(parts.into_iter().map(|part| part.body).collect()), height, bytes }
}

fn declares_start(key: &str) -> bool {
    ["start:", "start", "%start", "count:"].iter().any(|known| key.eq_ignore_ascii_case(known))
}

fn not_a_rule(text: &str, tokens: &[(Token, usize)]) -> Diagnostic {
    match tokens.iter().find(|(token, _)| *token == Token::Arrow) {
        Some(&(_, column)) => {
            Diagnostic::error("exactly one unquoted symbol must stand before the arrow")
                .at_column(column)
        }
        None => Diagnostic::error(format!("{} has no arrow", excerpt(text.trim()))).with_help(
            "a rule looks like `S -> a S b`; start a line with `|` to continue a rule, \
             or with `#` for a comment",
        ),
    }
}

fn operator_error(fault: &str, operator: char, column: usize) -> Diagnostic {
    Diagnostic::error(format!("`{operator}` {fault}"))
        .at_column(column)
        .with_help(format!("if it is an edge label, quote it: '{operator}'"))
}

fn too_deep(column: usize) -> Diagnostic {
    Diagnostic::error(format!("the body nests deeper than the limit of {NESTING} levels"))
        .at_column(column)
        .with_help(NAME_THE_PARTS)
}
