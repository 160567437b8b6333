//! A graph with a grammar, and the questions about them.

use std::path::PathBuf;
use std::sync::Arc;

use certreach::dense::Method;
use certreach::output::OutputFile;
use certreach::pipeline::{self, Listed, Plan, Wanted};
use certreach::{Certificate, Diagnostic, Difference, Expectation, Verified};
use certreach_formats::{find_vertex, read_pairs};
use certreach_model::{Body, Grammar, Instance, Query, Selection, Vertex, Word, WrittenRule};
use pyo3::prelude::*;

use crate::certificate::{encode, os_error};
use crate::fault::{Fault, describe};
use crate::graph::{Graph, Reading, positions};
use crate::input::Input;
use crate::pairs::Pairs;
use crate::proof::Proof;
use crate::worker::Worker;

#[pyclass(frozen, from_py_object, module = "certreach._native")]
#[derive(Clone)]
pub struct Problem {
    pub instance: Arc<Instance>,
    pub worker: Worker,
}

/// A symbol's text, and whether it is a terminal.
type RuleSymbol = (String, bool);

#[derive(FromPyObject)]
enum GraphInput {
    File(Input),
    Memory(Py<Graph>),
}

#[derive(FromPyObject)]
enum GrammarInput {
    Text(Input),
    /// Each nonterminal with its bodies, of which it may have none.
    Rules(Vec<(String, Vec<Vec<RuleSymbol>>)>),
}

#[derive(FromPyObject)]
enum PairsInput {
    File(Input),
    Positions(Vec<u8>),
}

/// The positions of the selected sources and targets, where `None` selects every vertex.
pub type Sides = (Option<Vec<u32>>, Option<Vec<u32>>);

/// How many pairs one side of an audit has, and the first of them.
type Differing = (u64, Vec<(u32, u32)>);

#[pymethods]
impl Problem {
    /// `warn` gets the warnings, whatever comes of the reading.
    #[staticmethod]
    fn build(
        py: Python<'_>,
        worker: &Worker,
        graph: GraphInput,
        grammar: GrammarInput,
        start: Option<String>,
        reading: Reading,
        warn: Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let graph = match graph {
            GraphInput::File(file) => pipeline::GraphInput::File(file.0),
            GraphInput::Memory(graph) => pipeline::GraphInput::Memory(graph.get().take().into()),
        };
        let (read, warnings) = worker.run(py, move |pipeline| {
            let (inputs, mut warnings) = ((graph, grammar.into()), Vec::new());
            let read =
                pipeline.read(inputs, start.as_deref(), &reading.0, &mut warnings, |_, _| {});
            Ok((read, warnings))
        })?;
        warn.call1((Vec::from_iter(warnings.iter().map(describe)),))?;
        Ok(Self { instance: read.map_err(Fault::Input)?.into(), worker: worker.clone() })
    }

    fn export(&self, py: Python<'_>, folder: PathBuf) -> PyResult<()> {
        let instance = Arc::clone(&self.instance);
        let draft = move |_: &_| Ok(certreach::export::draft(&instance, &folder, &[]));
        let drafts = self.worker.run(py, draft)?;
        py.detach(|| OutputFile::commit_all(drafts?)).map_err(os_error)
    }

    fn names(&self) -> Vec<&str> {
        self.instance.graph().vertices().iter().collect()
    }

    fn find(&self, name: &str) -> Result<u32, Fault> {
        Ok(find_vertex(self.instance.graph(), name)?.0)
    }

    /// Whether any edge has a label that the grammar uses.
    fn matches_an_edge(&self) -> bool {
        self.instance.terminal_edges().next().is_some()
    }

    fn reach(&self, py: Python<'_>, questions: Vec<(u32, u32)>, shortest: bool) -> PyResult<Proof> {
        let problem = self.clone();
        self.worker.run(py, move |pipeline| {
            let query = |(source, target)| Query { source: Vertex(source), target: Vertex(target) };
            let queries: Vec<Query> = questions.into_iter().map(query).collect();
            let answered = pipeline
                .job(&problem.instance)
                .with_shortest_walks(shortest)
                .answer(&queries, Plan::verified())?;
            Ok(problem.proof(answered.proof.expect("the plan verifies")))
        })
    }

    /// The proof of whether some source reaches some target.
    fn reach_any(&self, py: Python<'_>, sides: Sides, shortest: bool) -> PyResult<Proof> {
        let problem = self.clone();
        self.worker.run(py, move |pipeline| {
            let job = pipeline.job(&problem.instance).with_shortest_walks(shortest);
            let (_, proof) = job.reach_any(&selection(sides), Plan::verified())?;
            Ok(problem.proof(proof.expect("the plan verifies")))
        })
    }

    fn slice(&self, py: Python<'_>, sides: Sides) -> PyResult<Proof> {
        let problem = self.clone();
        self.worker.run(py, move |pipeline| {
            let proof =
                pipeline.job(&problem.instance).slice(&selection(sides), Plan::default())?;
            Ok(problem.proof(proof))
        })
    }

    /// The problem without these vertices. The others keep their order.
    fn avoiding(&self, py: Python<'_>, vertices: Vec<u32>) -> Self {
        let instance =
            py.detach(|| self.instance.avoiding(&Vec::from_iter(vertices.into_iter().map(Vertex))));
        Self { instance: instance.into(), worker: self.worker.clone() }
    }

    /// The pairs and, if asked for, the proof that none is missing from them, or that they are exact.
    fn pairs(
        &self,
        py: Python<'_>,
        sides: Sides,
        certify: bool,
        exact: bool,
    ) -> PyResult<(Pairs, Option<Proof>)> {
        let problem = self.clone();
        self.worker.run(py, move |pipeline| {
            let plan = Plan { verify: certify || exact, exact, ..Plan::default() };
            let found = pipeline.job(&problem.instance).pairs(&selection(sides), false, plan)?;
            let pairs = Pairs::new(found.pairs, problem.worker.clone());
            Ok((pairs, found.proof.map(|proof| problem.proof(proof))))
        })
    }

    fn check(
        &self,
        py: Python<'_>,
        certificate: Input,
        expected: (Sides, Option<bool>),
        pairs: Option<PairsInput>,
        exact_and_any: (bool, bool),
        others: Vec<Self>,
    ) -> PyResult<Proof> {
        let (problem, (sides, reachable), (exact, any)) = (self.clone(), expected, exact_and_any);
        self.worker.run(py, move |pipeline| {
            let instance = &*problem.instance;
            let expectation = Expectation { selection: selection(sides), reachable };
            let list = pairs.as_ref().map(|pairs| pairs.list(instance));
            let (list, stored) =
                (list.as_ref().map(|it| it as Listed), certificate.open_certificate()?);
            let others = &Vec::from_iter(others.iter().map(|it| &*it.instance));
            let wanted = Wanted { expectation, exact, list, any, others };
            let proof = pipeline.check_graph(instance, stored, &wanted, Method::Deterministic)?;
            Ok(problem.proof(proof))
        })
    }

    /// The number of listed pairs, the missing ones, the spurious ones and any certificate.
    fn audit(
        &self,
        py: Python<'_>,
        pairs: PairsInput,
        sides: Sides,
        first: usize,
        exact: bool,
    ) -> PyResult<(u64, Differing, Differing, Option<Vec<u8>>)> {
        let instance = Arc::clone(&self.instance);
        let (listed, missing, spurious, certificate) = self.worker.run(py, move |pipeline| {
            let (job, list, sides) =
                (pipeline.job(&instance), pairs.list(&instance), selection(sides));
            let prove = |pairs: &[Query], reachable| job.confirm(pairs, reachable, Plan::default());
            let audit = match exact {
                true => job.audit_exact(&list, &sides, first, Plan::default())?,
                false => job.audit(&list, &sides, first, prove)?,
            };
            let side = |Difference { count, first, .. }| {
                (count, first.iter().map(|pair: &Query| (pair.source.0, pair.target.0)).collect())
            };
            Ok((audit.listed, side(audit.missing), side(audit.spurious), audit.certificate))
        })?;
        let bytes = certificate.map(|it| {
            encode(py, move |format, output| certreach::certificate::write(&it, format, output))
        });
        Ok((listed, missing, spurious, bytes.transpose()?))
    }
}

impl Problem {
    pub fn proof(&self, proof: pipeline::Proof<Certificate, Verified>) -> Proof {
        Proof::new(Arc::clone(&self.instance), self.worker.clone(), proof)
    }
}

pub fn selection((sources, targets): Sides) -> Selection {
    let side = |mut positions: Vec<u32>| {
        positions.sort_unstable();
        positions.dedup();
        positions.into_iter().map(Vertex).collect()
    };
    Selection { sources: sources.map(side), targets: targets.map(side) }
}

impl From<GrammarInput> for pipeline::GrammarInput {
    fn from(grammar: GrammarInput) -> Self {
        let rules = match grammar {
            GrammarInput::Text(input) => return Self::File(input.0),
            GrammarInput::Rules(rules) => rules,
        };
        let word = |(text, quoted)| Body::Word(Word { text, quoted, reversed: false });
        let body = |symbols: Vec<_>| Body::Sequence(symbols.into_iter().map(word).collect());
        let rules = rules.into_iter().map(|(head, bodies)| WrittenRule {
            head,
            body: Body::Choice(bodies.into_iter().map(body).collect()),
            line: 0,
        });
        Self::Memory(Grammar { rules: rules.collect(), start: None })
    }
}

impl PairsInput {
    /// Gives each pair to its argument.
    fn list(
        &self,
        instance: &Instance,
    ) -> impl Fn(&mut dyn FnMut(Query)) -> Result<(), Diagnostic> {
        move |take| {
            let mut take = |(source, target)| take(Query { source, target });
            match self {
                Self::File(file) => {
                    read_pairs(&file.0, instance.graph())?.try_for_each(|pair| pair.map(&mut take))
                }
                Self::Positions(bytes) => {
                    positions(bytes)
                        .for_each(|[from, to]| take((Vertex::at(from), Vertex::at(to))));
                    Ok(())
                }
            }
        }
    }
}
