//! What is left of a graph for some sources and targets, after slices under each grammar.

use certreach_model::joint::Stage;
use certreach_model::{Edge, Graph, Limit, Query, TerminalEdge, Vertex, narrow};

use crate::certify::{Numbering, Writer};
use crate::pairs::{Pairs, Selected};
use crate::product::Edges;
use crate::rewrite::Purpose;
use crate::run::Condensed;
use crate::slice::key;
use crate::solver::{Question, Solver};

/// It has every walk of the question that all grammars derive.
#[derive(Clone)]
pub(super) struct Part {
    /// The graph's id of each vertex, in order. The other fields use positions in this.
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge>,
    pub question: Question<'static>,
}

impl Part {
    pub fn whole(graph: &Graph, question: Question<'static>) -> Self {
        let mut edges = graph.edges().to_vec();
        edges.sort_unstable();
        edges.dedup();
        Self { vertices: (0..graph.vertices().len()).map(Vertex::at).collect(), edges, question }
    }

    /// The position of a vertex that it has.
    pub fn local(&self, vertex: Vertex) -> Vertex {
        Vertex::at(self.vertices.partition_point(|&it| it < vertex))
    }

    /// The same edges, for some of its sources and targets, which are sorted.
    pub fn narrowed(&self, sources: &[Vertex], targets: &[Vertex]) -> Self {
        let [sources, targets] =
            [sources, targets].map(|all| all.iter().map(|&it| self.local(it)).collect());
        let question = Question { sources, targets: Some(targets), queries: None };
        Self { vertices: self.vertices.clone(), edges: self.edges.clone(), question }
    }

    pub fn steps(&self, solver: &Solver) -> Edges {
        let steps = self.edges.iter().flat_map(|&edge| solver.instance.steps_of(edge));
        Edges::new(self.vertices.len(), steps, &solver.options)
    }

    /// Slices by each grammar in turn until none drops an edge, and tells of each slice that does.
    fn slice(
        &mut self,
        solvers: &[Solver],
        mut dropped: impl FnMut(&mut Self, usize, &Edges, &[TerminalEdge]) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        // For each grammar: 1 once its quick slice would drop nothing, and 2 once its exact one would not.
        let mut tried = vec![0; solvers.len()];
        while let Some(grammar) = (0..solvers.len())
            .min_by_key(|&it| tried[it])
            .filter(|&it| tried[it] < 2 && !self.edges.is_empty())
        {
            let (solver, level) = (&solvers[grammar], tried[grammar] + 1);
            let (steps, count) = (self.steps(solver), self.edges.len());
            let slice = solver.slice_of(&steps, &self.question, level == 2)?;
            let is_kept = |step| slice.binary_search_by_key(&key(&step), key).is_ok();
            self.edges.retain(|&edge| solver.instance.steps_of(edge).any(is_kept));
            if self.edges.len() < count {
                tried.fill(0);
                dropped(self, grammar, &steps, &slice)?;
            }
            tried[grammar] = level;
        }
        Ok(())
    }

    /// Drops the edges that some grammar has no use for, and the vertices that then have none.
    pub fn refined(mut self, solvers: &[Solver]) -> Result<Self, Limit> {
        self.slice(solvers, |part, _, _, _| {
            part.renumber();
            Ok(())
        })?;
        Ok(self)
    }

    fn renumber(&mut self) {
        let Question { sources, targets, .. } = &mut self.question;
        let Some(targets) = targets else { return };
        let mut ids = vec![None; self.vertices.len()];
        let edges = self.edges.iter_mut().flat_map(|edge| [&mut edge.source, &mut edge.target]);
        let mentions: Vec<&mut Vertex> = edges.chain(sources).chain(targets).collect();
        mentions.iter().for_each(|vertex| ids[vertex.position()] = Some(Vertex(0)));
        ids.iter_mut().flatten().zip(0..).for_each(|(id, next)| id.0 = next);
        mentions.into_iter().for_each(|it| *it = ids[it.position()].expect("it is mentioned"));
        let mut ids = ids.iter();
        self.vertices.retain(|_| ids.next().is_some_and(Option::is_some));
    }

    /// Refines a part that has the graph's own ids, and writes each slice with its proof.
    pub fn prove_slices<'a>(
        &mut self,
        solvers: &[Solver<'a>],
        writer: &mut Writer<'a>,
    ) -> Result<Vec<Stage>, Limit> {
        let mut stages = Vec::new();
        self.slice(solvers, |part, grammar, steps, slice| {
            writer.turn_to(solvers[grammar].instance);
            solvers[grammar].separate_copies(steps, slice, &part.question, writer)?;
            stages.push(writer.take_stage(narrow(grammar), slice));
            Ok(())
        })?;
        writer.numbering = Numbering::Graph;
        Ok(stages)
    }

    /// The pairs of the question under one grammar.
    pub fn pairs(&self, solver: &Solver) -> Result<Pairs, Limit> {
        let (steps, cut) = (self.steps(solver), Default::default());
        let (run, _) = solver.solve(Purpose::Answers, &steps, &self.question, &cut)?;
        let Condensed { sets, rows, .. } = run.into_sets(std::iter::empty())?;
        let targets = self.question.targets.as_deref();
        Selected::new(sets, rows, targets, self.vertices.len(), &solver.options).map(Pairs)
    }

    /// One of them, by the graph's ids.
    pub fn any_pair(&self, solver: &Solver) -> Result<Option<Query>, Limit> {
        let id = |vertex: Vertex| self.vertices[vertex.position()];
        Ok(self
            .pairs(solver)?
            .any()
            .map(|it| Query { source: id(it.source), target: id(it.target) }))
    }

    pub fn global(&self, Edge { source, target, label }: Edge) -> Edge {
        let [source, target] = [source, target].map(|it| self.vertices[it.position()]);
        Edge { source, target, label }
    }

    pub fn query(&self, Query { source, target }: Query) -> Query {
        Query { source: self.local(source), target: self.local(target) }
    }
}
