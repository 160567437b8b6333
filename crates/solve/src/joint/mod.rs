//! One walk under several grammars, which is undecidable.
//!
//! For a "no", the graph is sliced under each grammar in turn until nothing changes (`part`). That
//! rules out more for one source than for all, and more for one pair. For a "yes", a walk of one
//! grammar is parsed under the others (`walks`). `rows` does both for many pairs.

mod part;
mod rows;
mod walks;

use std::collections::VecDeque;

use certreach_model::{
    Certificate, Edge, Instance, Limit, Query, Selection, Stats, Vertex, narrow,
};

pub use rows::{JointRow, Refine};

use self::part::Part;
use self::walks::Walk;
use crate::certify::Writer;
use crate::options::Options;
use crate::pairs::{Pairs, Selected};
use crate::solver::{Question, Solver};

/// How hard the walks of each grammar are tried for a pair: how many, and the steps of each search.
#[derive(Clone, Copy)]
struct Effort {
    attempts: u64,
    work: usize,
}

impl Effort {
    /// For the one pair that was asked about.
    fn utmost(part: &Part) -> Self {
        Self { attempts: 24, work: 200 * (part.edges.len() + 500) }
    }
}

/// Answers questions about one graph under several grammars, on the current rayon pool.
pub struct Joint<'a> {
    solvers: Vec<Solver<'a>>,
    witness: Option<Solver<'a>>,
    stats: Stats,
}

/// An answer with its proof.
#[allow(missing_docs, reason = "the type's comment says what the fields are")]
pub struct Decided {
    pub reachable: bool,
    pub certificate: Certificate,
}

impl<'a> Joint<'a> {
    /// The instances, of which there is at least one, have the same graph. Walks are first sought in
    /// the `witness`, whose words should all be theirs.
    pub fn new(
        instances: &[&'a Instance],
        witness: Option<&'a Instance>,
        options: &Options,
    ) -> Self {
        // There are too many small runs to list, and they overlap.
        let silent = Options { stats: Stats::default(), ..options.clone() };
        let solver = |instance| Solver::new(instance, &silent);
        Self {
            solvers: instances.iter().copied().map(solver).collect(),
            witness: witness.map(solver),
            stats: options.stats.clone(),
        }
    }

    /// Whether some source reaches some target, if that can be proved.
    pub fn decide(&self, selection: &Selection) -> Result<Option<Decided>, Limit> {
        let mut phase = self.stats.start("slice by turns");
        let (whole, single) = (self.whole(selection), single(selection));
        let part = whole.clone().refined(&self.solvers)?;
        phase.count("edges left", part.edges.len());
        drop(phase);
        for grammar in 0..self.solvers.len() {
            if part.any_pair(&self.solvers[grammar])?.is_none() {
                let _phase = self.stats.start("build the certificate");
                let (_, writer) = self.chain(whole, grammar)?;
                let certificate = match single {
                    Some(query) => writer.claim_answers(&[query], &[false]),
                    None => writer.claim_no_pair_missing(selection),
                };
                return Ok(Some(Decided { reachable: false, certificate }));
            }
        }
        let _phase = self.stats.start("find walks");
        for solver in self.witness.iter().chain(&self.solvers) {
            let Some(query) = part.any_pair(solver)? else { continue };
            if let Some(walk) =
                self.walk(&part, query, Effort::utmost(&part), self.witness.as_ref())?
            {
                let certificate = self.certify_walk(query, &walk)?;
                return Ok(Some(Decided { reachable: true, certificate }));
            } else if single.is_some() {
                break;
            }
        }
        Ok(None)
    }

    /// The pairs that one grammar has on what the slices leave, and the proof that they include each
    /// pair of all the grammars.
    pub fn certify_bound(
        &self,
        selection: &Selection,
        grammar: usize,
    ) -> Result<(Pairs, Certificate), Limit> {
        let (pairs, writer) = self.chain(self.whole(selection), grammar)?;
        Ok((pairs, writer.claim_no_pair_missing(selection)))
    }

    /// The edges that the slices leave; and the shortest walk of each grammar on them, if it is
    /// quickly found.
    pub fn remainder(
        &self,
        selection: &Selection,
    ) -> Result<(Vec<Edge>, Vec<Option<Walk>>), Limit> {
        let part = self.whole(selection).refined(&self.solvers)?;
        let walks = self.solvers.iter().map(|solver| match part.any_pair(solver)? {
            Some(query) => part.walk(solver, query, 0, Effort::utmost(&part).work),
            None => Ok(None),
        });
        let walks = walks.collect::<Result<_, _>>()?;
        Ok((part.edges.iter().map(|&edge| part.global(edge)).collect(), walks))
    }

    fn whole(&self, selection: &Selection) -> Part {
        let first = &self.solvers[0];
        Part::whole(first.instance.graph(), Question::of_selection(selection, first.vertex_count()))
    }

    fn chain(&self, mut part: Part, grammar: usize) -> Result<(Pairs, Writer<'_>), Limit> {
        let solver = &self.solvers[grammar];
        let mut writer = Writer::new(solver.instance, &solver.options.stats);
        let slices = part.prove_slices(&self.solvers, &mut writer)?;
        writer.turn_to(solver.instance);
        let (sets, rows) = solver.separate(&part.steps(solver), &part.question, &mut writer)?;
        writer.chain(slices, narrow(grammar));
        let targets = part.question.targets.as_deref();
        Ok((
            Pairs(Selected::new(sets, rows, targets, part.vertices.len(), &solver.options)?),
            writer,
        ))
    }

    /// A walk that every grammar derives.
    fn walk(
        &self,
        part: &Part,
        query: Query,
        effort: Effort,
        witness: Option<&Solver>,
    ) -> Result<Option<Walk>, Limit> {
        let mut tried = Vec::new();
        let mut searches = VecDeque::from_iter(
            witness.map(|it| (it, 0, Effort { attempts: 1, work: usize::MAX })),
        );
        searches.extend(self.solvers.iter().map(|it| (it, 0, effort)));
        'walks: while let Some((solver, attempt, effort)) = searches.pop_front() {
            // A search that runs out of work would do so again.
            let Some(walk) = part.walk(solver, query, attempt, effort.work)? else { continue };
            searches.extend((attempt + 1 < effort.attempts).then_some((
                solver,
                attempt + 1,
                effort,
            )));
            if tried.contains(&walk) {
                continue;
            }
            for other in self.solvers.iter().filter(|&other| !std::ptr::eq(other, solver)) {
                if !other.derives(&walk)? {
                    tried.push(walk);
                    continue 'walks;
                }
            }
            return Ok(Some(walk));
        }
        Ok(None)
    }

    fn certify_walk(&self, query: Query, walk: &Walk) -> Result<Certificate, Limit> {
        let first = &self.solvers[0];
        let mut writer = Writer::new(first.instance, &first.options.stats);
        let schemes = self.solvers.iter().map(|solver| solver.derive(walk, &mut writer));
        let schemes = schemes.collect::<Result<_, _>>()?;
        writer.joint_walk(query.source, walk, schemes);
        Ok(writer.claim_answers(&[query], &[true]))
    }
}

/// The pair of a selection that has just one.
fn single(selection: &Selection) -> Option<Query> {
    let only = |side: &Option<Vec<Vertex>>| match side.as_deref()? {
        &[vertex] => Some(vertex),
        _ => None,
    };
    Some(Query { source: only(&selection.sources)?, target: only(&selection.targets)? })
}
