//! A pushdown question as a graph and a grammar, both linear in its size.
//!
//! The graph's first vertices are those of the saturated automaton: the control states, then the
//! target's nodes. Next comes one *head* for each vertex and [`Pop`] that has a move. The row of
//! `X` at a head is that head's row in the saturated automaton:
//!
//! ```text
//! X -> end                   the move pushes nothing
//!    | step X                it pushes one symbol, and so leads to another head
//!    | push_i Y pop_i X      it pushes a word and then i: take the word off, then i
//!    | push_i Y any X        ... by a wildcard
//! Y -> X K                   moves that keep the top may come before the one that pops it
//! K -> eps | keep Y
//! S -> X accept
//! ```
//!
//! The initial automaton is walked backwards, pushing what it reads. An edge that reads any symbol
//! pushes it unseen (`guess`), and every head may then take it (`some`). Rules that no edge needs
//! are left out, so that without wildcards `Y` is `X`.

use certreach_model::pushdown::{Automaton, Instance, Node, Pop};
use certreach_model::{
    Body, Budget, Certificate, Edge, Grammar, Graph, Index, Label, Limit, Query, Symbol, Vertex,
    WrittenRule,
};

use super::moves::{Heads, Move, by_top, vertex_of};
use crate::unnamed::{add_vertex, vertices_of};

pub(super) const SUMMARY: &str = "X";
pub(super) const KEPT: &str = "K";
pub(super) const START: &str = "S";
const SUMMARY_THEN_KEPT: &str = "Y";

/// What the graph's vertices stand for.
pub(super) struct Encoding {
    pub(super) query: Query,
    /// The number of control states and target nodes.
    automaton_size: usize,
    heads: Heads,
    /// The label that pushes each stack symbol, if any edge does.
    push_labels: Vec<Option<Label>>,
    /// The edge of each rule that has a weight, with that.
    pub(super) weighted: Vec<(Edge, u64)>,
}

/// The engine's certificate, with what its ids stand for.
pub(super) struct Solved {
    pub(super) certificate: Certificate,
    vertices: Vec<Vertex>,
    symbols: Vec<Symbol>,
}

impl Solved {
    /// A vertex of the certificate as one of the graph.
    pub(super) fn vertex(&self, vertex: Vertex) -> Vertex {
        self.vertices[vertex.position()]
    }

    /// An index of the certificate as a stack symbol.
    pub(super) fn symbol(&self, index: Index) -> Symbol {
        self.symbols[index.position()]
    }
}

impl Encoding {
    /// There are `weights` for all rules, or for none.
    pub(super) fn new(
        instance: &Instance,
        weights: &[u64],
        budget: &Budget,
    ) -> Result<(certreach_model::Instance, Self), Limit> {
        let moves = by_top(instance, budget)?;
        let mut builder = Builder::new(instance, &moves);
        let mut weighted = Vec::new();
        for Move { from, pop, to, push, number } in moves.into_iter().flatten() {
            budget.check()?;
            let before = builder.graph.edges().len();
            match builder.head(from, pop) {
                Some(head) => builder.add_move(head, to, push),
                None => builder.add_keeping_move(from, to, push),
            }
            // The move's own edge comes last. A move that leads nowhere adds none.
            let own = builder.graph.edges()[before..].last().copied();
            weighted.extend(own.zip(weights.get(number as usize).copied()));
        }
        let source = builder.add_initial(instance.initial());
        builder.add_pops();
        let target = builder.add_acceptance(instance);
        let encoding = Self {
            query: Query { source, target },
            weighted,
            automaton_size: builder.has_wildcard.len(),
            heads: std::mem::take(&mut builder.heads),
            push_labels: std::mem::take(&mut builder.push_labels),
        };
        Ok((builder.finish(), encoding))
    }

    /// Looks up the ids of a certificate about `graph`.
    pub(super) fn solved(
        &self,
        graph: &certreach_model::Instance,
        certificate: Certificate,
    ) -> Solved {
        let mut pushed = vec![Symbol::default(); graph.indexes().len()];
        for (symbol, label) in self.push_labels.iter().enumerate() {
            let readings = label.iter().flat_map(|&label| graph.readings(label));
            readings
                .filter_map(|it| it.index)
                .for_each(|it| pushed[it.position()] = Symbol::at(symbol));
        }
        let index =
            |name| graph.indexes().find(name).expect("the engine names the graph's indexes");
        let symbols = certificate.indexes.iter().map(|name| pushed[index(name) as usize]).collect();
        Solved { vertices: vertices_of(&certificate, graph.graph()), symbols, certificate }
    }

    /// The vertex and [`Pop`] of a head.
    pub(super) fn head(&self, vertex: Vertex) -> Option<(Vertex, Pop)> {
        self.heads.get(vertex.position().checked_sub(self.automaton_size)?)
    }
}

/// The terminals that have no index.
#[derive(Clone, Copy)]
enum Plain {
    End,
    Step,
    Any,
    Keep,
    Guess,
    Some,
    Accept,
}

const PLAIN_NAMES: [&str; 7] = ["end", "step", "any", "keep", "guess", "some", "accept"];

struct Builder {
    graph: Graph,
    heads: Heads,
    /// Whether each vertex of the automaton has a move for more than one symbol.
    has_wildcard: Vec<bool>,
    /// Whether some move keeps the top. Its vertex needs a row of `K` even if it leads nowhere.
    keeps: bool,
    /// For a vertex `q` of the automaton, the vertex whose row of `X` is just `q`.
    entries: Vec<Option<Vertex>>,
    plain_labels: [Option<Label>; PLAIN_NAMES.len()],
    push_labels: Vec<Option<Label>>,
}

impl Builder {
    fn new(instance: &Instance, moves: &[Vec<Move>]) -> Self {
        let system = instance.system();
        let size = system.states().len() + instance.target().nodes.len();
        let mut builder = Self {
            graph: Graph::default(),
            heads: Heads::new(moves),
            has_wildcard: vec![false; size],
            keeps: false,
            entries: vec![None; size],
            plain_labels: Default::default(),
            push_labels: vec![None; system.symbols().len()],
        };
        for rule in moves[system.symbols().len()..].iter().flatten() {
            builder.has_wildcard[rule.from.position()] = true;
        }
        for _ in 0..size + builder.heads.len() {
            add_vertex(&mut builder.graph);
        }
        builder
    }

    fn add_edge(&mut self, source: Vertex, terminal: Plain, target: Vertex) {
        let label = *self.plain_labels[terminal as usize]
            .get_or_insert_with(|| self.graph.add_label(PLAIN_NAMES[terminal as usize], None));
        self.graph.push_edge(Edge { source, target, label });
    }

    fn add_push(&mut self, source: Vertex, symbol: Symbol, target: Vertex) {
        let label = *self.push_labels[symbol.position()]
            .get_or_insert_with(|| self.graph.add_label("push_i", Some(&symbol.0.to_string())));
        self.graph.push_edge(Edge { source, target, label });
    }

    /// The head of the moves of `from` for `pop`, if there are any. Those that keep the top have none.
    fn head(&self, from: Vertex, pop: Pop) -> Option<Vertex> {
        Some(Vertex::at(self.has_wildcard.len() + self.heads.find(from, pop)?))
    }

    /// Makes the row of `head` include the vertices in which `to` can end by taking off `push`.
    fn add_move(&mut self, head: Vertex, to: Vertex, push: &[Symbol]) {
        match push {
            [] => self.add_edge(head, Plain::End, to),
            [_] if !self.has_wildcard[to.position()] => {
                if let Some(next) = self.taking_off(to, push) {
                    self.add_edge(head, Plain::Step, next);
                }
            }
            [upper @ .., lowest] => {
                if let Some(next) = self.taking_off(to, upper) {
                    self.add_push(head, *lowest, next);
                }
            }
        }
    }

    fn add_keeping_move(&mut self, from: Vertex, to: Vertex, push: &[Symbol]) {
        self.keeps = true;
        if let Some(next) = self.taking_off(to, push) {
            self.add_edge(from, Plain::Keep, next);
        }
    }

    /// A vertex whose row of `X` is where `state` can end by taking off `word`. There is none if
    /// `state` has no move for the top of `word`.
    fn taking_off(&mut self, state: Vertex, word: &[Symbol]) -> Option<Vertex> {
        let (mut vertex, rest) = match word {
            [top, rest @ ..] if !self.has_wildcard[state.position()] => {
                (self.head(state, Pop::Symbol(*top))?, rest)
            }
            _ => (self.entry(state), word),
        };
        for &symbol in rest {
            let outer = add_vertex(&mut self.graph);
            self.add_push(outer, symbol, vertex);
            vertex = outer;
        }
        Some(vertex)
    }

    fn entry(&mut self, state: Vertex) -> Vertex {
        self.entries[state.position()].unwrap_or_else(|| {
            let entry = add_vertex(&mut self.graph);
            self.add_edge(entry, Plain::End, state);
            *self.entries[state.position()].insert(entry)
        })
    }

    /// Returns the vertex whose row of `X` is where the initial configurations can end.
    fn add_initial(&mut self, initial: &Automaton) -> Vertex {
        let nodes: Vec<Vertex> =
            (0..initial.nodes.len()).map(|_| add_vertex(&mut self.graph)).collect();
        let vertex = |node: Node| nodes[node.0 as usize];
        for &(state, node) in &initial.starts {
            self.add_edge(vertex(node), Plain::End, Vertex(state.0));
        }
        for edge in &initial.edges {
            let (from, to) = (vertex(edge.from), vertex(edge.to));
            match edge.pop {
                Pop::Symbol(symbol) => self.add_push(to, symbol, from),
                Pop::Any => self.add_edge(to, Plain::Guess, from),
                Pop::Nothing => self.add_edge(to, Plain::Step, from),
            }
        }
        let source = add_vertex(&mut self.graph);
        for &node in &initial.accepting {
            self.add_edge(source, Plain::Step, vertex(node));
        }
        source
    }

    /// Joins each vertex of the automaton to its heads, for the symbols that something pushes.
    fn add_pops(&mut self) {
        let pop_labels: Vec<Option<Label>> = (self.push_labels.iter().enumerate())
            .map(|(symbol, push)| {
                push.map(|_| self.graph.add_label("pop_i", Some(&symbol.to_string())))
            })
            .collect();
        for position in 0..self.heads.len() {
            let (source, pop) = self.heads.get(position).expect("it is below the count");
            let target = Vertex::at(self.has_wildcard.len() + position);
            let Pop::Symbol(symbol) = pop else {
                self.add_edge(source, Plain::Any, target);
                continue;
            };
            if let Some(label) = pop_labels[symbol.position()] {
                self.graph.push_edge(Edge { source, target, label });
            }
            if self.uses(Plain::Guess) {
                self.add_edge(source, Plain::Some, target);
            }
        }
    }

    /// Returns a vertex with an edge from each vertex that accepts the empty stack.
    fn add_acceptance(&mut self, instance: &Instance) -> Vertex {
        let target = instance.target();
        let mut earlier = vec![Vec::new(); target.nodes.len()];
        for edge in target.edges.iter().filter(|edge| edge.pop == Pop::Nothing) {
            earlier[edge.to.0 as usize].push(edge.from);
        }
        let goal = add_vertex(&mut self.graph);
        let mut accepts = vec![false; target.nodes.len()];
        let mut pending = target.accepting.clone();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut accepts[node.0 as usize], true) {
                self.add_edge(vertex_of(instance, node), Plain::Accept, goal);
                pending.append(&mut earlier[node.0 as usize]);
            }
        }
        for &(state, _) in target.starts.iter().filter(|(_, node)| accepts[node.0 as usize]) {
            self.add_edge(Vertex(state.0), Plain::Accept, goal);
        }
        goal
    }

    fn uses(&self, terminal: Plain) -> bool {
        self.plain_labels[terminal as usize].is_some()
    }

    fn finish(self) -> certreach_model::Instance {
        let (any, guess, keep) = (self.uses(Plain::Any), self.uses(Plain::Guess), self.keeps);
        let (x, k) = (SUMMARY, KEPT);
        let y = if keep { SUMMARY_THEN_KEPT } else { x };
        let rules: [(bool, &str, &[&str]); 10] = [
            (true, START, &[x, "accept"]),
            (true, x, &["end"]),
            (true, x, &["step", x]),
            (true, x, &["push_i", y, "pop_i", x]),
            (any, x, &["push_i", y, "any", x]),
            (guess, x, &["guess", y, "some", x]),
            (guess && any, x, &["guess", y, "any", x]),
            (keep, y, &[x, k]),
            (keep, k, &[]),
            (keep, k, &["keep", y]),
        ];
        let rules = rules.into_iter().filter(|rule| rule.0).map(|(_, head, body)| WrittenRule {
            head: head.to_owned(),
            body: Body::Sequence(body.iter().copied().map(Body::symbol).collect()),
            line: 0,
        });
        let grammar = Grammar { rules: rules.collect(), start: Some(START.to_owned()) };
        certreach_model::Instance::new(self.graph, &grammar).expect("the grammar is well formed")
    }
}
