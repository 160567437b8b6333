//! The automaton as the engine reads it.

use certreach_model::{Lists, PlainGrammar, Symbol, narrow};
use foldhash::HashMap;

use super::machine::{Input, Letter, Machine};
use super::minimise::{Minimal, PlainState};
use crate::ids::{MachineId, StateId};
use crate::product::signature;

/// The states of all machines. A call starts at its callee's entry, and returns from any accepting
/// state that it reaches.
pub(crate) struct Automaton {
    pub states: Vec<State>,
    pub entries: Vec<StateId>,
    /// For each machine that is not made deterministic, what each of its states became.
    pub copies: HashMap<MachineId, Vec<StateId>>,
    /// For each terminal, the filters that have a step on it and that a call returns to, each with
    /// whether that call brings an index which the step must have.
    pub filters_of: Lists<(StateId, bool)>,
}

#[derive(Default)]
pub(crate) struct State {
    pub accepting: bool,
    /// Sorted by terminal.
    pub steps: Vec<Step>,
    /// The [`signature`] of their terminals.
    pub signature: u32,
    /// Moves that stay at the vertex, each with whether it keeps the index.
    pub jumps: Vec<(StateId, bool)>,
    /// If the state calls, it does nothing else.
    pub call: Option<Call>,
    /// Whether a call may return from here at any vertex, and not only where a filter has a step.
    pub returns_anywhere: bool,
    /// Whether it is one of the filters in [`Automaton::filters_of`].
    pub is_return: bool,
}

/// A move along an edge.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub terminal: Symbol,
    /// Whether the edge must agree with the index.
    pub indexed: bool,
    pub keeps: bool,
    pub to: StateId,
    /// Its position among the steps of its state.
    pub number: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub callee: MachineId,
    pub entry: StateId,
    /// Whether the callee takes the index and hands one back.
    pub indexed: bool,
    pub keeps: bool,
    /// Where the caller goes on.
    pub then: StateId,
}

impl State {
    /// A filter can only go on along an edge, so a call that returns to it matters only at the
    /// vertices that have such an edge. This is what makes `call_i S ret_i` cheap.
    pub fn is_filter(&self) -> bool {
        !self.accepting && self.jumps.is_empty() && self.call.is_none()
    }

    /// The states that follow in the same machine.
    fn successors(&self) -> impl Iterator<Item = StateId> {
        let steps = self.steps.iter().map(|step| step.to);
        steps.chain(self.jumps.iter().map(|&(to, _)| to)).chain(self.call.map(|call| call.then))
    }
}

impl Call {
    pub fn letter(&self) -> Letter {
        Letter { input: Input::Call(self.callee), keeps: self.keeps }
    }
}

impl Automaton {
    pub(super) fn new(grammar: &PlainGrammar, machines: &[Machine], minimal: Minimal) -> Self {
        let Minimal { states, entries, copies } = minimal;
        let convert = |plain: PlainState| {
            let mut state = State { accepting: plain.accepting, ..State::default() };
            for (Letter { input, keeps }, to) in plain.moves {
                match input {
                    Input::Nothing => state.jumps.push((to, keeps)),
                    Input::Terminal(terminal) => {
                        let indexed = grammar.symbol(terminal).indexed;
                        state.steps.push(Step { terminal, indexed, keeps, to, number: 0 });
                    }
                    Input::Call(callee) => {
                        let (entry, indexed) =
                            (entries[callee], machines[callee.position()].indexed);
                        state.call = Some(Call { callee, entry, indexed, keeps, then: to });
                    }
                }
            }
            state.steps.sort_by_key(|step| step.terminal);
            state.steps.iter_mut().enumerate().for_each(|(at, step)| step.number = narrow(at));
            state.signature = signature(state.steps.iter().map(|step| step.terminal));
            state
        };
        let mut states: Vec<State> = states.into_iter().map(convert).collect();

        let calls = states.iter().filter_map(|state| state.call);
        let unfiltered = calls.filter(|call| call.indexed || !states[call.then].is_filter());
        let mut stack: Vec<StateId> = unfiltered.map(|call| call.entry).collect();
        while let Some(state) = stack.pop() {
            if !std::mem::replace(&mut states[state].returns_anywhere, true) {
                stack.extend(states[state].successors());
            }
        }
        let unbound = may_lack_index(&states, &entries);
        let mut filters = Vec::new();
        for (state, call) in states.iter().enumerate().filter_map(|(at, it)| Some((at, it.call?))) {
            let then = &states[call.then];
            if !call.indexed && then.is_filter() {
                let by_index = call.keeps && then.steps.iter().all(|step| step.indexed);
                filters.extend(by_index.then_some((call.then, true)));
                filters.extend((!by_index || unbound[state]).then_some((call.then, false)));
            }
        }
        filters.sort_unstable();
        filters.dedup();
        filters.iter().for_each(|&(filter, _)| states[filter].is_return = true);
        let steps = filters.iter().flat_map(|&filter| {
            states[filter.0].steps.iter().map(move |step| (step.terminal.position(), filter))
        });
        let filters_of = Lists::grouped(grammar.symbols().len(), steps);
        Self { states, entries, copies, filters_of }
    }
}

/// Whether each state can be entered in some way that does not choose an index.
fn may_lack_index(states: &[State], entries: &[StateId]) -> Vec<bool> {
    let mut lacks = vec![false; states.len()];
    entries.iter().filter(|&&it| it != StateId::NONE).for_each(|&entry| lacks[entry] = true);
    for state in states {
        state.steps.iter().for_each(|step| lacks[step.to] |= !(step.indexed && step.keeps));
        state.jumps.iter().for_each(|&(to, _)| lacks[to] = true);
        state.call.iter().for_each(|call| lacks[call.then] = true);
    }
    lacks
}
