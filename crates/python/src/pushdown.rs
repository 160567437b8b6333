//! Reachability in pushdown systems.

use std::sync::Arc;

use certreach::Transcript;
use certreach::dense::Method;
use certreach::pipeline::{Plan, Proof};
use certreach::pushdown::{self, Certificate, InstanceFile, Run, Verified};
use pyo3::prelude::*;

use crate::certificate::{encode, text};
use crate::input::Input;
use crate::stream::{Item, Items, Listing, Stream};
use crate::worker::{Worker, source};

/// A verified certificate about a pushdown system.
#[pyclass(frozen, module = "certreach._native")]
pub struct SystemProof(Arc<Proof<Certificate, Verified>>);

#[pymethods]
impl SystemProof {
    /// Verifies `certificate` or, without one, the solver's own.
    #[new]
    fn new(
        py: Python<'_>,
        worker: &Worker,
        system: Input,
        initial: Option<Input>,
        target: Option<Input>,
        certificate: Option<Input>,
        shortest: bool,
    ) -> PyResult<Self> {
        worker.run(py, move |pipeline| {
            let source = |input: &Input| source(pipeline, input);
            let [initial, target] = [&initial, &target].map(|set| set.as_ref().map(source));
            let read =
                if shortest { pushdown::read_weighted_instance } else { pushdown::read_instance };
            let InstanceFile { instance, weights, .. } =
                read(&source(&system), initial.as_ref(), target.as_ref())?;
            let proof = match certificate {
                Some(given) => pipeline.check_system(
                    &instance,
                    given.open_certificate()?,
                    Method::Deterministic,
                )?,
                None => pipeline
                    .reach_in_system(&instance, shortest.then_some(&weights), Plan::verified())?
                    .1
                    .expect("the plan verifies"),
            };
            Ok(Self(proof.into()))
        })
    }

    #[getter]
    fn reachable(&self) -> bool {
        self.0.verified.reachable()
    }

    #[getter]
    fn claim(&self) -> String {
        self.0.verified.to_string()
    }

    fn explain(&self, py: Python<'_>, steps: usize, height: usize) -> PyResult<String> {
        let proof = Arc::clone(&self.0);
        text(py, move |output| Transcript::from(&*proof).within(steps, height).write_text(output))
    }

    fn encode(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let proof = Arc::clone(&self.0);
        encode(py, move |format, it| pushdown::write_certificate(&proof.certificate, format, it))
    }

    fn steps(&self) -> Option<u128> {
        Run::new(&self.0.certificate)?.steps()
    }

    fn configurations(&self) -> Stream {
        Stream::of(self.0.clone())
    }
}

impl Listing for Proof<Certificate, Verified> {
    fn items(&self) -> Items<'_> {
        let mut run = Run::new(&self.certificate);
        Box::new(std::iter::from_fn(move || {
            let now = run.as_ref()?;
            let item = Item::SystemConfiguration(now.state(), now.stack().collect());
            run.take_if(|run| !run.advance());
            Some(Ok(item))
        }))
    }
}
