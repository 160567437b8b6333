//! A verified certificate about a graph, and what can be told from it.

use std::sync::Arc;

use certreach::pipeline::{self, Pipeline};
use certreach::{Descriptions, Diagnostic, Explanation, Selection, Verified, sarif};
use certreach_formats::read_descriptions;
use certreach_model::{Answer, Certificate, Claim, Instance, Limit};
use pyo3::prelude::*;

use crate::certificate::encode;
use crate::input::Input;
use crate::stream::{Item, Items, Listing, Stream};
use crate::worker::Worker;

#[pyclass(frozen, module = "certreach._native")]
pub struct Proof(Arc<Parts>);

/// The ends, label and index column of an edge.
type Edge<'a> = (u32, u32, &'a str, Option<&'a str>);

struct Parts {
    instance: Arc<Instance>,
    worker: Worker,
    certificate: Certificate,
    verified: Verified,
}

/// `text` of so many lines, `dot`, `svg`, `html` or `sarif`; and any table of descriptions.
#[derive(FromPyObject)]
pub struct Style(String, usize, Option<Input>);

impl Style {
    pub fn descriptions(&self, instance: &Instance) -> Result<Option<Descriptions>, Diagnostic> {
        self.2.as_ref().map(|table| read_descriptions(&table.0, instance.graph())).transpose()
    }

    pub fn render(&self, explanation: Explanation, descriptions: Option<&Descriptions>) -> String {
        let explanation =
            descriptions.into_iter().fold(explanation, |it, all| it.with_descriptions(all));
        match &*self.0 {
            "dot" => explanation.dot(),
            "svg" => explanation.svg(),
            "html" => explanation.html(),
            _ => explanation.text(self.1),
        }
    }
}

#[pymethods]
impl Proof {
    fn claim(&self) -> String {
        self.0.verified.to_string()
    }

    fn answers(&self) -> Vec<(u32, u32, bool)> {
        let Claim::Answers(answers) = self.0.verified.claim() else { return Vec::new() };
        let triple = |Answer { query, reachable }: &_| (query.source.0, query.target.0, *reachable);
        answers.iter().map(triple).collect()
    }

    fn covers_every_pair(&self) -> bool {
        self.0.verified.selection() == Some(&Default::default())
    }

    fn upper_bound(&self) -> Option<u64> {
        self.0.verified.upper_bound()
    }

    fn exact_count(&self) -> Option<u64> {
        self.0.verified.exact_count()
    }

    fn encode(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let parts = Arc::clone(&self.0);
        encode(py, move |format, output| {
            certreach::certificate::write(&parts.certificate, format, output)
        })
    }

    fn slice(&self) -> Option<Vec<Edge<'_>>> {
        let edges = self.0.verified.slice()?.iter().map(|edge| {
            let (label, column) = self.0.instance.graph().label(edge.label);
            (edge.source.0, edge.target.0, label, column)
        });
        Some(edges.collect())
    }

    /// Explains the claim, or its answer at `position`. Without one, SARIF has every answer.
    fn explain(&self, py: Python<'_>, position: Option<usize>, style: Style) -> PyResult<String> {
        let parts = Arc::clone(&self.0);
        self.0.worker.run(py, move |pipeline| {
            let Parts { instance, certificate, verified, .. } = &*parts;
            let descriptions = style.descriptions(instance)?;
            if style.0 != "sarif" {
                let explanation = parts.explain(position.unwrap_or(0), pipeline)?;
                return Ok(style.render(explanation, descriptions.as_ref()));
            }
            let mut selection = Selection::default();
            if let (Some(position), Claim::Answers(answers)) = (position, verified.claim()) {
                let query = answers[position].query;
                selection = Selection {
                    sources: Some(vec![query.source]),
                    targets: Some(vec![query.target]),
                };
            }
            Ok(sarif(instance, (certificate, verified), &selection, descriptions.as_ref())?)
        })
    }

    /// The walk of the answer at `position`, which is a "yes".
    fn walk(&self, py: Python<'_>, position: usize) -> PyResult<Walk> {
        let parts = Arc::clone(&self.0);
        self.0.worker.run(py, move |pipeline| {
            let walk = parts.explain(position, pipeline)?.into_walk();
            Ok(Walk(walk.expect("a yes has a walk").into()))
        })
    }
}

impl Proof {
    pub fn new(
        instance: Arc<Instance>,
        worker: Worker,
        proof: pipeline::Proof<Certificate, Verified>,
    ) -> Self {
        let pipeline::Proof { certificate, verified } = proof;
        Self(Parts { instance, worker, certificate, verified }.into())
    }
}

impl Parts {
    fn explain(&self, position: usize, pipeline: &Pipeline) -> Result<Explanation<'_>, Limit> {
        let Self { instance, certificate, verified, .. } = self;
        Explanation::new(instance, certificate, verified, position, &pipeline.options)
    }
}

#[pyclass(frozen, module = "certreach._native")]
pub struct Walk(Arc<certreach::Walk>);

#[pymethods]
impl Walk {
    fn length(&self) -> String {
        self.0.length().to_string()
    }

    fn edges(&self) -> Stream {
        Stream::of(self.0.clone())
    }
}

impl Listing for certreach::Walk {
    fn items(&self) -> Items<'_> {
        let edges = self.edges();
        Box::new(edges.map(|(source, target, label)| Ok(Item::Edge(source.0, target.0, label))))
    }
}
