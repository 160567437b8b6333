//! From a word that a machine accepts to a derivation in the user's rules.

use certreach_model::{Lists, PlainGrammar, Production, ProductionId, Vertex, WalkScheme};
use foldhash::HashMap;

use crate::ids::{MachineId, StateId};
use crate::rewrite::{Action, Effect, Letter, Machine, Rewritten};

/// What a letter stands for.
#[derive(Clone, Copy)]
pub(crate) enum Read {
    Edge(Production),
    /// What [`Deriver::derive`] gave for the callee's word.
    Call(usize),
}

/// Builds one walk scheme from the words of many walks.
pub(crate) struct Deriver<'a> {
    pub grammar: &'a PlainGrammar,
    pub rewritten: &'a Rewritten,
    /// One for each machine that has been run.
    runners: Vec<Option<Runner<'a>>>,
    pub productions: Productions,
    /// The productions of each word. That of a sequence has several.
    results: Lists<ProductionId>,
}

impl<'a> Deriver<'a> {
    pub fn new(grammar: &'a PlainGrammar, rewritten: &'a Rewritten) -> Self {
        let runners = rewritten.machines.iter().map(|_| None).collect();
        Self {
            grammar,
            rewritten,
            runners,
            productions: Default::default(),
            results: Lists::default(),
        }
    }

    /// Derives a word that `machine` accepts, along a walk from `source`. Gives the word's number.
    pub fn derive(
        &mut self,
        machine: MachineId,
        source: Vertex,
        word: impl Iterator<Item = (Letter, Read)> + Clone,
    ) -> usize {
        let own = &self.rewritten.machines[machine];
        let runner = self.runners[machine].get_or_insert_with(|| Runner::new(own));
        let (mut derivation, mut reads) = (Derivation::new(self.grammar, source), word.clone());
        for effect in runner.run(word.map(|(letter, _)| letter)) {
            match effect {
                Effect::None => {}
                Effect::Act(action) => derivation.act(action, &mut self.productions),
                Effect::Read(_) => match reads.next().expect("each letter is read once").1 {
                    Read::Edge(edge) => derivation.stack.push(self.productions.add(edge, &[])),
                    Read::Call(inner) => derivation.stack.extend(self.results.get(inner)),
                },
            }
        }
        self.results.push(derivation.stack);
        self.results.len() - 1
    }

    /// The production of a nonterminal's word.
    pub fn root(&self, word: usize) -> ProductionId {
        self.results.get(word)[0]
    }
}

/// Runs a machine on words. A letter costs what its moves do, however many others there are.
struct Runner<'a> {
    machine: &'a Machine,
    /// The moves that leave each state, sorted by what they read. Those that read nothing are first.
    outgoing: Lists<(Option<Letter>, usize)>,
    /// The last `layer` that had each state. There is a layer for each letter that was ever read.
    last_seen: Vec<usize>,
    layer: usize,
    /// A state, with the entry and the move that led to it. Those of later layers come later.
    entries: Vec<(StateId, usize, usize)>,
}

impl<'a> Runner<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let moves = machine.moves.iter().enumerate();
        let moves = moves.map(|(at, next)| (next.from.position(), (next.letter(), at)));
        let mut outgoing = Lists::grouped(machine.states, moves);
        (0..machine.states).for_each(|state| outgoing.get_mut(state).sort_unstable());
        Self {
            machine,
            outgoing,
            last_seen: vec![0; machine.states],
            layer: 0,
            entries: Vec::new(),
        }
    }

    /// The effects along some path that spells `word`.
    ///
    /// # Panics
    /// If there is none. The automaton accepts the same words as the machines.
    pub fn run(&mut self, word: impl Iterator<Item = Letter>) -> Vec<&'a Effect> {
        self.entries.clear();
        self.entries.push((Machine::START, 0, 0));
        self.layer += 1;
        let mut first = 0;
        for letter in word {
            self.close(first);
            let layer = first..self.entries.len();
            (first, self.layer) = (layer.end, self.layer + 1);
            layer.for_each(|at| self.follow(at, Some(letter)));
        }
        self.close(first);
        let end = (first..self.entries.len()).find(|&at| self.entries[at].0 == Machine::END);
        let mut at = end.expect("a machine accepts the words of its automaton");
        let mut effects = Vec::new();
        while at != 0 {
            effects.push(&self.machine.moves[self.entries[at].2].effect);
            at = self.entries[at].1;
        }
        effects.reverse();
        effects
    }

    /// Follows the moves that read nothing, from the entries that start at `at`.
    fn close(&mut self, mut at: usize) {
        while at < self.entries.len() {
            self.follow(at, None);
            at += 1;
        }
    }

    fn follow(&mut self, at: usize, letter: Option<Letter>) {
        let moves = self.outgoing.get(self.entries[at].0.position());
        let moves = &moves[moves.partition_point(|&(reads, _)| reads < letter)..];
        for &(_, number) in moves.iter().take_while(|&&(reads, _)| reads == letter) {
            let to = self.machine.moves[number].to;
            if std::mem::replace(&mut self.last_seen[to], self.layer) != self.layer {
                self.entries.push((to, at, number));
            }
        }
    }
}

/// A walk scheme with at most one production for each symbol, index and pair of vertices.
#[derive(Default)]
pub(crate) struct Productions {
    pub scheme: WalkScheme,
    ids: HashMap<Production, ProductionId>,
}

impl Productions {
    pub fn add(&mut self, production: Production, parts: &[ProductionId]) -> ProductionId {
        let push = || self.scheme.push(production, parts.iter().copied());
        *self.ids.entry(production).or_insert_with(push)
    }

    pub fn find(&self, production: Production) -> Option<ProductionId> {
        self.ids.get(&production).copied()
    }

    /// The production of a rule `S -> S S` whose parts are `first` and `second`.
    pub fn join(&mut self, first: ProductionId, second: ProductionId) -> ProductionId {
        self.add(
            Production { target: self.get(second).target, ..self.get(first) },
            &[first, second],
        )
    }

    fn get(&self, id: ProductionId) -> Production {
        self.scheme.productions()[id.position()]
    }
}

/// The stack that a machine's actions work on.
struct Derivation<'a> {
    grammar: &'a PlainGrammar,
    source: Vertex,
    /// Productions that join up from `source`.
    pub stack: Vec<ProductionId>,
    /// `None` marks an `Enter`.
    deferred: Vec<Option<&'a [Action]>>,
}

impl<'a> Derivation<'a> {
    pub fn new(grammar: &'a PlainGrammar, source: Vertex) -> Self {
        Self { grammar, source, stack: Vec::new(), deferred: Vec::new() }
    }

    pub fn act(&mut self, action: &'a Action, productions: &mut Productions) {
        let mut later = Vec::new();
        let mut next = Some(action);
        while let Some(action) = next {
            match action {
                &Action::Reduce { rule, above } => self.reduce(rule, above, productions),
                Action::Enter => self.deferred.push(None),
                Action::Defer(actions) => self.deferred.push(Some(actions)),
                Action::Leave => {
                    if let Some(actions) = self.deferred.pop().flatten() {
                        later.push(action);
                        later.extend(actions.iter().rev());
                    }
                }
            }
            next = later.pop();
        }
    }

    fn reduce(&mut self, rule: usize, above: usize, productions: &mut Productions) {
        let rule = &self.grammar.rules()[rule];
        let end = self.stack.len() - above;
        let start = end - rule.body.len();
        let vertex_at = |height: usize| match height.checked_sub(1) {
            Some(top) => productions.get(self.stack[top]).target,
            None => self.source,
        };
        let parts = &self.stack[start..end];
        let index = parts.iter().find_map(|&part| productions.get(part).index);
        let production = Production {
            symbol: rule.head,
            index: index.filter(|_| self.grammar.symbol(rule.head).indexed),
            source: vertex_at(start),
            target: vertex_at(end),
        };
        let id = productions.add(production, parts);
        self.stack.splice(start..end, [id]);
    }
}
