//! The graph's edges by source, terminal and index.

use certreach_model::{Lists, Symbol, TerminalEdge, Vertex};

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
}

/// A set of terminals in one word. Disjoint signatures mean disjoint sets.
pub(crate) fn signature(terminals: impl Iterator<Item = Symbol>) -> u32 {
    terminals.fold(0, |bits, terminal| bits | 1 << (terminal.0 % 32))
}

impl Edges {
    pub fn new(vertices: usize, edges: impl Iterator<Item = TerminalEdge> + Clone) -> Self {
        let edges = edges.map(|edge| {
            let index = Binding::of(edge.index);
            (
                edge.source.position(),
                OutEdge { terminal: edge.terminal, index, target: edge.target },
            )
        });
        let mut lists = Lists::grouped(vertices, edges);
        let signatures = (0..lists.len())
            .map(|vertex| {
                let list = lists.get_mut(vertex);
                list.sort_unstable();
                signature(list.iter().map(|edge| edge.terminal))
            })
            .collect();
        Self { lists, signatures }
    }

    pub fn len(&self) -> usize {
        self.lists.items().len()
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

    /// The edges of one terminal from `vertex` that agree with `index`.
    #[inline]
    pub fn matching(&self, vertex: Vertex, terminal: Symbol, index: Binding) -> &[OutEdge] {
        let edges = self.from(vertex);
        if index == Binding::FREE {
            run(edges, terminal, |edge| edge.terminal)
        } else {
            run(edges, (terminal, index), |edge| (edge.terminal, edge.index))
        }
    }

    /// Visits each edge from `vertex` with each of the sorted `steps` that can take it under
    /// `index`, and with the index that holds afterwards.
    #[inline]
    pub fn for_each_step(
        &self,
        vertex: Vertex,
        index: Binding,
        steps: &[Step],
        mut visit: impl FnMut(&Step, &OutEdge, Binding),
    ) {
        let edges = self.from(vertex);
        let mut take = |step: &Step, edge: &OutEdge| {
            visit(step, edge, if step.indexed { edge.index } else { index }.kept(step.keeps));
        };
        if edges.len() > 4 + 2 * steps.len() {
            for step in steps {
                let matching = self.matching(vertex, step.terminal, index.kept(step.indexed));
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
}

/// The items of a sorted slice that have `key`.
#[inline]
fn run<T, K: Ord>(items: &[T], key: K, key_of: impl Fn(&T) -> K) -> &[T] {
    let rest = &items[items.partition_point(|item| key_of(item) < key)..];
    &rest[..rest.iter().take_while(|item| key_of(item) == key).count()]
}
