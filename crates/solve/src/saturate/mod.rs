//! Finding the summaries of every call that a question reaches.
//!
//! # Words
//!
//! | word | meaning |
//! |---|---|
//! | column | An exit at which some call can return: a vertex, and an index if the callee hands one back. |
//! | row | The columns that a node of the product reaches, as a `trie`. Only nodes below a callee have one. |
//! | slot | 512 columns in a row, whose bits are one block. |
//! | class | Nodes that are known to have equal rows, such as those of a cycle. They share one. |
//! | kind | A calling state with its index. Calls of one kind go on alike from a given column. |
//! | mask | The columns at which the calls of a kind can go on: for `call_7 S ret_7`, those with an edge `ret_7`. |
//! | share | An edge from a call to another of its kind, whose returns are all its own too. |
//! | hub | A class with many children. Its parents hold one bit for it in place of its row. |
//!
//! # The invariant
//!
//! *Every summary is true, and follows from summaries of earlier times.* After each round, also:
//! *for each column in both its callee's row and its mask, a call has a path of shares and then one
//! return to where its caller goes on.* A hub's bit counts as the hub's row.
//!
//! A round explores the nodes that the last one reached, turns new edges into constraints between
//! rows (`track`), passes new bits up (`propagate`), and gives each call edges for the columns that
//! its callee gained (`summaries`). It costs what it changes, so a million rounds that add one pair
//! each are as cheap as they sound. When a round has nothing to start from, every row holds the rows
//! of its children, so by the invariant no call lacks a return. A call may wait some rounds before
//! it starts (`schedule`), and the run is not over while one does.
//!
//! # Why it ends
//!
//! The nodes that the grammar defines are finite, and so are the columns and the kinds. Saturation
//! adds calls of its own to share, but at most one for a class and kind, and only for a bounded
//! number of generations. So there are finitely many rows, which only grow; and a round in which no
//! row grows and no call is new adds no summary.

mod border;
mod calls;
mod classes;
mod columns;
mod exchange;
mod groups;
mod keys;
mod outline;
mod plan;
mod propagate;
mod rows;
mod schedule;
mod state;
mod summaries;
mod track;
mod trie;

use certreach_model::Limit;

pub(crate) use border::Links;
pub(crate) use state::Saturation;

use crate::ids::{Binding, NodeId};
use crate::options::Options;
use crate::product::Product;

impl Saturation<'_> {
    /// Runs until every node of the product has its whole row.
    pub fn finish(&mut self) -> Result<(), Limit> {
        self.run_until(|_, _| false)
    }

    /// Runs until `enough` holds, or until every node has its whole row. `enough` is told the work so far each time
    /// that it has doubled, so it may search the whole product.
    pub fn run_until(
        &mut self,
        mut enough: impl FnMut(&Product, usize) -> bool,
    ) -> Result<(), Limit> {
        let mut next_look = 0;
        loop {
            self.explore()?;
            if self.work >= next_look {
                if enough(&self.product, self.work) {
                    return Ok(());
                }
                next_look = 2 * self.work + self.product.len();
            }
            self.take_up_calls()?;
            self.track()?;
            let is_over = if self.border.is_some() { self.trade()? } else { self.is_idle() };
            if is_over {
                return Ok(());
            }
            self.propagate()?;
            self.summarise()?;
            self.work += self.swept.work / 4;
        }
    }

    /// Whether a round would have nothing to start from.
    fn is_idle(&self) -> bool {
        self.classes.unapplied.is_empty()
            && self.calls.fresh.is_empty()
            && !self.swept.late
            && self.schedule.is_empty()
    }

    /// Chooses the calls that start in this round. Many new ones pay for a search of the product.
    fn take_up_calls(&mut self) -> Result<(), Limit> {
        let Options { tuning, budget, stats, .. } = self.options;
        let many = tuning.order_from.max(self.product.len() / 64);
        // A call with an index returns at few columns, so it hardly notices its row grow.
        let plain = |&&call: &&NodeId| self.product.node(call).index == Binding::FREE;
        if self.schedule.is_empty()
            && self.new_calls.len() >= many
            && self.new_calls.iter().filter(plain).count() >= many
        {
            let mut phase = stats.start("order calls");
            phase.count("depths", self.schedule.defer(&self.product, &mut self.new_calls, budget)?);
        }
        self.schedule.release(&mut self.new_calls);
        Ok(())
    }

    fn explore(&mut self) -> Result<(), Limit> {
        let mut phase = self.options.stats.start("explore the product");
        let (nodes, edges) = self.product.explored();
        let Options { tuning, budget, .. } = self.options;
        let parts = self.product.explore(8 * tuning.parallel_from, &mut self.new_calls, budget)?;
        phase.count("nodes", self.product.explored().0 - nodes);
        phase.count("edges", self.product.explored().1 - edges);
        if parts > 0 {
            phase.count("parts for threads", parts);
        }
        Ok(())
    }
}
