//! Proving that a list of pairs misses none.

use certreach_model::{Budget, Certificate, Claim, Instance, Query, Selection, Vertex};

use super::bound::Bound;
use super::claim::{Expectation, other_claim, prove};
use super::dictionary::Dictionary;
use crate::options::Options;
use crate::verdict::{Failure, Rejection, Verified};

/// A check that a list holds every reachable pair. The list is streamed, in any order.
///
/// It takes one bit for each pair of the sources that the list has begun and not finished.
pub struct PairList<'a> {
    instance: &'a Instance,
    budget: Budget,
    verified: Verified,
    bound: Bound,
    rows: Vec<Tally>,
}

/// How much of one row of the bound has been listed.
struct Tally {
    missing: u32,
    /// One bit for each target, by its rank. Empty before the first and after the last.
    listed: Box<[u64]>,
}

impl<'a> PairList<'a> {
    /// Checks the certificate, which must claim that no pair is missing, and starts an empty list.
    ///
    /// A claim about no source or no target holds of any list. It is rejected unless it is expected.
    pub fn new(
        instance: &'a Instance,
        certificate: &Certificate,
        expectation: &Expectation,
        options: &Options,
    ) -> Result<Self, Failure> {
        let proof = prove(&Dictionary::new(instance, certificate), None, expectation, options)?;
        Self::of_proof(instance, proof, expectation, options.budget.clone())
    }

    pub(super) fn of_proof(
        instance: &'a Instance,
        (verified, bound): (Verified, Option<Bound>),
        expectation: &Expectation,
        budget: Budget,
    ) -> Result<Self, Failure> {
        let bound = bound.ok_or_else(|| other_claim(instance.graph(), verified.claim()))?;
        if let Claim::NoPairMissing(Selection { sources, targets }) = verified.claim()
            && [sources, targets].into_iter().flatten().any(Vec::is_empty)
            && expectation.selection == Selection::default()
        {
            return Err(Rejection::Vacuous.into());
        }
        let rows = bound.row_sizes().map(|missing| Tally { missing, listed: [].into() }).collect();
        Ok(Self { instance, budget, verified, bound, rows })
    }

    /// Adds a pair of the graph's vertices. Repeated and unreachable pairs do no harm.
    ///
    /// # Panics
    /// If a vertex is not the graph's.
    #[inline]
    pub fn insert(&mut self, pair: Query) {
        let row = &mut self.rows[pair.source.position()];
        let Some(rank) = self.bound.rank(pair).filter(|_| row.missing > 0) else { return };
        if row.listed.is_empty() {
            row.listed = vec![0; row.missing.div_ceil(64) as usize].into();
        }
        if !row.has(rank) {
            row.listed[rank as usize / 64] |= 1 << (rank % 64);
            row.missing -= 1;
        }
        if row.missing == 0 {
            row.listed = [].into();
        }
    }

    /// Decides whether the list has every selected pair that the separator does not rule out.
    pub fn finish(self) -> Result<Verified, Failure> {
        self.budget.check()?;
        let Some(source) = self.rows.iter().position(|row| row.missing > 0) else {
            return Ok(self.verified.of_list());
        };
        let (row, source) = (&self.rows[source], Vertex::at(source));
        let lacks = |&target: &Vertex| {
            self.bound.rank(Query { source, target }).is_some_and(|rank| !row.has(rank))
        };
        let target = (0..self.rows.len()).map(Vertex::at).find(lacks).unwrap_or(source);
        let [from, to] = [source, target].map(|it| self.instance.graph().name(it).to_owned());
        Err(Rejection::NotListed { from, to }.into())
    }
}

impl Tally {
    fn has(&self, rank: u32) -> bool {
        self.listed.get(rank as usize / 64).is_some_and(|word| word >> (rank % 64) & 1 == 1)
    }
}
