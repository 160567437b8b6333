//! The edges that lie on some walk from a source to a target.
//!
//! The `inside` pass solves the question, and settles most edges from its product. The `outside` pass
//! decides the others. The proof is a separator on two copies of the graph, of which a walk can enter
//! the second only by an edge that the slice lacks.

mod inside;
mod outside;

use std::cell::OnceCell;

use certreach_model::{Certificate, Limit, Selection, TerminalEdge, Vertex};

pub(crate) use outside::Outside;

use self::inside::Use;
use crate::certify::{Numbering, Writer};
use crate::cut::Cut;
use crate::product::Edges;
use crate::rewrite::Purpose;
use crate::solver::{Question, Solver};

/// Where an edge stands in the order of [`Edges::iter`].
pub(crate) fn key(edge: &TerminalEdge) -> impl Ord + use<> {
    (edge.source, edge.terminal, edge.index, edge.target)
}

impl Solver<'_> {
    /// A certificate whose claim has just the steps that some walk of the selection takes.
    pub fn certify_slice(&self, selection: &Selection) -> Result<Certificate, Limit> {
        let question = Question::of_selection(selection, self.vertex_count());
        let slice = self.slice_of(self.edges(), &question, true)?;
        let mut writer = Writer::new(self.instance, &self.options.stats);
        self.separate_copies(self.edges(), &slice, &question, &mut writer)?;
        Ok(writer.claim_slice(selection, &slice))
    }

    /// The slice, sorted by [`key`]. Unless it is `exact`, it also has the edges that the inside pass
    /// leaves open.
    pub(crate) fn slice_of(
        &self,
        edges: &Edges,
        question: &Question,
        exact: bool,
    ) -> Result<Vec<TerminalEdge>, Limit> {
        let cut = OnceCell::new();
        let (run, used) = self.solve(Purpose::Answers, edges, question, &cut)?;
        let edges = used.map_or(edges, |cut: &Cut| &cut.edges);
        let (uses, ends) = inside::settle(run, question.targets.as_deref(), &self.options);
        let mut possible: Vec<(TerminalEdge, Use)> =
            edges.iter().zip(uses).filter(|it| it.1 != Use::No).collect();
        possible.dedup_by_key(|it| it.0);
        if exact && possible.iter().any(|it| it.1 == Use::Perhaps) {
            let outside =
                self.outside.get_or_init(|| Outside::new(self.instance.grammar(), &self.options));
            outside.decide(&mut possible, edges.vertex_count(), &ends, &self.options)?;
        }
        Ok(possible.into_iter().filter(|it| it.1 != Use::No).map(|it| it.0).collect())
    }

    /// Writes the separator that proves a slice.
    pub(crate) fn separate_copies(
        &self,
        edges: &Edges,
        slice: &[TerminalEdge],
        question: &Question,
        writer: &mut Writer,
    ) -> Result<(), Limit> {
        let copy = |vertex: Vertex, copy| Vertex(2 * vertex.0 + copy);
        let (mut doubled, mut rest) = (Vec::with_capacity(2 * edges.len()), slice);
        for edge in edges.iter() {
            rest = &rest[rest.iter().take_while(|it| key(it) < key(&edge)).count()..];
            doubled.extend([(0, u32::from(rest.first() != Some(&edge))), (1, 1)].map(
                |(from, to)| TerminalEdge {
                    source: copy(edge.source, from),
                    target: copy(edge.target, to),
                    ..edge
                },
            ));
        }
        let twice = Edges::new(2 * edges.vertex_count(), doubled.iter().copied(), &self.options);
        drop(doubled);
        let sources = question.sources.iter().map(|&it| copy(it, 0)).collect();
        let targets =
            question.targets.as_ref().map(|all| all.iter().map(|&it| copy(it, 1)).collect());
        writer.numbering = Numbering::TwoCopies;
        self.separate(&twice, &Question { sources, targets, queries: None }, writer).map(drop)
    }
}
