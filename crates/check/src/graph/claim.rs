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
use super::walk::Walks;
use crate::options::Options;
use crate::verdict::{Failure, Rejection, Verified, claim_text};

/// What the caller wants proved. The default takes whatever the certificate claims.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Expectation {
    /// Unless it is the default, a claim that no pair is missing must be about exactly this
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

/// The one way to a [`Verified`]. A claim that no pair is missing also gives its bound.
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
    let mut closed = match (start_rows, &names.certificate.separator) {
        (Some(rows), _) => Some(rows),
        (None, Some(Separator::Compact(it))) => Some(check_compact(names, it, options)?),
        (None, Some(Separator::Dense(it))) => Some(check_boolean(names, it, options)?),
        (None, Some(_)) => return Err(Rejection::Unsupported("separator").into()),
        (None, None) => None,
    };
    let bound = match &claim {
        Claim::Answers(answers) => {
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
            Some(closed.ok_or(Rejection::NoSeparator)?.into_bound(names, selection)?)
        }
        _ => return Err(Rejection::Unsupported("claim").into()),
    };
    options.budget.check()?;
    let verified = Verified::new(instance.graph(), claim, bound.as_ref().map(Bound::pairs));
    Ok((verified, bound))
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
            Claim::NoPairMissing(claimed) => {
                let same = (sources, targets) == (set(&claimed.sources), set(&claimed.targets));
                (same || self.selection == Selection::default()) && self.reachable.is_none()
            }
            _ => false,
        }
    }
}
