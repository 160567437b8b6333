//! Finding the edges of new nodes.
//!
//! Following the graph's edges reads nothing that exploring changes, so threads share it, and do it
//! while the batch before gets its ids. Ids are given in one order, whatever the threads.

use certreach_model::{Budget, Index, Limit, Vertex, narrow};
use rayon::prelude::*;

use super::abroad::ReturnsAbroad;
use super::needs::Needs;
use super::{Edges, Node, OutEdge, Product, STUCK, Span, for_each_step};
use crate::ids::{Binding, NodeId, StateId};
use crate::rewrite::{Automaton, Call, State};

/// The parts of a batch.
const PARTS: usize = 8;

/// Where some consecutive nodes lead.
#[derive(Default)]
pub(super) struct Found {
    /// A node that is stuck has no state.
    targets: Vec<Node>,
    /// For each node, where its part of `targets` ends, and what that part is.
    ends: Vec<(u32, Leads)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Leads {
    ToSuccessors,
    ToCallee,
    /// Nowhere, since another process owns the node.
    Abroad,
}

#[derive(Clone, Copy)]
struct Explorer<'a> {
    automaton: &'a Automaton,
    edges: &'a Edges,
    needs: &'a [Needs],
    returns_abroad: &'a ReturnsAbroad,
    is_exact: bool,
}

impl Explorer<'_> {
    fn follow(self, nodes: &[Node], Found { targets, ends }: &mut Found) {
        targets.clear();
        ends.clear();
        // In a loop with no hard branch, reads miss the cache side by side.
        nodes.iter().for_each(|node| self.edges.fetch(node.vertex));
        for &Node { state, vertex, index } in nodes {
            let (own, state) = (state, &self.automaton.states[state]);
            let mut leads = Leads::ToSuccessors;
            if vertex.position() >= self.edges.own() && needs_edges(state, index) {
                leads = self.follow_abroad(Node { state: own, vertex, index }, targets);
            } else if let Some(call) =
                state.call.filter(|it| self.is_exact && it.indexed && index == Binding::FREE)
            {
                let guesses = self.guesses(call, vertex).into_iter();
                targets.extend(guesses.map(|index| Node { state: own, vertex, index }));
            } else if let Some(call) = state.call {
                leads = Leads::ToCallee;
                targets.push(Node { state: call.entry, vertex, index: index.kept(call.indexed) });
            } else {
                for &(state, keeps) in &state.jumps {
                    targets.push(Node { state, vertex, index: index.kept(keeps) });
                }
                if state.signature & self.edges.signature(vertex) != 0 {
                    for_each_step(
                        self.edges.from(vertex),
                        index,
                        &state.steps,
                        |step, edge, index| {
                            targets.push(Node { state: step.to, vertex: edge.target, index });
                        },
                    );
                }
            }
            ends.push((narrow(targets.len()), leads));
        }
        for node in targets {
            let met =
                self.needs[node.state.position()].are_met(self.edges, node.vertex, node.index);
            node.state = if met { node.state } else { StateId::NONE };
        }
    }

    /// The step by which a call returns is taken here, if its edges are known.
    #[inline(never)]
    fn follow_abroad(self, Node { state, vertex, index }: Node, targets: &mut Vec<Node>) -> Leads {
        let state = &self.automaton.states[state];
        let Some(edges) = self.returns_abroad.get(&vertex).filter(|_| state.is_return) else {
            return Leads::Abroad;
        };
        for_each_step(edges, index, &state.steps, |step, edge, index| {
            targets.push(Node { state: step.to, vertex: edge.target, index });
        });
        Leads::ToSuccessors
    }

    /// Enough indexes for an indexed call to try: all, unless its first edge chooses one.
    #[cold]
    fn guesses(self, call: Call, vertex: Vertex) -> Vec<Binding> {
        let entry = &self.automaton.states[call.entry];
        let mut indexes = Vec::new();
        if entry.is_filter() && entry.steps.iter().all(|step| step.indexed) {
            let take = |_: &_, edge: &OutEdge, _| indexes.push(edge.index);
            for_each_step(self.edges.from(vertex), Binding::FREE, &entry.steps, take);
            indexes.sort_unstable();
            indexes.dedup();
        } else {
            indexes
                .extend((0..self.edges.index_count()).map(|it| Binding::of(Some(Index::at(it)))));
            indexes.extend(indexes.is_empty().then_some(Binding::FRESH));
        }
        indexes
    }
}

/// Whether a node is for the owner of its vertex: it takes steps, or calls may return at its exit.
/// So a call stays with its caller, and a callee is one ghost however many places call it.
fn needs_edges(state: &State, index: Binding) -> bool {
    !state.steps.is_empty() || state.accepting && index == Binding::FREE
}

impl Product<'_> {
    /// Finds the edges of every node, `part` nodes at a time, and notes the calls among them.
    /// Returns the number of parts that went to other threads.
    pub fn explore(
        &mut self,
        part: usize,
        new_calls: &mut Vec<NodeId>,
        budget: &Budget,
    ) -> Result<usize, Limit> {
        let (mut found, mut parts) = (std::mem::take(&mut self.found), 0);
        while self.explored < self.nodes.len() {
            budget.check()?;
            if self.nodes.len() - self.explored >= PARTS * part && rayon::current_num_threads() > 1
            {
                parts += self.explore_in_parallel(part, new_calls, budget)?;
                continue;
            }
            let nodes = &self.nodes[self.explored..];
            let explorer = Explorer {
                automaton: self.automaton,
                edges: self.edges,
                needs: &self.needs,
                returns_abroad: &self.returns_abroad,
                is_exact: self.is_exact,
            };
            explorer.follow(&nodes[..nodes.len().min(part)], &mut found);
            self.enter(&found, new_calls);
        }
        self.found = found;
        Ok(parts)
    }

    /// Explores for as long as some nodes wait behind the batch in hand, and counts the parts.
    fn explore_in_parallel(
        &mut self,
        part: usize,
        new_calls: &mut Vec<NodeId>,
        budget: &Budget,
    ) -> Result<usize, Limit> {
        let (needs, returns_abroad) = (self.needs.clone(), self.returns_abroad.clone());
        let explorer = Explorer {
            automaton: self.automaton,
            edges: self.edges,
            needs: &needs,
            returns_abroad: &returns_abroad,
            is_exact: self.is_exact,
        };
        let (mut ready, mut spare, mut batch) = (Vec::new(), Vec::new(), Vec::new());
        let (mut taken, mut parts) = (self.explored, 0);
        loop {
            budget.check()?;
            batch.clear();
            batch.extend(self.nodes[taken..].iter().take(PARTS * part));
            taken += batch.len();
            spare.resize_with(batch.len().div_ceil(part), Found::default);
            parts += spare.len();
            rayon::join(
                || ready.iter().for_each(|found| self.enter(found, new_calls)),
                || {
                    let parts = batch.par_chunks(part).zip(&mut spare);
                    parts.for_each(|(nodes, found)| explorer.follow(nodes, found));
                },
            );
            if batch.is_empty() {
                return Ok(parts);
            }
            std::mem::swap(&mut ready, &mut spare);
        }
    }

    /// Gives the next nodes their edges.
    fn enter(&mut self, found: &Found, new_calls: &mut Vec<NodeId>) {
        let mut ids = std::mem::take(&mut self.ids);
        ids.clear();
        ids.extend(found.targets.iter().map(|&node| {
            self.visited.insert(node.vertex.position());
            if node.state == StateId::NONE { STUCK } else { self.number(node) }
        }));
        self.spans.resize(self.spans.len().max(self.explored + found.ends.len()), Span::EMPTY);
        let mut from = 0;
        for &(end, leads) in &found.ends {
            let id = NodeId::at(self.explored);
            self.explored += 1;
            let targets = &ids[std::mem::replace(&mut from, end) as usize..end as usize];
            if leads == Leads::ToSuccessors {
                let start = NodeId::at(self.targets.len());
                self.targets.extend(targets.iter().filter(|&&target| target != STUCK));
                self.spans[id] = match self.targets[start.position()..] {
                    [lone] => {
                        self.targets.pop();
                        self.lone_edges += 1;
                        Span { start: lone, end: Span::LONE }
                    }
                    // The two ends that are marks would not fit.
                    _ => Span { start, end: narrow(self.targets.len() + 2) - 2 },
                };
            } else if self.spans[id].call().is_some() {
                // A shared call has its callee from the start.
            } else if leads == Leads::Abroad {
                self.make_ghost(id);
            } else {
                new_calls.push(id);
                self.spans[id] = self.new_call(targets[0]);
            }
        }
        self.ids = ids;
    }
}
