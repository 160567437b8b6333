//! Shortest walks. Where any walk will do, they are still tried first, with a little work.

mod search;
mod tree;

use certreach_model::{Limit, ProductionId, Query, Selection, TerminalEdge, Vertex};

pub(crate) use search::Goal;

use crate::certify::Deriver;
use crate::rewrite::Purpose;
use crate::solver::{Question, Solver};

/// By the position of each edge. If it is empty, each weighs 1.
pub(crate) type Weights = Vec<u64>;

const PHASE: &str = "find short walks";

impl Solver<'_> {
    /// Makes each walk of a certificate one of the fewest edges.
    #[must_use]
    pub fn with_shortest_walks(mut self) -> Self {
        self.shortest = Some(Weights::new());
        self
    }

    /// Makes each walk of a certificate one of the least weight.
    #[doc(hidden)]
    #[must_use]
    pub fn with_lightest_walks(mut self, weight: impl Fn(TerminalEdge) -> u64) -> Self {
        self.shortest = Some(self.edges().iter().map(weight).collect());
        self
    }

    /// The pair of a selection that has the shortest walk. Where there is none, [`Self::pairs`] is
    /// much quicker to say so.
    pub fn nearest(&self, selection: &Selection) -> Result<Option<Query>, Limit> {
        let _phase = self.options.stats.start(PHASE);
        let Question { sources, targets, .. } =
            Question::of_selection(selection, self.vertex_count());
        let targets = targets.unwrap_or_else(|| (0..self.vertex_count()).map(Vertex::at).collect());
        let goal = Goal { wanted: 1, ..self.goal(&sources, &targets) };
        let tree = goal.search(&mut { usize::MAX }, &self.options.budget)?;
        Ok(tree
            .ends
            .iter()
            .next()
            .map(|(&target, &end)| Query { source: tree.source(end), target }))
    }

    /// Gives each query the production of its shortest walk. Unless they are `known` to be reachable,
    /// this stops when the work is about that of asking the engine.
    pub(crate) fn short_walks(
        &self,
        queries: &[Query],
        deriver: &mut Deriver,
        roots: &mut [Option<ProductionId>],
        known: bool,
    ) -> Result<(), Limit> {
        let (mut phase, edges) = (self.options.stats.start(PHASE), self.edges());
        let allowed = match (known, &self.shortest) {
            (true, _) => usize::MAX,
            (false, Some(_)) => self.options.tuning.short_walk_work + 2 * edges.len(),
            (false, None) => self.options.tuning.short_walk_work + edges.len() / 64,
        };
        let (mut order, mut work) = (Vec::from_iter(0..queries.len()), allowed);
        order.sort_unstable_by_key(|&at| queries[at]);
        for group in order.chunk_by(|&a, &b| queries[a].source == queries[b].source) {
            if work == 0 {
                break;
            }
            let mut targets = Vec::from_iter(group.iter().map(|&at| queries[at].target));
            targets.dedup();
            let sources = [queries[group[0]].source];
            let goal = self.goal(&sources, &targets);
            let tree = goal.search(&mut work, &self.options.budget)?;
            work =
                work.saturating_sub(self.rewritten(Purpose::Certificates).automaton.states.len());
            work = work.saturating_sub(if goal.aims { edges.len() / 4 } else { 0 });
            let end = |&at: &usize| Some((at, *tree.ends.get(&queries[at].target)?));
            let (found, ends): (Vec<_>, Vec<_>) = group.iter().filter_map(end).unzip();
            for (at, root) in found.into_iter().zip(tree.prove(edges, &ends, deriver)) {
                roots[at] = Some(root);
            }
        }
        phase.count("steps", allowed - work);
        Ok(())
    }

    fn goal<'s>(&'s self, sources: &'s [Vertex], targets: &'s [Vertex]) -> Goal<'s> {
        Goal {
            rewritten: self.rewritten(Purpose::Certificates),
            edges: self.edges(),
            weights: self.shortest.as_deref().unwrap_or_default(),
            sources,
            targets,
            wanted: targets.len(),
            aims: self.shortest.is_some(),
        }
    }
}
