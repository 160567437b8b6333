//! What saturation keeps from round to round.

use certreach_model::Limit;

use super::calls::Calls;
use super::classes::Classes;
use super::columns::Columns;
use super::exchange::Swept;
use super::groups::Groups;
use super::plan::Plan;
use super::shard::Shard;
use crate::ids::{CallId, Class, NodeId};
use crate::options::Options;
use crate::product::{Product, Summary, Time};
use crate::simd::Kernels;

/// Each shard has an entry for every class, so more of them stop paying.
const MAX_SHARDS: usize = 8;

pub(crate) struct Saturation<'a> {
    pub product: Product<'a>,
    pub options: &'a Options,
    pub(super) classes: Classes,
    pub(super) columns: Columns,
    pub(super) calls: Calls,
    pub(super) shared_calls: usize,
    pub(super) groups: Groups,
    pub(super) shards: Vec<Shard>,
    pub(super) kernels: Kernels,

    pub(super) time: Time,
    /// Roughly the steps taken so far, and at the last collapse. No count of threads changes it.
    pub(super) work: usize,
    pub(super) work_at_collapse: usize,
    /// Of this process until the round's first exchange, and of all from then on.
    pub(super) swept: Swept,

    pub(super) new_calls: Vec<NodeId>,
    pub(super) new_summaries: Vec<(NodeId, NodeId)>,
    /// The columns that newly tracked nodes have of their own.
    pub(super) seeds: Vec<(NodeId, u32)>,
    /// Buffers that outlive a round only to save allocations.
    pub(super) nodes: Vec<NodeId>,
    pub(super) stack: Vec<NodeId>,
    pub(super) gainers: Vec<Class>,
    pub(super) tasks: Vec<CallId>,
    pub(super) plan: Plan,
}

impl<'a> Saturation<'a> {
    pub fn new(product: Product<'a>, options: &'a Options) -> Self {
        let tuning = options.tuning;
        let shards = rayon::current_num_threads().min(MAX_SHARDS);
        Self {
            classes: Classes::new(tuning.hub_width),
            columns: Columns::new(product.edges.vertex_count(), tuning.column_gap),
            calls: Calls::default(),
            groups: Groups::default(),
            shared_calls: 0,
            shards: (0..shards).map(Shard::new).collect(),
            product,
            kernels: Kernels::up_to(options.simd),
            options,
            time: 1,
            work: 0,
            work_at_collapse: 0,
            swept: Swept::default(),
            new_calls: Vec::new(),
            new_summaries: Vec::new(),
            seeds: Vec::new(),
            nodes: Vec::new(),
            stack: Vec::new(),
            gainers: Vec::new(),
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
