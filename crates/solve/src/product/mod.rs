//! The product of the automaton and the graph, built only where a question reaches.
//!
//! A node is a state at a vertex. Its row is the set of vertices at which it reaches an accepting
//! state, so each edge of the product is a subset constraint between rows. The edges of a call
//! node are its summaries: they lead to where the caller goes on, and saturation finds them.

mod edges;

use certreach_model::{Vertex, narrow};
use foldhash::HashMap;

pub(crate) use edges::{Edges, OutEdge, for_each_step, matching};

use crate::ids::{Binding, NodeId, StateId};
use crate::rewrite::{Automaton, Call, State};

/// The node of no walk at all. It stands for every state that is stuck at its vertex.
pub(crate) const STUCK: NodeId = NodeId(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub state: StateId,
    pub vertex: Vertex,
    pub index: Binding,
}

/// When a summary was found. It follows from summaries of earlier times alone.
pub(crate) type Time = u32;

/// What an edge from a call node means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Summary {
    /// The callee can return at the vertex of the edge's end.
    Return,
    /// The edge's end is a call of the same kind, whose returns are all returns of this one.
    Share,
}

/// Where a node's edges are.
#[derive(Clone, Copy)]
enum Span {
    Steps { start: u32, end: u32 },
    Call(u32),
}

impl Span {
    const EMPTY: Self = Self::Steps { start: 0, end: 0 };
}

struct CallEdges {
    callee: NodeId,
    targets: Vec<NodeId>,
    /// One for each target, if walks are wanted.
    history: Vec<(Time, Summary)>,
}

pub(crate) struct Product<'a> {
    pub automaton: &'a Automaton,
    pub edges: &'a Edges,
    nodes: Vec<Node>,
    /// One for each node up to the last that has edges. Those before `explored` are final.
    spans: Vec<Span>,
    explored: usize,
    targets: Vec<NodeId>,
    calls: Vec<CallEdges>,
    /// For each state, the signature of the terminals that it can go on with; all ones, if it
    /// needs no edge.
    wanted: Vec<u64>,
    /// For some states, the node without an index at each vertex, or `STUCK`. The rest are hashed.
    by_vertex: Vec<Vec<u32>>,
    by_hash: HashMap<Node, NodeId>,
    /// The vertices at which some node was asked for.
    visited: Vec<bool>,
    keeps_history: bool,
}

impl<'a> Product<'a> {
    /// The entries that the tables by vertex may have together, unless there are few of them.
    const TABLE_ENTRIES: usize = 1 << 24;
    /// Above every bit of a signature.
    const NO_EDGE: u64 = 1 << 32;

    pub fn new(automaton: &'a Automaton, edges: &'a Edges, keeps_history: bool) -> Self {
        let vertices = edges.vertex_count();
        let mut tables = (Self::TABLE_ENTRIES / vertices.max(1)).max(8);
        let table = |state: &State| {
            let dense = tables > 0 && (automaton.states.len() <= 256 || state.steps.len() > 1);
            tables -= usize::from(dense);
            if dense { vec![STUCK.0; vertices] } else { Vec::new() }
        };
        let wanted = |state: &State| match state.is_filter() {
            true => edges::signature(state.steps.iter().map(|step| step.terminal)).into(),
            false => u64::MAX,
        };
        Self {
            automaton,
            edges,
            nodes: vec![Node { state: StateId::NONE, vertex: Vertex(0), index: Binding::FREE }],
            spans: vec![Span::EMPTY],
            explored: 1,
            targets: Vec::new(),
            calls: Vec::new(),
            wanted: automaton.states.iter().map(wanted).collect(),
            by_vertex: automaton.states.iter().map(table).collect(),
            by_hash: HashMap::default(),
            visited: vec![false; vertices],
            keeps_history,
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The id of a node, which is added if it is new.
    #[inline]
    pub fn add(&mut self, node: Node) -> NodeId {
        self.visited[node.vertex.position()] = true;
        if self.wanted[node.state] & (u64::from(self.edges.signature(node.vertex)) | Self::NO_EDGE)
            == 0
        {
            return STUCK;
        }
        let mut push = || {
            self.nodes.push(node);
            NodeId::at(self.nodes.len() - 1)
        };
        match self.by_vertex[node.state].get_mut(node.vertex.position()) {
            Some(entry) if node.index == Binding::FREE => {
                if *entry == STUCK.0 {
                    *entry = push().0;
                }
                NodeId(*entry)
            }
            _ => *self.by_hash.entry(node).or_insert_with(push),
        }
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
        self.calls.push(CallEdges { callee, targets: Vec::new(), history: Vec::new() });
        Span::Call(narrow(self.calls.len() - 1))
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
                Some(Span::Call(_)) => continue,
                Some(Span::Steps { .. }) => {}
                None => self.spans.push(Span::EMPTY),
            }
            let state = &automaton.states[state];
            if let Some(call) = state.call {
                let index = index.kept(call.indexed);
                let callee = self.add(Node { state: call.entry, vertex, index });
                new_calls.push(id);
                self.spans[id] = self.new_call(callee);
                continue;
            }
            let start = narrow(self.targets.len());
            for &(state, keeps) in &state.jumps {
                self.add_target(Node { state, vertex, index: index.kept(keeps) });
            }
            for_each_step(edges.from(vertex), index, &state.steps, |step, edge, index| {
                self.add_target(Node { state: step.to, vertex: edge.target, index });
            });
            self.spans[id] = Span::Steps { start, end: narrow(self.targets.len()) };
        }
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
        let Span::Call(call) = self.spans[call] else { unreachable!("only a call has summaries") };
        let call = &mut self.calls[call as usize];
        call.targets.push(target);
        if self.keeps_history {
            call.history.push((time, kind));
        }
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
        let Span::Call(call) = self.spans[id] else { return None };
        Some((self.state(id).call?, self.calls[call as usize].callee))
    }

    /// The ends of an explored node's edges. A call's are in the order in which they were found.
    #[inline]
    pub fn successors(&self, id: NodeId) -> &[NodeId] {
        match self.spans[id] {
            Span::Steps { start, end } => &self.targets[start as usize..end as usize],
            Span::Call(call) => &self.calls[call as usize].targets,
        }
    }

    /// How each successor of a call node came about.
    pub fn history(&self, id: NodeId) -> Option<&[(Time, Summary)]> {
        let Span::Call(call) = self.spans[id] else { return None };
        Some(&self.calls[call as usize].history)
    }

    /// Whether some walk that was explored gets to `vertex`.
    pub fn visits(&self, vertex: Vertex) -> bool {
        self.visited[vertex.position()]
    }
}
