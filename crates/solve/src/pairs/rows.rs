//! Listing pairs: a batch of sources at a time is pushed down the sets.

use certreach_model::{Limit, Lists, Vertex, narrow};

use super::selected::Selected;
use crate::block::{Block, ones};
use crate::dag::{Queue, Sweep};
use crate::ids::Class;

/// The sources that share one pass over the sets.
pub(super) const BATCH: usize = Block::BITS as usize;
/// The sources whose targets are held as lists at one time.
const LANE: usize = 64;

/// A cursor over the sources of some [`Pairs`](crate::Pairs).
pub struct Rows<'a> {
    pairs: &'a Selected,
    /// The sets' children with the order reversed, since a sweep goes upwards.
    downward: Lists<Class>,
    sweep: Sweep<1>,
    /// The position of the next source.
    next: usize,
    /// Each target of the batch, with the sources that reach it.
    reached: Vec<(Vertex, Block)>,
    /// One more than the position of each vertex in `reached`, or 0.
    places: Vec<u32>,
    /// The positions in `reached`, in the order of the vertices.
    order: Vec<u32>,
    sorter: Queue,
    lists: [Vec<Vertex>; LANE],
}

impl<'a> Rows<'a> {
    pub(super) fn new(pairs: &'a Selected) -> Self {
        let count = pairs.sets.len();
        let downward = pairs.sets.children.iter().rev();
        let mut sorter = Queue::default();
        sorter.grow(pairs.vertices);
        Self {
            pairs,
            downward: downward.map(|it| it.iter().map(|&set| mirror(set, count))).collect(),
            sweep: Sweep::new(count),
            next: 0,
            reached: Vec::new(),
            places: vec![0; pairs.vertices],
            order: Vec::new(),
            sorter,
            lists: std::array::from_fn(|_| Vec::new()),
        }
    }

    /// The next source that has a target, with its targets.
    pub fn next_row(&mut self) -> Result<Option<(Vertex, &[Vertex])>, Limit> {
        while let Some(&(source, _)) = self.pairs.sources.get(self.next) {
            let at = self.next;
            if at.is_multiple_of(LANE) {
                self.pairs.options.budget.check()?;
                let mut listing = self.pairs.options.stats.start("list pairs");
                self.pairs.kernels.run(
                    #[inline(always)]
                    || {
                        if at.is_multiple_of(BATCH) {
                            self.start_batch();
                        }
                        self.start_lane(at % BATCH / LANE);
                    },
                );
                listing.count("pairs", self.lists.iter().map(Vec::len).sum());
            }
            self.next += 1;
            if !self.lists[at % LANE].is_empty() {
                return Ok(Some((source, &self.lists[at % LANE])));
            }
        }
        Ok(None)
    }

    #[inline(always)]
    fn start_batch(&mut self) {
        let Selected { sets, sources, .. } = self.pairs;
        for (bit, &(_, set)) in (0..Block::BITS).zip(&sources[self.next..]) {
            self.sweep.seed(mirror(set, sets.len()), bit);
        }
        self.reached.clear();
        self.sweep.run(
            &self.downward,
            #[inline(always)]
            |set, &[bits]| {
                for &member in sets.members.get(mirror(set, sets.len()).position()) {
                    match self.places[member.position()] {
                        0 => {
                            self.reached.push((member, bits));
                            self.places[member.position()] = narrow(self.reached.len());
                            self.sorter.insert(member.position());
                        }
                        place => self.reached[place as usize - 1].1 |= bits,
                    }
                }
            },
        );
        self.order.clear();
        while let Some(vertex) = self.sorter.pop() {
            self.order.push(std::mem::take(&mut self.places[vertex]) - 1);
        }
    }

    #[inline(always)]
    fn start_lane(&mut self, lane: usize) {
        self.lists.iter_mut().for_each(Vec::clear);
        for &place in &self.order {
            let (target, bits) = &self.reached[place as usize];
            ones(bits.0[lane]).for_each(|bit| self.lists[bit as usize].push(*target));
        }
    }
}

#[inline(always)]
fn mirror(set: Class, count: usize) -> Class {
    Class::at(count - 1 - set.position())
}
