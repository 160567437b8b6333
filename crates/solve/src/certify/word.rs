//! Reading a path in the product as a word of the machine that it runs through.

use certreach_model::{Production, Vertex};
use foldhash::HashMap;

use super::search::{Goal, Hop};
use crate::ids::NodeId;
use crate::product::{Node, OutEdge, Product, Summary, Time, for_each_step};
use crate::rewrite::{Input, Letter};

/// A letter of a word, with what it stands for.
#[derive(Clone, Copy)]
pub(super) enum Piece {
    Edge(Letter, Production),
    /// A walk that needs only summaries from before the given time.
    Call(Letter, Goal, Time),
}

/// Finds the edge of the graph behind an edge of the product.
pub(super) struct Speller<'a> {
    product: &'a Product<'a>,
    /// The edges of each vertex with many that a walk has left, sorted by target.
    by_target: HashMap<Vertex, Vec<OutEdge>>,
}

impl<'a> Speller<'a> {
    /// So many edges are quicker to go through than to sort.
    const FEW: usize = 4;

    pub fn new(product: &'a Product<'a>) -> Self {
        Self { product, by_target: HashMap::default() }
    }

    pub fn word(&mut self, path: &[Hop]) -> Vec<Piece> {
        let product = self.product;
        let mut word = Vec::new();
        // The call that the path is in, and the time of its latest edge since. Shared calls may
        // follow it, but the walk starts at the callee of the first.
        let mut inside: Option<(NodeId, Time)> = None;
        for &(from, edge) in path {
            let to = product.node(product.successors(from)[edge as usize]);
            let Some(history) = product.history(from) else {
                word.extend(self.step(from, to));
                continue;
            };
            let (time, kind) = history[edge as usize];
            let (first, latest) = inside.take().unwrap_or((from, time));
            let latest = latest.max(time);
            if kind == Summary::Share {
                inside = Some((first, latest));
                continue;
            }
            let (call, start) = product.call(first).expect("only a call has a history");
            let index = (call.indexed && call.keeps).then_some(to.index);
            let goal = Goal { machine: call.callee, start, target: to.vertex, index };
            word.push(Piece::Call(call.letter(), goal, latest));
        }
        word
    }

    /// The edge of the graph that leads from one node to the next, unless a jump does.
    fn step(&mut self, from: NodeId, to: Node) -> Option<Piece> {
        let Node { vertex: source, index, .. } = self.product.node(from);
        let mut edges = self.product.edges.from(source);
        if edges.len() > Self::FEW {
            let sorted = self.by_target.entry(source).or_insert_with(|| {
                let mut sorted = edges.to_vec();
                sorted.sort_by_key(|edge| edge.target);
                sorted
            });
            edges = &sorted[sorted.partition_point(|edge| edge.target < to.vertex)..];
            edges = &edges[..edges.partition_point(|edge| edge.target == to.vertex)];
        }
        let mut found = None;
        for_each_step(edges, index, &self.product.state(from).steps, |step, edge, index| {
            if to == (Node { state: step.to, vertex: edge.target, index }) {
                let letter = Letter { input: Input::Terminal(step.terminal), keeps: step.keeps };
                let (symbol, index, target) = (step.terminal, edge.index.index(), edge.target);
                found = Some(Piece::Edge(letter, Production { symbol, index, source, target }));
            }
        });
        found
    }
}
