//! The parts of a certificate that are about slices, or about several grammars.

use certreach_model::joint::{Chain, JointWalk, Stage, Step};
use certreach_model::{
    Certificate, Claim, CompactSeparator, Edge, Index, Instance, Selection, Separator, Symbol,
    TerminalEdge, Vertex, WalkScheme,
};

use super::{Numbering, Table, Writer};

impl<'a> Writer<'a> {
    /// Goes on with another grammar on the same graph.
    pub fn turn_to(&mut self, instance: &'a Instance) {
        self.instance = instance;
        self.symbols.ids = Table::new(instance.grammar().symbols().len()).ids;
        self.indexes.ids = Table::new(instance.indexes().len()).ids;
    }

    pub fn claim_slice(mut self, selection: &Selection, edges: &[TerminalEdge]) -> Certificate {
        let edges = self.edges(edges);
        let claim = Claim::Slice(self.selection(selection), edges);
        self.finish(claim)
    }

    /// The slice that the separator proves, which is taken away.
    pub fn take_stage(&mut self, grammar: u32, edges: &[TerminalEdge]) -> Stage {
        Stage { grammar, edges: self.edges(edges), separator: self.take_separator() }
    }

    /// Makes the separator the end of a chain.
    pub fn chain(&mut self, slices: Vec<Stage>, grammar: u32) {
        let chain = Chain { slices, grammar, separator: self.take_separator() };
        self.separator = Some(Separator::Chain(chain.into()));
    }

    pub fn take_scheme(&mut self) -> WalkScheme {
        std::mem::take(&mut self.scheme)
    }

    /// Adds a walk whose edges each come with whether they are walked backwards.
    pub fn joint_walk(&mut self, source: Vertex, walk: &[(Edge, bool)], schemes: Vec<WalkScheme>) {
        self.numbering = Numbering::Graph;
        let (source, graph) = (self.vertex(source), self.instance.graph());
        let steps = walk.iter().map(|&(edge, reversed)| {
            let (text, column) = graph.label(edge.label);
            Step {
                to: self.vertex(if reversed { edge.source } else { edge.target }),
                label: Symbol(self.symbols.names.intern(text)),
                column: column.map(|column| Index(self.indexes.names.intern(column))),
                reversed,
            }
        });
        let walk = JointWalk { source, steps: steps.collect(), schemes };
        self.scheme.joint.push(walk);
    }

    fn take_separator(&mut self) -> CompactSeparator {
        let Some(Separator::Compact(separator)) = self.separator.take() else {
            unreachable!("one was just added")
        };
        separator
    }

    fn edges(&mut self, edges: &[TerminalEdge]) -> Vec<TerminalEdge> {
        self.numbering = Numbering::Graph;
        let rename = |edge: &TerminalEdge| TerminalEdge {
            terminal: self.symbol(edge.terminal),
            index: self.index(edge.index),
            source: self.vertex(edge.source),
            target: self.vertex(edge.target),
        };
        edges.iter().map(rename).collect()
    }
}
