//! From 2NPDA recognition to PDA emptiness, to Dyck-2 reachability, and back.
//!
//! - To a PDA: the state `q@i` plays `q` at position `i`, while the head stays on `<`. The language
//!   is {ε} or empty.
//! - To Dyck-2: a stack symbol is a binary number of at least one digit, `(` for 0 and `[` for 1. A
//!   transition is a path that pops its top and pushes its symbols, bottom first. A vertex is a state
//!   with the letter under the head, so a cell that is read twice holds one letter. A step that
//!   changes nothing is `(` `)`.
//! - To a word: `s,t`, then `;u,vℓ` for each edge, with vertices in binary. `dyck2-walker` keeps the
//!   current vertex above the unmatched brackets. It guesses an edge, pops the vertex against `u`,
//!   applies `ℓ` and pushes `v`.

use std::fmt::Write;

use certreach_model::automaton::{
    Cell, Direction, Letter, Machine, Point, Question, StackSymbol, State, TwoWayError,
};
use certreach_model::{Budget, Graph, Limit, Query};
use foldhash::{HashMap, HashSet};

use crate::automaton::brackets::{Bracket, BracketGraph, Code};
use crate::automaton::surfaces::Surfaces;

/// A one-way machine whose language is `{ε}` if `machine` accepts `word`, and empty otherwise.
///
/// It stays on the left endmarker while its state `q@i` plays `machine` in state `q` at position
/// `i`. Only the moves that are found by exploring from the start are kept.
pub fn two_way_to_pda(machine: &Machine, word: &str, budget: &Budget) -> Result<Machine, Limit> {
    const ACCEPT: &str = "accept";
    let question = Question::acceptance(machine, word);
    let (surfaces, _) = Surfaces::explore(&question, budget)?;
    let name = |Point { state, cell }| match cell {
        Cell::At(position) => format!("{}@{position}", machine.states().name(state.0)),
        Cell::On(_) | Cell::Unread => unreachable!("the head is on a given word"),
    };
    let symbol = |symbol: &StackSymbol| machine.symbols().name(symbol.0);
    let mut product = Machine::new(&name(question.start().point));
    product.add_final(ACCEPT);
    for surface in surfaces.iter() {
        budget.check()?;
        let from = name(surface.point);
        let mut add = |to: &str, push: &[&str], direction| {
            let head = (from.as_str(), Letter::LeftEnd, symbol(&surface.top));
            product.add_transition(head, (to, push, direction)).expect("the stack is the same");
        };
        for (_, transition, next) in question.moves(surface) {
            let push: Vec<&str> = transition.push.iter().map(symbol).collect();
            add(&name(next), &push, Direction::Stay);
        }
        if question.is_accepting(surface) {
            add(ACCEPT, &[Machine::BOTTOM], Direction::Right);
        }
    }
    Ok(product)
}

/// A graph with a Dyck-2 walk from `s` to `t` exactly when the one-way `machine` accepts a word.
///
/// A vertex is a state with the letter under the head, or with a cell that is still unread.
pub fn pda_to_dyck2(machine: &Machine) -> Result<Graph, TwoWayError> {
    let question = Question::emptiness(machine)?;
    let code = Code::of_stack(machine);
    let mut graph = BracketGraph::new();
    let mut vertices = HashMap::default();
    let mut vertex = |graph: &mut BracketGraph, state, cell| {
        *vertices.entry(Point { state, cell }).or_insert_with(|| graph.add_vertex())
    };
    let start = vertex(&mut graph, machine.start(), Cell::On(Letter::LeftEnd));
    graph.add_path(BracketGraph::SOURCE, code.push_bottom(), start);

    let mut arrives_unread = HashSet::default();
    let mut reads: Vec<(State, Letter)> = Vec::new();
    for transition in machine.transitions() {
        let cell = Cell::On(transition.letter);
        let Some(next) = question.cell_after(cell, transition) else { continue };
        let source = vertex(&mut graph, transition.from, cell);
        let target = vertex(&mut graph, transition.to, next);
        graph.add_path(source, code.replace_top(transition), target);
        reads.push((transition.from, transition.letter));
        arrives_unread.extend((next == Cell::Unread).then_some(transition.to));
    }
    for state in machine.finals() {
        let source = vertex(&mut graph, state, Cell::On(Letter::RightEnd));
        graph.add_path(source, code.pop_bottom(), BracketGraph::TARGET);
        reads.push((state, Letter::RightEnd));
    }
    reads.sort_unstable();
    reads.dedup();
    for (state, letter) in reads {
        if letter != Letter::LeftEnd && arrives_unread.contains(&state) {
            let unread = vertex(&mut graph, state, Cell::Unread);
            let guessed = vertex(&mut graph, state, Cell::On(letter));
            graph.add_path(unread, [], guessed);
        }
    }
    Ok(graph.finish())
}

/// An edge of a Dyck-2 instance has some other label.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the edge from {from:?} to {to:?} has the label {label:?}, and not one of ( ) [ ]")]
pub struct NotABracket {
    from: String,
    to: String,
    label: String,
}

/// A word that `dyck2-walker` accepts exactly when `graph` has a Dyck-2 walk that answers `query`.
///
/// It is `s,t`, then `;u,vℓ` for each edge, with the vertices numbered in binary.
pub fn dyck2_to_2npda(graph: &Graph, query: Query) -> Result<String, NotABracket> {
    let mut word = format!("{:b},{:b}", query.source.0, query.target.0);
    for edge in graph.edges() {
        let (label, _) = graph.label(edge.label);
        if Bracket::parse(label).is_none() {
            let (from, to) = (graph.name(edge.source).into(), graph.name(edge.target).into());
            return Err(NotABracket { from, to, label: label.to_owned() });
        }
        write!(word, ";{:b},{:b}{label}", edge.source.0, edge.target.0)
            .expect("a string takes any text");
    }
    Ok(word)
}
