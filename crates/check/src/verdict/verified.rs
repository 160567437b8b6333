//! What has been proved, and how to say it.

use std::collections::BTreeSet;
use std::fmt;

use certreach_model::{Answer, Claim, Graph, Vertex};

use super::shown::Shown;

/// A claim that has been proved. Its text is one line that says so much and no more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verified {
    claim: Claim,
    bound: Option<u64>,
    error_exponent: Option<u32>,
    text: String,
}

impl Verified {
    pub(crate) fn new(graph: &Graph, claim: Claim, bound: Option<u64>) -> Self {
        Self { text: claim_text(graph, &claim), claim, bound, error_exponent: None }
    }

    /// The weaker verdict of a check that may be randomized.
    pub(crate) fn with_error(self, error_exponent: Option<u32>) -> Self {
        Self { error_exponent, ..self }
    }

    /// The stronger verdict for a list that has every pair of the bound.
    pub(crate) fn of_list(self) -> Self {
        Self { text: format!("{} from the list", self.text), ..self }
    }

    /// The claim. Its vertices are those of the graph, and not of the certificate.
    pub fn claim(&self) -> &Claim {
        &self.claim
    }

    /// For [`Claim::NoPairMissing`], the number of selected pairs that the separator does not
    /// rule out. At most so many are reachable.
    pub fn upper_bound(&self) -> Option<u64> {
        self.bound
    }

    /// For a randomized check, the `k` such that a false claim passes with probability at most 2^-k.
    pub fn error_exponent(&self) -> Option<u32> {
        self.error_exponent
    }
}

impl fmt::Display for Verified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Shown(&self.text).fmt(f)?;
        match self.bound {
            Some(1) => write!(f, " (at most 1 pair is reachable)"),
            Some(bound) => write!(f, " (at most {bound} pairs are reachable)"),
            None => Ok(()),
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
