//! The last step of a round: from what the rows gained to new edges of the product.

use certreach_model::{Limit, narrow};
use rayon::prelude::*;

use super::calls::KindInfo;
use super::exchange::exchange;
use super::groups::Pattern;
use super::plan::{Plan, Returns, Task, View};
use super::state::Saturation;
use super::trie::{Selection, Trie};
use crate::block::ones;
use crate::ids::{Binding, CallId, Class, Kind, NodeId};
use crate::product::{Node, STUCK, Summary};

impl Saturation<'_> {
    /// Gives each call the summaries for what its callee's row has gained.
    pub(super) fn summarise(&mut self) -> Result<(), Limit> {
        let mut phase = self.options.stats.start("add summaries");
        let (summaries, shared_calls) = (self.new_summaries.len(), self.shared_calls);
        self.add_tasks();
        // Processes have tasks of their own in the first pass, and the same ones in the others.
        for pass in 0.. {
            let fresh = self.calls.fresh.drain(..).filter(|&id| !self.calls.all[id].retired);
            self.tasks.extend(fresh.map(|id| (id, Trie::EMPTY)));
            if pass > 0 && self.tasks.is_empty() {
                break;
            }
            self.options.budget.check()?;
            let planned = self.plan.returns.len();
            self.plan_tasks(pass);
            if self.options.team.processes() > 1 {
                let all = exchange(
                    &self.options.team,
                    self.product.len(),
                    self.swept,
                    &mut self.plan,
                    planned,
                )?;
                self.swept = if pass == 0 { all } else { self.swept };
            }
            for (id, _) in self.tasks.drain(..) {
                self.calls.all[id].fresh = false;
            }
            for at in 0..self.plan.shares.len() {
                let (id, class) = self.plan.shares[at];
                self.share(id, class);
            }
            self.plan.shares.clear();
        }
        for at in 0..self.plan.returns.len() {
            let Returns { call, first, missing, all } = self.plan.returns[at];
            let (node, kind) = (self.calls.all[call].node, self.calls.all[call].kind);
            self.add_returns(node, Pattern { kind, first, width: 64, bits: all }, missing);
        }
        self.plan.returns.clear();
        phase.count("summaries", self.new_summaries.len() - summaries);
        phase.count("shared calls", self.shared_calls - shared_calls);
        Ok(())
    }

    /// A task for each call that is not fresh, and that may return at a column which its callee's
    /// row has gained.
    fn add_tasks(&mut self) {
        let Self { classes, calls, rows, gained, tasks, .. } = self;
        for &(class, before) in &rows.grown {
            let most = classes.info[class].calls as usize / 4;
            let kinds = (most > 0).then(|| {
                gained.clear();
                let gain = Selection::new(rows.of(class), None, before);
                rows.tries.select(gain, &mut narrow(most), gained)?;
                calls.kinds_at(&self.columns, gained, most)
            });
            let add = |id: CallId| tasks.extend((!calls.all[id].fresh).then_some((id, before)));
            match kinds.flatten() {
                Some(kinds) => {
                    kinds.iter().filter_map(|&kind| calls.find(classes, class, kind)).for_each(add)
                }
                None => calls.of_class(classes, class).for_each(add),
            }
        }
    }

    /// Without slack, a long chain of classes takes a pass, and an exchange, for each link. The
    /// tasks divide it, since they may all go down the same chain.
    fn slack(&self, pass: u32) -> u32 {
        let doubled =
            2_usize.saturating_pow(pass.saturating_sub(self.options.tuning.exact_passes)) - 1;
        narrow(doubled.min(self.classes.len()) / self.tasks.len().max(1))
    }

    fn plan_tasks(&mut self, pass: u32) {
        let own_calls = self.calls.all.len() - self.shared_calls;
        let view = View {
            classes: &self.classes,
            calls: &self.calls,
            columns: &self.columns,
            rows: &self.rows,
            worth_sharing: self.options.tuning.worth_sharing,
            few_returns: self.options.tuning.few_returns,
            last_generation: if self.shared_calls < self.options.tuning.shared_per_call * own_calls
            {
                u8::MAX - 1
            } else {
                0
            },
            slack: self.slack(pass),
        };
        let kernels = self.kernels;
        let extend = |plan: &mut Plan, tasks: &[Task]| {
            kernels.run(
                #[inline(always)]
                || {
                    for &task in tasks {
                        plan.extend(view, task);
                    }
                },
            );
        };
        if rayon::current_num_threads() == 1
            || self.tasks.len() < 2 * self.options.tuning.parallel_from
        {
            return extend(&mut self.plan, &self.tasks);
        }
        let parts: Vec<Plan> = (self.tasks.par_chunks(self.options.tuning.parallel_from))
            .map(|tasks| {
                let mut part = Plan::default();
                extend(&mut part, tasks);
                part
            })
            .collect();
        for part in parts {
            self.plan.shares.extend(part.shares);
            self.plan.returns.extend(part.returns);
        }
    }

    /// Gives a call an edge to the call of its kind at `class`, which is made if there is none.
    fn share(&mut self, id: CallId, class: Class) {
        let call = &self.calls.all[id];
        let (node, kind) = (call.node, call.kind);
        let callee = self.classes.info[class].node;
        let target = match self.calls.find(&self.classes, class, kind) {
            Some(known) => self.calls.all[known].node,
            None => {
                let made = self.product.add_shared_call(node, callee);
                self.classes.set_generation(made, self.classes.info[class].generation + 1);
                self.calls.add(&mut self.classes, made, callee, kind);
                self.shared_calls += 1;
                made
            }
        };
        self.calls.note_share(id, callee);
        self.add_summary(node, target, Summary::Share);
    }

    /// Gives `node` the `missing` returns of a pattern, and perhaps more of it.
    fn add_returns(&mut self, node: NodeId, pattern: Pattern, missing: u64) {
        let enough = if pattern.width == 64 { self.options.tuning.worth_grouping } else { 2 };
        if missing.count_ones() < enough || self.product.is_exact {
            return ones(missing)
                .for_each(|bit| self.add_return(node, pattern.kind, pattern.first + bit));
        }
        let group = match self.groups.nodes.get(&pattern).copied() {
            Some(known) => known,
            None if self.groups.recurs(pattern) => {
                let made = self.product.add_shared_call(node, STUCK);
                self.classes.set_generation(made, u8::MAX);
                self.groups.nodes.insert(pattern, made);
                self.add_parts(made, pattern, pattern.bits);
                made
            }
            None => return self.add_parts(node, pattern, missing),
        };
        self.add_summary(node, group, Summary::Share);
    }

    fn add_parts(&mut self, node: NodeId, pattern: Pattern, missing: u64) {
        pattern.split(missing).for_each(|(part, missing)| self.add_returns(node, part, missing));
    }

    #[inline]
    fn add_return(&mut self, node: NodeId, kind: Kind, column: u32) {
        let KindInfo { state, index, .. } = self.calls.kinds[kind];
        let call = self.product.automaton.states[state].call.expect("a call's state calls");
        let (vertex, returned) = self.columns.exit(column);
        let index: Binding = if call.indexed { returned.kept(call.keeps) } else { index };
        let target = self.product.add(Node { state: call.then, vertex, index });
        if target != STUCK {
            self.add_summary(node, target, Summary::Return);
        }
    }
}
