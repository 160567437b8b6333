//! The selected pairs of the start symbol's matrix, counted and ranked but never listed.

use certreach_model::Query;

use super::dictionary::Places;
use crate::sets::{Bits, Tries};

/// An upper bound on the reachable pairs of a selection.
pub(super) struct Bound {
    places: Places,
    tries: Tries,
    /// One bit for the place of each selected target, padded to whole leaves.
    targets: Vec<u32>,
    /// For each branch of a row, the selected targets in its first 1, 2, … 8 children.
    totals: Vec<[u32; 8]>,
    /// By vertex, with its size. A source that is not selected has the empty row.
    rows: Vec<(Bits, u32)>,
}

const UNCOUNTED: u32 = u32::MAX;

impl Bound {
    /// `rows` is by vertex, and `targets` are places.
    pub fn new(
        places: Places,
        tries: Tries,
        rows: Vec<Bits>,
        targets: impl Iterator<Item = u32>,
    ) -> Self {
        let mut words = vec![0; (places.len() / 512 + 1) * 16];
        targets.for_each(|place| words[place as usize / 32] |= 1 << (place % 32));
        let totals = vec![[UNCOUNTED; 8]; tries.branch_count()];
        let mut bound = Self { places, tries, targets: words, totals, rows: Vec::new() };
        bound.rows = rows.into_iter().map(|row| (row, bound.count(row))).collect();
        bound
    }

    #[inline]
    fn count(&mut self, bits: Bits) -> u32 {
        if self.tries.branch(bits).is_none() {
            let targets = &self.targets[bits.first_word() as usize..];
            let common = |(members, targets): (&u32, &u32)| (members & targets).count_ones();
            return self.tries.with_words(bits, |it| it.iter().zip(targets).map(common).sum());
        }
        let id = bits.payload() as usize;
        if self.totals[id][0] == UNCOUNTED {
            self.count_children(bits);
        }
        self.totals[id][7]
    }

    fn count_children(&mut self, branch: Bits) {
        let mut total = 0;
        let children = self.tries.branch(branch).copied().unwrap_or([Bits::EMPTY; 8]);
        self.totals[branch.payload() as usize] = children.map(|child| {
            total += self.count(child);
            total
        });
    }

    /// The selected targets before `end` in a set that is no branch.
    #[inline]
    fn count_below(&self, bits: Bits, end: u32) -> u32 {
        let targets = &self.targets[bits.first_word() as usize..];
        self.tries.with_words(bits, |words| {
            let counts = bits.words().zip(words).zip(targets).map(|((word, members), targets)| {
                let beyond = u32::MAX.unbounded_shl(end.saturating_sub(word * 32));
                (members & targets & !beyond).count_ones()
            });
            counts.sum()
        })
    }

    /// The number of targets of each vertex.
    pub fn row_sizes(&self) -> impl Iterator<Item = u32> {
        self.rows.iter().map(|&(_, size)| size)
    }

    pub fn pairs(&self) -> u64 {
        self.row_sizes().map(u64::from).sum()
    }

    /// For a pair of the bound, the number of targets before it in its row.
    #[inline]
    pub fn rank(&self, pair: Query) -> Option<u32> {
        let (mut bits, _) = self.rows[pair.source.position()];
        let (place, mut rank) = (self.places.of(pair.target), 0);
        while let Some(children) = self.tries.branch(bits) {
            let slot = Tries::slot_of(bits, place);
            rank +=
                slot.checked_sub(1).map_or(0, |last| self.totals[bits.payload() as usize][last]);
            bits = children[slot];
        }
        let selected = self.targets[place as usize / 32] >> (place % 32) & 1 == 1;
        (selected && self.tries.contains(bits, place)).then(|| rank + self.count_below(bits, place))
    }
}
