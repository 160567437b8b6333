//! The tokens of one line of a grammar with arrows.

use certreach_model::{Body, Word};

use crate::Diagnostic;

const ARROWS: [&str; 4] = ["->", "→", "::=", "⟶"];
pub(crate) const OPERATORS: &[char] = &['(', ')', '|', '*', '+', '?', '^'];
/// Word processors replace straight quotes with the curly ones.
const QUOTES: [(char, char); 4] = [('\'', '\''), ('"', '"'), ('‘', '’'), ('“', '”')];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    Arrow,
    Operator(char),
    Bare(&'a str),
    Quoted(String),
}

/// Tokens, each with its column or 0.
pub(super) type Tokens<'a> = Vec<(Token<'a>, usize)>;

/// Whether a line has an arrow before any comment.
pub(super) fn has_arrow(line: &str) -> bool {
    let code = line.split_whitespace().take_while(|word| !word.starts_with('#'));
    code.into_iter().any(|word| ARROWS.iter().any(|arrow| word.contains(arrow)))
}

/// The tokens of `line`, and its comment, which may be empty.
pub(super) fn tokenize<'a>(
    line: &'a str,
    operators: &[char],
) -> Result<(Tokens<'a>, &'a str), Diagnostic> {
    let mut tokens = Vec::new();
    let (mut rest, mut column) = (line, 1);
    while let Some(first) = rest.chars().next().filter(|&first| first != '#') {
        let (token, length) = if first.is_whitespace() {
            (None, first.len_utf8())
        } else if let Some(arrow) = ARROWS.iter().find(|arrow| rest.starts_with(**arrow)) {
            (Some(Token::Arrow), arrow.len())
        } else if operators.contains(&first) {
            (Some(Token::Operator(first)), 1)
        } else if let Some(&(_, close)) = QUOTES.iter().find(|(open, _)| *open == first) {
            let (text, length) = quoted(rest, close).map_err(|error| error.at_column(column))?;
            (Some(typed(&rest[..length]).unwrap_or(Token::Quoted(text))), length)
        } else {
            let length = bracketed(rest).unwrap_or(0);
            let length = length + bare(&rest[length..], operators);
            (Some(Token::Bare(&rest[..length])), length)
        };
        tokens.extend(token.map(|token| (token, column)));
        column += rest[..length].chars().count();
        rest = &rest[length..];
    }
    Ok((tokens, rest))
}

/// Tokens that read as `body`, with no brackets round the whole or round an alternative.
pub(crate) fn tokens_of(body: &Body) -> Vec<Token<'_>> {
    fn grouped(body: &Body) -> Vec<Token<'_>> {
        match body {
            Body::Sequence(_) | Body::Choice(_) => {
                [vec![Token::Operator('(')], tokens_of(body), vec![Token::Operator(')')]].concat()
            }
            _ => tokens_of(body),
        }
    }
    let repeated = |inner, operator| [grouped(inner), vec![Token::Operator(operator)]].concat();
    match body {
        Body::Word(word) => spelt(word),
        Body::Sequence(parts) => parts.iter().flat_map(grouped).collect(),
        Body::Choice(options) if !options.is_empty() => {
            options.iter().map(tokens_of).collect::<Vec<_>>().join(&Token::Operator('|'))
        }
        Body::Star(inner) => repeated(inner, '*'),
        Body::Plus(inner) => repeated(inner, '+'),
        Body::Optional(inner) => repeated(inner, '?'),
        Body::Except(words) => {
            let options = Vec::from_iter(words.iter().map(spelt)).join(&Token::Operator('|'));
            ["!(".chars().map(Token::Operator).collect(), options, vec![Token::Operator(')')]]
                .concat()
        }
        // It has no spelling, so give a token that no body may hold.
        _ => vec![Token::Arrow],
    }
}

fn spelt(word: &Word) -> Vec<Token<'_>> {
    let token =
        if word.quoted { Token::Quoted(word.text.clone()) } else { Token::Bare(&word.text) };
    word.reversed.then_some(Token::Operator('^')).into_iter().chain([token]).collect()
}

/// pyformlang writes `"TER:John"` and `"VAR:d"` where the letter case would mislead it.
fn typed(quoted: &str) -> Option<Token<'_>> {
    let (kind, name) = quoted.strip_prefix('"')?.strip_suffix('"')?.split_once(':')?;
    match kind {
        _ if name.is_empty() => None,
        "TER" => Some(Token::Quoted(name.to_owned())),
        "VAR" => Some(Token::Bare(name)),
        _ => None,
    }
}

/// The length of the symbol that `text` starts with.
fn bare(text: &str, operators: &[char]) -> usize {
    let ends = |&(at, c): &(usize, char)| {
        c.is_whitespace()
            || operators.contains(&c)
            || ARROWS.iter().any(|arrow| text[at..].starts_with(arrow))
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

/// The length of a leading `<scheme:…>`. An IRI may hold characters that are operators elsewhere.
fn bracketed(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('<')?;
    let end = inner.find(|c: char| c.is_whitespace() || matches!(c, '<' | '>' | '|'))?;
    (inner[end..].starts_with('>') && inner[..end].contains(':')).then_some(end + 2)
}

/// The content and the length of the quoted text that `text` starts with. A doubled closing
/// quote stands for one.
fn quoted(text: &str, close: char) -> Result<(String, usize), Diagnostic> {
    let mut content = String::new();
    let mut characters = text.char_indices().skip(1).peekable();
    while let Some((at, c)) = characters.next() {
        if c != close || characters.next_if(|&(_, next)| next == close).is_some() {
            content.push(c);
        } else if content.is_empty() {
            let error = Diagnostic::error("the quotes hold nothing");
            return Err(error.with_help("the empty word is `eps`"));
        } else if characters.peek().is_some_and(|&(_, next)| next == '_') {
            let error = Diagnostic::error("a quoted terminal takes no suffix and no index");
            return Err(error.with_help("put the whole label inside the quotes"));
        } else {
            return Ok((content, at + c.len_utf8()));
        }
    }
    Err(Diagnostic::error("the quote is never closed")
        .with_help("a quote as a terminal goes inside the other kind: \"'\" or '\"'"))
}
