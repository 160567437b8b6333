//! Finite automata over terminals and calls, whose empty moves build derivations.

use std::collections::BTreeSet;
use std::sync::Arc;

use certreach_model::{Lists, Symbol};

use crate::ids::{MachineId, StateId};

/// What a move reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Input {
    /// No edge. The move exists for what it does to the index.
    Nothing,
    /// An edge.
    Terminal(Symbol),
    /// A walk that another machine accepts.
    Call(MachineId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Letter {
    pub input: Input,
    /// Whether the index is still needed after this letter.
    pub keeps: bool,
}

/// An instruction to a stack of productions, onto which each letter pushes its own.
#[derive(Clone, Debug)]
pub(crate) enum Action {
    /// Replaces the body of a rule by its head. `above` later productions lie on top of that body.
    Reduce { rule: usize, above: usize },
    /// Opens a loop that stands for right recursion.
    Enter,
    /// Saves what follows a right-recursive call until the loop ends.
    Defer(Arc<[Action]>),
    /// Ends the loop: does what was deferred since its `Enter`, latest first.
    Leave,
}

#[derive(Clone, Debug)]
pub(crate) enum Effect {
    None,
    Act(Action),
    Read(Letter),
}

#[derive(Clone, Debug)]
pub(crate) struct Move {
    pub from: StateId,
    pub to: StateId,
    pub effect: Effect,
}

impl Move {
    pub fn letter(&self) -> Option<Letter> {
        match self.effect {
            Effect::Read(letter) => Some(letter),
            _ => None,
        }
    }

    pub fn callee(&self) -> Option<MachineId> {
        match self.letter()?.input {
            Input::Call(callee) => Some(callee),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

/// No move enters [`Machine::START`], and none leaves [`Machine::END`].
#[derive(Clone, Debug)]
pub(crate) struct Machine {
    pub states: usize,
    pub moves: Vec<Move>,
    /// Whether it takes its caller's index, and hands back the one that it ends with.
    pub indexed: bool,
}

impl Machine {
    pub const START: StateId = StateId(0);
    pub const END: StateId = StateId(1);

    pub fn new(indexed: bool) -> Self {
        Self { states: 2, moves: Vec::new(), indexed }
    }

    pub fn add_state(&mut self) -> StateId {
        self.states += 1;
        StateId::at(self.states - 1)
    }

    /// Adds a path from the start to the end.
    pub fn add_alternative(&mut self, mut effects: Vec<Effect>) {
        let last = effects.pop().unwrap_or(Effect::None);
        let mut from = Self::START;
        for effect in effects {
            let to = self.add_state();
            self.moves.push(Move { from, to, effect });
            from = to;
        }
        self.moves.push(Move { from, to: Self::END, effect: last });
    }

    /// Adds a copy of `inner` that starts at `from` and ends at `to`.
    pub fn embed(&mut self, inner: &Self, from: StateId, to: StateId) {
        let offset = self.states - 2;
        let place = |state: StateId| match state {
            Self::START => from,
            Self::END => to,
            _ => StateId::at(state.position() + offset),
        };
        self.moves.extend(inner.moves.iter().map(|inner| Move {
            from: place(inner.from),
            to: place(inner.to),
            effect: inner.effect.clone(),
        }));
        self.states += inner.states - 2;
    }

    /// The number of moves that read.
    pub fn letters(&self) -> usize {
        self.moves.iter().filter_map(Move::letter).count()
    }

    pub fn callees(&self) -> BTreeSet<MachineId> {
        self.moves.iter().filter_map(Move::callee).collect()
    }

    /// Marks the states that `seeds` lead to along the moves that are `passable`.
    pub(super) fn spread(
        &self,
        direction: Direction,
        seeds: impl Iterator<Item = StateId>,
        passable: impl Fn(&Move) -> bool,
    ) -> Vec<bool> {
        let forward = direction == Direction::Forward;
        let moves = if forward { self.outgoing() } else { self.incoming() };
        let mut marked = vec![false; self.states];
        let mut stack: Vec<StateId> = seeds.collect();
        while let Some(state) = stack.pop() {
            if !std::mem::replace(&mut marked[state], true) {
                let moves = moves.get(state.position()).iter().map(|&at| &self.moves[at]);
                stack.extend(
                    moves.filter(|m| passable(m)).map(|m| if forward { m.to } else { m.from }),
                );
            }
        }
        marked
    }

    /// The positions of the moves that leave each state.
    pub fn outgoing(&self) -> Lists<usize> {
        Lists::grouped(
            self.states,
            self.moves.iter().enumerate().map(|(at, m)| (m.from.position(), at)),
        )
    }

    /// The positions of the moves that enter each state.
    pub fn incoming(&self) -> Lists<usize> {
        Lists::grouped(
            self.states,
            self.moves.iter().enumerate().map(|(at, m)| (m.to.position(), at)),
        )
    }
}
