//! What saturation keeps from round to round.

use certreach_model::Limit;

use super::border::Border;
use super::calls::Calls;
use super::classes::Classes;
use super::columns::Columns;
use super::exchange::Swept;
use super::groups::Groups;
use super::plan::{Plan, Task};
use super::rows::Rows;
use super::schedule::Schedule;
use super::trie::Chunk;
use crate::ids::NodeId;
use crate::options::Options;
use crate::product::{Product, Summary, Time};
use crate::simd::Kernels;

pub(crate) struct Saturation<'a> {
    pub product: Product<'a>,
    pub options: &'a Options,
    pub(super) classes: Classes,
    pub(super) columns: Columns,
    pub(super) calls: Calls,
    pub(super) shared_calls: usize,
    pub(super) groups: Groups,
    pub(super) schedule: Schedule,
    pub(super) rows: Rows,
    pub(super) kernels: Kernels,
    /// If processes divide the product.
    pub(super) border: Option<Box<Border<'a>>>,

    pub(super) time: Time,
    /// Roughly the steps taken so far, and at the last collapse. No count of threads changes it.
    pub(super) work: usize,
    pub(super) work_at_collapse: usize,
    /// How many of the latest collapses merged nothing, though many rounds led up to them. Each
    /// doubles the wait for the next.
    pub(super) idle_collapses: u32,
    pub(super) time_at_collapse: Time,
    /// Of this process until the round's first exchange, and of all from then on.
    pub(super) swept: Swept,

    pub(super) new_calls: Vec<NodeId>,
    pub(super) new_summaries: Vec<(NodeId, NodeId)>,
    /// Buffers that outlive a round only to save allocations.
    pub(super) nodes: Vec<NodeId>,
    pub(super) own_columns: Vec<u32>,
    pub(super) gained: Vec<Chunk>,
    pub(super) tasks: Vec<Task>,
    pub(super) plan: Plan,
}

impl<'a> Saturation<'a> {
    pub fn new(product: Product<'a>, options: &'a Options) -> Self {
        let tuning = options.tuning;
        let kernels = Kernels::up_to(options.simd);
        Self {
            classes: Classes::new(tuning.hub_width),
            columns: Columns::new(&product, tuning.column_gap),
            calls: Calls::default(),
            groups: Groups::default(),
            schedule: Schedule::default(),
            shared_calls: 0,
            rows: Rows::new(kernels),
            product,
            kernels,
            border: None,
            options,
            time: 1,
            work: 0,
            work_at_collapse: 0,
            idle_collapses: 0,
            time_at_collapse: 0,
            swept: Swept::default(),
            new_calls: Vec::new(),
            new_summaries: Vec::new(),
            nodes: Vec::new(),
            own_columns: Vec::new(),
            gained: Vec::new(),
            tasks: Vec::new(),
            plan: Plan::default(),
        }
    }

    /// Frees the rows.
    pub fn into_product(self) -> Product<'a> {
        self.product
    }

    #[inline]
    pub(super) fn add_summary(&mut self, call: NodeId, target: NodeId, kind: Summary) {
        self.product.add_summary(call, target, self.time, kind);
        self.new_summaries.push((call, target));
    }

    pub(super) fn tick(&mut self) -> Result<(), Limit> {
        self.time = self.time.checked_add(1).ok_or(Limit::Size)?;
        self.options.budget.check()
    }
}
