//! A verified certificate about a graph, and what can be told from it.

use std::sync::Arc;

use certreach::pipeline::{self, Pipeline};
use certreach::{Explanation, Verified};
use certreach_model::{Answer, Certificate, Claim, Instance, Limit};
use pyo3::prelude::*;

use crate::certificate::encode;
use crate::stream::{Item, Items, Listing, Stream};
use crate::worker::Worker;

#[pyclass(frozen, module = "certreach._native")]
pub struct Proof(Arc<Parts>);

struct Parts {
    instance: Arc<Instance>,
    worker: Worker,
    certificate: Certificate,
    verified: Verified,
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

    /// Explains the answer at `position` as `text` of so many lines, `dot`, `svg` or `html`.
    fn explain(
        &self,
        py: Python<'_>,
        position: usize,
        format: String,
        lines: usize,
    ) -> PyResult<String> {
        let parts = Arc::clone(&self.0);
        self.0.worker.run(py, move |pipeline| {
            let explanation = parts.explain(position, pipeline)?;
            Ok(match &*format {
                "dot" => explanation.dot(),
                "svg" => explanation.svg(),
                "html" => explanation.html(),
                _ => explanation.text(lines),
            })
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
