//! From a certificate to a verdict.

use std::collections::BTreeSet;

use certreach_model::{
    Answer, Certificate, Claim, Graph, Instance, Query, Selection, Separator, Vertex,
};

use super::boolean::check_boolean;
use super::bound::Bound;
use super::dictionary::Dictionary;
use super::joint::check_joint_walks;
use super::separator::check_compact;
use super::slice::{check_chain, check_slice};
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
    check_jointly(instance, &[], certificate, expectation, options)
}

/// As [`check`], where a walk must also spell a word of the grammar of each of the `others`. Those
/// have the same graph.
pub fn check_jointly(
    instance: &Instance,
    others: &[&Instance],
    certificate: &Certificate,
    expectation: &Expectation,
    options: &Options,
) -> Result<Verified, Failure> {
    let names = Dictionary { others, ..Dictionary::new(instance, certificate) };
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
    if !names.others.iter().all(|other| other.graph().is_same(instance.graph())) {
        return Err(Rejection::OtherGraph.into());
    }
    let walks = Walks::check(names, &names.certificate.scheme, &options.budget)?;
    let joint_walks = check_joint_walks(names, &options.budget)?;
    let separator = |selection: &Selection| match (start_rows, &names.certificate.separator) {
        (Some(rows), _) => Ok(Some(rows)),
        (None, Some(Separator::Compact(it))) => check_compact(names, it, options).map(Some),
        (None, Some(Separator::Dense(it))) => check_boolean(names, it, options).map(Some),
        (None, Some(Separator::Chain(it))) => check_chain(names, it, selection, options).map(Some),
        (None, Some(_)) => Err(Rejection::Unsupported("separator").into()),
        (None, None) => Ok(None),
    };
    let mut slice = Vec::new();
    let bound = match &claim {
        Claim::Answers(answers) => {
            let denied = answers.iter().filter(|it| !it.reachable);
            let (sources, targets) = denied.map(|it| (it.query.source, it.query.target)).unzip();
            let mut closed =
                separator(&Selection { sources: Some(sources), targets: Some(targets) })?;
            for &Answer { query, reachable } in answers {
                if !reachable {
                    closed.as_mut().ok_or(Rejection::NoSeparator)?.require_absent(names, query)?;
                } else if !joint_walks.contains(&query) {
                    names.others.is_empty().then_some(()).ok_or(Rejection::OneGrammar)?;
                    walks.require(query)?;
                }
            }
            None
        }
        Claim::NoPairMissing(selection) => Some(
            separator(selection)?.ok_or(Rejection::NoSeparator)?.into_bound(names, selection)?,
        ),
        Claim::Slice(selection, steps) => {
            let Some(Separator::Compact(separator)) = &names.certificate.separator else {
                return Err(Rejection::NoSeparator.into());
            };
            slice = check_slice(
                names,
                instance.graph().edges(),
                (selection, steps),
                separator,
                options,
            )?;
            None
        }
        Claim::Exact(_) if !names.others.is_empty() => return Err(Rejection::OneGrammar.into()),
        Claim::Exact(selection) => {
            let (upper, lower) = rayon::join(
                || {
                    separator(selection)?
                        .ok_or(Rejection::NoSeparator)?
                        .into_bound(names, selection)
                },
                || check_steps(names, selection, &options.budget),
            );
            Some(require_equal(names, upper?, &lower?)?)
        }
        _ => return Err(Rejection::Unsupported("claim").into()),
    };
    options.budget.check()?;
    let verified = Verified::new(instance.graph(), claim, bound.as_ref().map(Bound::pairs));
    Ok((verified.of_slice(slice), bound))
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
    /// Accepts a verdict that meets this, or that says as expected whether *some* selected source
    /// reaches *some* selected target: by one walk, or by a bound of no pair.
    pub fn accept_for_any(&self, verified: Verified) -> Result<Verified, Failure> {
        let sides = [&self.selection.sources, &self.selection.targets]
            .map(|it| it.clone().map(BTreeSet::from_iter));
        let has =
            |side: usize, vertex| sides[side].as_ref().is_none_or(|all| all.contains(&vertex));
        let is_found =
            |it: &Answer| it.reachable && has(0, it.query.source) && has(1, it.query.target);
        let about_the_same = Self { reachable: None, ..self.clone() };
        match verified.claim() {
            Claim::Answers(all) if self.reachable != Some(false) && all.iter().any(is_found) => {
                Ok(verified)
            }
            claim
                if self.reachable != Some(true)
                    && verified.upper_bound() == Some(0)
                    && self.selection != Selection::default()
                    && about_the_same.is_met_by(claim) =>
            {
                Ok(verified.of_no_pair())
            }
            // A side that is not given is every vertex, which answers are not held to.
            claim
                if self.is_met_by(claim)
                    && (!matches!(claim, Claim::Answers(_)) || !sides.contains(&None)) =>
            {
                Ok(verified)
            }
            _ => Err(Rejection::OtherClaim { claimed: verified.to_string() }.into()),
        }
    }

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
            Claim::NoPairMissing(claimed) | Claim::Exact(claimed) | Claim::Slice(claimed, _) => {
                let same = (sources, targets) == (set(&claimed.sources), set(&claimed.targets));
                (same || self.selection == Selection::default()) && self.reachable.is_none()
            }
            _ => false,
        }
    }
}
