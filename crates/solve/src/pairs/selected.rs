//! What counting, listing and looking up read.

use certreach_model::{Limit, Lists, Query, Vertex, narrow};

use crate::dag::{Sweep, transposed};
use crate::ids::Class;
use crate::options::Options;
use crate::sets::{Sets, SourceRow};
use crate::simd::Kernels;

/// Carries a slab of targets up the sets.
pub(super) type TargetSweep = Sweep<2>;

/// The rows of some sources, cut to some targets.
pub(crate) struct Selected {
    /// Every member is a selected target.
    pub sets: Sets,
    /// Each selected source, in order, with the set of all that it reaches.
    pub sources: Vec<SourceRow>,
    pub vertices: usize,
    pub kernels: Kernels,
    pub options: Options,
}

/// The members of some sets, numbered as those list them, so that a slab lies under few sets.
pub(super) struct Slabs {
    /// For each slab, the sets that list one of its targets, each with the bit of that target.
    pub seeds: Lists<(Class, u32)>,
    /// The number of each vertex, or `u32::MAX`.
    numbers: Vec<u32>,
}

impl Slabs {
    /// The slab and the bit of a vertex, if it has one.
    fn find(&self, vertex: Vertex) -> Option<(usize, u32)> {
        Some(self.numbers[vertex.position()]).filter(|&it| it != u32::MAX).map(split)
    }
}

fn split(number: u32) -> (usize, u32) {
    (number as usize / TargetSweep::BITS, narrow(number as usize % TargetSweep::BITS))
}

impl Selected {
    pub fn new(
        mut sets: Sets,
        mut sources: Vec<SourceRow>,
        targets: Option<&[Vertex]>,
        vertices: usize,
        options: &Options,
    ) -> Result<Self, Limit> {
        if let Some(targets) = targets {
            let mut is_target = vec![false; vertices];
            targets.iter().for_each(|target| is_target[target.position()] = true);
            sets = sets.restricted(&is_target, &mut sources, options)?;
        }
        let kernels = Kernels::up_to(options.simd);
        Ok(Self { sets, sources, vertices, kernels, options: options.clone() })
    }

    /// The set of a source, if it is selected.
    pub fn row(&self, source: Vertex) -> Option<Class> {
        let at = self.sources.binary_search_by_key(&source, |&(source, _)| source).ok()?;
        Some(self.sources[at].1)
    }

    pub(super) fn slabs(&self, sets: impl Iterator<Item = Class>) -> Slabs {
        let mut numbers = vec![u32::MAX; self.vertices];
        let (mut seeds, mut count) = (Vec::new(), 0);
        for set in sets {
            for member in self.sets.members.get(set.position()) {
                let number = &mut numbers[member.position()];
                if *number == u32::MAX {
                    *number = narrow(count);
                    count += 1;
                }
                seeds.push((set, *number));
            }
        }
        let seeds = seeds.iter().map(|&(set, number)| (split(number).0, (set, split(number).1)));
        Slabs { seeds: Lists::grouped(count.div_ceil(TargetSweep::BITS), seeds), numbers }
    }

    /// Whether each query is one of the pairs. One pass over the sets serves a slab of targets.
    pub fn look_up(&self, queries: &[Query]) -> Result<Vec<bool>, Limit> {
        let mut phase = self.options.stats.start("look up queries");
        let slabs = self.slabs(Class::below(self.sets.len()));
        phase.count("queries", queries.len());
        phase.count("slabs", slabs.seeds.len());
        let asked = queries.iter().enumerate().filter_map(|(at, query)| {
            let (slab, bit) = slabs.find(query.target)?;
            Some((slab, (self.row(query.source)?, bit, at)))
        });
        let mut asked = Lists::grouped(slabs.seeds.len(), asked);
        let parents = transposed(&self.sets.children);
        let mut sweep = TargetSweep::new(self.sets.len());
        let mut reachable = vec![false; queries.len()];
        for (slab, seeds) in slabs.seeds.iter().enumerate() {
            self.options.budget.check()?;
            let asked = asked.get_mut(slab);
            asked.sort_unstable();
            let mut asked = asked.iter().peekable();
            seeds.iter().for_each(|&(set, bit)| sweep.seed(set, bit));
            sweep.run(&parents, |visited, blocks| {
                while let Some(&(set, bit, at)) = asked.next_if(|asked| asked.0 <= visited) {
                    reachable[at] = set == visited && TargetSweep::has(blocks, bit);
                }
            });
        }
        Ok(reachable)
    }
}
