//! What it means for a machine to move and to accept.

use std::fmt;

use super::machine::{Direction, Letter, Machine, StackSymbol, State, Transition};

/// Where the head is.
///
/// On a given word that is a position. When the question is whether any word is accepted, the word
/// is guessed as the head advances, and all that matters is the letter under the head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cell {
    /// A position of the given word: 0 is the left endmarker and 1 the first letter.
    At(u32),
    /// A cell of the guessed word that holds this letter.
    On(Letter),
    /// A cell of the guessed word that no move has looked at. It is not the left endmarker.
    Unread,
}

impl fmt::Display for Cell {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::At(position) => write!(out, "at position {position}"),
            Self::On(letter) => write!(out, "on {letter}"),
            Self::Unread => out.write_str("on an unread cell"),
        }
    }
}

/// A configuration without its stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    /// The control state.
    pub state: State,
    /// Where the head is.
    pub cell: Cell,
}

/// A surface configuration: all that the next move depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Surface {
    /// The state and the head.
    pub point: Point,
    /// The symbol on top of the stack.
    pub top: StackSymbol,
}

/// What a question is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// Whether one word is accepted.
    Word,
    /// Whether any word is.
    Language,
}

/// Emptiness was asked of a machine that moves left.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "emptiness of a two-way machine is undecidable, and this one moves left in state {state:?} \
     on {letter}"
)]
pub struct TwoWayError {
    state: String,
    letter: Letter,
}

/// Does a machine accept a given word, or any word at all?
#[derive(Clone, Debug)]
pub struct Question<'a> {
    machine: &'a Machine,
    /// The word between its endmarkers. Without one, the machine is one-way.
    tape: Option<Vec<Letter>>,
}

impl<'a> Question<'a> {
    /// Does `machine` accept `word`?
    pub fn acceptance(machine: &'a Machine, word: &str) -> Self {
        let letters = word.chars().map(Letter::Plain);
        let tape = [Letter::LeftEnd].into_iter().chain(letters).chain([Letter::RightEnd]);
        Self { machine, tape: Some(tape.collect()) }
    }

    /// Does the one-way `machine` accept any word?
    pub fn emptiness(machine: &'a Machine) -> Result<Self, TwoWayError> {
        let leftward = |transition: &&Transition| transition.direction == Direction::Left;
        match machine.transitions().iter().find(leftward) {
            Some(&Transition { from, letter, .. }) => {
                Err(TwoWayError { state: machine.states().name(from.0).to_owned(), letter })
            }
            None => Ok(Self { machine, tape: None }),
        }
    }

    /// The machine.
    pub fn machine(&self) -> &'a Machine {
        self.machine
    }

    /// Which of the two questions this is.
    pub fn subject(&self) -> Subject {
        if self.tape.is_some() { Subject::Word } else { Subject::Language }
    }

    /// The configuration in which every run starts.
    pub fn start(&self) -> Surface {
        let cell = if self.tape.is_some() { Cell::At(0) } else { Cell::On(Letter::LeftEnd) };
        Surface { point: Point { state: self.machine.start(), cell }, top: StackSymbol::BOTTOM }
    }

    /// Whether a run that gets to `surface` accepts.
    #[inline]
    pub fn is_accepting(&self, surface: Surface) -> bool {
        surface.top == StackSymbol::BOTTOM
            && self.may_hold(surface.point.cell, Letter::RightEnd)
            && self.machine.is_final(surface.point.state)
    }

    /// The transitions that fire at `surface`: each one's position in the machine, the transition,
    /// and the point that it leads to.
    #[inline]
    pub fn moves(&self, surface: Surface) -> impl Iterator<Item = (usize, &'a Transition, Point)> {
        let Surface { point, top } = surface;
        self.machine.transitions_from(point.state, top).filter_map(move |(position, transition)| {
            let cell = self.cell_after(point.cell, transition)?;
            Some((position, transition, Point { state: transition.to, cell }))
        })
    }

    /// Whether a run that gets to `surface` ends there without accepting.
    #[inline]
    pub fn is_stuck(&self, surface: Surface) -> bool {
        self.moves(surface).next().is_none() && !self.is_accepting(surface)
    }

    /// Where `transition` takes the head from `cell`, unless the cell holds another letter or the
    /// head would leave the tape.
    #[inline]
    pub fn cell_after(&self, cell: Cell, transition: &Transition) -> Option<Cell> {
        if !self.may_hold(cell, transition.letter) {
            return None;
        }
        match (transition.direction, transition.letter, cell) {
            (Direction::Left, Letter::LeftEnd, _) | (Direction::Right, Letter::RightEnd, _) => None,
            (Direction::Left, _, Cell::At(position)) => position.checked_sub(1).map(Cell::At),
            (Direction::Stay, _, Cell::At(_)) => Some(cell),
            (Direction::Right, _, Cell::At(position)) => position.checked_add(1).map(Cell::At),
            (Direction::Left, ..) => None,
            (Direction::Stay, letter, _) => Some(Cell::On(letter)),
            (Direction::Right, ..) => Some(Cell::Unread),
        }
    }

    /// Whether `cell` is of this question's kind, and is not past the end of its word.
    #[doc(hidden)]
    pub fn has_cell(&self, cell: Cell) -> bool {
        match (&self.tape, cell) {
            (Some(tape), Cell::At(position)) => (position as usize) < tape.len(),
            (tape, _) => tape.is_none() && !matches!(cell, Cell::At(_)),
        }
    }

    #[inline]
    fn may_hold(&self, cell: Cell, letter: Letter) -> bool {
        match (&self.tape, cell) {
            (Some(tape), Cell::At(position)) => tape.get(position as usize) == Some(&letter),
            (None, Cell::On(held)) => held == letter,
            (None, Cell::Unread) => letter != Letter::LeftEnd,
            _ => false,
        }
    }
}
