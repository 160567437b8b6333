//! Sets of configurations written `state<regex>`, such as `r<>` or `q<b .*> | r<(a | b)+ c?>`.

use certreach_model::pushdown::{Automaton, Edge, Node, Pop, System};

use super::tokens::{Token, Tokens};
use crate::{Diagnostic, Source, limits};

/// A regular expression over stack symbols.
enum Regex {
    One(Pop),
    /// Alternatives, each of them a sequence.
    Choice(Vec<Vec<Regex>>),
    Repeated {
        inner: Box<Regex>,
        optional: bool,
        many: bool,
    },
}

/// Reads a text that holds patterns and nothing else.
pub(super) fn read_patterns(
    source: &Source,
    text: &str,
    system: &mut System,
) -> Result<Automaton, Diagnostic> {
    let mut tokens = Tokens::new(source, text)?;
    let help = if tokens.next == Token::Punctuation('<') {
        "PDAAAL's `< [p, q], [A] [B, C]* >` is written `p<A (B | C)*> | q<A (B | C)*>` here"
    } else {
        "a pattern is `state<regex>`, such as `p<A (B | C)* .?> | q<>`"
    };
    let explain =
        |error: Diagnostic| if error.help().is_some() { error } else { error.with_help(help) };
    let automaton = parse(&mut tokens, system).map_err(explain)?;
    if tokens.next != Token::End {
        let found = crate::excerpt(tokens.rest_of_line());
        let error = tokens.error(format!("expected `|` between patterns, but found {found}"));
        return Err(explain(error));
    }
    Ok(automaton)
}

/// Parses patterns with `|` between them. Nodes are numbered in the order of the text.
pub(super) fn parse(tokens: &mut Tokens, system: &mut System) -> Result<Automaton, Diagnostic> {
    let mut automaton = Automaton::default();
    loop {
        let state = system.add_state(&tokens.opening()?);
        for sequence in parse_choice(tokens, system, 0)? {
            let start = add_node(&mut automaton);
            automaton.starts.push((state, start));
            let end = extend(&mut automaton, start, &sequence);
            automaton.accepting.push(end);
        }
        tokens.expect('>', "`>` after the stack")?;
        if !tokens.eat('|')? {
            return Ok(automaton);
        }
    }
}

fn parse_choice(
    tokens: &mut Tokens,
    system: &mut System,
    depth: usize,
) -> Result<Vec<Vec<Regex>>, Diagnostic> {
    if depth > limits::NESTING {
        return Err(tokens.error(format!("groups nest more than {} deep", limits::NESTING)));
    }
    let (mut alternatives, mut sequence) = (Vec::new(), Vec::new());
    loop {
        let atom = if let Some(name) = tokens.name()? {
            Regex::One(Pop::Symbol(system.add_symbol(&name)))
        } else if tokens.eat('.')? {
            Regex::One(Pop::Any)
        } else if tokens.eat('(')? {
            let group = Regex::Choice(parse_choice(tokens, system, depth + 1)?);
            tokens.expect(')', "`)`")?;
            group
        } else if let Token::Punctuation(mark @ ('*' | '+' | '?')) = tokens.next {
            let error = tokens.error(format!("`{mark}` has nothing before it to repeat"));
            return Err(error.with_help("`.` is any symbol, and `.*` is any stack"));
        } else {
            alternatives.push(std::mem::take(&mut sequence));
            if tokens.eat('|')? {
                continue;
            }
            return Ok(alternatives);
        };
        sequence.push(parse_repetition(tokens, atom)?);
    }
}

/// Any run of `*`, `+` and `?` comes to one of them.
fn parse_repetition(tokens: &mut Tokens, atom: Regex) -> Result<Regex, Diagnostic> {
    let (mut optional, mut many) = (false, false);
    while let Token::Punctuation(mark @ ('*' | '+' | '?')) = tokens.next {
        // A rule's `q<b *>` means any symbol under `b`, which is not what it would mean here.
        if mark == '*' && tokens.follows_space() {
            let error = tokens.error("`*` must touch what it repeats");
            return Err(error.with_help("`b*` is any number of b, and `b .*` is b over any stack"));
        }
        optional |= mark != '+';
        many |= mark != '?';
        tokens.advance()?;
    }
    Ok(if optional || many {
        Regex::Repeated { inner: Box::new(atom), optional, many }
    } else {
        atom
    })
}

fn add_node(automaton: &mut Automaton) -> Node {
    automaton.add_node(&automaton.nodes.len().to_string())
}

/// Appends `sequence` to a node that no edge leaves, and returns where it ends. A star loops on
/// such a node itself, so that the usual patterns need no ε-edge.
fn extend(automaton: &mut Automaton, mut node: Node, sequence: &[Regex]) -> Node {
    let mut has_loop = false;
    for regex in sequence {
        match regex {
            Regex::Repeated { inner, optional: true, many: true } if !has_loop => {
                connect(automaton, node, inner, node);
                has_loop = true;
            }
            _ => {
                let next = add_node(automaton);
                connect(automaton, node, regex, next);
                (node, has_loop) = (next, false);
            }
        }
    }
    node
}

/// Adds walks from `from` to `to` that spell `regex`, and whose inner nodes are all new.
fn connect(automaton: &mut Automaton, from: Node, regex: &Regex, to: Node) {
    let skip = Regex::One(Pop::Nothing);
    match regex {
        &Regex::One(pop) => automaton.edges.push(Edge { from, pop, to }),
        Regex::Choice(alternatives) => {
            for sequence in alternatives {
                let (last, before) = sequence.split_last().unwrap_or((&skip, &[]));
                let mut node = from;
                for regex in before {
                    let next = add_node(automaton);
                    connect(automaton, node, regex, next);
                    node = next;
                }
                connect(automaton, node, last, to);
            }
        }
        Regex::Repeated { inner, optional, many } => {
            if *optional {
                connect(automaton, from, &skip, to);
            }
            if *many {
                let (first, last) = (add_node(automaton), add_node(automaton));
                connect(automaton, first, inner, last);
                for (from, to) in [(from, first), (last, first), (last, to)] {
                    connect(automaton, from, &skip, to);
                }
            } else {
                connect(automaton, from, inner, to);
            }
        }
    }
}
