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

/// A change to a word of the user's symbols and of residuals. The residual `γ\A` is all that may
/// follow `γ` in a word of `A`.
#[derive(Clone, Debug)]
pub(crate) enum Rewrite {
    /// Replaces the body of a rule, at a position, by its head.
    Rule { rule: usize, at: usize },
    /// Replaces `γ γ\A` at the start by `A`.
    Join,
    /// Replaces `α` at the start by `prefix\A`, where `inner` turns `prefix α` into `A`.
    Split { prefix: Vec<Symbol>, inner: Reason },
    /// Makes changes to what follows the first symbol.
    Behind(Reason),
}

/// Each state has a *form*: a word whose language includes all that the state accepts. That of the
/// end is empty, and that of the start is what the machine spells. A move's reason turns its letter
/// and the form of its target into the form of its source.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reason(Option<Arc<[Rewrite]>>);

impl Reason {
    pub fn rewrites(&self) -> &[Rewrite] {
        self.0.as_deref().unwrap_or_default()
    }

    /// This, and then `more`.
    pub fn then(&self, more: &Self) -> Self {
        match (&self.0, &more.0) {
            (Some(first), Some(second)) => [&first[..], second].concat().into(),
            (first, second) => Self(first.clone().or_else(|| second.clone())),
        }
    }
}

impl From<Vec<Rewrite>> for Reason {
    fn from(rewrites: Vec<Rewrite>) -> Self {
        Self((!rewrites.is_empty()).then(|| rewrites.into()))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Move {
    pub from: StateId,
    pub to: StateId,
    pub effect: Effect,
    pub reason: Reason,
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
    /// The symbols whose words it accepts: one, unless it stands for part of a body.
    pub spells: Vec<Symbol>,
}

impl Machine {
    pub const START: StateId = StateId(0);
    pub const END: StateId = StateId(1);

    pub fn new(indexed: bool, spells: Vec<Symbol>) -> Self {
        Self { states: 2, moves: Vec::new(), indexed, spells }
    }

    pub fn add_state(&mut self) -> StateId {
        self.states += 1;
        StateId::at(self.states - 1)
    }

    /// Adds a path from the start to the end. Each of the `reasons` comes after its move's position.
    pub fn add_alternative(&mut self, mut effects: Vec<Effect>, reasons: Vec<(usize, Reason)>) {
        let (last, first) = (effects.pop().unwrap_or(Effect::None), self.moves.len());
        let mut from = Self::START;
        for effect in effects {
            let to = self.add_state();
            self.moves.push(Move { from, to, effect, reason: Reason::default() });
            from = to;
        }
        self.moves.push(Move { from, to: Self::END, effect: last, reason: Reason::default() });
        reasons.into_iter().for_each(|(at, reason)| self.moves[first + at].reason = reason);
    }

    /// Adds a copy of `inner` that starts at `from` and ends at `to`, as a call with that `reason`.
    pub fn embed(&mut self, inner: &Self, from: StateId, to: StateId, reason: &Reason) {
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
            reason: match inner.from {
                Self::START => inner.reason.then(reason),
                _ => inner.reason.clone(),
            },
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

    /// Goes on from `state` while the only move is empty, for a few moves, which it passes to `skip`.
    /// Rules that end alike so lead to the same state.
    pub fn skip_empty(
        &self,
        outgoing: &Lists<usize>,
        mut state: StateId,
        mut skip: impl FnMut(usize),
    ) -> StateId {
        for _ in 0..16 {
            match outgoing.get(state.position()) {
                &[only] if self.moves[only].letter().is_none() => {
                    skip(only);
                    state = self.moves[only].to;
                }
                _ => break,
            }
        }
        state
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
