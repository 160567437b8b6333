//! The second step of a round: new bits go up through the rows.

use certreach_model::Limit;
use rayon::prelude::*;

use super::exchange::Swept;
use super::row::Chunk;
use super::shard::Shard;
use super::state::Saturation;
use crate::product::Summary;

impl Saturation<'_> {
    /// Passes the new bits up once, after a collapse if one is due.
    pub(super) fn propagate(&mut self) -> Result<(), Limit> {
        let slots = self.columns.slots();
        let fresh = self.classes.unapplied.len() + self.seeds.len();
        self.work += 1 + fresh;
        let due = 16 * (self.work - self.work_at_collapse)
            >= self.classes.size() * self.options.tuning.collapse_after;
        let renaming = if due {
            let mut phase = self.options.stats.start("collapse cycles");
            phase.count("collapses", 1);
            phase.count("classes", self.classes.len());
            self.tick()?;
            self.work_at_collapse = self.work;
            Some(self.classes.collapse(self.calls.open_nodes(), &self.options.budget)?)
        } else {
            None
        };
        let mut phase = self.options.stats.start("propagate rows");
        if let Some(renaming) = &renaming {
            for (call, twin) in self.calls.rename(&mut self.classes, renaming) {
                self.add_summary(call, twin, Summary::Share);
            }
        }

        // Each kind of call may get a shared call at each hub, and those must not swamp the rest.
        self.classes.promote(self.classes.len() / self.calls.kinds().max(1));

        let (classes, seeds, kernels, budget) =
            (&self.classes, &self.seeds, self.kernels, &self.options.budget);
        let (count, process, processes) =
            (self.shards.len(), self.options.team.process(), self.options.team.processes());
        let sweep = |(number, shard): (usize, &mut Shard)| {
            shard.prepare(slots);
            if let Some(renaming) = &renaming {
                shard.rename(renaming);
            }
            shard.resize(classes.len());
            for &(node, column) in seeds {
                let chunk = Chunk::single(column);
                if chunk.slot as usize % (processes * count) == process + processes * number {
                    shard.give(classes.of(node), &[chunk]);
                }
            }
            kernels.run(
                #[inline(always)]
                || shard.sweep(classes, &classes.unapplied, budget),
            );
        };
        if count > 1 && fresh + self.swept.work >= self.options.tuning.parallel_from {
            self.shards.par_iter_mut().enumerate().for_each(sweep);
        } else {
            self.shards.iter_mut().enumerate().for_each(sweep);
        }
        self.swept = Swept {
            work: self.shards.iter().map(|shard| shard.work).sum(),
            late: self.shards.iter().any(|shard| !shard.late.is_empty()),
        };
        phase.count("rounds", 1);
        phase.count("changed blocks", self.swept.work);
        self.classes.finish_sweep();
        self.seeds.clear();
        self.tick()
    }
}
