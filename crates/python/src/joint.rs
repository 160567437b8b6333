//! One graph under several grammars.

use certreach::Refine;
use certreach::pipeline::{JointJob, Plan};
use pyo3::prelude::*;

use crate::fault::Fault;
use crate::problem::{Problem, Sides, selection};
use crate::proof::{Proof, Style};

#[pyclass(frozen, module = "certreach._native")]
#[derive(Clone)]
pub struct Joint {
    first: Problem,
    others: Vec<Problem>,
    witness: Option<Problem>,
}

/// A source, the targets that it reaches, and those that it may.
type Row = (u32, Vec<u32>, Vec<u32>);

#[pymethods]
impl Joint {
    #[new]
    fn new(first: Problem, others: Vec<Problem>, witness: Option<Problem>) -> Self {
        Self { first, others, witness }
    }

    /// The proof of whether some source reaches some target, unless that is unknown.
    fn decide(&self, py: Python<'_>, sides: Sides) -> PyResult<Option<Proof>> {
        self.run(py, move |first, job| {
            let answer = job.decide(&selection(sides), Plan::verified())?;
            Ok(answer.and_then(|it| it.1).map(|proof| first.proof(proof)))
        })
    }

    fn explain_unknown(&self, py: Python<'_>, sides: Sides, style: Style) -> PyResult<String> {
        self.run(py, move |first, job| {
            let descriptions = style.descriptions(&first.instance)?;
            let explanation = job.explain_unknown(&first.instance, &selection(sides))?;
            Ok(style.render(explanation, descriptions.as_ref()))
        })
    }

    /// `refine` is 0 for all pairs at once, 1 for each source and 2 for each pair.
    fn rows(
        &self,
        py: Python<'_>,
        sides: Sides,
        refine: usize,
        verify: bool,
    ) -> PyResult<Vec<Row>> {
        let refine = [Refine::All, Refine::Source, Refine::Pair][refine];
        self.run(py, move |_, job| {
            let rows = job.rows(&selection(sides), refine, verify)?.into_iter().map(|row| {
                let [reachable, unknown] =
                    [row.reachable, row.unknown].map(|it| it.iter().map(|it| it.0).collect());
                (row.source.0, reachable, unknown)
            });
            Ok(rows.collect())
        })
    }
}

impl Joint {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        ask: impl FnOnce(&Problem, JointJob) -> Result<T, Fault> + Send + 'static,
    ) -> PyResult<T> {
        let Self { first, others, witness } = self.clone();
        self.first.worker.run(py, move |pipeline| {
            let others = Vec::from_iter(others.iter().map(|it| &*it.instance));
            let witness = witness.as_ref().map(|it| &*it.instance);
            ask(&first, pipeline.joint_job(&first.instance, &others, witness)?)
        })
    }
}
