//! The system and the target as one machine that tries to empty its stack.
//!
//! Its vertices are the control states, then the target's nodes. It runs the system's rules, may
//! at any time take an edge out of the current state's start node, and then follows the target's
//! edges. A configuration reaches the target exactly if this machine can empty the stack and
//! stand in an accepting vertex. No edge leads back to a control state, whatever the user's
//! automaton looked like.

use certreach_model::pushdown::{Automaton, Edge, Instance, Node, Pop, Rule};
use certreach_model::{Budget, Symbol, Vertex};

/// A rule of the system, or an edge of the target as a rule that pushes nothing.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Move<'a> {
    pub from: Vertex,
    pub pop: Pop,
    pub to: Vertex,
    pub push: &'a [Symbol],
}

pub(super) struct Moves<'a> {
    pub instance: &'a Instance,
    pub budget: &'a Budget,
    target_edges: Vec<Vec<Edge>>,
    /// Whether each vertex accepts the empty stack.
    accepting: Vec<bool>,
}

impl<'a> Moves<'a> {
    pub fn new(instance: &'a Instance, budget: &'a Budget) -> Self {
        let target = instance.target();
        let nodes = leading_to_acceptance(target, |pop| pop == Pop::Nothing);
        let mut accepting = vec![false; instance.system().states().len()];
        for &(state, node) in &target.starts {
            accepting[state.0 as usize] |= nodes[node.0 as usize];
        }
        accepting.extend(nodes);
        Self { instance, budget, target_edges: edges_by_source(target), accepting }
    }

    pub fn vertex_count(&self) -> usize {
        self.accepting.len()
    }

    pub fn accepts(&self, vertex: Vertex) -> bool {
        self.accepting[vertex.position()]
    }

    /// Every move.
    pub fn iter(&self) -> impl Iterator<Item = Move<'a>> {
        let (instance, target) = (self.instance, self.instance.target());
        let rules = instance.system().rules().map(|Rule { from, pop, to, push }| Move {
            from: Vertex(from.0),
            pop,
            to: Vertex(to.0),
            push,
        });
        let own = target.edges.iter().map(|edge| (node_vertex(instance, edge.from), edge));
        let copied = target.starts.iter().flat_map(|&(state, node)| {
            self.target_edges[node.0 as usize].iter().map(move |edge| (Vertex(state.0), edge))
        });
        rules.chain(own.chain(copied).map(|(from, edge)| Move {
            from,
            pop: edge.pop,
            to: node_vertex(instance, edge.to),
            push: &[],
        }))
    }

    /// `p` for a control state, and `[n]` for a node of the target.
    pub fn name(&self, vertex: Vertex) -> String {
        let states = self.instance.system().states();
        match vertex.position().checked_sub(states.len()) {
            None => states.name(vertex.0).to_owned(),
            Some(node) => format!("[{}]", self.instance.target().nodes.name(Vertex::at(node).0)),
        }
    }

    /// `p<a b>`, with a `*` at the bottom if `over_any`.
    pub fn configuration(&self, vertex: Vertex, stack: &[Symbol], over_any: bool) -> String {
        format!("{}{}", self.name(vertex), self.stack(stack, over_any))
    }

    /// The same without the state.
    pub fn stack(&self, stack: &[Symbol], over_any: bool) -> String {
        const MOST_SHOWN: usize = 20;
        let symbols = self.instance.system().symbols();
        let mut words: Vec<&str> =
            stack.iter().take(MOST_SHOWN).map(|symbol| symbols.name(symbol.0)).collect();
        words.extend((stack.len() > MOST_SHOWN).then_some("…"));
        words.extend(over_any.then_some("*"));
        format!("<{}>", words.join(" "))
    }

    /// The left side of a move.
    pub fn head(&self, vertex: Vertex, pop: Pop) -> String {
        match pop {
            Pop::Symbol(symbol) => self.configuration(vertex, &[symbol], false),
            Pop::Any | Pop::Nothing => self.configuration(vertex, &[], true),
        }
    }

    /// `p<a> --> q<b c>`.
    pub fn text(&self, Move { from, pop, to, push }: Move<'_>) -> String {
        format!(
            "{} --> {}",
            self.head(from, pop),
            self.configuration(to, push, pop == Pop::Nothing)
        )
    }
}

pub(super) fn node_vertex(instance: &Instance, node: Node) -> Vertex {
    Vertex::at(instance.system().states().len() + node.0 as usize)
}

pub(super) fn edges_by_source(automaton: &Automaton) -> Vec<Vec<Edge>> {
    let mut edges = vec![Vec::new(); automaton.nodes.len()];
    automaton.edges.iter().for_each(|edge| edges[edge.from.0 as usize].push(*edge));
    edges
}

/// Whether each node has a walk to an accepting node along edges that `allowed` admits.
pub(super) fn leading_to_acceptance(automaton: &Automaton, allowed: fn(Pop) -> bool) -> Vec<bool> {
    let mut sources = vec![Vec::new(); automaton.nodes.len()];
    for edge in automaton.edges.iter().filter(|edge| allowed(edge.pop)) {
        sources[edge.to.0 as usize].push(edge.from);
    }
    let mut leads = vec![false; automaton.nodes.len()];
    let mut pending = automaton.accepting.clone();
    while let Some(Node(node)) = pending.pop() {
        leads[node as usize] = true;
        pending.append(&mut sources[node as usize]);
    }
    leads
}
