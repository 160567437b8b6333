//! All pairs under several grammars: each is reachable, unknown or left out.

use certreach_model::{Certificate, Limit, Query, Selection, Vertex};
use rayon::prelude::*;

use super::part::Part;
use super::{Effort, Joint};
use crate::pairs::Pairs;
use crate::solver::Solver;

/// Without [`Refine::Pair`], walks are sought for the first undecided pairs: this many, over the edges.
const TRIED_PAIRS_BY_EDGES: usize = 1 << 21;
const GLANCE: Effort = Effort { attempts: 1, work: 5000 };

/// The effort that is spent on ruling pairs out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Refine {
    /// The graph is sliced once for all pairs.
    #[default]
    All,
    /// Then again for each source.
    Source,
    /// Then again for each pair.
    Pair,
}

/// The targets of a source that are not ruled out, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs, reason = "the type's comment says what the fields are")]
pub struct JointRow {
    pub source: Vertex,
    pub reachable: Vec<Vertex>,
    pub unknown: Vec<Vertex>,
}

impl JointRow {
    /// Each target in order, with whether it is known to be reachable.
    pub fn targets(&self) -> Vec<(Vertex, bool)> {
        let known = self.reachable.iter().map(|&it| (it, true));
        let mut all = Vec::from_iter(known.chain(self.unknown.iter().map(|&it| (it, false))));
        all.sort();
        all
    }
}

/// Takes the proof of each step, from any thread: a walk, or a selection with the pairs that it leaves.
pub type Prove<'a, E> =
    &'a (dyn Fn(Certificate, Option<(&Selection, &Pairs)>) -> Result<(), E> + Sync);

impl Joint<'_> {
    /// The rows that are not empty. `progress` hears how many sources are done, and of how many.
    ///
    /// With `prove`, each pair that is reachable or left out is so by a certificate that it has
    /// taken. Without, the witness grammar is believed.
    pub fn rows<E: From<Limit> + Send>(
        &self,
        selection: &Selection,
        refine: Refine,
        prove: Option<Prove<E>>,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Result<Vec<JointRow>, E> {
        let mut phase = self.stats.start("slice by turns");
        let part = self.whole(selection).refined(&self.solvers)?;
        phase.count("edges left", part.edges.len());
        drop(phase);
        let mut rows = self.first_rows(&part, selection, prove)?;
        if let Some(prove) = prove {
            rows.par_iter_mut().try_for_each(|row| self.prove_reachable(&part, row, prove))?;
        }
        // Only the undecided pairs need their edges from here on.
        let phase = self.stats.start("slice for the undecided");
        let (mut open, mut size) = (part.clone(), usize::MAX);
        while open.edges.len() < std::mem::replace(&mut size, open.edges.len()) {
            open = self.rule_out(&open, &mut rows, prove)?;
        }
        drop(phase);

        let mut phase = self.stats.start("refine each source");
        phase.count("sources", rows.len());
        let (done, total, mut room) =
            (std::sync::Mutex::new(0), rows.len(), TRIED_PAIRS_BY_EDGES / (open.edges.len() + 500));
        let tries = Vec::from_iter(rows.iter().map(|row| {
            let tries = row.unknown.len().min(room);
            room -= tries;
            tries
        }));
        rows.par_iter_mut().zip(tries).with_max_len(1).try_for_each(|(row, tries)| {
            self.finish_row(&open, row, (refine, tries), prove)?;
            let mut done = done.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
            *done += 1;
            progress(*done, total);
            Ok::<_, E>(())
        })?;
        rows.retain(|row| !row.reachable.is_empty() || !row.unknown.is_empty());
        Ok(rows)
    }

    /// The pairs that every grammar has on `part`. Those of the witness, and empty walks, are reachable.
    fn first_rows<E: From<Limit>>(
        &self,
        part: &Part,
        selection: &Selection,
        prove: Option<Prove<E>>,
    ) -> Result<Vec<JointRow>, E> {
        let _phase = self.stats.start("list pairs");
        let all = (0..self.solvers.len()).map(|grammar| match prove {
            None => Ok((part.pairs(&self.solvers[grammar])?, &part.vertices[..])),
            Some(prove) => self.proved_bound(selection, grammar, prove).map(|it| (it, &[][..])),
        });
        let all = all.collect::<Result<Vec<_>, E>>()?;
        let witnessed = self.witness.as_ref().map(|it| part.pairs(it)).transpose()?;
        let mut others = Vec::from_iter(all.iter().map(|(pairs, ids)| Cursor::new(pairs, ids)));
        let mut witnessed = witnessed.as_ref().map(|pairs| Cursor::new(pairs, &part.vertices));
        let empty = self.solvers.iter().map(|solver| solver.derives(&Vec::new()));
        let empty = !empty.collect::<Result<Vec<_>, _>>()?.contains(&false);
        let mut rows = Vec::new();
        for source in part.question.sources.iter().map(|it| part.vertices[it.position()]) {
            let mut targets = others[0].row(source)?.to_vec();
            for other in &mut others[1..] {
                let row = other.row(source)?;
                targets.retain(|target| row.binary_search(target).is_ok());
            }
            let known = witnessed.as_mut().map_or(Ok(&[][..]), |it| it.row(source))?;
            let is_known = |&it: &Vertex| empty && it == source || known.binary_search(&it).is_ok();
            let (reachable, unknown) = targets.into_iter().partition(is_known);
            rows.push(JointRow { source, reachable, unknown });
        }
        Ok(rows)
    }

    fn proved_bound<E: From<Limit>>(
        &self,
        selection: &Selection,
        grammar: usize,
        prove: Prove<E>,
    ) -> Result<Pairs, E> {
        let (pairs, certificate) = self.certify_bound(selection, grammar)?;
        prove(certificate, Some((selection, &pairs))).map(|()| pairs)
    }

    /// Whether a walk is found for the pair, and proved if that is wanted.
    fn has_walk<E: From<Limit>>(
        &self,
        part: &Part,
        query: Query,
        (effort, witness): (Effort, Option<&Solver>),
        prove: Option<Prove<E>>,
    ) -> Result<bool, E> {
        let Some(walk) = self.walk(part, query, effort, witness)? else { return Ok(false) };
        prove.map_or(Ok(()), |prove| prove(self.certify_walk(query, &walk)?, None)).map(|()| true)
    }

    /// Makes each reachable target unknown, unless its walk is proved.
    fn prove_reachable<E: From<Limit>>(
        &self,
        part: &Part,
        row: &mut JointRow,
        prove: Prove<E>,
    ) -> Result<(), E> {
        let mut own = part.narrowed(&[row.source], &row.reachable);
        if let Some(witness) = self.witness.as_ref().filter(|_| !row.reachable.is_empty()) {
            own = own.refined(std::slice::from_ref(witness))?;
        }
        for target in std::mem::take(&mut row.reachable) {
            let query = Query { source: row.source, target };
            let found = self.has_walk(&own, query, (GLANCE, self.witness.as_ref()), Some(prove))?;
            (if found { &mut row.reachable } else { &mut row.unknown }).push(target);
        }
        row.unknown.sort_unstable();
        Ok(())
    }

    fn finish_row<E: From<Limit> + Send>(
        &self,
        part: &Part,
        row: &mut JointRow,
        (refine, tries): (Refine, usize),
        prove: Option<Prove<E>>,
    ) -> Result<(), E> {
        let own = (refine >= Refine::Source && !row.unknown.is_empty())
            .then(|| self.rule_out(part, std::slice::from_mut(row), prove));
        let (own, source) = (own.transpose()?, row.source);
        let part = own.as_ref().unwrap_or(part);
        let answers = row.unknown.par_iter().enumerate().map(|(at, &target)| {
            let query = Query { source, target };
            if refine < Refine::Pair {
                return Ok((at < tries && self.has_walk(part, query, (GLANCE, None), prove)?)
                    .then_some(true));
            }
            let mut pair = [JointRow { source, reachable: Vec::new(), unknown: vec![target] }];
            let part = self.rule_out(part, &mut pair, prove)?;
            if pair[0].unknown.is_empty() {
                return Ok(Some(false));
            }
            let effort = Effort { attempts: 12, work: 20 * (part.edges.len() + 500) };
            Ok(self.has_walk(&part, query, (effort, None), prove)?.then_some(true))
        });
        let mut answers = answers.collect::<Result<Vec<Option<bool>>, E>>()?.into_iter();
        row.unknown.retain(|&target| {
            let answer = answers.next().flatten();
            row.reachable.extend((answer == Some(true)).then_some(target));
            answer.is_none()
        });
        row.reachable.sort_unstable();
        Ok(())
    }

    /// Slices for just the sources and targets of the unknown pairs, and drops those that this rules
    /// out. Gives what is left of the graph.
    fn rule_out<E: From<Limit>>(
        &self,
        part: &Part,
        rows: &mut [JointRow],
        prove: Option<Prove<E>>,
    ) -> Result<Part, E> {
        let sources =
            Vec::from_iter(rows.iter().filter(|it| !it.unknown.is_empty()).map(|it| it.source));
        let mut is_target = vec![false; self.solvers[0].vertex_count()];
        rows.iter().flat_map(|it| &it.unknown).for_each(|it| is_target[it.position()] = true);
        let targets =
            Vec::from_iter(part.vertices.iter().copied().filter(|it| is_target[it.position()]));
        let narrow = part.narrowed(&sources, &targets).refined(&self.solvers)?;
        let selection = Selection { sources: Some(sources), targets: Some(targets) };
        for (grammar, solver) in self.solvers.iter().enumerate() {
            if narrow.edges.len() == part.edges.len() || rows.iter().all(|it| it.unknown.is_empty())
            {
                break;
            }
            if keep_listed(rows, &narrow.pairs(solver)?, &narrow.vertices)?
                && let Some(prove) = prove
            {
                self.proved_bound(&selection, grammar, prove)?;
            }
        }
        Ok(narrow)
    }
}

/// Drops the unknown pairs that are not among `pairs`, and says whether there were any.
fn keep_listed(rows: &mut [JointRow], pairs: &Pairs, ids: &[Vertex]) -> Result<bool, Limit> {
    let (mut cursor, mut dropped) = (Cursor::new(pairs, ids), false);
    for row in rows.iter_mut().filter(|it| !it.unknown.is_empty()) {
        let (listed, count) = (cursor.row(row.source)?, row.unknown.len());
        row.unknown.retain(|target| listed.binary_search(target).is_ok());
        dropped |= row.unknown.len() < count;
    }
    Ok(dropped)
}

/// Gives the rows of some sources, in order, by the graph's ids.
struct Cursor<'a> {
    rows: crate::Rows<'a>,
    /// The graph's id of each vertex, unless they are the same.
    ids: &'a [Vertex],
    source: Option<Vertex>,
    targets: Vec<Vertex>,
}

impl<'a> Cursor<'a> {
    fn new(pairs: &'a Pairs, ids: &'a [Vertex]) -> Self {
        Self { rows: pairs.rows(), ids, source: None, targets: Vec::new() }
    }

    fn row(&mut self, source: Vertex) -> Result<&[Vertex], Limit> {
        let id = |&it: &Vertex| self.ids.get(it.position()).copied().unwrap_or(it);
        while self.source < Some(source) {
            let (next, targets) = self.rows.next_row()?.unwrap_or((Vertex(u32::MAX), &[]));
            self.source = Some(id(&next));
            self.targets = targets.iter().map(id).collect();
        }
        Ok(if self.source == Some(source) { &self.targets } else { &[] })
    }
}
