//! Pushdown automata, one-way and two-way, and the certificates of questions about them.

mod certificate;
mod machine;
mod question;

pub use certificate::{Invariant, MachineCertificate, Move, Outcome, Proof, RunScheme, Segment};
pub use machine::{BottomError, Direction, Letter, Machine, StackSymbol, State, Transition};
pub use question::{Cell, Point, Question, Subject, Surface, TwoWayError};
