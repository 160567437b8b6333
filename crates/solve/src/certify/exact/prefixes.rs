//! What a machine may have read on its way to some of its states.
//!
//! For a set of states with the forms `f`, the *prefix* `P` is the greatest relation with `P f ⊆ θ`
//! for each, where the machine spells `θ`. If a letter `x` leads from one set to each state of another,
//! then `P x ⊆ P′`.

use certreach_model::exact::Bound;
use certreach_model::{Lists, Symbol};
use foldhash::HashMap;

use super::lemmas::{Derivation, Lemmas, Word};
use crate::ids::{MachineId, StateId};
use crate::rewrite::{Input, Letter, Machine};

/// States, each with the moves that lead to it from a state of an earlier set, last move first.
pub(super) type Arrivals = Vec<(StateId, Vec<usize>)>;

/// The prefixes of one machine.
pub(super) struct Prefixes<'a> {
    machines: &'a [Machine],
    pub machine: &'a Machine,
    pub outgoing: Lists<usize>,
    /// `None` for a state that never accepts.
    forms: Vec<Option<Word>>,
    by_states: HashMap<Vec<StateId>, Symbol>,
    /// The states of each prefix, in the order of its bounds.
    states: HashMap<Symbol, Vec<StateId>>,
}

/// The states that empty moves reach from those of a prefix.
pub(super) struct Closure {
    /// The move into each, but for the prefix's own.
    ways: HashMap<StateId, Option<usize>>,
    reading: HashMap<Letter, Vec<usize>>,
}

impl<'a> Prefixes<'a> {
    pub fn new(machines: &'a [Machine], id: MachineId, lemmas: &mut Lemmas) -> Self {
        let (machine, (by_states, states)) = (&machines[id.position()], Default::default());
        let (outgoing, forms) = (machine.outgoing(), vec![None; machine.states]);
        let mut prefixes = Self { machines, machine, outgoing, forms, by_states, states };
        prefixes.forms[Machine::END] = Some(Vec::new());
        let (incoming, mut stack) = (machine.incoming(), vec![Machine::END]);
        while let Some(state) = stack.pop() {
            for &at in incoming.get(state.position()) {
                let from = machine.moves[at].from;
                if prefixes.forms[from].is_none() {
                    let mut word = prefixes.letter(machine.moves[at].letter(), lemmas);
                    word.extend(prefixes.forms[state].iter().flatten());
                    lemmas.rewrite(&machine.moves[at].reason, &mut word, 0, &mut Vec::new());
                    prefixes.forms[from] = Some(word);
                    stack.push(from);
                }
            }
        }
        prefixes
    }

    /// The symbols that a move reads.
    pub fn letter(&self, letter: Option<Letter>, lemmas: &Lemmas) -> Word {
        match letter.map(|letter| letter.input) {
            Some(Input::Terminal(terminal)) => lemmas.word(&[terminal]),
            Some(Input::Call(callee)) => lemmas.word(&self.machines[callee.position()].spells),
            Some(Input::Nothing) | None => Vec::new(),
        }
    }

    pub fn states(&self, prefix: Symbol) -> &[StateId] {
        &self.states[&prefix]
    }

    /// The prefix of the start, and the lemma that it has the empty word.
    pub fn start(&mut self, lemmas: &mut Lemmas) -> (Symbol, u32) {
        let prefix = self.of(&mut vec![(Machine::START, Vec::new())], lemmas);
        (prefix, lemmas.fit(Vec::new(), prefix, &vec![Vec::new(); self.states(prefix).len()]))
    }

    /// The prefix `P′` of the `arrivals` by `letter` from the prefix `P`, and the lemma `P x ⊆ P′`.
    pub fn follow(
        &mut self,
        prefix: Symbol,
        letter: Option<Letter>,
        mut arrivals: Arrivals,
        lemmas: &mut Lemmas,
    ) -> (Symbol, u32) {
        let next = self.of(&mut arrivals, lemmas);
        let word = [vec![prefix], self.letter(letter, lemmas)].concat();
        let back = |(state, moves): &(StateId, Vec<usize>)| self.back(&word, *state, moves, lemmas);
        let derivations: Vec<Derivation> = arrivals.iter().map(back).collect();
        (next, lemmas.fit(word, next, &derivations))
    }

    /// The lemma `P ⊆ θ`, for a prefix whose `closure` has the end.
    pub fn accept(&self, prefix: Symbol, closure: &Closure, lemmas: &mut Lemmas) -> u32 {
        let moves = Vec::from_iter(self.way(closure, Machine::END));
        let derivation = self.back(&[prefix], Machine::END, &moves, lemmas);
        lemmas.conclude(vec![prefix], &derivation)
    }

    /// From `P x f` to `θ`, where `moves` read `x` and lead to the `state` with the form `f`.
    fn back(
        &self,
        read: &[Symbol],
        state: StateId,
        moves: &[usize],
        lemmas: &mut Lemmas,
    ) -> Derivation {
        let mut word = [read, self.forms[state].as_deref().unwrap_or_default()].concat();
        let (mut steps, mut start, mut source) = (Vec::new(), read.len(), state);
        for m in moves.iter().map(|&at| &self.machine.moves[at]) {
            start = if m.letter().is_some() { 1 } else { start };
            lemmas.rewrite(&m.reason, &mut word, start, &mut steps);
            source = m.from;
        }
        let bound = self.states(read[0]).binary_search(&source).expect("the moves start there");
        steps.push((lemmas.bound(read[0], bound), 0));
        steps
    }

    /// Sorts the `arrivals`, drops those that need no bound, and gives their prefix.
    fn of(&mut self, arrivals: &mut Arrivals, lemmas: &mut Lemmas) -> Symbol {
        arrivals.retain(|arrival| self.forms[arrival.0].is_some());
        arrivals.sort_by_key(|arrival| arrival.0);
        arrivals.dedup_by_key(|arrival| arrival.0);
        let states = arrivals.iter().map(|arrival| arrival.0).collect();
        *self.by_states.entry(states).or_insert_with_key(|states| {
            let within = lemmas.word(&self.machine.spells);
            let forms = states.iter().filter_map(|&state| self.forms[state].clone());
            let bound = |after| Bound { before: Vec::new(), after, within: within.clone() };
            let prefix = lemmas.define(forms.map(bound).collect());
            self.states.insert(prefix, states.clone());
            prefix
        })
    }

    pub fn closure(&self, prefix: Symbol) -> Closure {
        let mut stack = self.states(prefix).to_vec();
        let ways = stack.iter().map(|&state| (state, None)).collect();
        let mut closure = Closure { ways, reading: HashMap::default() };
        while let Some(state) = stack.pop() {
            for &at in self.outgoing.get(state.position()) {
                let m = &self.machine.moves[at];
                match m.letter() {
                    Some(letter) => closure.reading.entry(letter).or_default().push(at),
                    None => drop(closure.ways.entry(m.to).or_insert_with(|| {
                        stack.push(m.to);
                        Some(at)
                    })),
                }
            }
        }
        closure
    }

    /// Every state that `letter` leads to from a `closure`.
    pub fn arrivals(&self, closure: &Closure, letter: Letter) -> Arrivals {
        let arrive = |&at: &usize| {
            let (m, mut moves) = (&self.machine.moves[at], vec![at]);
            let state = self.machine.skip_empty(&self.outgoing, m.to, |it| moves.insert(0, it));
            moves.extend(self.way(closure, m.from));
            (state, moves)
        };
        closure.reading.get(&letter).into_iter().flatten().map(arrive).collect()
    }

    /// The empty moves to a state of a closure, last first.
    fn way(&self, closure: &Closure, state: StateId) -> impl Iterator<Item = usize> {
        let before = |&at: &usize| closure.ways[&self.machine.moves[at].from];
        std::iter::successors(closure.ways[&state], before)
    }
}
