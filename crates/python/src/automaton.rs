//! Acceptance and emptiness of pushdown automata.

use std::sync::Arc;

use certreach::Transcript;
use certreach::automaton::{
    self, Acceptance, Cell, Machine, MachineCertificate, Question, Run, Verified,
};
use certreach::pipeline::{Plan, Proof};
use certreach_formats::Diagnostic;
use pyo3::prelude::*;

use crate::certificate::{encode, text};
use crate::fault::Fault;
use crate::input::Input;
use crate::stream::{Item, Items, Listing, Stream};
use crate::worker::{Worker, source};

/// A verified certificate about a machine.
#[pyclass(frozen, module = "certreach._native")]
pub struct MachineProof(Arc<Proof<MachineCertificate, Verified>>);

#[pymethods]
impl MachineProof {
    /// Verifies `certificate` or, without one, the solver's own. Without a word, the question is
    /// emptiness. A file named `built_in` stands for the built-in machine, if there is one.
    #[new]
    fn new(
        py: Python<'_>,
        worker: &Worker,
        machine: Input,
        built_in: Option<&str>,
        accept: Option<&str>,
        word: Option<String>,
        certificate: Option<Input>,
    ) -> PyResult<Self> {
        let (built_in, acceptance) = (built_in.and_then(automaton::built_in), acceptance(accept)?);
        if built_in.is_some() && acceptance.is_some() {
            return Err(Fault::input("`accept` is for JFLAP files only").into());
        }
        worker.run(py, move |pipeline| {
            let input = machine;
            let read = || automaton::read_machine(&source(pipeline, &input), acceptance);
            let machine = built_in.map_or_else(read, Ok)?;
            let question = match &word {
                Some(word) => {
                    unread_letter(&machine, word).into_iter().for_each(|it| input.0.warn(it));
                    Question::acceptance(&machine, word)
                }
                None => Question::emptiness(&machine).map_err(Fault::input)?,
            };
            let proof = match certificate {
                Some(given) => pipeline.check_machine(&question, given.open_certificate()?)?,
                None => pipeline
                    .decide_machine(&question, Plan::verified())?
                    .1
                    .expect("the plan verifies"),
            };
            Ok(Self(proof.into()))
        })
    }

    #[getter]
    fn outcome(&self) -> String {
        self.0.verified.outcome().to_string()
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
        encode(py, move |format, it| automaton::write_certificate(&proof.certificate, format, it))
    }

    fn steps(&self) -> Option<u128> {
        Run::new(&self.0.certificate)?.moves()
    }

    fn configurations(&self) -> Stream {
        Stream::of(self.0.clone())
    }

    /// The word that shows a language to be nonempty, unless it has more than `most` letters.
    fn word(&self, most: u128) -> Option<String> {
        let run = Run::new(&self.0.certificate)?;
        (run.word_length()? <= most).then(|| run.word().collect())
    }
}

fn acceptance(name: Option<&str>) -> Result<Option<Acceptance>, Fault> {
    match name {
        None => Ok(None),
        Some("final-state") => Ok(Some(Acceptance::FinalState)),
        Some("empty-stack") => Ok(Some(Acceptance::EmptyStack)),
        Some(_) => Err(Fault::input("`accept` must be 'final-state' or 'empty-stack'")),
    }
}

fn unread_letter(machine: &Machine, word: &str) -> Option<Diagnostic> {
    let alphabet = machine.alphabet();
    let letter = word.chars().find(|letter| alphabet.binary_search(letter).is_err())?;
    Some(Diagnostic::warning(format!("no move reads the word's letter {letter:?}")))
}

impl Listing for Proof<MachineCertificate, Verified> {
    fn items(&self) -> Items<'_> {
        let (mut run, mut position) = (Run::new(&self.certificate).map(|run| run.start()), 0);
        Box::new(std::iter::from_fn(move || {
            let now = run.as_ref()?;
            position = match now.cell() {
                Cell::At(at) => at.into(),
                cell => position + u64::from(cell == Cell::Unread),
            };
            let item = Item::MachineConfiguration(now.state(), position, now.stack().collect());
            run.take_if(|run| !run.advance());
            Some(Ok(item))
        }))
    }
}
