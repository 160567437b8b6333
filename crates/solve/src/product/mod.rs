//! The product of the automaton and the graph, built only where a question reaches.
//!
//! A node is a state at a vertex. Its row is the set of vertices at which it reaches an accepting
//! state, so each edge of the product is a subset constraint between rows. The edges of a call
//! node are its summaries: they lead to where the caller goes on, and saturation finds them.

mod abroad;
mod edges;
mod explore;
mod needs;
mod summaries;

use std::sync::Arc;

use certreach_model::Vertex;
use foldhash::HashMap;
use hashbrown::HashTable;

pub(crate) use abroad::AtHome;
pub(crate) use edges::{Edges, OutEdge, for_each_step, matching, signature};
pub(crate) use summaries::{Summary, Time};

use self::abroad::ReturnsAbroad;
use self::explore::Found;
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

/// Where a node's edges are: a range of `targets`, or for a call its position in `calls`. A lone
/// edge is held in place, which saves a search a miss of the cache.
#[derive(Clone, Copy)]
struct Span {
    start: NodeId,
    end: u32,
}

impl Span {
    const EMPTY: Self = Self { start: NodeId(0), end: 0 };
    const CALL: u32 = u32::MAX;
    const LONE: u32 = u32::MAX - 1;

    #[inline(always)]
    fn call(self) -> Option<usize> {
        (self.end == Self::CALL).then_some(self.start.position())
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
    lone_edges: usize,
    calls: Vec<CallEdges>,
    summaries: Summaries,
    needs: Vec<Needs>,
    /// For some states, the node without an index at each vertex, or `STUCK`. The rest are hashed.
    by_vertex: Vec<Vec<u32>>,
    /// The same for the first node with an index, once such a state has one.
    first_indexed: Vec<Vec<u32>>,
    by_hash: HashMap<Node, NodeId>,
    /// Where the graph is divided, in place of the last two. It is slower, and a third of the size.
    compact: HashTable<NodeId>,
    /// For each state, how many of those a table by vertex could hold.
    hashed: Vec<usize>,
    /// The vertices at which some node was asked for.
    visited: Marks,
    /// The ghosts whose owners have yet to be told of them.
    pub new_ghosts: Vec<NodeId>,
    returns_abroad: Arc<ReturnsAbroad>,
    /// Buffers of `explore`.
    found: Found,
    ids: Vec<NodeId>,
}

impl<'a> Product<'a> {
    /// The entries that the tables by vertex may have together, unless there are few of them.
    const TABLE_ENTRIES: usize = 1 << 24;

    pub fn new(rewritten: &'a Rewritten, edges: &'a Edges, keeps_history: bool) -> Self {
        let (automaton, vertices) = (&rewritten.automaton, edges.vertex_count());
        let tables = (Self::TABLE_ENTRIES / vertices.max(1)).max(8);
        let mut tables = if edges.is_part() { 0 } else { tables };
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
            lone_edges: 0,
            calls: Vec::new(),
            summaries: Summaries::new(keeps_history),
            needs: Needs::of_states(rewritten),
            by_vertex: automaton.states.iter().map(table).collect(),
            first_indexed: vec![Vec::new(); automaton.states.len()],
            by_hash: HashMap::default(),
            compact: HashTable::new(),
            hashed: vec![0; if edges.is_part() { automaton.states.len() } else { 0 }],
            visited: Marks::below(vertices),
            new_ghosts: Vec::new(),
            returns_abroad: Arc::default(),
            found: Found::default(),
            ids: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The id of a node, which is added if it is new.
    #[inline]
    pub fn add(&mut self, node: Node) -> NodeId {
        self.visited.insert(node.vertex.position());
        let met = self.needs[node.state].are_met(self.edges, node.vertex, node.index);
        if met { self.number(node) } else { STUCK }
    }

    /// The same, for a node that is not stuck.
    #[inline(always)]
    fn number(&mut self, node: Node) -> NodeId {
        let new = NodeId::at(self.nodes.len());
        let id = match self.by_vertex[node.state].get_mut(node.vertex.position()) {
            Some(entry) if node.index == Binding::FREE => {
                *entry = if *entry == STUCK.0 { new.0 } else { *entry };
                NodeId(*entry)
            }
            _ if self.edges.is_part() => self.number_compactly(node, new),
            Some(_) => self.number_indexed(node, new),
            None => *self.by_hash.entry(node).or_insert(new),
        };
        if id == new {
            self.nodes.push(node);
        }
        id
    }

    #[inline]
    fn number_indexed(&mut self, node: Node, new: NodeId) -> NodeId {
        let table = &mut self.first_indexed[node.state];
        if table.is_empty() {
            *table = vec![STUCK.0; self.edges.vertex_count()];
        }
        let first = &mut table[node.vertex.position()];
        if *first == STUCK.0 {
            *first = new.0;
        } else if self.nodes[*first as usize].index != node.index {
            return *self.by_hash.entry(node).or_insert(new);
        }
        NodeId(*first)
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
        Span { start: NodeId::at(self.calls.len() - 1), end: Span::CALL }
    }

    /// The number of nodes that have their edges, and the number of those edges but for summaries.
    pub fn explored(&self) -> (usize, usize) {
        (self.explored, self.targets.len() + self.lone_edges)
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
    #[inline(always)]
    pub fn successors(&self, id: NodeId) -> &[NodeId] {
        match self.spans[id].call() {
            Some(call) => self.summaries.targets(&self.calls[call].summaries),
            None => self.below(id),
        }
    }

    /// The callee of a call, and the successors of any other node.
    #[inline(always)]
    pub fn below(&self, id: NodeId) -> &[NodeId] {
        let Span { start, end } = &self.spans[id];
        match *end {
            Span::LONE => std::slice::from_ref(start),
            Span::CALL => std::slice::from_ref(&self.calls[start.position()].callee),
            end => &self.targets[start.position()..end as usize],
        }
    }

    /// How each successor of a call node came about, if that is kept.
    #[inline]
    pub fn history(&self, id: NodeId) -> Option<&[(Time, Summary)]> {
        self.summaries.history(self.calls[self.spans[id].call()?].summaries)
    }

    /// Notes that a walk in another process gets to `vertex`.
    pub fn note_visit(&mut self, vertex: Vertex) {
        self.visited.insert(vertex.position());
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

    #[inline(always)]
    fn fetch(&self, node: u32) {
        std::hint::black_box(self.spans[node as usize].end ^ self.nodes[node as usize].vertex.0);
    }

    #[inline(always)]
    fn children(&self, node: u32) -> impl Iterator<Item = u32> {
        self.successors(NodeId(node)).iter().map(|child| child.0)
    }

    #[inline]
    fn has_own(&self, node: u32) -> bool {
        self.exit(NodeId(node)).is_some()
    }
}
