//! Joining the machines into one automaton with few states.
//!
//! Each state costs a node for each vertex. A minimal deterministic automaton is also canonical,
//! which is why different spellings of a grammar cost the same.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::machine::{Input, Letter, Machine, Move};
use crate::ids::{MachineId, StateId};

/// The moves that determinising one machine, or merging all states, may look at before it gives up.
const EFFORT: usize = 8_000_000;

const EMPTY_MOVE: Letter = Letter { input: Input::Nothing, keeps: true };

/// An automaton in which a state that calls does nothing else.
pub(super) struct Minimal {
    pub states: Vec<PlainState>,
    /// Where each machine starts, or `NONE` if nothing uses it.
    pub entries: Vec<StateId>,
    /// For each machine that is not made deterministic, what each of its states became.
    pub copies: HashMap<MachineId, Vec<StateId>>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct PlainState {
    pub accepting: bool,
    pub moves: Vec<(Letter, StateId)>,
}

pub(super) fn minimise(machines: &[Machine], roots: &[MachineId]) -> Minimal {
    let mut states: Vec<PlainState> = Vec::new();
    let mut entries = vec![StateId::NONE; machines.len()];
    let (mut wanted, mut copies) = (roots.to_vec(), HashMap::default());
    while let Some(id) = wanted.pop() {
        if entries[id] != StateId::NONE {
            continue;
        }
        let machine = &machines[id.position()];
        let offset = StateId::at(states.len());
        entries[id] = offset;
        let copy = || {
            let states = StateId::below(machine.states).map(|it| StateId(it.0 + offset.0));
            copies.insert(id, Vec::from_iter(states));
            as_it_is(machine)
        };
        for mut state in determinise(machine).unwrap_or_else(copy) {
            state.moves.iter_mut().for_each(|(_, to)| to.0 += offset.0);
            states.push(state);
        }
        wanted.extend(machine.moves.iter().filter_map(Move::callee));
    }
    isolate_calls(&mut states);
    let Some((merged, renamed)) = merge_equivalent(&states) else {
        return Minimal { states, entries, copies };
    };
    for entry in entries.iter_mut().filter(|entry| **entry != StateId::NONE) {
        *entry = renamed[*entry];
    }
    copies.values_mut().flatten().for_each(|state| *state = renamed[*state]);
    Minimal { states: merged, entries, copies }
}

/// The subset construction, unless it makes the machine much larger.
fn determinise(machine: &Machine) -> Option<Vec<PlainState>> {
    let outgoing = machine.outgoing();
    let moves =
        |state: StateId| outgoing.get(state.position()).iter().map(|&at| &machine.moves[at]);
    let mut effort = EFFORT + 256 * machine.moves.len();
    let mut seen = vec![0; machine.states];
    let mut closures = 0;
    // The states that empty moves reach from `stack`, and that read or accept.
    let mut closure = |mut stack: Vec<StateId>| {
        closures += 1;
        let mut subset = Vec::new();
        while let Some(state) = stack.pop() {
            if std::mem::replace(&mut seen[state], closures) != closures {
                effort = effort.checked_sub(1 + moves(state).len())?;
                stack.extend(moves(state).filter(|m| m.letter().is_none()).map(|m| m.to));
                if state == Machine::END || moves(state).any(|m| m.letter().is_some()) {
                    subset.push(state);
                }
            }
        }
        subset.sort_unstable();
        Some(subset)
    };

    let skip_empty = |state| machine.skip_empty(&outgoing, state, drop);
    let max_states = 16 + 2 * machine.letters();
    let mut subsets = vec![closure(vec![Machine::START])?];
    let mut by_subset = HashMap::from_iter([(subsets[0].clone(), StateId(0))]);
    let mut by_targets: HashMap<Vec<StateId>, StateId> = HashMap::default();
    let mut states = Vec::new();
    while let Some(subset) = subsets.get(states.len()) {
        let mut state = PlainState { accepting: subset.contains(&Machine::END), moves: Vec::new() };
        let mut targets: BTreeMap<Letter, Vec<StateId>> = BTreeMap::new();
        for m in subset.iter().flat_map(|&state| moves(state)) {
            m.letter()
                .into_iter()
                .for_each(|letter| targets.entry(letter).or_default().push(skip_empty(m.to)));
        }
        for (letter, targets) in targets {
            let to = match by_targets.get(&targets) {
                Some(&known) => known,
                None => *by_subset.entry(closure(targets.clone())?).or_insert_with_key(|subset| {
                    subsets.push(subset.clone());
                    StateId::at(subsets.len() - 1)
                }),
            };
            by_targets.insert(targets, to);
            state.moves.push((letter, to));
        }
        states.push(state);
        if subsets.len() > max_states {
            return None;
        }
    }
    Some(states)
}

fn as_it_is(machine: &Machine) -> Vec<PlainState> {
    let mut states = vec![PlainState::default(); machine.states];
    states[Machine::END].accepting = true;
    for m in &machine.moves {
        states[m.from].moves.push((m.letter().unwrap_or(EMPTY_MOVE), m.to));
    }
    states
}

/// Gives each call a state of its own, whose nodes will hold that call's summaries.
fn isolate_calls(states: &mut Vec<PlainState>) {
    for state in StateId::below(states.len()) {
        if !states[state].accepting && states[state].moves.len() == 1 {
            continue;
        }
        for at in 0..states[state].moves.len() {
            let call = states[state].moves[at];
            if matches!(call.0.input, Input::Call(_)) {
                states[state].moves[at] = (EMPTY_MOVE, StateId::at(states.len()));
                states.push(PlainState { accepting: false, moves: vec![call] });
            }
        }
    }
}

/// Moore's refinement: the merged states, and the new name of each old one.
fn merge_equivalent(states: &[PlainState]) -> Option<(Vec<PlainState>, Vec<StateId>)> {
    let size: usize = states.iter().map(|state| 8 + state.moves.len()).sum();
    let mut names = vec![StateId(0); states.len()];
    for _ in 0..(EFFORT / size).max(4) {
        let mut merged = Vec::new();
        let mut known = HashMap::default();
        let refined: Vec<StateId> = (states.iter())
            .map(|state| {
                let mut state = state.clone();
                state.moves.iter_mut().for_each(|(_, to)| *to = names[*to]);
                state.moves.sort_unstable();
                state.moves.dedup();
                *known.entry(state).or_insert_with_key(|state| {
                    merged.push(state.clone());
                    StateId::at(merged.len() - 1)
                })
            })
            .collect();
        if refined == names {
            return Some((merged, names));
        }
        names = refined;
    }
    None
}
