//! The second step of a round: new bits go up through the rows.

use certreach_model::Limit;

use super::exchange::Swept;
use super::state::Saturation;
use crate::product::Summary;

impl Saturation<'_> {
    /// Passes the new bits up once, after a collapse if one is due.
    pub(super) fn propagate(&mut self) -> Result<(), Limit> {
        let tuning = &self.options.tuning;
        self.work += 1 + self.classes.unapplied.len();
        let wait = tuning.collapse_after << self.idle_collapses.min(5);
        if 16 * (self.work - self.work_at_collapse) >= self.classes.size() * wait {
            self.collapse()?;
        }
        let mut phase = self.options.stats.start("propagate rows");
        // Each kind of call may get a shared call at each hub, and those must not swamp the rest.
        self.classes.promote(self.classes.len() / self.calls.kinds.len().max(1));
        self.rows.free_unused(&mut self.columns.masks, tuning.spare_blocks);
        let passed = self.rows.sweep(&self.classes, &self.options.budget)?;
        self.classes.unapplied.clear();
        let blocks = std::mem::take(&mut self.rows.tries.work);
        self.swept = Swept { work: passed + blocks, late: self.rows.has_late() };
        phase.count("rounds", 1);
        phase.count("rows passed up", passed);
        phase.count("blocks", blocks);
        self.tick()
    }

    fn collapse(&mut self) -> Result<(), Limit> {
        let mut phase = self.options.stats.start("collapse cycles");
        phase.count("collapses", 1);
        phase.count("classes", self.classes.len());
        self.tick()?;
        self.work_at_collapse = self.work;
        // A class that joins its child has no path back from it, which a row scheme would need.
        let open = self.calls.open_nodes().chain(self.schedule.waiting());
        let open = open.chain(self.border.iter().flat_map(|it| it.open_nodes(&self.product)));
        let open = (!self.product.is_exact).then_some(open);
        let renaming = self.classes.collapse(open, self.options)?;
        let rounds = self.time - std::mem::replace(&mut self.time_at_collapse, self.time);
        let merged = renaming.leaders.len() < renaming.old.len();
        self.idle_collapses = if merged || rounds < 32 { 0 } else { self.idle_collapses + 1 };
        self.rows.rename(&renaming);
        for (call, twin) in self.calls.rename(&mut self.classes, &renaming) {
            self.add_summary(call, twin, Summary::Share);
        }
        Ok(())
    }
}
