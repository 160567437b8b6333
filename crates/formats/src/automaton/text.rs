//! Machine files: `start`, `final`, and one transition a line.
//!
//! A slip gives a valid proof of "rejected", so these get a warning: a top that nothing pushes, a
//! final state that nothing enters, no move on `<`, and `AA` for `A A`.

use std::io::{self, BufWriter, Write};

use certreach_model::automaton::{BottomError, Direction, Letter, Machine, StackSymbol, State};
use foldhash::HashSet;

use super::tokens::{ARROWS, EMPTY_WORDS, Token, error_at, spell, split};
use crate::{Diagnostic, Source, closest, excerpt};

const FORM: &str = "write `state letter top -> state symbols move`, such as `q a Z0 -> q A Z0 R`";

enum Line<'a> {
    Blank,
    Start(Token<'a>),
    Final(Vec<Token<'a>>),
    /// The tokens, with the arrow fourth and a direction last.
    Transition(Vec<Token<'a>>, Letter, Direction),
}

pub(super) fn parse(source: &Source, text: &str) -> Result<Machine, Diagnostic> {
    let lines = || {
        (1..).zip(text.lines()).map(|(number, line)| {
            let parsed = parse_line(line);
            parsed
                .map(|parsed| (number, parsed))
                .map_err(|e| e.in_file(source.name()).at_line(number))
        })
    };
    let mut start = None;
    for line in lines() {
        if let (number, Line::Start(state)) = line?
            && let Some((first, _)) = start.replace((number, state))
        {
            let message = format!("line {first} has already given the start state");
            return Err(source.error(message).at_line(number));
        }
    }
    let (start_line, start) = start.ok_or_else(|| {
        source.error("the machine has no start state").with_help("add a line such as `start q0`")
    })?;

    let mut machine = Machine::new(&start.text);
    let (mut transition_lines, mut finals) = (Vec::new(), Vec::new());
    for line in lines() {
        match line? {
            (number, Line::Final(states)) => {
                states.iter().for_each(|state| machine.add_final(&state.text));
                finals.extend(states.into_iter().map(|state| (number, state)));
            }
            (number, Line::Transition(tokens, letter, direction)) => {
                let push: Vec<&str> =
                    tokens[5..tokens.len() - 1].iter().map(|t| &*t.text).collect();
                let head = (&*tokens[0].text, letter, &*tokens[2].text);
                machine.add_transition(head, (&tokens[4].text, &push, direction)).map_err(|e| {
                    source.error(e.to_string()).at_line(number).with_help(bottom_help(e))
                })?;
                transition_lines.push(number);
            }
            _ => {}
        }
    }
    warn_of_states(source, &machine, start_line, &finals);
    warn_of_symbols(source, &machine, &transition_lines);
    Ok(machine)
}

fn bottom_help(error: BottomError) -> &'static str {
    match error {
        BottomError::Popped => "put it back as the last symbol, as in `q a Z0 -> q A Z0 R`",
        _ => "only a move that reads `Z0` writes it, once, as its last symbol",
    }
}

fn parse_line(line: &str) -> Result<Line<'_>, Diagnostic> {
    let (mut tokens, has_comment) = split(line)?;
    let Some(first) = tokens.first() else { return Ok(Line::Blank) };
    let error = |token: &Token<'_>, message: String| error_at(line, token.offset, message);
    let arrow = tokens.iter().position(|token| token.is(&ARROWS));
    let Some(arrow) = arrow else {
        // `start # Z0 -> …` is a transition that a bare `#` has cut short.
        let cut = has_comment && tokens.len() == 1 && ARROWS.iter().any(|a| line.contains(a));
        return match tokens.len() {
            _ if cut => Err(error(first, "a bare `#` starts a comment".to_owned())
                .with_help("write the letter as `'#'`")),
            _ if first.is(&["final"]) => Ok(Line::Final(tokens.split_off(1))),
            2 if first.is(&["start"]) => Ok(Line::Start(tokens.remove(1))),
            _ if first.is(&["start"]) => Err(error(first, "`start` takes one state".to_owned())),
            _ => Err(error(first, "the line is not `start`, `final` or a transition".to_owned())
                .with_help(format!("{FORM}, with spaces round the arrow"))),
        };
    };
    if arrow != 3 {
        let message =
            format!("a state, a letter and a top stand before the arrow: 3 words, not {arrow}");
        return Err(error(&tokens[arrow], message).with_help(FORM));
    }
    if let Some(second) = tokens[4..].iter().find(|token| token.is(&ARROWS)) {
        return Err(error(second, "the transition has a second arrow".to_owned()).with_help(FORM));
    }
    if let Some(empty) = tokens.iter().find(|token| token.is(&EMPTY_WORDS)) {
        let message = format!("{} does not stand for the empty word here", excerpt(&empty.text));
        return Err(error(empty, message).with_help(
            "a move reads a letter and a top: use `S` to stay on the letter, and no symbols to pop",
        ));
    }
    let last = &tokens[tokens.len() - 1];
    let direction = match (tokens.len(), &*last.text) {
        (6.., "L") => Direction::Left,
        (6.., "S") => Direction::Stay,
        (6.., "R") => Direction::Right,
        _ => {
            let message = "a transition ends with its state, its symbols and the move L, S or R";
            let help = if has_comment { "a bare `#` starts a comment: write `'#'`" } else { FORM };
            return Err(error(last, message.to_owned()).with_help(help));
        }
    };
    let letter = match tokens[1].text.parse() {
        Ok('<') if !tokens[1].quoted => Letter::LeftEnd,
        Ok('>') if !tokens[1].quoted => Letter::RightEnd,
        Ok(letter) => Letter::Plain(letter),
        Err(_) => {
            let message =
                format!("a letter is one character, and {} is not", excerpt(&tokens[1].text));
            return Err(error(&tokens[1], message));
        }
    };
    Ok(Line::Transition(tokens, letter, direction))
}

/// A slip in a name would otherwise give a perfectly valid proof of "rejected".
fn warn_of_states(source: &Source, machine: &Machine, start: u64, finals: &[(u64, Token<'_>)]) {
    let mut first_moves = machine.transitions_from(machine.start(), StackSymbol::BOTTOM);
    if !first_moves.any(|(_, transition)| transition.letter == Letter::LeftEnd) {
        let warning = Diagnostic::warning("the start state has no move on `<` with `Z0` on top");
        source.warn(warning.at_line(start).with_help("the head starts on the left endmarker"));
    }
    if finals.is_empty() {
        let warning = Diagnostic::warning("the machine has no final state, so it accepts nothing");
        source.warn(warning.with_help("add a line such as `final done`"));
    }
    let name = |state: State| machine.states().name(state.0);
    let entered = || machine.transitions().iter().map(|transition| name(transition.to));
    let known: HashSet<&str> = entered().collect();
    if let Some((line, state)) = finals.iter().find(|(_, state)| !known.contains(&*state.text)) {
        let message = format!("no move enters the final state {}", excerpt(&state.text));
        source.warn(suggest(Diagnostic::warning(message).at_line(*line), &state.text, entered()));
    }
}

fn warn_of_symbols(source: &Source, machine: &Machine, lines: &[u64]) {
    let name = |symbol: &StackSymbol| machine.symbols().name(symbol.0);
    let transitions = machine.transitions();
    let pushes = transitions.iter().flat_map(|transition| {
        transition.push.iter().filter(|&&symbol| symbol != transition.top).map(name)
    });
    let pushes = pushes.chain([Machine::BOTTOM]);
    let pushed: HashSet<&str> = pushes.clone().collect();
    let tops = transitions.iter().map(|transition| name(&transition.top));
    if let Some((top, &line)) = tops.zip(lines).find(|(top, _)| !pushed.contains(top)) {
        let message = format!("this move needs {} on top, which nothing pushes", excerpt(top));
        let warning = Diagnostic::warning(message).at_line(line);
        let help = "the stack starts as `Z0`, and pushed symbols are separated by spaces";
        source.warn(suggest(warning.with_help(help), top, pushes));
    }
    let read: HashSet<&str> = transitions.iter().map(|transition| name(&transition.top)).collect();
    let is_glued = |symbol: &&str| {
        let is_read = |letter: char| read.contains(letter.encode_utf8(&mut [0; 4]));
        !read.contains(symbol) && !symbol.is_empty() && symbol.chars().all(is_read)
    };
    let glued = transitions.iter().zip(lines).find_map(|(transition, &line)| {
        transition.push.iter().map(name).find(is_glued).map(|symbol| (symbol, line))
    });
    if let Some((symbol, line)) = glued {
        let message = format!("{} is one stack symbol, which no move reads", excerpt(symbol));
        let warning = Diagnostic::warning(message).at_line(line);
        source.warn(warning.with_help("separate the pushed symbols by spaces"));
    }
}

fn suggest<'a>(
    warning: Diagnostic,
    word: &str,
    names: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    match closest(word, names) {
        Some(name) => warning.with_help(format!("did you mean {}?", excerpt(name))),
        None => warning,
    }
}

/// Writes a machine file. The output needs no buffer of its own, and is flushed.
pub fn write_machine(machine: &Machine, output: impl Write) -> io::Result<()> {
    let mut output = BufWriter::new(output);
    let state = |state: State| spell(machine.states().name(state.0));
    let symbol = |symbol: StackSymbol| spell(machine.symbols().name(symbol.0));
    write!(output, "start {}\nfinal", state(machine.start()))?;
    machine.finals().try_for_each(|name| write!(output, " {}", state(name)))?;
    writeln!(output)?;
    for transition in machine.transitions() {
        let (from, top, to) =
            (state(transition.from), symbol(transition.top), state(transition.to));
        write!(output, "{from} {} {top} -> {to}", transition.letter)?;
        transition.push.iter().try_for_each(|&pushed| write!(output, " {}", symbol(pushed)))?;
        output.write_all(match transition.direction {
            Direction::Left => b" L\n",
            Direction::Stay => b" S\n",
            Direction::Right => b" R\n",
        })?;
    }
    output.flush()
}
