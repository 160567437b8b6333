//! Proving that a list of pairs misses none, or that it is exact.

use certreach_model::{Budget, Certificate, Claim, Instance, Query, Selection};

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
    /// The first listed pair that the bound lacks.
    spurious: Option<Query>,
}

/// How much of one row of the bound has been listed.
struct Tally {
    missing: u32,
    /// One bit for each target, by its rank. Empty before the first and after the last.
    listed: Box<[u64]>,
}

impl<'a> PairList<'a> {
    /// Checks the certificate, whose claim must be about all pairs, and starts an empty list.
    ///
    /// A claim about no source or no target holds of any list. It is rejected unless it is expected.
    pub fn new(
        instance: &'a Instance,
        certificate: &Certificate,
        expectation: &Expectation,
        options: &Options,
    ) -> Result<Self, Failure> {
        Self::jointly(instance, &[], certificate, expectation, options)
    }

    /// As [`Self::new`], under the grammars of [`check_jointly`](crate::check_jointly).
    pub fn jointly(
        instance: &'a Instance,
        others: &[&Instance],
        certificate: &Certificate,
        expectation: &Expectation,
        options: &Options,
    ) -> Result<Self, Failure> {
        let names = Dictionary { others, ..Dictionary::new(instance, certificate) };
        let proof = prove(&names, None, expectation, options)?;
        Self::of_proof(instance, proof, expectation, options.budget.clone())
    }

    pub(super) fn of_proof(
        instance: &'a Instance,
        (verified, bound): (Verified, Option<Bound>),
        expectation: &Expectation,
        budget: Budget,
    ) -> Result<Self, Failure> {
        let bound = bound.ok_or_else(|| other_claim(instance.graph(), verified.claim()))?;
        if let Claim::NoPairMissing(ends) | Claim::Exact(ends) = verified.claim()
            && [&ends.sources, &ends.targets].into_iter().flatten().any(Vec::is_empty)
            && expectation.selection == Selection::default()
        {
            return Err(Rejection::Vacuous.into());
        }
        let rows = bound.row_sizes().map(|missing| Tally { missing, listed: [].into() }).collect();
        Ok(Self { instance, budget, verified, bound, rows, spurious: None })
    }

    /// Adds a pair of the graph's vertices. Repeated pairs do no harm, and unreachable ones matter
    /// only to [`Self::finish_exact`].
    ///
    /// # Panics
    /// If a vertex is not the graph's.
    #[inline]
    pub fn insert(&mut self, pair: Query) {
        let row = &mut self.rows[pair.source.position()];
        let rank = self.bound.rank(pair);
        self.spurious = self.spurious.or(rank.is_none().then_some(pair));
        let Some(rank) = rank.filter(|_| row.missing > 0) else { return };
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
        self.require_all()?;
        Ok(self.verified.of_list())
    }

    /// Decides whether the list has the reachable pairs of `selection`, and no others.
    pub fn finish_exact(self, selection: &Selection) -> Result<Verified, Failure> {
        let verified = self.verified.clone().into_exact(selection)?;
        self.require_all()?;
        let Some([from, to]) = self.spurious.map(|pair| self.names(pair)) else {
            return Ok(verified);
        };
        Err(Rejection::Spurious { from, to }.into())
    }

    fn require_all(&self) -> Result<(), Failure> {
        self.budget.check()?;
        let Some(source) = self.rows.iter().position(|row| row.missing > 0) else { return Ok(()) };
        let [from, to] =
            self.names(self.bound.find(source, |_, rank| !self.rows[source].has(rank)));
        Err(match self.verified.claim() {
            Claim::Exact(_) => Rejection::Missing { from, to }.into(),
            _ => Rejection::NotListed { from, to }.into(),
        })
    }

    fn names(&self, pair: Query) -> [String; 2] {
        [pair.source, pair.target].map(|it| self.instance.graph().name(it).to_owned())
    }
}

impl Tally {
    fn has(&self, rank: u32) -> bool {
        self.listed.get(rank as usize / 64).is_some_and(|word| word >> (rank % 64) & 1 == 1)
    }
}
