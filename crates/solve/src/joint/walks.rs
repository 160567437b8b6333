//! Finding a walk in one grammar, and parsing it in the others.

use std::hash::BuildHasher;

use certreach_model::{Edge, Limit, Query, TerminalEdge, Vertex, WalkScheme};
use foldhash::HashMap;
use foldhash::quality::FixedState;

use super::part::Part;
use crate::certify::{Deriver, Numbering, Walks, Writer};
use crate::product::Edges;
use crate::rewrite::Purpose;
use crate::run::Run;
use crate::short::Goal;
use crate::solver::Solver;

/// Edges of the graph, each with whether it is walked backwards.
pub(super) type Walk = Vec<(Edge, bool)>;

/// A certificate lists the walk, so one that takes more moves than this is not used.
const MOST_MOVES: usize = 1 << 22;

impl Part {
    /// A walk of one grammar, if so much `work` finds one. The first attempt gives the shortest, and
    /// each other weighs the edges in its own way.
    pub(super) fn walk(
        &self,
        solver: &Solver,
        query: Query,
        attempt: u64,
        mut work: usize,
    ) -> Result<Option<Walk>, Limit> {
        let (edges, Query { source, target }) = (&self.steps(solver), self.query(query));
        let weight = |it: TerminalEdge| 1 << (FixedState::with_seed(attempt).hash_one(it) % 12);
        let weights = &Vec::from_iter(edges.iter().filter(|_| attempt > 0).map(weight));
        let (rewritten, sources, targets) =
            (solver.rewritten(Purpose::Answers), &[source], &[target]);
        let goal = Goal { rewritten, edges, weights, sources, targets, wanted: 1, aims: true };
        let tree = goal.search(&mut work, &solver.options.budget)?;
        let steps = tree.ends.get(&target).and_then(|&end| tree.steps(edges, end, MOST_MOVES));
        let Some(steps) = steps else { return Ok(None) };
        let mut behind: HashMap<TerminalEdge, _> = steps.iter().map(|&step| (step, None)).collect();
        for &edge in &self.edges {
            let readings = solver.instance.readings(edge.label);
            for (step, reading) in solver.instance.steps_of(edge).zip(readings) {
                behind
                    .entry(step)
                    .and_modify(|it| *it = Some((self.global(edge), reading.reversed)));
            }
        }
        Ok(steps.iter().map(|step| behind[step]).collect())
    }
}

impl<'a> Solver<'a> {
    /// A walk as a graph of its own, whose vertices are the numbers of steps taken.
    fn line(&self, walk: &Walk) -> (Edges, Query) {
        let steps = (0..).zip(walk).flat_map(|(at, &(edge, reversed))| {
            let readings = self.instance.readings(edge.label).iter();
            readings.filter(move |it| it.reversed == reversed).map(move |it| TerminalEdge {
                terminal: it.terminal,
                index: it.index,
                source: Vertex(at),
                target: Vertex(at + 1),
            })
        });
        let query = Query { source: Vertex(0), target: Vertex::at(walk.len()) };
        (Edges::new(walk.len() + 1, steps, &self.options), query)
    }

    pub(super) fn derives(&self, walk: &Walk) -> Result<bool, Limit> {
        let (line, query) = self.line(walk);
        let mut run = Run::new(
            self.rewritten(Purpose::Answers),
            &line,
            &[query.source],
            false,
            &self.options,
        );
        run.advance(Some(&[query]), usize::MAX)?;
        Ok(run.answers(&[query])?[0])
    }

    /// The scheme of a walk that the grammar derives.
    pub(super) fn derive(&self, walk: &Walk, writer: &mut Writer<'a>) -> Result<WalkScheme, Limit> {
        let ((line, query), rewritten) = (self.line(walk), self.rewritten(Purpose::Certificates));
        let mut run = Run::new(rewritten, &line, &[query.source], true, &self.options);
        run.advance(Some(&[query]), usize::MAX)?;
        let (goal, product) =
            ((run.root(query.source), query.target), run.saturation.into_product());
        let mut deriver = Deriver::new(self.instance.grammar(), rewritten);
        let roots = Walks::new(&mut deriver, &product, &self.options).prove(&[goal])?;
        writer.turn_to(self.instance);
        writer.numbering = Numbering::Line;
        writer.scheme(&deriver.productions.scheme, &roots);
        Ok(writer.take_scheme())
    }
}
