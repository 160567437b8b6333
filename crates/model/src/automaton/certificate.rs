//! Certificates for acceptance and emptiness.
//!
//! Both kinds speak of *exits*. An exit of a surface configuration is a point at which some run
//! from it has just popped its top symbol, or whatever replaced that symbol.
//!
//! A certificate is untrusted data: nothing here promises that its ids are in range.

use std::fmt;

use super::machine::Letter;
use super::question::{Point, Subject, Surface};
use crate::{Lists, Names, ProductionId, SetDag, SetId};

/// A claim about a machine, with its proof. States and stack symbols are positions in its own
/// tables of names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MachineCertificate {
    /// The states that it mentions.
    pub states: Names,
    /// The stack symbols that it mentions.
    pub symbols: Names,
    /// The question that it answers.
    pub subject: Subject,
    /// The proof, whose kind is the answer.
    pub proof: Proof,
}

impl MachineCertificate {
    /// What it claims.
    pub fn outcome(&self) -> Outcome {
        Outcome::of(self.subject, matches!(self.proof, Proof::Run(_)))
    }
}

/// The answer to a question about a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The machine accepts the word.
    Accepted,
    /// It does not.
    Rejected,
    /// The machine accepts some word.
    Nonempty,
    /// It accepts none.
    Empty,
}

impl Outcome {
    /// The answer about `subject`, given whether an accepting run exists.
    pub fn of(subject: Subject, has_run: bool) -> Self {
        match (subject, has_run) {
            (Subject::Word, true) => Self::Accepted,
            (Subject::Word, false) => Self::Rejected,
            (Subject::Language, true) => Self::Nonempty,
            (Subject::Language, false) => Self::Empty,
        }
    }

    /// Whether an accepting run exists.
    pub fn has_run(self) -> bool {
        matches!(self, Self::Accepted | Self::Nonempty)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Accepted => "accepted",
            Self::Rejected => "rejected",
            Self::Nonempty => "nonempty",
            Self::Empty => "empty",
        })
    }
}

/// Why an accepting run exists, or why none does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// One exists.
    Run(RunScheme),
    /// None does.
    Invariant(Invariant),
}

/// A straight-line program for a run, children first. Its last segment is the whole run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RunScheme {
    segments: Vec<Segment>,
    parts: Lists<ProductionId>,
}

/// A run from `start` to one of its exits or, if `Z0` is on top, to acceptance.
///
/// The run is a first move, and then one earlier segment for each symbol that the move puts on
/// the stack, top first. Each of those parts starts where the one before it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    /// Where the run starts.
    pub start: Surface,
    /// Its first move, or `None` if `start` is accepting and the run is over.
    pub first: Option<Move>,
}

/// One use of a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    /// The letter under the head.
    pub letter: Letter,
    /// The state and the head afterwards.
    pub next: Point,
}

impl RunScheme {
    /// Appends a segment.
    pub fn push(
        &mut self,
        segment: Segment,
        parts: impl IntoIterator<Item = ProductionId>,
    ) -> ProductionId {
        self.segments.push(segment);
        self.parts.push(parts);
        ProductionId::at(self.segments.len() - 1)
    }

    /// The segments, in order.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// The parts of a segment.
    pub fn parts(&self, segment: ProductionId) -> &[ProductionId] {
        self.parts.get(segment.position())
    }

    /// Each segment with its parts.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Segment, &[ProductionId])> {
        self.segments.iter().copied().zip(self.parts.iter())
    }
}

/// Surface configurations that no run leaves and that do not accept, each with a bound on its
/// exits. One that is stuck need not be listed: it has no exit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Invariant {
    /// The points that the sets are made of. Sets are quickest to check if this is sorted.
    pub exits: Vec<Point>,
    /// Sets of positions in `exits`.
    pub sets: SetDag,
    /// Each surface configuration at most once, with a set that holds all its exits.
    pub rows: Vec<(Surface, SetId)>,
}
