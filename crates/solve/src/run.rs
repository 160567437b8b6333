//! One saturation, from the start symbol at some sources.

use certreach_model::{Limit, Query, Vertex};

use crate::ids::{Binding, Class, NodeId};
use crate::marks::Marks;
use crate::options::Options;
use crate::pairs::Selected;
use crate::product::{Edges, Node, Product};
use crate::rewrite::Rewritten;
use crate::saturate::Saturation;
use crate::sets::{Sets, SourceRow};

/// Up to this many sources, queries are answered by a search from each, and stop once all hold.
const FEW_SOURCES: usize = 8;

pub(crate) struct Run<'a> {
    pub saturation: Saturation<'a>,
    /// The sources in order, each with its node.
    pub roots: Vec<(Vertex, NodeId)>,
}

impl<'a> Run<'a> {
    /// The `sources` are sorted and distinct.
    pub fn new(
        rewritten: &'a Rewritten,
        edges: &'a Edges,
        sources: &[Vertex],
        for_walks: bool,
        options: &'a Options,
    ) -> Self {
        let mut phase = options.stats.start("add sources");
        phase.count("sources", sources.len());
        let mut product = Product::new(rewritten, edges, for_walks);
        let state = rewritten.automaton.entries[rewritten.start];
        let root = |&vertex| (vertex, product.add(Node { state, vertex, index: Binding::FREE }));
        let roots = sources.iter().map(root).collect();
        Self { saturation: Saturation::new(product, options), roots }
    }

    /// Saturates, but may stop once every one of `queries` is reachable. Returns whether it got that
    /// far before its work passed `most_work`. If not, it can be called again.
    pub fn advance(&mut self, queries: Option<&[Query]>, most_work: usize) -> Result<bool, Limit> {
        let queries = queries.filter(|_| self.roots.len() <= FEW_SOURCES);
        let mut paused = false;
        self.saturation.run_until(|product, work| {
            if queries.is_some_and(|all| !search(product, &self.roots, all).contains(&false)) {
                return true;
            }
            paused = work >= most_work;
            paused
        })?;
        Ok(!paused)
    }

    /// The node of one of the sources.
    pub fn root(&self, source: Vertex) -> NodeId {
        self.roots[position_of(&self.roots, source)].1
    }

    /// Whether each query is reachable, once the run has advanced to its end.
    pub fn answers(&self, queries: &[Query]) -> Result<Vec<bool>, Limit> {
        let Saturation { product, options, .. } = &self.saturation;
        if self.roots.len() <= FEW_SOURCES {
            return Ok(search(product, &self.roots, queries));
        }
        let (sets, set_of) = Sets::of(product, self.roots.iter().map(|root| root.1), options)?;
        let targets: Vec<Vertex> = queries.iter().map(|query| query.target).collect();
        let rows = self.roots.iter().map(|&(source, node)| (source, set_of[node])).collect();
        let vertices = product.edges.vertex_count();
        Selected::new(sets, rows, Some(&targets), vertices, options)?.look_up(queries)
    }

    /// The rows of the sources and of the nodes `more`, and the set of each node below those.
    pub fn into_sets(self, more: impl Iterator<Item = NodeId>) -> Result<Condensed, Limit> {
        let options = self.saturation.options;
        let nodes = self.roots.iter().map(|&(_, node)| node).chain(more);
        let (sets, set_of) = Sets::of(&self.saturation.into_product(), nodes, options)?;
        let rows = self.roots.into_iter().map(|(source, node)| (source, set_of[node])).collect();
        Ok(Condensed { sets, rows, set_of })
    }
}

/// What is left of a run.
pub(crate) struct Condensed {
    pub sets: Sets,
    /// The sources in order, each with its set.
    pub rows: Vec<SourceRow>,
    pub set_of: Vec<Class>,
}

fn position_of(roots: &[(Vertex, NodeId)], source: Vertex) -> usize {
    roots.partition_point(|&(other, _)| other < source)
}

/// Whether the summaries so far show each query to be reachable.
fn search(product: &Product, roots: &[(Vertex, NodeId)], queries: &[Query]) -> Vec<bool> {
    let rows: Vec<Marks> = roots.iter().map(|&(_, node)| row(product, node)).collect();
    let holds = |it: &Query| rows[position_of(roots, it.source)].contains(it.target.position());
    queries.iter().map(holds).collect()
}

fn row(product: &Product, root: NodeId) -> Marks {
    let (mut seen, mut row) = (Marks::default(), Marks::default());
    let mut stack = vec![root];
    while let Some(node) = stack.pop() {
        if seen.insert(node.position()) {
            product.exit(node).map(|vertex| row.insert(vertex.position()));
            stack.extend_from_slice(product.successors(node));
        }
    }
    row
}
