//! The graph without the vertices that have no path to a target, whatever its labels.

use certreach_model::{Lists, Stats, Vertex};

use crate::product::Edges;

/// A vertex is *dead* if a source has a path to it, and it has none to a target. Every edge from a
/// dead vertex leads to a dead one, so a separator may put them all in every row, and give each of
/// them that one set as its rows.
pub(crate) struct Cut {
    pub dead: Vec<Vertex>,
    /// Whether each vertex has a path from a source and one to a target.
    pub live: Vec<bool>,
    /// The edges between live vertices.
    pub edges: Edges,
}

impl Cut {
    pub fn new(edges: &Edges, sources: &[Vertex], targets: &[Vertex], stats: &Stats) -> Self {
        let mut phase = stats.start("cut the graph");
        let count = edges.vertex_count();
        let onward = |vertex| edges.from(vertex).iter().map(|edge| edge.target);
        let ahead = reached(count, sources.to_vec(), onward);
        let ahead_ones = (0..count).filter(|&at| ahead[at]).map(Vertex::at);
        let turned =
            ahead_ones.clone().flat_map(|from| onward(from).map(move |to| (to.position(), from)));
        let before = Lists::grouped(count, turned);
        let targets = targets.iter().copied().filter(|target| ahead[target.position()]).collect();
        let live = reached(count, targets, |vertex| before.get(vertex.position()).iter().copied());
        let dead: Vec<Vertex> = ahead_ones.filter(|vertex| !live[vertex.position()]).collect();
        phase.count("dead vertices", dead.len());
        Self { dead, edges: edges.among(&live), live }
    }
}

fn reached<I: Iterator<Item = Vertex>>(
    count: usize,
    mut stack: Vec<Vertex>,
    next: impl Fn(Vertex) -> I,
) -> Vec<bool> {
    let mut reached = vec![false; count];
    while let Some(vertex) = stack.pop() {
        if !std::mem::replace(&mut reached[vertex.position()], true) {
            stack.extend(next(vertex));
        }
    }
    reached
}
