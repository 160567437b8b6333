//! The graph's edges by source, terminal and index.

use certreach_model::{Index, Lists, Stats, Symbol, TerminalEdge, Vertex};

use crate::ids::Binding;
use crate::rewrite::Step;

/// An edge as seen from its source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct OutEdge {
    pub terminal: Symbol,
    /// `FREE` if the terminal has no index.
    pub index: Binding,
    pub target: Vertex,
}

pub(crate) struct Edges {
    /// Each list is sorted.
    lists: Lists<OutEdge>,
    /// The [`signature`] of the terminals that leave each vertex.
    signatures: Vec<u32>,
    /// The same for the terminals that have each index.
    by_index: Vec<u32>,
}

/// A set of terminals in one word. Disjoint signatures mean disjoint sets.
pub(crate) fn signature(terminals: impl Iterator<Item = Symbol>) -> u32 {
    terminals.fold(0, |bits, terminal| bits | 1 << (terminal.0 % 32))
}

impl Edges {
    pub fn new(
        vertices: usize,
        edges: impl Iterator<Item = TerminalEdge> + Clone,
        stats: &Stats,
    ) -> Self {
        let mut phase = stats.start("sort edges");
        let edges = edges.map(|TerminalEdge { terminal, index, source, target }| {
            (source.position(), OutEdge { terminal, index: Binding::of(index), target })
        });
        let mut lists = Lists::grouped(vertices, edges);
        (0..vertices).for_each(|vertex| lists.get_mut(vertex).sort_unstable());
        phase.count("vertices", vertices);
        phase.count("edges", lists.items().len());
        Self::of_sorted(lists)
    }

    fn of_sorted(lists: Lists<OutEdge>) -> Self {
        let sign = |list: &[OutEdge]| signature(list.iter().map(|edge| edge.terminal));
        let mut by_index = Vec::new();
        for edge in lists.items() {
            if let Some(index) = edge.index.index() {
                by_index.resize(by_index.len().max(index.position() + 1), 0);
                by_index[index.position()] |= signature([edge.terminal].into_iter());
            }
        }
        Self { by_index, signatures: lists.iter().map(sign).collect(), lists }
    }

    /// The edges whose two ends are `kept`.
    pub fn among(&self, kept: &[bool]) -> Self {
        let lists = self.lists.iter().zip(kept).map(|(list, &source)| {
            list.iter().copied().filter(move |edge| source && kept[edge.target.position()])
        });
        Self::of_sorted(lists.collect())
    }

    pub fn len(&self) -> usize {
        self.lists.items().len()
    }

    /// Every index of an edge is below this.
    pub fn index_count(&self) -> usize {
        self.by_index.len()
    }

    pub fn vertex_count(&self) -> usize {
        self.lists.len()
    }

    #[inline]
    pub fn from(&self, vertex: Vertex) -> &[OutEdge] {
        self.lists.get(vertex.position())
    }

    #[inline]
    pub fn signature(&self, vertex: Vertex) -> u32 {
        self.signatures[vertex.position()]
    }

    #[inline]
    pub fn index_signature(&self, index: Index) -> u32 {
        self.by_index[index.position()]
    }
}

/// Those of some sorted edges that have one terminal and agree with `index`.
#[inline]
pub(crate) fn matching(edges: &[OutEdge], terminal: Symbol, index: Binding) -> &[OutEdge] {
    if index == Binding::FREE {
        run(edges, terminal, |edge| edge.terminal)
    } else {
        run(edges, (terminal, index), |edge| (edge.terminal, edge.index))
    }
}

/// Visits each of some sorted edges with each of the sorted `steps` that can take it under `index`,
/// and with the index that holds afterwards.
#[inline]
pub(crate) fn for_each_step(
    edges: &[OutEdge],
    index: Binding,
    steps: &[Step],
    mut visit: impl FnMut(&Step, &OutEdge, Binding),
) {
    let mut take = |step: &Step, edge: &OutEdge| {
        visit(step, edge, if step.indexed { edge.index } else { index }.kept(step.keeps));
    };
    if edges.len() > 4 + 2 * steps.len() {
        for step in steps {
            let matching = matching(edges, step.terminal, index.kept(step.indexed));
            matching.iter().for_each(|edge| take(step, edge));
        }
    } else {
        for edge in edges {
            if index == Binding::FREE || edge.index == Binding::FREE || edge.index == index {
                let matching = run(steps, edge.terminal, |step| step.terminal);
                matching.iter().for_each(|step| take(step, edge));
            }
        }
    }
}

/// The items of a sorted slice that have `key`.
#[inline]
fn run<T, K: Ord>(items: &[T], key: K, key_of: impl Fn(&T) -> K) -> &[T] {
    let rest = &items[items.partition_point(|item| key_of(item) < key)..];
    &rest[..rest.iter().take_while(|item| key_of(item) == key).count()]
}
