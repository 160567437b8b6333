//! The questions of a [`Problem`] about sets of vertices, short walks and slices.

use std::path::Path;

use certreach_check::Verified;
use certreach_formats::{Descriptions, Diagnostic, Source, find_vertex, read_descriptions};
use certreach_model::{Certificate, Query, Selection, Vertex};

use crate::pipeline::{Job, Plan, Wanted};
use crate::problem::VERIFIED;
use crate::{Answer, Error, Problem, Solution, sarif};

/// The edges that lie on some walk between sources and targets.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Slice<'a> {
    /// The source, target, label and index column of each, once and in the graph's order.
    pub edges: Vec<(&'a str, &'a str, &'a str, Option<&'a str>)>,
    /// The verified proof that no walk takes another.
    pub certificate: Certificate,
}

impl Problem {
    /// The problem whose walks may not touch these vertices, so that each is unreachable even from
    /// itself. Its certificates need the same vertices avoided.
    ///
    /// ```
    /// # let mut graph = certreach::Graph::default();
    /// graph.add_edge("input", "escape", "a", None);
    /// graph.add_edge("escape", "query", "a", None);
    /// let problem = certreach::Problem::new(graph, "taint")?;
    /// let sanitized = problem.clone().avoiding(&["escape"])?;
    /// let safe = sanitized.reach_any(&["input", "escape"], &["query"])?;
    /// assert!(!safe.reachable && !sanitized.reach("escape", "escape")?.reachable);
    /// sanitized.check_any(&safe.certificate, &["input"], &["query"], false)?;
    /// assert!(problem.check(&safe.certificate).is_err());
    /// # Ok::<(), certreach::Error>(())
    /// ```
    pub fn avoiding(mut self, vertices: &[&str]) -> Result<Self, Error> {
        self.instance = self.instance.avoiding(&self.find(vertices)?);
        vertices.iter().for_each(|name| _ = self.avoided.intern(name));
        Ok(self)
    }

    /// Makes each walk one of the fewest edges. A certificate proves the walk, and not that none is
    /// shorter.
    #[must_use]
    pub fn with_shortest_walks(mut self) -> Self {
        self.shortest = true;
        self
    }

    /// Whether some of the `sources` reaches some of the `targets`.
    pub fn reach_any(&self, sources: &[&str], targets: &[&str]) -> Result<Answer, Error> {
        let selection = self.selection(Some(sources), Some(targets))?;
        let (found, proof) = self.job().reach_any(&selection, Plan::verified())?;
        Ok(Answer { reachable: found.is_some(), certificate: proof.expect(VERIFIED).certificate })
    }

    /// Verifies that `certificate` proves this answer of [`Problem::reach_any`].
    pub fn check_any(
        &self,
        certificate: &Certificate,
        sources: &[&str],
        targets: &[&str],
        reachable: bool,
    ) -> Result<Verified, Error> {
        let selection = self.selection(Some(sources), Some(targets))?;
        self.check_against(certificate, &Wanted::any(&selection, reachable))
    }

    /// The reachable pairs from `sources` to `targets`, where `None` is every vertex. It has no certificate.
    pub fn solve_between(
        &self,
        sources: Option<&[&str]>,
        targets: Option<&[&str]>,
    ) -> Result<Solution<'_>, Error> {
        let found = self.job().pairs(&self.selection(sources, targets)?, false, Plan::default())?;
        Ok(Solution::new(self.graph(), found.pairs))
    }

    /// The edges of the walks from `sources` to `targets`, where `None` is every vertex.
    ///
    /// ```
    /// # let mut graph = certreach::Graph::default();
    /// graph.add_edge("x", "f", "call_1", None);
    /// graph.add_edge("f", "y", "ret_1", None);
    /// graph.add_edge("f", "y", "ret_2", None);
    /// let problem = certreach::Problem::new(graph, "value-flow")?;
    /// let slice = problem.slice(Some(&["x"]), None)?;
    /// assert_eq!(slice.edges, [("x", "f", "call_1", None), ("f", "y", "ret_1", None)]);
    /// # Ok::<(), certreach::Error>(())
    /// ```
    pub fn slice(
        &self,
        sources: Option<&[&str]>,
        targets: Option<&[&str]>,
    ) -> Result<Slice<'_>, Error> {
        let (proof, graph) =
            (self.job().slice(&self.selection(sources, targets)?, Plan::default())?, self.graph());
        let edges = proof.verified.slice().unwrap_or_default().iter().map(|edge| {
            let (label, column) = graph.label(edge.label);
            (graph.name(edge.source), graph.name(edge.target), label, column)
        });
        Ok(Slice { edges: edges.collect(), certificate: proof.certificate })
    }

    /// Reads a table of vertex, description, file and line. The warnings name the rows of other vertices.
    pub fn read_descriptions(
        &self,
        path: impl AsRef<Path>,
    ) -> Result<(Descriptions, Vec<Diagnostic>), Error> {
        let source = Source::path(path);
        Ok((read_descriptions(&source, self.graph())?, source.take_warnings()))
    }

    /// Verifies `certificate`, and gives its answers as a SARIF log with a result for each "yes".
    pub fn sarif(
        &self,
        certificate: &Certificate,
        descriptions: &Descriptions,
    ) -> Result<String, Error> {
        let proof = (certificate, &self.check(certificate)?);
        Ok(sarif(&self.instance, proof, &Selection::default(), Some(descriptions))?)
    }

    pub(crate) fn job(&self) -> Job<'_> {
        self.pipeline.job(&self.instance).with_shortest_walks(self.shortest)
    }

    /// The vertices of these names, but for those that are avoided.
    fn find(&self, names: &[&str]) -> Result<Vec<Vertex>, Diagnostic> {
        let kept = names.iter().filter(|name| self.avoided.find(name).is_none());
        let mut found =
            kept.map(|name| find_vertex(self.graph(), name)).collect::<Result<Vec<_>, _>>()?;
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    /// The query, unless one of its ends is avoided.
    pub(crate) fn query(&self, source: &str, target: &str) -> Result<Option<Query>, Diagnostic> {
        let ends = self.find(&[source])?.pop().zip(self.find(&[target])?.pop());
        Ok(ends.map(|(source, target)| Query { source, target }))
    }

    /// A side without a name would make any program safe, so it is an error.
    pub(crate) fn selection(
        &self,
        sources: Option<&[&str]>,
        targets: Option<&[&str]>,
    ) -> Result<Selection, Diagnostic> {
        let side = |names: Option<&[&str]>, noun| match names {
            Some([]) => Err(Diagnostic::error(format!("there is no {noun}"))),
            _ => names.map(|names| self.find(names)).transpose(),
        };
        Ok(Selection { sources: side(sources, "source")?, targets: side(targets, "target")? })
    }
}
