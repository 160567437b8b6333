//! A graph with a grammar, and the questions about them, asked by the names of vertices.

use std::path::Path;

use certreach_check::{Expectation, Verified};
use certreach_formats::{Diagnostic, GraphOptions, Source, builtin_grammar, grammar_source};
use certreach_model::{
    Budget, Certificate, Graph, Instance, Names, Phase, Query, Selection, Stats,
};

use crate::output::{OutputError, OutputFile};
use crate::pipeline::{GrammarInput, GraphInput, Pipeline, Plan, Wanted};
use crate::solution::query;
use crate::{Audit, Error, Explanation, Solution, export};

/// A graph and a grammar. Its work runs on the current rayon pool.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) instance: Instance,
    warnings: Vec<Diagnostic>,
    pub(crate) pipeline: Pipeline,
    /// The vertices that the instance has lost to [`Problem::avoiding`].
    pub(crate) avoided: Names,
    pub(crate) shortest: bool,
    /// The phases of reading, which are over before anyone can ask for statistics.
    reading: Vec<Phase>,
}

/// The answer to one question, which the checker has verified.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// Whether some walk from the source to the target spells a word of the grammar.
    pub reachable: bool,
    /// A walk scheme if so, and a separator if not.
    pub certificate: Certificate,
}

/// The answers to several questions, which the checker has verified.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answers {
    /// One answer for each question, in order.
    pub reachable: Vec<bool>,
    /// The proof of them all.
    pub certificate: Certificate,
}

impl Problem {
    /// A graph in memory, with the text of a grammar or the name of a built-in one.
    pub fn new(graph: Graph, grammar: &str) -> Result<Self, Error> {
        Self::with_options(graph, grammar, &GraphOptions::default())
    }

    /// As [`Problem::new`], under those of the `options` that are not about files.
    pub fn with_options(
        graph: Graph,
        grammar: &str,
        options: &GraphOptions,
    ) -> Result<Self, Error> {
        let source = Source::memory("<grammar>", builtin_grammar(grammar).unwrap_or(grammar));
        Self::of(GraphInput::Memory(graph.into()), source, options)
    }

    /// A graph file in any format, with a grammar file or the name of a built-in grammar.
    ///
    /// ```
    /// # use certreach::{GraphOptions, Problem};
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("family.csv");
    /// std::fs::write(&path, "from,to,label\nann,mum,parent\nbob,mum,parent\n")?;
    /// # let rules = folder.path().join("cousins.cfg");
    /// std::fs::write(&rules, "S -> parent S? parent_r")?;
    ///
    /// let mut options = GraphOptions::default();
    /// options.add_reverse = Some("_r".to_owned());
    /// assert!(Problem::read(path, rules, &options)?.reach("ann", "bob")?.reachable);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(
        graph: impl AsRef<Path>,
        grammar: impl AsRef<Path>,
        options: &GraphOptions,
    ) -> Result<Self, Error> {
        Self::of(GraphInput::File(Source::path(graph)), grammar_source(grammar)?, options)
    }

    fn of(graph: GraphInput, grammar: Source, options: &GraphOptions) -> Result<Self, Error> {
        let (mut pipeline, mut warnings) = (Pipeline::default(), Vec::new());
        pipeline.options.stats = Stats::recording();
        let inputs = (graph, GrammarInput::File(grammar));
        let instance = pipeline.read(inputs, None, options, &mut warnings, |_, _| {})?;
        Ok(Self { warnings, reading: pipeline.options.stats.phases(), ..instance.into() })
    }

    /// Writes `graph.tsv` and `grammar.tsv` into `folder`: the instance as it was understood.
    ///
    /// ```
    /// # use certreach::{Graph, Problem};
    /// # let (mut graph, folder) = (Graph::default(), tempfile::tempdir()?);
    /// # let folder = folder.path();
    /// graph.add_edge("x", "y", "a", None);
    /// let problem = Problem::new(graph, "S -> a+")?;
    /// problem.export(folder)?;
    /// let (graph, grammar) = (folder.join("graph.tsv"), folder.join("grammar.tsv"));
    /// Problem::read(graph, grammar, &Default::default())?.check(&problem.reach("x", "y")?.certificate)?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn export(&self, folder: impl AsRef<Path>) -> Result<(), OutputError> {
        OutputFile::commit_all(export::draft(&self.instance, folder.as_ref(), &[])?)
    }

    /// What is probably a mistake in the input. A typo can yield a valid proof of "unreachable".
    ///
    /// ```
    /// # let mut graph = certreach::Graph::default();
    /// graph.add_edge("x", "y", "assign", None);
    /// let problem = certreach::Problem::new(graph, "S -> asign+")?;
    /// assert_eq!(problem.warnings()[0].message(), "the terminal `asign` matches no edge");
    /// # Ok::<(), certreach::Error>(())
    /// ```
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The graph and the grammar, as the solver and the checker take them.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Lets another thread stop the work, through a clone of `budget`.
    ///
    /// ```
    /// # use certreach::{Budget, Error, Graph, Limit, Problem};
    /// # let mut graph = Graph::default();
    /// # graph.add_edge("x", "y", "a", None);
    /// let budget = Budget::default();
    /// let problem = Problem::new(graph, "S -> a")?.with_budget(budget.clone());
    /// budget.exhaust(Limit::Interrupted);
    /// assert!(matches!(problem.reach("x", "y"), Err(Error::Limit(Limit::Interrupted))));
    /// # Ok::<(), Error>(())
    /// ```
    #[must_use]
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.pipeline.options.budget = budget;
        self
    }

    /// Records the time and the sizes of each phase from now on, for [`Problem::stats`].
    ///
    /// ```
    /// # let mut graph = certreach::Graph::default();
    /// # graph.add_edge("x", "y", "a", None);
    /// let problem = certreach::Problem::new(graph, "S -> a")?.with_stats();
    /// problem.reach("x", "y")?;
    /// assert_eq!(problem.stats()[0].sizes, [("vertices", 2), ("edges", 1)]);
    /// assert!(problem.stats().iter().any(|phase| phase.name == "check"));
    /// # Ok::<(), certreach::Error>(())
    /// ```
    #[must_use]
    pub fn with_stats(mut self) -> Self {
        self.pipeline.options.stats = Stats::recording();
        self
    }

    /// The phases of reading, and those recorded since [`Problem::with_stats`].
    pub fn stats(&self) -> Vec<Phase> {
        [self.reading.clone(), self.pipeline.options.stats.phases()].concat()
    }

    /// Whether `target` is reachable from `source`. Only what the question needs is solved.
    pub fn reach(&self, source: &str, target: &str) -> Result<Answer, Error> {
        if self.query(source, target)?.is_none() {
            return self.reach_any(&[source], &[target]);
        }
        let Answers { reachable, certificate } = self.reach_each(&[(source, target)])?;
        Ok(Answer { reachable: reachable[0], certificate })
    }

    /// Whether each target is reachable from its source, from one solve. There must be a question.
    ///
    /// ```
    /// # let mut graph = certreach::Graph::default();
    /// graph.add_edge("x", "y", "a", None);
    /// let problem = certreach::Problem::new(graph, "S -> a")?;
    /// assert_eq!(problem.reach_each(&[("x", "y"), ("y", "x")])?.reachable, [true, false]);
    /// # Ok::<(), certreach::Error>(())
    /// ```
    pub fn reach_each(&self, questions: &[(&str, &str)]) -> Result<Answers, Error> {
        if questions.is_empty() {
            return Err(Diagnostic::error("there is no question").into());
        }
        let queries = questions.iter().map(|(source, target)| self.query(source, target));
        let queries = queries.collect::<Result<Vec<_>, _>>()?;
        let answered = self
            .job()
            .answer(&Vec::from_iter(queries.iter().flatten().copied()), Plan::verified())?;
        let mut answers = answered.answers.iter().map(|answer| answer.reachable);
        let reachable =
            queries.iter().map(|it| it.is_some() && answers.next() == Some(true)).collect();
        Ok(Answers { reachable, certificate: answered.proof.expect(VERIFIED).certificate })
    }

    /// Every reachable pair, with no certificate.
    pub fn solve(&self) -> Result<Solution<'_>, Error> {
        let job = self.pipeline.job(&self.instance);
        let found = job.pairs(&Selection::default(), false, Plan::default())?;
        Ok(Solution::new(self.graph(), found.pairs))
    }

    /// Every reachable pair, with a verified certificate that none is missing.
    ///
    /// ```
    /// # let mut graph = certreach::Graph::default();
    /// graph.add_edge("x", "y", "a", None);
    /// let problem = certreach::Problem::new(graph, "S -> a*")?;
    /// let (solution, certificate) = problem.solve_with_certificate()?;
    /// assert_eq!(problem.check(&certificate)?.upper_bound(), Some(solution.count()?));
    /// # Ok::<(), certreach::Error>(())
    /// ```
    pub fn solve_with_certificate(&self) -> Result<(Solution<'_>, Certificate), Error> {
        self.solve_by(Plan::verified())
    }

    /// Every reachable pair, with a verified certificate that none is missing and none spurious.
    ///
    /// ```
    /// # let mut graph = certreach::Graph::default();
    /// graph.add_edge("x", "y", "a", None);
    /// let problem = certreach::Problem::new(graph, "S -> a*")?;
    /// let (_, certificate) = problem.solve_exact()?;
    /// assert_eq!(problem.check_exact(&certificate)?.to_string(), "exactly 3 pairs are reachable");
    /// assert!(problem.check_exact(&problem.solve_with_certificate()?.1).is_err());
    /// # Ok::<(), certreach::Error>(())
    /// ```
    pub fn solve_exact(&self) -> Result<(Solution<'_>, Certificate), Error> {
        self.solve_by(Plan { exact: true, ..Plan::verified() })
    }

    fn solve_by(&self, plan: Plan) -> Result<(Solution<'_>, Certificate), Error> {
        let found = self.pipeline.job(&self.instance).pairs(&Selection::default(), true, plan)?;
        Ok((Solution::new(self.graph(), found.pairs), found.proof.expect(VERIFIED).certificate))
    }

    /// Compares another solver's `pairs` with the right ones, and verifies the `first` differences.
    ///
    /// ```
    /// # let mut graph = certreach::Graph::default();
    /// graph.add_edge("x", "y", "a", None);
    /// let audit = certreach::Problem::new(graph, "S -> a")?.audit(&[("y", "x")], 10)?;
    /// assert_eq!((audit.missing.count, audit.spurious.count), (1, 1));
    /// # Ok::<(), certreach::Error>(())
    /// ```
    pub fn audit(&self, pairs: &[(&str, &str)], first: usize) -> Result<Audit, Error> {
        let job = self.pipeline.job(&self.instance);
        let prove = |pairs: &[Query], reachable| job.confirm(pairs, reachable, Plan::default());
        job.audit(&self.listed(pairs), &Selection::default(), first, prove)
    }

    /// As [`Problem::audit`], with one certificate that verifies the whole comparison.
    ///
    /// ```
    /// # let mut graph = certreach::Graph::default();
    /// graph.add_edge("x", "y", "a", None);
    /// let audit = certreach::Problem::new(graph, "S -> a")?.audit_exact(&[("x", "y")], 10)?;
    /// assert!(audit.agrees() && audit.certificate.is_some());
    /// # Ok::<(), certreach::Error>(())
    /// ```
    pub fn audit_exact(&self, pairs: &[(&str, &str)], first: usize) -> Result<Audit, Error> {
        let job = self.pipeline.job(&self.instance);
        job.audit_exact(&self.listed(pairs), &Selection::default(), first, Plan::default())
    }

    fn listed(
        &self,
        pairs: &[(&str, &str)],
    ) -> impl Fn(&mut dyn FnMut(Query)) -> Result<(), Diagnostic> {
        move |take| {
            pairs.iter().try_for_each(|(from, to)| query(self.graph(), from, to).map(&mut *take))
        }
    }

    /// Verifies whatever `certificate` claims. The result says what that is.
    pub fn check(&self, certificate: &Certificate) -> Result<Verified, Error> {
        self.check_against(certificate, &Wanted::default())
    }

    /// Verifies that `certificate` gives exactly the reachable pairs, and rejects any weaker claim.
    pub fn check_exact(&self, certificate: &Certificate) -> Result<Verified, Error> {
        self.check_against(certificate, &Wanted::pairs(&Selection::default(), true))
    }

    /// Verifies that `certificate` proves this answer, and rejects a proof of anything else.
    pub fn check_answer(
        &self,
        certificate: &Certificate,
        source: &str,
        target: &str,
        reachable: bool,
    ) -> Result<Verified, Error> {
        let Some(Query { source, target }) = self.query(source, target)? else {
            return self.check_any(certificate, &[source], &[target], reachable);
        };
        let selection = Selection { sources: Some(vec![source]), targets: Some(vec![target]) };
        let expectation = Expectation { selection, reachable: Some(reachable) };
        self.check_against(certificate, &Wanted { expectation, ..Wanted::default() })
    }

    /// Verifies `certificate`, and explains its claim, or the first of its answers, to a person.
    pub fn explain(&self, certificate: &Certificate) -> Result<Explanation<'_>, Error> {
        let verified = self.check(certificate)?;
        Ok(Explanation::new(&self.instance, certificate, &verified, 0, &self.pipeline.options)?)
    }

    pub(crate) fn graph(&self) -> &Graph {
        self.instance.graph()
    }

    pub(crate) fn check_against(
        &self,
        certificate: &Certificate,
        wanted: &Wanted,
    ) -> Result<Verified, Error> {
        self.pipeline.check_decoded(&self.instance, certificate, wanted)
    }
}

// Its pipeline has neither a team nor a progress hook, which are all that a panic could upset.
impl std::panic::UnwindSafe for Problem {}
impl std::panic::RefUnwindSafe for Problem {}

pub(crate) const VERIFIED: &str = "the plan verifies";

impl From<Instance> for Problem {
    fn from(instance: Instance) -> Self {
        let (warnings, pipeline, avoided, shortest, reading) = Default::default();
        Self { instance, warnings, pipeline, avoided, shortest, reading }
    }
}
