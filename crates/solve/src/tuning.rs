//! The thresholds of the engine. They change its speed and never an answer, so tests vary them to
//! make small instances take the paths of large ones.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// A class with this many children may become a hub.
    pub hub_width: u32,
    /// A shared call must save this many edges.
    pub worth_sharing: u32,
    /// A call that lacks this many returns, 64 columns or fewer apart, looks for a group.
    pub worth_grouping: u32,
    /// Shared calls get shared calls in turn, until there are this many for each call of the
    /// grammar's own. Each generation may be several times the size of the one before.
    pub shared_per_call: usize,
    /// A shared call is planned one pass after the call that made it. After this many passes, each
    /// may skip twice as many returns as the one before.
    pub exact_passes: u32,
    /// A collapse is due once the work since the last is this many sixteenths of its cost.
    pub collapse_after: usize,
    /// The unused blocks of rows that are never worth freeing.
    pub spare_blocks: usize,
    /// A call that lacks many returns first looks for a child that has all but this many.
    pub few_returns: u32,
    /// With fewer calls to plan than this, waking another thread costs more than it saves. Cheaper
    /// steps wait for a multiple of it.
    pub parallel_from: usize,
    /// This many new calls without an index are taken up from the innermost out.
    pub order_from: usize,
    /// The columns that stay unused after each one.
    pub column_gap: usize,
    /// With more than this many sources for each target, the search starts from the targets.
    pub backwards_from: usize,
    /// The graph is cut once the work is this many times its size.
    pub cut_after: usize,
    /// Walks are sought from both ends once the work on them is this many times the product's size.
    pub both_ends_after: usize,
    /// So many steps, and some for a large graph, go into walks that need not be the shortest.
    pub short_walk_work: usize,
    /// Whether the inside pass may settle edges of a slice, and leave fewer to the outside pass.
    pub settles_edges: bool,
    /// The most rounds in which processes number their sets from below, and then from above, before
    /// one process takes the rest.
    pub peeling_rounds: usize,
    /// How many sets or rows the processes send in one round.
    pub window: u32,
    /// A divided job is given up once a process has so many summaries for each node.
    pub summaries_per_node: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            hub_width: 64,
            worth_sharing: 8,
            worth_grouping: 24,
            shared_per_call: 2,
            exact_passes: 12,
            collapse_after: 1,
            spare_blocks: 4096,
            few_returns: 64,
            parallel_from: 256,
            order_from: 1000,
            column_gap: 0,
            backwards_from: 8,
            cut_after: 3,
            both_ends_after: 3,
            short_walk_work: 4096,
            settles_edges: true,
            peeling_rounds: 64,
            window: 1 << 15,
            summaries_per_node: 4,
        }
    }
}
