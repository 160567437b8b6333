//! What has been proved, and how to say it.

use std::collections::BTreeSet;
use std::fmt;

use certreach_model::{Answer, Claim, Edge, Graph, Selection, Vertex};

use super::failure::Failure;
use super::graph::Rejection;
use super::shown::Shown;

const EXACT: &str = "it has exactly the reachable pairs";

/// A claim that has been proved. Its text is one line that says so much and no more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verified {
    claim: Claim,
    bound: Option<u64>,
    error_exponent: Option<u32>,
    text: String,
    /// Whether a list has every pair of the bound.
    listed: bool,
    /// Whether the question was if there is any pair, and the bound has none.
    no_pair: bool,
    slice: Vec<Edge>,
}

impl Verified {
    pub(crate) fn new(graph: &Graph, claim: Claim, bound: Option<u64>) -> Self {
        let (error_exponent, listed, no_pair, slice) = Default::default();
        Self {
            text: claim_text(graph, &claim),
            claim,
            bound,
            error_exponent,
            listed,
            no_pair,
            slice,
        }
    }

    /// The verdict with the edges of its slice.
    pub(crate) fn of_slice(self, mut slice: Vec<Edge>) -> Self {
        let mut seen = foldhash::HashSet::default();
        slice.retain(|&edge| seen.insert(edge));
        Self { slice, ..self }
    }

    pub(crate) fn of_no_pair(self) -> Self {
        Self { no_pair: true, ..self }
    }

    /// For [`Claim::Slice`], the graph's edges that its walks may take, each once and in order.
    pub fn slice(&self) -> Option<&[Edge]> {
        matches!(self.claim, Claim::Slice(..)).then_some(&self.slice)
    }

    /// This verdict if it gives the exact pairs of just this selection. Any other is rejected.
    pub fn into_exact(self, selection: &Selection) -> Result<Self, Failure> {
        let sets = |it: &Selection| {
            [&it.sources, &it.targets].map(|it| it.clone().map(BTreeSet::from_iter))
        };
        match &self.claim {
            Claim::Exact(claimed) if sets(claimed) == sets(selection) => Ok(self),
            _ => Err(Rejection::OtherClaim { claimed: self.to_string() }.into()),
        }
    }

    /// The weaker verdict of a check that may be randomized.
    pub(crate) fn with_error(self, error_exponent: Option<u32>) -> Self {
        Self { error_exponent, ..self }
    }

    /// The stronger verdict for a list that has every pair of the bound.
    pub(crate) fn of_list(self) -> Self {
        Self { listed: true, ..self }
    }

    /// The claim. Its vertices are those of the graph, and not of the certificate.
    pub fn claim(&self) -> &Claim {
        &self.claim
    }

    /// For [`Claim::NoPairMissing`], the number of selected pairs that the separator does not
    /// rule out. At most so many are reachable, and for [`Claim::Exact`] just so many.
    pub fn upper_bound(&self) -> Option<u64> {
        self.bound
    }

    /// For [`Claim::Exact`], the number of selected pairs that are reachable.
    pub fn exact_count(&self) -> Option<u64> {
        self.bound.filter(|_| matches!(self.claim, Claim::Exact(_)))
    }

    /// The pairs that the claim is about, unless it is a list of answers.
    pub fn selection(&self) -> Option<&Selection> {
        match &self.claim {
            Claim::NoPairMissing(selection) | Claim::Exact(selection) => Some(selection),
            _ => None,
        }
    }

    /// For a randomized check, the `k` such that a false claim passes with probability at most 2^-k.
    pub fn error_exponent(&self) -> Option<u32> {
        self.error_exponent
    }
}

impl fmt::Display for Verified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (text, list) = (Shown(&self.text), if self.listed { " from the list" } else { "" });
        match (&self.claim, self.bound) {
            (Claim::NoPairMissing(ends) | Claim::Exact(ends), _) if self.no_pair => {
                let side = |side: &Option<Vec<Vertex>>, one| match side
                    .as_ref()
                    .map(BTreeSet::from_iter)
                {
                    None => "each vertex".to_owned(),
                    Some(all) if all.len() == 1 => format!("the {one}"),
                    Some(all) => format!("each of {} {one}s", all.len()),
                };
                write!(
                    f,
                    "{} is unreachable from {}",
                    side(&ends.targets, "target"),
                    side(&ends.sources, "source")
                )
            }
            (Claim::Slice(..), _) if self.slice.len() == 1 => write!(f, "{text} of 1 edge"),
            (Claim::Slice(..), _) => write!(f, "{text} of {} edges", self.slice.len()),
            (Claim::Exact(_), Some(count)) => {
                let ends = Shown(self.text.strip_prefix(EXACT).unwrap_or_default());
                let list = if self.listed { ", and none is missing from the list" } else { "" };
                write!(f, "exactly {count} pairs are reachable{ends}{list}")
            }
            (_, Some(1)) => write!(f, "{text}{list} (at most 1 pair is reachable)"),
            (_, Some(bound)) => write!(f, "{text}{list} (at most {bound} pairs are reachable)"),
            (_, None) => text.fmt(f),
        }?;
        write_error(f, self.error_exponent)
    }
}

/// How the verdict of a randomized check ends.
pub(crate) fn write_error(f: &mut fmt::Formatter<'_>, exponent: Option<u32>) -> fmt::Result {
    exponent.map_or(Ok(()), |k| write!(f, " (error probability at most 2^-{k})"))
}

/// Such as `t is reachable from s`, or `no pair from s is missing`.
pub(crate) fn claim_text(graph: &Graph, claim: &Claim) -> String {
    let end = |word: &str, vertices: &Option<Vec<Vertex>>| match vertices.as_deref() {
        None => String::new(),
        Some(few @ [_, ..]) if few.len() <= 5 => {
            let names: Vec<&str> = few.iter().map(|&vertex| graph.name(vertex)).collect();
            format!(" {word} {}", names.join(", "))
        }
        Some(many) => format!(" {word} {} chosen vertices", BTreeSet::from_iter(many).len()),
    };
    match claim {
        Claim::Answers(answers) => answers_text(graph, answers),
        Claim::NoPairMissing(ends) => {
            format!("no pair{}{} is missing", end("from", &ends.sources), end("to", &ends.targets))
        }
        Claim::Exact(ends) => {
            format!("{EXACT}{}{}", end("from", &ends.sources), end("to", &ends.targets))
        }
        Claim::Slice(ends, _) => {
            format!(
                "no walk{}{} leaves the slice",
                end("from", &ends.sources),
                end("to", &ends.targets)
            )
        }
        _ => "something else holds".to_owned(),
    }
}

fn answers_text(graph: &Graph, answers: &[Answer]) -> String {
    if let [Answer { query, reachable }] = answers {
        let word = if *reachable { "reachable" } else { "unreachable" };
        return format!("{} is {word} from {}", graph.name(query.target), graph.name(query.source));
    }
    let yes = answers.iter().filter(|answer| answer.reachable).count();
    let (all, no) = (answers.len(), answers.len() - yes);
    format!("{all} answers are right ({yes} reachable, {no} unreachable)")
}
