//! A graph with a grammar, and the questions about them.

use std::path::PathBuf;
use std::sync::Arc;

use certreach::dense::{IntegerCheck, Method, read_with_products};
use certreach::output::OutputFile;
use certreach_check::{Expectation, PairList, check};
use certreach_formats::{
    GrammarFile, build_instance, find_vertex, read_grammar, read_graph, read_instance, read_pairs,
};
use certreach_model::{
    Answer, Body, Claim, Grammar, Instance, Query, Selection, Vertex, Word, WrittenRule,
};
use certreach_solve::Solver;
use pyo3::prelude::*;

use crate::certificate::os_error;
use crate::fault::{Fault, describe};
use crate::graph::{Graph, Reading, positions};
use crate::input::Input;
use crate::pairs::Pairs;
use crate::proof::Proof;
use crate::worker::Worker;

#[pyclass(frozen, module = "certreach._native")]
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
type Sides = (Option<Vec<u32>>, Option<Vec<u32>>);

#[pymethods]
impl Problem {
    /// The problem, and warnings of what is probably a mistake.
    #[staticmethod]
    fn build(
        py: Python<'_>,
        worker: &Worker,
        graph: GraphInput,
        grammar: GrammarInput,
        start: Option<String>,
        reading: Reading,
    ) -> PyResult<(Self, Vec<String>)> {
        let worker = *worker;
        worker.run(py, move |work| {
            let build = |graph, grammar: GrammarInput| {
                let mut grammar = grammar.read()?;
                grammar.grammar.start = start.clone().or(grammar.grammar.start);
                Ok::<_, Fault>(build_instance(graph, &grammar)?)
            };
            let (instance, warnings) = match (graph, grammar) {
                (GraphInput::File(graph), GrammarInput::Text(rules)) => {
                    let (graph, start) = (work.source(&graph), start.as_deref());
                    (read_instance(&graph, &rules.0, start, &reading.0, |_, _| {})?, Vec::new())
                }
                (GraphInput::File(graph), rules) => {
                    build(read_graph(&work.source(&graph), &reading.0)?, rules)?
                }
                (GraphInput::Memory(graph), rules) => build(graph.get().take(), rules)?,
            };
            let warnings = warnings.iter().map(describe).collect();
            Ok((Self { instance: instance.into(), worker }, warnings))
        })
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

    fn reach(&self, py: Python<'_>, questions: Vec<(u32, u32)>) -> PyResult<Proof> {
        let problem = self.clone();
        self.worker.run(py, move |options| {
            let query = |(source, target)| Query { source: Vertex(source), target: Vertex(target) };
            let queries: Vec<Query> = questions.into_iter().map(query).collect();
            let (reachable, certificate) =
                Solver::new(&problem.instance, &options.solve).certify_answers(&queries)?;
            let any = Expectation::default();
            let verified = check(&problem.instance, &certificate, &any, &options.check)
                .map_err(Fault::of_own_certificate)?;
            let answers = queries.into_iter().zip(reachable);
            let answers = answers.map(|(query, reachable)| Answer { query, reachable });
            if *verified.claim() != Claim::Answers(answers.collect()) {
                return Err(Fault::Internal(format!(
                    "the certificate proves only that {verified}"
                )));
            }
            Ok(Proof::new(problem, certificate, verified))
        })
    }

    /// The pairs and, if asked for, the proof that none is missing from them.
    fn pairs(
        &self,
        py: Python<'_>,
        sides: Sides,
        certify: bool,
    ) -> PyResult<(Pairs, Option<Proof>)> {
        let problem = self.clone();
        self.worker.run(py, move |options| {
            let solver = Solver::new(&problem.instance, &options.solve);
            let expectation = expectation(sides, None);
            if !certify {
                let pairs = solver.pairs(&expectation.selection)?;
                return Ok((Pairs::new(pairs, problem.worker), None));
            }
            let (pairs, certificate) = solver.certify_pairs(&expectation.selection)?;
            let verify = || {
                let mut list =
                    PairList::new(&problem.instance, &certificate, &expectation, &options.check)?;
                let mut rows = pairs.rows();
                while let Some((source, targets)) = rows.next_row()? {
                    targets.iter().for_each(|&target| list.insert(Query { source, target }));
                }
                list.finish()
            };
            let verified = verify().map_err(Fault::of_own_certificate)?;
            let pairs = Pairs::new(pairs, problem.worker);
            Ok((pairs, Some(Proof::new(problem.clone(), certificate, verified))))
        })
    }

    fn check(
        &self,
        py: Python<'_>,
        certificate: Input,
        sides: Sides,
        reachable: Option<bool>,
        pairs: Option<PairsInput>,
    ) -> PyResult<Proof> {
        let problem = self.clone();
        self.worker.run(py, move |options| {
            let (instance, options) = (&*problem.instance, &options.check);
            let expectation = expectation(sides, reachable);
            let input = certificate.open_certificate()?;
            // The products of an integer separator are checked as they are read.
            let (certificate, verdict) = read_with_products(input, |certificate, products| {
                let mut check =
                    IntegerCheck::new(instance, certificate, Method::Deterministic, options)?;
                products.try_for_each(|piece| check.take(piece))?;
                match &pairs {
                    None => Ok(check.finish(&expectation)?),
                    Some(pairs) => pairs.check(instance, check.into_pair_list(&expectation)?),
                }
            })?;
            let verified = match (verdict, &pairs) {
                (Some(verdict), _) => verdict?,
                (None, None) => check(instance, &certificate, &expectation, options)?,
                (None, Some(pairs)) => {
                    let list = PairList::new(instance, &certificate, &expectation, options)?;
                    pairs.check(instance, list)?
                }
            };
            Ok(Proof::new(problem, certificate, verified))
        })
    }
}

fn expectation((sources, targets): Sides, reachable: Option<bool>) -> Expectation {
    let side = |mut positions: Vec<u32>| {
        positions.sort_unstable();
        positions.dedup();
        positions.into_iter().map(Vertex).collect()
    };
    let selection = Selection { sources: sources.map(side), targets: targets.map(side) };
    Expectation { selection, reachable }
}

impl GrammarInput {
    fn read(self) -> Result<GrammarFile, Fault> {
        let rules = match self {
            Self::Text(input) => return Ok(read_grammar(&input.0)?),
            Self::Rules(rules) => rules,
        };
        let word = |(text, quoted)| Body::Word(Word { text, quoted, reversed: false });
        let body = |symbols: Vec<_>| Body::Sequence(symbols.into_iter().map(word).collect());
        let rules = rules.into_iter().map(|(head, bodies)| WrittenRule {
            head,
            body: Body::Choice(bodies.into_iter().map(body).collect()),
            line: 0,
        });
        Ok(Grammar { rules: rules.collect(), start: None }.into())
    }
}

impl PairsInput {
    fn check(&self, instance: &Instance, mut list: PairList) -> Result<certreach::Verified, Fault> {
        let mut insert = |(source, target)| list.insert(Query { source, target });
        match self {
            Self::File(file) => {
                read_pairs(&file.0, instance.graph())?
                    .try_for_each(|pair| pair.map(&mut insert))?;
            }
            Self::Positions(bytes) => {
                positions(bytes).for_each(|[from, to]| insert((Vertex::at(from), Vertex::at(to))));
            }
        }
        Ok(list.finish()?)
    }
}
