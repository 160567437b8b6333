//! The selected pairs of a matrix for the start symbol, counted and ranked but never listed.

use certreach_model::{Query, Selection, Vertex};

use super::dictionary::Places;
use crate::sets::{Bits, Tries};

/// An upper or a lower bound on the reachable pairs of a selection.
pub(super) struct Bound {
    places: Places,
    tries: Tries,
    /// One bit for the place of each selected target, padded to whole leaves.
    targets: Vec<u32>,
    /// For each branch of a row, the selected targets in its first 1, 2, … 8 children.
    totals: Vec<[u32; 8]>,
    /// For each leaf, the first word of the span where it was last counted, and that count.
    leaves: Vec<(u32, u32)>,
    /// By vertex, with its size. A source that is not selected has the empty row.
    rows: Vec<(Bits, u32)>,
}

const UNCOUNTED: u32 = u32::MAX;

impl Bound {
    /// By vertex, the `row` of each selected source.
    pub fn rows<E>(
        vertices: usize,
        selection: &Selection,
        mut row: impl FnMut(Vertex) -> Result<Bits, E>,
    ) -> Result<Vec<Bits>, E> {
        let mut rows = vec![Bits::EMPTY; vertices];
        for source in listed(&selection.sources, vertices) {
            rows[source.position()] = row(source)?;
        }
        Ok(rows)
    }

    /// Members of the `rows` that are no vertex's place do not count.
    pub fn new(places: Places, tries: Tries, rows: Vec<Bits>, selection: &Selection) -> Self {
        let mut words = vec![0; (places.len() / 512 + 1) * 16];
        let targets = listed(&selection.targets, places.len()).into_iter().map(|it| places.of(it));
        targets.for_each(|place| words[place as usize / 32] |= 1 << (place % 32));
        let totals = vec![[UNCOUNTED; 8]; tries.branch_count()];
        let leaves = vec![(UNCOUNTED, 0); tries.len() - tries.branch_count()];
        let mut bound = Self { places, tries, targets: words, totals, leaves, rows: Vec::new() };
        bound.rows = rows.into_iter().map(|row| (row, bound.count(row))).collect();
        bound
    }

    #[inline]
    fn count(&mut self, bits: Bits) -> u32 {
        let Some(targets) = self.targets.get(bits.first_word() as usize..) else { return 0 };
        let common = |(members, targets): (&u32, &u32)| (members & targets).count_ones();
        let count = || self.tries.with_words(bits, |it| it.iter().zip(targets).map(common).sum());
        if let Some(id) = bits.leaf() {
            if self.leaves[id].0 != bits.first_word() {
                self.leaves[id] = (bits.first_word(), count());
            }
            return self.leaves[id].1;
        } else if self.tries.branch(bits).is_none() {
            return count();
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

    /// The first pair of the bound from `source` whose target, with its rank, is `wanted`.
    pub fn find(&self, source: usize, wanted: impl Fn(Query, u32) -> bool) -> Query {
        let pair = |target| Query { source: Vertex::at(source), target: Vertex::at(target) };
        let mut pairs = (0..self.rows.len()).map(pair);
        pairs.find(|&it| self.rank(it).is_some_and(|rank| wanted(it, rank))).unwrap_or(pair(source))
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

/// The vertices of one side of a selection.
pub(super) fn listed(side: &Option<Vec<Vertex>>, vertices: usize) -> Vec<Vertex> {
    side.clone().unwrap_or_else(|| (0..vertices).map(Vertex::at).collect())
}
