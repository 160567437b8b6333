//! The product of the automaton and the graph, built only where a question reaches.
//!
//! A node is a state at a vertex. Its row is the set of vertices at which it reaches an accepting
//! state, so each edge of the product is a subset constraint between rows. The edges of a call
//! node are its summaries: they lead to where the caller goes on, and saturation finds them.

mod edges;
mod needs;
mod summaries;

use certreach_model::{Index, Vertex, narrow};
use foldhash::HashMap;

pub(crate) use edges::{Edges, OutEdge, for_each_step, matching, signature};
pub(crate) use summaries::{Summary, Time};

use self::needs::Needs;
use self::summaries::{List, Summaries};
use crate::dag::Constraints;
use crate::ids::{Binding, NodeId, StateId};
use crate::marks::Marks;
use crate::rewrite::{Automaton, Call, Purpose, Rewritten, State};

/// The node of no walk at all. It stands for every state that is stuck at its vertex.
pub(crate) const STUCK: NodeId = NodeId(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub state: StateId,
    pub vertex: Vertex,
    pub index: Binding,
}

/// Where a node's edges are: a range of `targets`, or for a call its position in `calls`.
#[derive(Clone, Copy)]
struct Span {
    start: u32,
    end: u32,
}

impl Span {
    const EMPTY: Self = Self { start: 0, end: 0 };
    const CALL: u32 = u32::MAX;

    #[inline]
    fn call(self) -> Option<usize> {
        (self.end == Self::CALL).then_some(self.start as usize)
    }
}

struct CallEdges {
    callee: NodeId,
    /// A node that `callee` leads to, and that has all its returns.
    base: NodeId,
    summaries: List,
}

pub(crate) struct Product<'a> {
    pub automaton: &'a Automaton,
    pub edges: &'a Edges,
    /// Whether a row scheme is to be read from it. Each summary must then follow from paths alone,
    /// and an index is chosen before an indexed call, which so never hands back another.
    pub is_exact: bool,
    nodes: Vec<Node>,
    /// One for each node up to the last that has edges. Those before `explored` are final.
    spans: Vec<Span>,
    explored: usize,
    targets: Vec<NodeId>,
    calls: Vec<CallEdges>,
    summaries: Summaries,
    needs: Vec<Needs>,
    /// For some states, the node without an index at each vertex, or `STUCK`. The rest are hashed.
    by_vertex: Vec<Vec<u32>>,
    by_hash: HashMap<Node, NodeId>,
    /// The vertices at which some node was asked for.
    visited: Marks,
}

impl<'a> Product<'a> {
    /// The entries that the tables by vertex may have together, unless there are few of them.
    const TABLE_ENTRIES: usize = 1 << 24;

    pub fn new(rewritten: &'a Rewritten, edges: &'a Edges, keeps_history: bool) -> Self {
        let (automaton, vertices) = (&rewritten.automaton, edges.vertex_count());
        let mut tables = (Self::TABLE_ENTRIES / vertices.max(1)).max(8);
        let table = |state: &State| {
            let dense = tables > 0 && (automaton.states.len() <= 256 || state.steps.len() > 1);
            tables -= usize::from(dense);
            if dense { vec![STUCK.0; vertices] } else { Vec::new() }
        };
        Self {
            automaton,
            edges,
            is_exact: rewritten.purpose == Purpose::Exact,
            nodes: vec![Node { state: StateId::NONE, vertex: Vertex(0), index: Binding::FREE }],
            spans: vec![Span::EMPTY],
            explored: 1,
            targets: Vec::new(),
            calls: Vec::new(),
            summaries: Summaries::new(keeps_history),
            needs: Needs::of_states(rewritten),
            by_vertex: automaton.states.iter().map(table).collect(),
            by_hash: HashMap::default(),
            visited: Marks::below(vertices),
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The id of a node, which is added if it is new.
    #[inline]
    pub fn add(&mut self, node: Node) -> NodeId {
        let table = &mut self.by_vertex[node.state];
        let entry =
            (node.index == Binding::FREE).then(|| table.get_mut(node.vertex.position())).flatten();
        if let Some(&known) = entry.as_deref().filter(|&&known| known != STUCK.0) {
            return NodeId(known);
        }
        self.visited.insert(node.vertex.position());
        if !self.needs[node.state].are_met(self.edges, node.vertex, node.index) {
            return STUCK;
        }
        let new = NodeId::at(self.nodes.len());
        let id = match entry {
            Some(entry) => {
                *entry = new.0;
                new
            }
            None => *self.by_hash.entry(node).or_insert(new),
        };
        if id == new {
            self.nodes.push(node);
        }
        id
    }

    /// Adds a call like `like`, but of the node `callee`, or of `STUCK` if its returns are fixed.
    /// Only other calls lead to it.
    pub fn add_shared_call(&mut self, like: NodeId, callee: NodeId) -> NodeId {
        self.spans.resize(self.nodes.len(), Span::EMPTY);
        self.nodes.push(self.nodes[like]);
        let span = self.new_call(callee);
        self.spans.push(span);
        NodeId::at(self.nodes.len() - 1)
    }

    fn new_call(&mut self, callee: NodeId) -> Span {
        self.calls.push(CallEdges { callee, base: callee, summaries: List::default() });
        Span { start: narrow(self.calls.len() - 1), end: Span::CALL }
    }

    /// The number of nodes that have their edges, and the number of those edges but for summaries.
    pub fn explored(&self) -> (usize, usize) {
        (self.explored, self.targets.len())
    }

    pub fn is_explored(&self) -> bool {
        self.explored == self.nodes.len()
    }

    /// Finds the edges of up to `limit` nodes that were added, and notes the calls among them.
    pub fn explore(&mut self, limit: usize, new_calls: &mut Vec<NodeId>) {
        let (automaton, edges) = (self.automaton, self.edges);
        for _ in 0..limit {
            let id = NodeId::at(self.explored);
            let Some(&Node { state, vertex, index }) = self.nodes.get(self.explored) else {
                return;
            };
            self.explored += 1;
            match self.spans.get(id.position()) {
                Some(span) if span.call().is_some() => continue,
                Some(_) => {}
                None => self.spans.push(Span::EMPTY),
            }
            let (own, state) = (state, &automaton.states[state]);
            let start = narrow(self.targets.len());
            if let Some(call) = state.call {
                if self.is_exact && call.indexed && index == Binding::FREE {
                    for index in self.guesses(call, vertex) {
                        self.add_target(Node { state: own, vertex, index });
                    }
                    self.spans[id] = Span { start, end: narrow(self.targets.len()) };
                    continue;
                }
                let index = index.kept(call.indexed);
                let callee = self.add(Node { state: call.entry, vertex, index });
                new_calls.push(id);
                self.spans[id] = self.new_call(callee);
                continue;
            }
            for &(state, keeps) in &state.jumps {
                self.add_target(Node { state, vertex, index: index.kept(keeps) });
            }
            for_each_step(edges.from(vertex), index, &state.steps, |step, edge, index| {
                self.add_target(Node { state: step.to, vertex: edge.target, index });
            });
            self.spans[id] = Span { start, end: narrow(self.targets.len()) };
        }
    }

    /// Enough indexes for an indexed call to try: all, unless its first edge chooses one.
    #[cold]
    fn guesses(&self, call: Call, vertex: Vertex) -> Vec<Binding> {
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

    #[inline]
    fn add_target(&mut self, node: Node) {
        let target = self.add(node);
        if target != STUCK {
            self.targets.push(target);
        }
    }

    #[inline]
    pub fn add_summary(&mut self, call: NodeId, target: NodeId, time: Time, kind: Summary) {
        let call = self.spans[call].call().expect("only a call has summaries");
        self.summaries.push(&mut self.calls[call].summaries, target, time, kind);
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> Node {
        self.nodes[id]
    }

    /// The state of any node but `STUCK`.
    #[inline]
    pub fn state(&self, id: NodeId) -> &'a State {
        &self.automaton.states[self.nodes[id].state]
    }

    /// The vertex that a node has in its row by accepting there.
    #[inline]
    pub fn exit(&self, id: NodeId) -> Option<Vertex> {
        (id != STUCK && self.state(id).accepting).then(|| self.nodes[id].vertex)
    }

    /// The call of a call node, and the node at which its callee starts.
    #[inline]
    pub fn call(&self, id: NodeId) -> Option<(Call, NodeId)> {
        let callee = self.callee(id)?;
        Some((self.state(id).call?, callee))
    }

    #[inline]
    pub fn callee(&self, id: NodeId) -> Option<NodeId> {
        Some(self.calls[self.spans[id].call()?].callee)
    }

    /// The node whose returns a call's summaries are about. It is the callee, or lies below it.
    pub fn base(&self, call: NodeId) -> NodeId {
        self.calls[self.spans[call].call().expect("only a call has a base")].base
    }

    #[inline]
    pub fn set_base(&mut self, call: NodeId, base: NodeId) {
        self.calls[self.spans[call].call().expect("only a call has a base")].base = base;
    }

    /// The ends of an explored node's edges. A call's are in the order in which they were found.
    #[inline]
    pub fn successors(&self, id: NodeId) -> &[NodeId] {
        let span = self.spans[id];
        match span.call() {
            Some(call) => self.summaries.targets(self.calls[call].summaries),
            None => &self.targets[span.start as usize..span.end as usize],
        }
    }

    /// How each successor of a call node came about, if that is kept.
    #[inline]
    pub fn history(&self, id: NodeId) -> Option<&[(Time, Summary)]> {
        self.summaries.history(self.calls[self.spans[id].call()?].summaries)
    }

    /// Whether some walk that was explored gets to `vertex`.
    pub fn visits(&self, vertex: Vertex) -> bool {
        self.visited.contains(vertex.position())
    }
}

impl Constraints for Product<'_> {
    fn len(&self) -> usize {
        self.len()
    }

    #[inline]
    fn children(&self, node: u32) -> impl Iterator<Item = u32> {
        self.successors(NodeId(node)).iter().map(|child| child.0)
    }

    #[inline]
    fn has_own(&self, node: u32) -> bool {
        self.exit(NodeId(node)).is_some()
    }
}
