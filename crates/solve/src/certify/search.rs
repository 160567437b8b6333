//! Finding a path in the product that uses only summaries from before a given time.

use std::collections::VecDeque;

use certreach_model::{Lists, Vertex, narrow};

use crate::ids::{Binding, MachineId, NodeId};
use crate::product::{Product, Time};

/// A walk that a machine accepts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Goal {
    pub machine: MachineId,
    pub start: NodeId,
    pub target: Vertex,
    /// The index that the walk must end with, if that matters.
    pub index: Option<Binding>,
}

/// A node, and the position of one of its edges.
pub(super) type Hop = (NodeId, u32);

/// One end of a walk.
#[derive(Clone, Copy)]
pub(super) enum End {
    Source,
    Target,
}

/// A node that a search reached from an earlier entry, and the position of the edge between them.
#[derive(Clone, Copy)]
struct Entry {
    node: NodeId,
    before: u32,
    edge: u32,
}

/// The `before` of an entry at which a search starts.
const FIRST: u32 = u32::MAX;

/// A breadth-first search. A summary's path must use an edge of the round just before it, so a
/// node's edges are tried latest first, and more of them in each turn.
#[derive(Default)]
struct Frontier {
    /// One more than the position of each node in `entries`, or 0.
    positions: Vec<u32>,
    entries: Vec<Entry>,
    /// The entries that wait, each with the number of its edges that were tried.
    turns: VecDeque<(u32, usize)>,
    /// The turns taken and the edges tried.
    work: usize,
}

impl Frontier {
    /// Adds an entry, unless its node has one.
    #[inline]
    fn reach(&mut self, entry: Entry) -> bool {
        let new = !self.has(entry.node);
        if new {
            self.turns.push_back((narrow(self.entries.len()), 0));
            self.entries.push(entry);
            self.positions[entry.node] = narrow(self.entries.len());
        }
        new
    }

    #[inline]
    fn has(&self, node: NodeId) -> bool {
        self.positions.get(node.position()).is_some_and(|&position| position != 0)
    }

    /// Tries at least `least` more of the `usable` edges of an entry. Returns the first new node
    /// that `ends` the search.
    #[inline]
    fn take_turn(
        &mut self,
        (before, tried): (u32, usize),
        (usable, least): (usize, usize),
        hop: impl Fn(usize) -> Hop,
        ends: impl Fn(NodeId) -> bool,
    ) -> Option<NodeId> {
        let end = usable - tried;
        let start = end.saturating_sub(least + 2 * tried);
        self.work += 1 + end - start;
        for (node, edge) in (start..end).rev().map(hop) {
            if self.reach(Entry { node, before, edge }) && ends(node) {
                return Some(node);
            }
        }
        self.turns.extend((start > 0).then_some((before, tried + end - start)));
        None
    }

    /// The entries from that of `node` back to a first one, each with the node before it.
    fn trail(&self, node: NodeId) -> impl Iterator<Item = (Entry, NodeId)> {
        let mut next = self.has(node).then(|| self.entries[self.positions[node] as usize - 1]);
        std::iter::from_fn(move || {
            let entry = next.filter(|entry| entry.before != FIRST)?;
            next = Some(self.entries[entry.before as usize]);
            Some((entry, next?.node))
        })
    }

    fn clear(&mut self) -> usize {
        self.entries.drain(..).for_each(|entry| self.positions[entry.node] = 0);
        self.turns.clear();
        std::mem::take(&mut self.work)
    }
}

/// The product, turned round.
struct Turned {
    /// The edges into each node, earliest first.
    incoming: Lists<(Time, Hop)>,
    /// The nodes that accept at each vertex, by index.
    accepting: Lists<(Binding, NodeId)>,
}

impl Turned {
    fn new(product: &Product) -> Self {
        let nodes = NodeId::below(product.len());
        let edges = nodes.clone().flat_map(|from| {
            let time =
                move |edge: usize| product.history(from).map_or(0, |history| history[edge].0);
            let ends = product.successors(from).iter().enumerate();
            ends.map(move |(edge, to)| (to.position(), (time(edge), (from, narrow(edge)))))
        });
        let exits = nodes.filter_map(|node| {
            Some((product.exit(node)?.position(), (product.node(node).index, node)))
        });
        let mut incoming = Lists::grouped(product.len(), edges);
        let mut accepting = Lists::grouped(product.edges.vertex_count(), exits);
        (0..incoming.len()).for_each(|node| incoming.get_mut(node).sort_unstable());
        (0..accepting.len()).for_each(|vertex| accepting.get_mut(vertex).sort_unstable());
        Self { incoming, accepting }
    }

    fn ends(&self, goal: Goal) -> impl Iterator<Item = NodeId> {
        let all = self.accepting.get(goal.target.position());
        let rest = &all[all.partition_point(|&(index, _)| Some(index) < goal.index)..];
        let fits = move |end: &&(Binding, NodeId)| goal.index.is_none_or(|index| index == end.0);
        rest.iter().take_while(fits).map(|&(_, node)| node)
    }
}

/// Searches forwards at first. Once that has cost as much as turning the product round, it searches
/// from both ends, and gives the next turn to the end that has done less. Many walks through one
/// node with many edges then cost what is near their ends.
pub(super) struct Search<'a> {
    product: &'a Product<'a>,
    forward: Frontier,
    backward: Frontier,
    turned: Option<Turned>,
    /// The work of all searches so far, and the work after which `turned` is built.
    pub work: usize,
    turn_after: usize,
}

impl<'a> Search<'a> {
    pub fn new(product: &'a Product<'a>, turn_after: usize) -> Self {
        let forward = Frontier { positions: vec![0; product.len()], ..Frontier::default() };
        Self { product, forward, backward: Frontier::default(), turned: None, work: 0, turn_after }
    }

    /// Whether there has been enough work to search from both ends.
    pub fn is_busy(&self) -> bool {
        self.work >= self.turn_after
    }

    /// The edges of a short path to `goal` that uses only summaries from before `limit`. It may start
    /// or stop early, at a node whose way to that end is `known`.
    ///
    /// # Panics
    /// If there is none. Saturation makes a summary only when there is.
    pub fn path(
        &mut self,
        goal: Goal,
        limit: Time,
        known: impl Fn(NodeId, End) -> bool,
    ) -> Vec<Hop> {
        if self.turned.is_none() && self.is_busy() {
            self.turned = Some(Turned::new(self.product));
            self.backward.positions = vec![0; self.product.len()];
        }
        let middle =
            self.meet(goal, limit, known).expect("a summary has a path from before its time");
        let mut path: Vec<Hop> =
            self.forward.trail(middle).map(|(entry, before)| (before, entry.edge)).collect();
        path.reverse();
        path.extend(self.backward.trail(middle).map(|(entry, _)| (entry.node, entry.edge)));
        self.work += self.forward.clear() + self.backward.clear();
        path
    }

    /// A node at which the searches from the two ends meet, or at which one of them can stop.
    fn meet(
        &mut self,
        goal: Goal,
        limit: Time,
        known: impl Fn(NodeId, End) -> bool,
    ) -> Option<NodeId> {
        let Self { product, forward, backward, turned, .. } = self;
        let is_end = |node: NodeId| {
            product.exit(node) == Some(goal.target)
                && goal.index.is_none_or(|index| index == product.node(node).index)
        };
        forward.reach(Entry { node: goal.start, before: FIRST, edge: 0 });
        if is_end(goal.start) {
            return Some(goal.start);
        }
        for node in turned.iter().flat_map(|turned| turned.ends(goal)) {
            backward.reach(Entry { node, before: FIRST, edge: 0 });
        }
        loop {
            let met = if let Some(turned) = turned.as_ref().filter(|_| backward.work < forward.work)
            {
                let turn = backward.turns.pop_front()?;
                let edges = turned.incoming.get(backward.entries[turn.0 as usize].node.position());
                let usable = count_before(edges, limit);
                backward.take_turn(
                    turn,
                    (usable, 4),
                    |at| edges[at].1,
                    |node| forward.has(node) || known(node, End::Source),
                )
            } else {
                let turn = forward.turns.pop_front()?;
                let from = forward.entries[turn.0 as usize].node;
                let next = product.successors(from);
                let edges = match product.history(from) {
                    Some(history) => (count_before(history, limit), 2),
                    None => (next.len(), if turned.is_some() { 8 } else { next.len() }),
                };
                let ends = |node| {
                    if turned.is_some() {
                        backward.has(node) || known(node, End::Target)
                    } else {
                        is_end(node)
                    }
                };
                forward.take_turn(turn, edges, |at| (next[at], narrow(at)), ends)
            };
            if met.is_some() {
                return met;
            }
        }
    }
}

/// The number of sorted `edges` from before `limit`. Most often that is all of them.
#[inline]
fn count_before<T>(edges: &[(Time, T)], limit: Time) -> usize {
    match edges.last() {
        Some(last) if last.0 >= limit => edges.partition_point(|edge| edge.0 < limit),
        _ => edges.len(),
    }
}
