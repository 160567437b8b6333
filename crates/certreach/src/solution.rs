//! Every reachable pair of a problem.

use certreach_formats::{Diagnostic, find_vertex};
use certreach_model::{Graph, Query};
use certreach_solve::Pairs;

use crate::Error;

/// Every reachable pair, held as shared sets: a billion pairs need no list of a billion.
pub struct Solution<'a> {
    graph: &'a Graph,
    pairs: Pairs,
}

impl<'a> Solution<'a> {
    pub(crate) fn new(graph: &'a Graph, pairs: Pairs) -> Self {
        Self { graph, pairs }
    }

    /// The number of pairs.
    pub fn count(&self) -> Result<u64, Error> {
        Ok(self.pairs.count()?)
    }

    /// Whether `target` is reachable from `source`. Nothing is solved again.
    pub fn contains(&self, source: &str, target: &str) -> Result<bool, Error> {
        Ok(self.pairs.contains(query(self.graph, source, target)?))
    }

    /// The pairs of source and target, made as they are asked for. An error ends them.
    pub fn pairs(&self) -> impl Iterator<Item = Result<(&'a str, &'a str), Error>> {
        let graph = self.graph;
        let mut rows = Some(self.pairs.rows());
        let (mut source, mut targets) = ("", Vec::new());
        std::iter::from_fn(move || {
            while targets.is_empty() {
                match rows.as_mut()?.next_row() {
                    Ok(row) => {
                        let (vertex, row) = row?;
                        source = graph.name(vertex);
                        targets.extend(row.iter().rev().copied());
                    }
                    Err(limit) => {
                        rows = None;
                        return Some(Err(limit.into()));
                    }
                }
            }
            targets.pop().map(|target| Ok((source, graph.name(target))))
        })
    }
}

pub(crate) fn query(graph: &Graph, source: &str, target: &str) -> Result<Query, Diagnostic> {
    Ok(Query { source: find_vertex(graph, source)?, target: find_vertex(graph, target)? })
}
