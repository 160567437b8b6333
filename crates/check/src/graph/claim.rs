//! From a certificate to a verdict.

use std::collections::BTreeSet;

use certreach_model::{
    Answer, Certificate, Claim, Graph, Instance, Query, Selection, Separator, Vertex,
};

use super::boolean::check_boolean;
use super::bound::Bound;
use super::dictionary::Dictionary;
use super::separator::check_compact;
use super::start_rows::StartRows;
use super::steps::check_steps;
use super::walk::Walks;
use crate::options::Options;
use crate::verdict::{Failure, Rejection, Verified, claim_text};

/// What the caller wants proved. The default takes whatever the certificate claims.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Expectation {
    /// Unless it is the default, a claim about all pairs must be about exactly this
    /// selection. Answers must have exactly the sources and targets that are given, and if both
    /// are, each pair of them.
    pub selection: Selection,
    /// Where given, the claim must be answers, and each of them must be this one.
    pub reachable: Option<bool>,
}

/// Decides whether `certificate` proves its claim about `instance`, and whether that claim is the
/// expected one. Work runs on the current rayon pool.
pub fn check(
    instance: &Instance,
    certificate: &Certificate,
    expectation: &Expectation,
    options: &Options,
) -> Result<Verified, Failure> {
    let names = Dictionary::new(instance, certificate);
    prove(&names, None, expectation, options).map(|(verified, _)| verified)
}

/// The one way to a [`Verified`]. A claim about all pairs also gives its upper bound.
///
/// `start_rows` are those of a dense separator that the caller has already found closed.
pub(super) fn prove(
    names: &Dictionary,
    start_rows: Option<StartRows>,
    expectation: &Expectation,
    options: &Options,
) -> Result<(Verified, Option<Bound>), Failure> {
    let (instance, claim) = (names.instance, names.claim()?);
    if !expectation.is_met_by(&claim) {
        return Err(other_claim(instance.graph(), &claim).into());
    }
    let walks = Walks::check(names, &options.budget)?;
    let separator = || match (start_rows, &names.certificate.separator) {
        (Some(rows), _) => Ok(Some(rows)),
        (None, Some(Separator::Compact(it))) => check_compact(names, it, options).map(Some),
        (None, Some(Separator::Dense(it))) => check_boolean(names, it, options).map(Some),
        (None, Some(_)) => Err(Rejection::Unsupported("separator").into()),
        (None, None) => Ok(None),
    };
    let bound = match &claim {
        Claim::Answers(answers) => {
            let mut closed = separator()?;
            for &Answer { query, reachable } in answers {
                if reachable {
                    walks.require(query)?;
                } else {
                    closed.as_mut().ok_or(Rejection::NoSeparator)?.require_absent(names, query)?;
                }
            }
            None
        }
        Claim::NoPairMissing(selection) => {
            Some(separator()?.ok_or(Rejection::NoSeparator)?.into_bound(names, selection)?)
        }
        Claim::Exact(selection) => {
            let (upper, lower) = rayon::join(
                || separator()?.ok_or(Rejection::NoSeparator)?.into_bound(names, selection),
                || check_steps(names, selection, &options.budget),
            );
            Some(require_equal(names, upper?, &lower?)?)
        }
        _ => return Err(Rejection::Unsupported("claim").into()),
    };
    options.budget.check()?;
    let verified = Verified::new(instance.graph(), claim, bound.as_ref().map(Bound::pairs));
    Ok((verified, bound))
}

/// E8: each pair of the upper bound is in the lower one. That lies within it, so sizes decide.
fn require_equal(names: &Dictionary, upper: Bound, lower: &Bound) -> Result<Bound, Rejection> {
    let differs = upper.row_sizes().zip(lower.row_sizes()).position(|(most, least)| most != least);
    let Some(source) = differs else { return Ok(upper) };
    let pair = upper.find(source, |pair, _| lower.rank(pair).is_none());
    let [from, to] = [pair.source, pair.target].map(|it| names.vertex_name(it));
    Err(Rejection::NotProved { from, to })
}

pub(super) fn other_claim(graph: &Graph, claim: &Claim) -> Rejection {
    Rejection::OtherClaim { claimed: claim_text(graph, claim) }
}

impl Expectation {
    fn is_met_by(&self, claim: &Claim) -> bool {
        let set = |list: &Option<Vec<Vertex>>| list.clone().map(BTreeSet::from_iter);
        let (sources, targets) = (set(&self.selection.sources), set(&self.selection.targets));
        match claim {
            Claim::Answers(answers) => {
                let queries: BTreeSet<Query> = answers.iter().map(|answer| answer.query).collect();
                let given: BTreeSet<bool> = answers.iter().map(|answer| answer.reachable).collect();
                let ends = |end: fn(&Query) -> Vertex| queries.iter().map(end).collect();
                let pairs = sources.as_ref().zip(targets.as_ref()).map(|(a, b)| a.len() * b.len());
                sources.is_none_or(|expected| expected == ends(|query| query.source))
                    && targets.is_none_or(|expected| expected == ends(|query| query.target))
                    && pairs.is_none_or(|expected| expected == queries.len())
                    && self.reachable.is_none_or(|expected| given == [expected].into())
            }
            Claim::NoPairMissing(claimed) | Claim::Exact(claimed) => {
                let same = (sources, targets) == (set(&claimed.sources), set(&claimed.targets));
                (same || self.selection == Selection::default()) && self.reachable.is_none()
            }
            _ => false,
        }
    }
}
