//! From JFLAP's pushdown automata to ours.
//!
//! JFLAP's stack, which starts as `Z`, lies on top of `Z0`. A transition that reads no letter, or
//! pops nothing, becomes one transition for each letter or top. One that reads or pops several
//! becomes a chain through new states.
//!
//! The states `start`, `drain` (which clears the stack) and such as `q1~5` (in a chain) are added.

use std::collections::BTreeSet;

use certreach_model::Names;
use certreach_model::automaton::{Direction, Letter, Machine};

use super::jflap_xml::{Drawing, DrawnTransition};
use crate::{Diagnostic, Source, excerpt};

/// The most transitions and pushed symbols, together, that a JFLAP file may expand to.
const MOST_EXPANSION: usize = 1 << 24;
const MOST_WARNINGS: usize = 5;
const FIRST_SYMBOL: &str = "Z";

/// How a JFLAP machine accepts, once it has read the whole word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Acceptance {
    /// In a final state, whatever is on the stack.
    FinalState,
    /// With an empty stack, in any state.
    EmptyStack,
}

pub(super) fn translate(
    source: &Source,
    drawing: &Drawing,
    acceptance: Option<Acceptance>,
) -> Result<Machine, Diagnostic> {
    let acceptance = acceptance.unwrap_or(Acceptance::FinalState);
    let transitions = drawing.transitions.iter();
    let letters: BTreeSet<char> = transitions.clone().flat_map(|t| t.read.chars()).collect();
    let pushed = transitions.flat_map(|t| characters(&t.push));
    let symbols: BTreeSet<&str> = pushed.chain([FIRST_SYMBOL]).collect();
    warn(source, drawing, acceptance, &symbols);

    let mut taken = Names::default();
    let states: Vec<String> = drawing.states.iter().map(|s| fresh(&mut taken, &s.name)).collect();
    let start = fresh(&mut taken, "start");
    let mut builder = Builder {
        machine: Machine::new(&start),
        letters: letters.into_iter().map(Letter::Plain).chain([Letter::RightEnd]).collect(),
        tops: symbols.into_iter().chain([Machine::BOTTOM]).collect(),
        room: MOST_EXPANSION,
    };
    let too_large = || source.error("the machine has too many letters and stack symbols to expand");
    let first = (&*states[drawing.start], &[FIRST_SYMBOL][..], Direction::Right);
    builder
        .add((&start, Some(Letter::LeftEnd), Some(Machine::BOTTOM)), first, true)
        .ok_or_else(too_large)?;
    for transition in &drawing.transitions {
        builder.add_chain(transition, &states, &mut taken).ok_or_else(too_large)?;
    }

    let drain = fresh(&mut taken, "drain");
    let accepting = drawing.states.iter().zip(&states);
    match acceptance {
        Acceptance::EmptyStack => states.iter().for_each(|state| builder.machine.add_final(state)),
        Acceptance::FinalState => {
            let finals = accepting.filter(|(drawn, _)| drawn.is_final).map(|(_, state)| state);
            for state in finals.chain([&drain]) {
                builder.machine.add_final(state);
                for top in builder.tops.clone().into_iter().filter(|&top| top != Machine::BOTTOM) {
                    let head = (&**state, Some(Letter::RightEnd), Some(top));
                    builder
                        .add(head, (&drain, &[], Direction::Stay), false)
                        .ok_or_else(too_large)?;
                }
            }
        }
    }
    Ok(builder.machine)
}

struct Builder<'a> {
    machine: Machine,
    letters: Vec<Letter>,
    tops: Vec<&'a str>,
    room: usize,
}

impl Builder<'_> {
    /// Each link reads one letter and pops one symbol, while there are any. The last one pushes.
    fn add_chain(
        &mut self,
        transition: &DrawnTransition,
        states: &[String],
        taken: &mut Names,
    ) -> Option<()> {
        let DrawnTransition { from, to, read, pop, push, .. } = transition;
        let push: Vec<&str> = characters(push).collect();
        let (mut letters, mut tops) = (read.chars().peekable(), characters(pop).peekable());
        let mut state = states[*from].clone();
        loop {
            let (letter, top) = (letters.next().map(Letter::Plain), tops.next());
            let direction = if letter.is_some() { Direction::Right } else { Direction::Stay };
            let head = (&*state, letter, top);
            if letters.peek().is_none() && tops.peek().is_none() {
                return self.add(head, (&states[*to], &push, direction), top.is_none());
            }
            let next = fresh(taken, &format!("{}~{}", states[*from], taken.len()));
            self.add(head, (&next, &[], direction), top.is_none())?;
            state = next;
        }
    }

    /// Adds a transition for `letter` and `top`, where `None` stands for each. Fails when the
    /// machine grows too large.
    fn add(
        &mut self,
        (from, letter, top): (&str, Option<Letter>, Option<&str>),
        (to, push, direction): (&str, &[&str], Direction),
        keeps_top: bool,
    ) -> Option<()> {
        let tops = if top.is_some() { top.as_slice() } else { &self.tops };
        for &letter in if letter.is_some() { letter.as_slice() } else { &self.letters } {
            for &top in tops {
                self.room = self.room.checked_sub(1 + push.len())?;
                let push = [push, keeps_top.then_some(top).as_slice()].concat();
                let added =
                    self.machine.add_transition((from, letter, top), (to, &push, direction));
                added.expect("a symbol of one character is not the bottom");
            }
        }
        Some(())
    }
}

fn characters(word: &str) -> impl Iterator<Item = &str> {
    word.split_inclusive(|_| true)
}

/// `name` or, if it is taken, `name` with a number.
fn fresh(taken: &mut Names, name: &str) -> String {
    let mut name = name.to_owned();
    while taken.find(&name).is_some() {
        name = format!("{name}~{}", taken.len());
    }
    taken.intern(&name);
    name
}

fn warn(source: &Source, drawing: &Drawing, acceptance: Acceptance, pushed: &BTreeSet<&str>) {
    if acceptance == Acceptance::FinalState && !drawing.states.iter().any(|state| state.is_final) {
        let warning = Diagnostic::warning("the machine has no final state, so it accepts nothing");
        source.warn(warning.with_help("if it accepts by empty stack, pass --accept empty-stack"));
    }
    // A symbol is on the stack only if a transition that does not need it there pushes it.
    let introduced = |symbol: &str| {
        let introduces = |t: &DrawnTransition| t.push.contains(symbol) && !t.pop.contains(symbol);
        symbol == FIRST_SYMBOL
            || pushed.contains(symbol) && drawing.transitions.iter().any(introduces)
    };
    let mut seen = BTreeSet::new();
    let popped =
        drawing.transitions.iter().flat_map(|t| characters(&t.pop).map(|top| (top, t.line)));
    let missing = popped.filter(|&(top, _)| seen.insert(top) && !introduced(top));
    for (top, line) in missing.take(MOST_WARNINGS) {
        let message = format!("this transition pops {}, which nothing pushes", excerpt(top));
        let warning = Diagnostic::warning(message).at_line(line);
        source.warn(warning.with_help("JFLAP's stack starts as a capital `Z`"));
    }
    let spells_empty = |t: &&DrawnTransition| {
        [&t.read, &t.pop, &t.push].iter().any(|word| matches!(word.as_str(), "ε" | "λ"))
    };
    if let Some(transition) = drawing.transitions.iter().find(spells_empty) {
        let warning = Diagnostic::warning("a typed `ε` or `λ` is a symbol like any other");
        source.warn(warning.at_line(transition.line).with_help("leave the field empty instead"));
    }
    let is_padded = |word: &&String| word.trim() != *word && !word.trim().is_empty();
    let has_padding = |t: &&DrawnTransition| [&t.read, &t.pop, &t.push].iter().any(is_padded);
    if let Some(transition) = drawing.transitions.iter().find(has_padding) {
        let warning = Diagnostic::warning("a space in a field is a symbol like any other");
        source.warn(warning.at_line(transition.line).with_help("remove it, unless it is meant"));
    }
}
