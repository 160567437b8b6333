//! Knuth's generalisation of Dijkstra's algorithm, on the product as it unfolds.
//!
//! An *item* is a node with the *context* that it was reached in: the question itself, or a callee's
//! first node. Its length counts from there. Items are settled in order of that length, plus the
//! length up to the context's first call, plus a lower bound on the rest. So only walks that could
//! be part of one as short as the answer are ever tried.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use certreach_model::{Budget, Limit, Lists, Vertex, narrow};
use foldhash::HashMap;
use num_bigint::BigUint;

use super::tree::{Item, Tree, Way};
use crate::ids::{Binding, NodeId};
use crate::product::{Edges, Node, for_each_step, matching, signature};
use crate::rewrite::{Automaton, Rewritten};

/// The search for walks from any of the sources.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub rewritten: &'a Rewritten,
    pub edges: &'a Edges,
    /// By the position of each edge. If it is empty, each weighs 1.
    pub weights: &'a [u64],
    pub sources: &'a [Vertex],
    /// Sorted and distinct.
    pub targets: &'a [Vertex],
    /// The search ends with walks to so many of them.
    pub wanted: usize,
    /// Whether to spend a pass over the graph on lower bounds.
    pub aims: bool,
}

impl Goal<'_> {
    /// The shortest walks that are found within so much `work`, which is counted down.
    pub fn search(self, work: &mut usize, budget: &Budget) -> Result<Tree, Limit> {
        let rest = if self.aims { self.lower_bounds() } else { Vec::new() };
        match Search::<u64>::new(self, &rest).run(work, budget)? {
            Some(tree) => Ok(tree),
            None => Search::<BigUint>::new(self, &rest).run(work, budget)?.ok_or(Limit::Size),
        }
    }

    /// The fewest edges from each vertex to a target, whatever their labels; or 0, if they have weights.
    fn lower_bounds(self) -> Vec<u32> {
        let turned = self.edges.iter().map(|edge| (edge.target.position(), edge.source));
        let before = Lists::grouped(self.edges.vertex_count(), turned);
        let mut rest = vec![NEVER; before.len()];
        self.targets.iter().for_each(|target| rest[target.position()] = 0);
        let mut queue = VecDeque::from_iter(self.targets.iter().copied());
        while let Some(vertex) = queue.pop_front() {
            for &earlier in before.get(vertex.position()) {
                if rest[earlier.position()] == NEVER {
                    rest[earlier.position()] =
                        rest[vertex.position()] + u32::from(self.weights.is_empty());
                    queue.push_back(earlier);
                }
            }
        }
        rest
    }
}

const NEVER: u32 = u32::MAX;
/// The context of the question.
const TOP: u32 = 0;

/// A walk can be exponentially long.
trait Length: Ord + Clone + From<u64> {
    fn plus(&self, other: &Self) -> Option<Self>;
}

impl Length for u64 {
    #[inline]
    fn plus(&self, other: &Self) -> Option<Self> {
        self.checked_add(*other)
    }
}

impl Length for BigUint {
    fn plus(&self, other: &Self) -> Option<Self> {
        Some(self + other)
    }
}

struct Context<L> {
    /// The length of the shortest way to call it.
    offset: L,
    /// The settled items that call it, and those at which it can return.
    callers: Vec<NodeId>,
    exits: Vec<NodeId>,
}

struct Search<'a, L> {
    goal: Goal<'a>,
    automaton: &'a Automaton,
    rest: &'a [u32],
    /// The terminals that some filter goes on with.
    returning: u32,
    items: Vec<Item>,
    /// The length of each item, and whether that is final.
    lengths: Vec<(L, bool)>,
    ids: HashMap<(u32, Node), NodeId>,
    contexts: Vec<Context<L>>,
    context_ids: HashMap<Node, u32>,
    /// Among equals the latest comes first, which is the nearest to a target.
    queue: BinaryHeap<(Reverse<L>, NodeId)>,
    work: usize,
    overflows: bool,
}

impl<'a, L: Length> Search<'a, L> {
    fn new(goal: Goal<'a>, rest: &'a [u32]) -> Self {
        let automaton = &goal.rewritten.automaton;
        let calls = automaton.states.iter().filter_map(|state| state.call);
        let steps = calls.flat_map(|call| &automaton.states[call.then].steps);
        let returning = signature(steps.map(|step| step.terminal));
        let contexts = vec![Context { offset: 0.into(), callers: Vec::new(), exits: Vec::new() }];
        let (items, lengths, ids, context_ids, queue, work, overflows) = Default::default();
        Self {
            goal,
            automaton,
            rest,
            returning,
            items,
            lengths,
            ids,
            contexts,
            context_ids,
            queue,
            work,
            overflows,
        }
    }

    /// Gives nothing if a length does not fit.
    fn run(mut self, work: &mut usize, budget: &Budget) -> Result<Option<Tree>, Limit> {
        let (state, mut ends) =
            (self.automaton.entries[self.goal.rewritten.start], HashMap::default());
        for &vertex in self.goal.sources {
            self.offer(
                TOP,
                Node { state, vertex, index: Binding::FREE },
                Some(0.into()),
                Way::Start,
            );
        }
        while ends.len() < self.goal.wanted && self.work < *work && !self.overflows {
            let Some((_, id)) = self.queue.pop() else { break };
            if std::mem::replace(&mut self.lengths[id].1, true) {
                continue;
            }
            budget.check()?;
            if self.items.len() >= 1 << 31 {
                return Err(Limit::Size);
            }
            let Item { context, node, .. } = self.items[id];
            if context == TOP
                && self.automaton.states[node.state].accepting
                && self.goal.targets.binary_search(&node.vertex).is_ok()
            {
                ends.entry(node.vertex).or_insert(id);
            }
            self.settle(id);
        }
        *work = work.saturating_sub(self.work);
        Ok((!self.overflows).then_some(Tree { items: self.items, ends }))
    }

    fn settle(&mut self, id: NodeId) {
        let (Item { context, node, .. }, length) = (self.items[id], self.lengths[id].0.clone());
        let (state, Goal { edges, weights, .. }) = (&self.automaton.states[node.state], self.goal);
        if let Some(call) = state.call {
            let entry = Node { state: call.entry, index: node.index.kept(call.indexed), ..node };
            let new = narrow(self.contexts.len());
            let callee = *self.context_ids.entry(entry).or_insert(new);
            if callee == new {
                // It fits, since the item's place in the queue did.
                let offset = self.contexts[context as usize].offset.plus(&length).unwrap_or(length);
                self.contexts.push(Context { offset, callers: Vec::new(), exits: Vec::new() });
                self.offer(callee, entry, Some(0.into()), Way::Start);
            }
            self.contexts[callee as usize].callers.push(id);
            for at in 0..self.contexts[callee as usize].exits.len() {
                self.resume(id, self.contexts[callee as usize].exits[at]);
            }
            return;
        }
        for &(state, keeps) in &state.jumps {
            let next = Node { state, index: node.index.kept(keeps), ..node };
            self.offer(context, next, Some(length.clone()), Way::Jump { before: id });
        }
        for_each_step(edges.from(node.vertex), node.index, &state.steps, |step, edge, index| {
            let position = edges.position(edge);
            let weight = weights.get(position).copied().unwrap_or(1);
            let way = Way::Step { before: id, edge: narrow(position), keeps: step.keeps };
            let next = Node { state: step.to, vertex: edge.target, index };
            self.offer(context, next, length.plus(&weight.into()), way);
        });
        let can_return =
            state.returns_anywhere || edges.signature(node.vertex) & self.returning != 0;
        if state.accepting && context != TOP && can_return {
            self.contexts[context as usize].exits.push(id);
            for at in 0..self.contexts[context as usize].callers.len() {
                self.resume(self.contexts[context as usize].callers[at], id);
            }
        }
    }

    #[inline]
    fn resume(&mut self, caller: NodeId, exit: NodeId) {
        let (Item { context, node, .. }, end) = (self.items[caller], self.items[exit].node);
        let call = self.automaton.states[node.state].call.expect("a caller calls");
        let index = if call.indexed { end.index } else { node.index }.kept(call.keeps);
        let length = self.lengths[caller].0.plus(&self.lengths[exit].0);
        let next = Node { state: call.then, vertex: end.vertex, index };
        self.offer(context, next, length, Way::Call { before: caller, exit });
    }

    #[inline]
    fn offer(&mut self, context: u32, node: Node, length: Option<L>, way: Way) {
        self.work += 1;
        let rest = self.rest.get(node.vertex.position()).copied().unwrap_or(0);
        if rest == NEVER || self.is_stuck(node) {
            return;
        }
        let offset = &self.contexts[context as usize].offset;
        let priority =
            length.as_ref().and_then(|it| it.plus(offset)?.plus(&u64::from(rest).into()));
        let Some((length, priority)) = length.zip(priority) else {
            self.overflows = true;
            return;
        };
        let new = NodeId::at(self.items.len());
        let id = *self.ids.entry((context, node)).or_insert(new);
        if id == new {
            self.items.push(Item { context, node, way });
            self.lengths.push((length, false));
        } else if length < self.lengths[id].0 {
            (self.items[id].way, self.lengths[id].0) = (way, length);
        } else {
            return;
        }
        self.queue.push((Reverse(priority), id));
    }

    /// Whether a node is a filter of few steps, and can take none.
    #[inline]
    fn is_stuck(&self, Node { state, vertex, index }: Node) -> bool {
        let (state, edges) = (&self.automaton.states[state], self.goal.edges.from(vertex));
        state.is_filter()
            && state.steps.len() <= 4
            && state
                .steps
                .iter()
                .all(|it| matching(edges, it.terminal, index.kept(it.indexed)).is_empty())
    }
}
