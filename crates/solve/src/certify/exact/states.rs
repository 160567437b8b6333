//! The automaton as symbols and lemmas: the proof that it accepts only the user's words.
//!
//! A state's symbol `H` is the greatest relation with `P H ⊆ θ`, for each prefix `P` with which a
//! machine that spells `θ` can be in that state. A move on `x` gives `P x H′ ⊆ P′ H′ ⊆ θ` for each of
//! those, and so `x H′ ⊆ H`.

use certreach_model::Symbol;
use certreach_model::exact::Bound;
use foldhash::HashMap;

use super::lemmas::{Derivation, Lemmas, Word};
use super::prefixes::{Closure, Prefixes};
use crate::ids::{MachineId, StateId};
use crate::rewrite::{Input, Letter, Rewritten};

/// A state of the automaton, and whether it has an index.
pub(super) type Mode = (StateId, bool);

/// The symbol of a [`Mode`], and the lemmas of its moves.
#[derive(Clone, Default)]
pub(super) struct Proved {
    pub symbol: Symbol,
    /// One for each step; then for each jump, or for the call or the choice of its index.
    pub moves: Vec<u32>,
    /// That it has the empty word, if it accepts.
    pub accepts: u32,
}

pub(super) struct States {
    /// Two for each state.
    proved: Vec<Proved>,
    /// The start machine's entry lies within the start symbol.
    pub start: u32,
}

/// One way to be in a mode.
struct View {
    machine: MachineId,
    prefix: Symbol,
    /// For each move: the lemma `P x ⊆ P′` unless `P` stays, and the next view's position.
    moves: Vec<(Option<u32>, usize)>,
    accepts: Option<u32>,
}

struct Search<'a, 'g> {
    rewritten: &'a Rewritten,
    lemmas: &'a mut Lemmas<'g>,
    views: Vec<Vec<View>>,
    positions: HashMap<(Mode, Symbol), usize>,
    /// For each machine, the position of its entry's view, and the lemma `ε ⊆ P`.
    entries: HashMap<MachineId, (usize, u32)>,
    callees: Vec<MachineId>,
}

fn slot((state, bound): Mode) -> usize {
    2 * state.position() + usize::from(bound)
}

/// What each move of a mode reads, and where it leads.
fn moves(rewritten: &Rewritten, (id, bound): Mode) -> Vec<(Option<Letter>, Mode)> {
    let state = &rewritten.automaton.states[id];
    let steps = state.steps.iter().map(|step| {
        let letter = Letter { input: Input::Terminal(step.terminal), keeps: step.keeps };
        (Some(letter), (step.to, step.keeps))
    });
    let call = state.call.map(|call| match call.indexed && !bound {
        true => (None, (id, true)),
        false => (Some(call.letter()), (call.then, call.keeps)),
    });
    steps.chain(state.jumps.iter().map(|&(to, _)| (None, (to, bound)))).chain(call).collect()
}

fn entry(rewritten: &Rewritten, machine: MachineId) -> Mode {
    (rewritten.automaton.entries[machine], rewritten.machines[machine].indexed)
}

impl States {
    pub fn new(rewritten: &Rewritten, lemmas: &mut Lemmas) -> Self {
        let views = (0..2 * rewritten.automaton.states.len()).map(|_| Vec::new()).collect();
        let ((positions, entries), callees) = (Default::default(), vec![rewritten.start]);
        let mut search = Search { rewritten, lemmas, views, positions, entries, callees };
        while let Some(machine) = search.callees.pop() {
            if !search.entries.contains_key(&machine) {
                search.explore(machine);
            }
        }
        search.prove()
    }

    #[inline]
    pub fn of(&self, mode: Mode) -> &Proved {
        &self.proved[slot(mode)]
    }
}

impl Search<'_, '_> {
    /// Finds the views of a machine.
    fn explore(&mut self, machine: MachineId) {
        let (rewritten, mut pending) = (self.rewritten, Vec::new());
        let mut prefixes = Prefixes::new(&rewritten.machines, machine, self.lemmas);
        let (prefix, is_empty) = prefixes.start(self.lemmas);
        let first = self.view(machine, entry(rewritten, machine), prefix, &mut pending);
        self.entries.insert(machine, (first, is_empty));
        let mut closures: HashMap<Symbol, Closure> = HashMap::default();
        while let Some((mode, prefix, position)) = pending.pop() {
            let closure = &*closures.entry(prefix).or_insert_with(|| prefixes.closure(prefix));
            let state = &rewritten.automaton.states[mode.0];
            self.callees.extend(state.call.map(|call| call.callee));
            let accepts = state.accepting.then(|| prefixes.accept(prefix, closure, self.lemmas));
            self.views[slot(mode)][position].accepts = accepts;
            for (letter, to) in moves(rewritten, mode) {
                let arrivals = match rewritten.automaton.copies.get(&machine) {
                    None => letter.map(|letter| prefixes.arrivals(closure, letter)),
                    // The prefix has at most one state. A jump that is no move of that isolates a call.
                    Some(copy) => {
                        let own = prefixes.states(prefix).iter();
                        let mut all = own.flat_map(|it| prefixes.outgoing.get(it.position()));
                        let all_moves = &prefixes.machine.moves;
                        let same = all.find(|&&at| {
                            all_moves[at].letter() == letter && copy[all_moves[at].to] == to.0
                        });
                        let same = same.filter(|_| letter.is_some() || state.call.is_none());
                        let arrival = same.map(|&at| (all_moves[at].to, vec![at]));
                        (letter.is_some() || arrival.is_some()).then(|| Vec::from_iter(arrival))
                    }
                };
                let next = arrivals.map(|it| prefixes.follow(prefix, letter, it, self.lemmas));
                let view = self.view(machine, to, next.map_or(prefix, |it| it.0), &mut pending);
                self.views[slot(mode)][position].moves.push((next.map(|it| it.1), view));
            }
        }
    }

    /// The position of a view among those of its mode. A new one is also `pending`.
    fn view(
        &mut self,
        machine: MachineId,
        mode: Mode,
        prefix: Symbol,
        pending: &mut Vec<(Mode, Symbol, usize)>,
    ) -> usize {
        *self.positions.entry((mode, prefix)).or_insert_with(|| {
            let views = &mut self.views[slot(mode)];
            pending.push((mode, prefix, views.len()));
            views.push(View { machine, prefix, moves: Vec::new(), accepts: None });
            views.len() - 1
        })
    }

    fn prove(self) -> States {
        let Self { rewritten, lemmas, views, entries, .. } = self;
        let mut proved = vec![Proved::default(); views.len()];
        for (proved, views) in proved.iter_mut().zip(&views).filter(|it| !it.1.is_empty()) {
            let bound = |view: &View| Bound {
                before: vec![view.prefix],
                after: Vec::new(),
                within: lemmas.word(&rewritten.machines[view.machine].spells),
            };
            proved.symbol = lemmas.define(views.iter().map(bound).collect());
        }
        let symbols: Vec<Symbol> = proved.iter().map(|it| it.symbol).collect();
        // `H ⊆ P H ⊆ θ`, for the entry of a machine.
        let enter = |machine: MachineId, lemmas: &mut Lemmas| {
            let (symbol, (view, is_empty)) =
                (symbols[slot(entry(rewritten, machine))], entries[&machine]);
            let bound = lemmas.bound(symbol, view);
            (symbol, lemmas.conclude(vec![symbol], &[(is_empty, 0), (bound, 0)]))
        };
        let modes = StateId::below(views.len() / 2).flat_map(|it| [(it, false), (it, true)]);
        for mode in modes.filter(|&mode| !views[slot(mode)].is_empty()) {
            let (views, own) = (&views[slot(mode)], &mut proved[slot(mode)]);
            for (number, (letter, to)) in moves(rewritten, mode).into_iter().enumerate() {
                let (mut word, called): (Word, _) = match letter.map(|letter| letter.input) {
                    Some(Input::Terminal(terminal)) => (lemmas.word(&[terminal]), None),
                    Some(Input::Call(callee)) => {
                        let (symbol, lemma) = enter(callee, lemmas);
                        (vec![symbol], Some((lemma, 1)))
                    }
                    _ => (Vec::new(), None),
                };
                word.push(symbols[slot(to)]);
                let derive = |view: &View| {
                    let (read, next) = view.moves[number];
                    let rest = read.into_iter().chain([lemmas.bound(symbols[slot(to)], next)]);
                    called.into_iter().chain(rest.map(|lemma| (lemma, 0))).collect()
                };
                let derivations: Vec<Derivation> = views.iter().map(derive).collect();
                own.moves.push(lemmas.fit(word, own.symbol, &derivations));
            }
            let accepted = views.iter().map(|view| Some(vec![(view.accepts?, 0)]));
            if let Some(derivations) = accepted.collect::<Option<Vec<_>>>() {
                own.accepts = lemmas.fit(Vec::new(), own.symbol, &derivations);
            }
        }
        States { proved, start: enter(rewritten.start, lemmas).1 }
    }
}
