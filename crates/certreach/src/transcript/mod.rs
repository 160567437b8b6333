//! What a verified certificate about a pushdown system or an automaton says, as text or JSON.

mod automaton;
mod page;
mod pushdown;

use std::io::{self, BufWriter, Write};

use certreach_model::automaton::MachineCertificate;
use certreach_model::pushdown::Certificate;
use page::Page;

/// The run of a verified "yes", or the invariant of a verified "no".
///
/// [`pushdown::explain`](crate::pushdown::explain) and
/// [`automaton::explain`](crate::automaton::explain) make one.
#[derive(Clone, Copy, Debug)]
pub struct Transcript<'a> {
    subject: Subject<'a>,
    most_steps: usize,
    most_height: usize,
}

#[derive(Clone, Copy, Debug)]
enum Subject<'a> {
    System(&'a Certificate),
    Machine(&'a MachineCertificate),
}

impl<'a> Transcript<'a> {
    /// How many steps or rows are written by default.
    pub const STEPS: usize = 100_000;
    /// How many symbols of a stack are written by default.
    pub const HEIGHT: usize = 200;

    pub(crate) fn of_system(verified: &'a Certificate) -> Self {
        Self {
            subject: Subject::System(verified),
            most_steps: Self::STEPS,
            most_height: Self::HEIGHT,
        }
    }

    pub(crate) fn of_machine(verified: &'a MachineCertificate) -> Self {
        Self {
            subject: Subject::Machine(verified),
            most_steps: Self::STEPS,
            most_height: Self::HEIGHT,
        }
    }

    /// Stops after so many `steps` or rows, and writes only the top `height` symbols of a stack.
    /// Zero is no limit: a run may be exponentially long.
    #[must_use]
    pub fn within(self, steps: usize, height: usize) -> Self {
        let [most_steps, most_height] =
            [steps, height].map(|it| if it == 0 { usize::MAX } else { it });
        Self { most_steps, most_height, ..self }
    }

    /// Writes a heading, and a line for each step or row as it is made.
    pub fn write_text(&self, output: impl Write) -> io::Result<()> {
        self.write(output, false)
    }

    /// Writes the same as one JSON object.
    pub fn write_json(&self, output: impl Write) -> io::Result<()> {
        self.write(output, true)
    }

    fn write(&self, output: impl Write, json: bool) -> io::Result<()> {
        let Self { subject, most_steps, most_height } = *self;
        let output = &mut BufWriter::new(output);
        let page = Page { output, json, most_steps, most_height, entries: 0 };
        match subject {
            Subject::System(certificate) => pushdown::write(certificate, page),
            Subject::Machine(certificate) => automaton::write(certificate, page),
        }?;
        output.flush()
    }
}
