//! One graph under several grammars.

use certreach_check::Verified;
use certreach_model::{Certificate, Instance, Selection};
use certreach_solve::Refine;

use crate::pipeline::{JointJob, Plan, Wanted};
use crate::problem::VERIFIED;
use crate::{Answer, Error, Explanation, Problem};

/// Problems on the same graph, and the question whether one walk spells a word of each grammar.
/// That is undecidable, so an answer may be unknown.
///
/// ```
/// use certreach::{Graph, Joint, Problem};
///
/// // One walk matches its call and the other its field, but neither matches both.
/// let mut graph = Graph::default();
/// for (u, v, label) in [("s", "a", "call_1"), ("a", "b", "store_1"), ("b", "c", "ret_1"), ("c", "t", "load_2"),
///     ("b", "d", "ret_2"), ("d", "t", "load_1"), ("c", "u", "load_1")] {
///     graph.add_edge(u, v, label, None);
/// }
/// let joint = Joint::new(Problem::new(graph.clone(), "flow-calls")?).also(Problem::new(graph, "flow-fields")?);
/// let no = joint.reach("s", "t")?.unwrap();
/// assert_eq!(joint.check(&no.certificate)?.to_string(), "t is unreachable from s");
/// assert!(joint.reach("s", "u")?.unwrap().reachable);
/// # Ok::<(), certreach::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Joint {
    first: Problem,
    others: Vec<Problem>,
    witness: Option<Problem>,
}

/// A pair that is not ruled out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct JointPair<'a> {
    /// Where its walk would start.
    pub source: &'a str,
    /// Where it would end.
    pub target: &'a str,
    /// Whether there is known to be one.
    pub is_known: bool,
}

impl Joint {
    /// The walks of one problem, whose budget and statistics serve all.
    pub fn new(first: Problem) -> Self {
        Self { first, others: Vec::new(), witness: None }
    }

    /// The walks that also spell a word of this problem.
    #[must_use]
    pub fn also(mut self, other: Problem) -> Self {
        self.others.push(other);
        self
    }

    /// Looks for walks first in a problem whose words are words of all the others.
    #[must_use]
    pub fn with_witness(self, witness: Problem) -> Self {
        Self { witness: Some(witness), ..self }
    }

    /// The verified answer, unless it is unknown.
    pub fn reach(&self, source: &str, target: &str) -> Result<Option<Answer>, Error> {
        self.reach_any(&[source], &[target])
    }

    /// Whether some of the `sources` reaches some of the `targets`, unless that is unknown.
    pub fn reach_any(&self, sources: &[&str], targets: &[&str]) -> Result<Option<Answer>, Error> {
        let selection = self.first.selection(Some(sources), Some(targets))?;
        let answer = self.run(|job| job.decide(&selection, Plan::verified()))?;
        Ok(answer.map(|(reachable, proof)| Answer {
            reachable,
            certificate: proof.expect(VERIFIED).certificate,
        }))
    }

    /// The pairs that are not ruled out. Unless told to `verify`, this believes the solver and the witness.
    pub fn pairs(&self, refine: Refine, verify: bool) -> Result<Vec<JointPair<'_>>, Error> {
        let (graph, mut pairs) = (self.first.graph(), Vec::new());
        for row in self.run(|job| job.rows(&Selection::default(), refine, verify))? {
            let source = graph.name(row.source);
            pairs.extend(row.targets().into_iter().map(|(it, is_known)| JointPair {
                source,
                target: graph.name(it),
                is_known,
            }));
        }
        Ok(pairs)
    }

    /// Verifies whatever `certificate` claims. The witness has no part in that.
    pub fn check(&self, certificate: &Certificate) -> Result<Verified, Error> {
        self.first
            .check_against(certificate, &Wanted { others: &self.others(), ..Wanted::default() })
    }

    /// Verifies `certificate`, and explains its claim to a person.
    pub fn explain(&self, certificate: &Certificate) -> Result<Explanation<'_>, Error> {
        let Problem { instance, pipeline, .. } = &self.first;
        Ok(Explanation::new(
            instance,
            certificate,
            &self.check(certificate)?,
            0,
            &pipeline.options,
        )?)
    }

    /// What is known of a pair whose answer is not.
    pub fn explain_unknown(&self, source: &str, target: &str) -> Result<Explanation<'_>, Error> {
        let selection = self.first.selection(Some(&[source]), Some(&[target]))?;
        self.run(|job| job.explain_unknown(&self.first.instance, &selection))
    }

    fn others(&self) -> Vec<&Instance> {
        self.others.iter().map(Problem::instance).collect()
    }

    fn run<T>(&self, ask: impl FnOnce(JointJob) -> Result<T, Error>) -> Result<T, Error> {
        let witness = self.witness.as_ref().map(Problem::instance);
        ask(self.first.pipeline.joint_job(&self.first.instance, &self.others(), witness)?)
    }
}
