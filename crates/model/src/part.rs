//! A graph that is divided among processes, and a certificate that none of them holds whole.

use crate::{Certificate, CompactSeparator, Edge, Matrix, Row, Separator, SetId, Symbol, Vertex};

/// The vertices that one of several processes owns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    /// Its number, from 0.
    pub process: usize,
    /// The number of processes.
    pub processes: usize,
}

impl Part {
    /// Runs of consecutive vertices are dealt out in turn, since neighbours tend to be mentioned
    /// together. The runs grow with the ids, so the parts are about even wherever the file ends.
    #[inline]
    pub fn owner(self, vertex: Vertex) -> usize {
        let runs_per_doubling = (32 * self.processes).next_power_of_two();
        let shift = (vertex.0 | 1).ilog2().saturating_sub(runs_per_doubling.ilog2());
        (vertex.position() >> shift) % self.processes
    }
}

/// What a graph that keeps only a part knows of the whole.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sieve {
    kept: usize,
    pub dropped: usize,
    /// It tells files apart that differ by accident, and is no defence against a forger.
    pub checksum: u128,
}

impl Sieve {
    pub fn sift(&mut self, edges: &mut Vec<Edge>, part: Part) {
        for at in self.kept..edges.len() {
            let edge @ Edge { source, target, label } = edges[at];
            self.mix(u64::from(source.0) << 32 | u64::from(target.0));
            self.mix(label.0.into());
            edges[self.kept] = edge;
            self.kept +=
                usize::from([source, target].map(|it| part.owner(it)).contains(&part.process));
        }
        self.dropped += edges.len() - self.kept;
        edges.truncate(self.kept);
    }

    pub fn mix(&mut self, word: u64) {
        const ODD: u128 = 0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645;
        self.checksum = (!self.checksum ^ u128::from(word)).wrapping_mul(ODD).rotate_left(61);
    }
}

/// The next stretch of a certificate with a compact separator, in the order of its file.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the variants say it")]
pub enum Section<'a> {
    /// All but the separator, which has at least one set.
    Head { certificate: &'a Certificate, sets: usize, matrices: usize },
    /// A set's members and children.
    Set(&'a [Vertex], &'a [SetId]),
    /// The start of a matrix, and whether one of its rows has an index.
    Matrix { symbol: Symbol, rows: usize, indexed: bool },
    /// A row of the latest matrix.
    Row(Row),
}

impl Section<'_> {
    /// Appends it to the sections before it.
    pub fn add_to(self, whole: &mut Option<Certificate>) {
        match (self, whole.as_mut().and_then(|it| it.separator.as_mut())) {
            (Self::Head { certificate, .. }, _) => {
                let separator = Some(Separator::Compact(CompactSeparator::default()));
                *whole = Some(Certificate { separator, ..certificate.clone() });
            }
            (Self::Set(members, children), Some(Separator::Compact(it))) => {
                it.sets.push(members.iter().copied(), children.iter().copied());
            }
            (Self::Matrix { symbol, .. }, Some(Separator::Compact(it))) => {
                it.matrices.push(Matrix { symbol, rows: Vec::new() });
            }
            (Self::Row(row), Some(Separator::Compact(it))) => {
                it.matrices.last_mut().expect("a row follows its matrix").rows.push(row);
            }
            _ => unreachable!("the head comes first"),
        }
    }
}
