//! Writing out what a construction has made.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use certreach::automaton::{Machine, write_machine};
use certreach::output::OutputFile;
use certreach_formats::write_edge_list;
use certreach_model::Graph;
use serde_json::{Value, json};

use crate::outcome::{Failure, Outcome, Status};
use crate::session::Session;

#[derive(clap::Args)]
pub struct Destination {
    /// Write to OUT
    #[arg(long, short, value_name = "OUT", default_value = "-")]
    output: PathBuf,
}

impl Destination {
    pub fn create(&self, session: &Session, inputs: &[&Path]) -> Result<OutputFile, Failure> {
        session.create(&self.output, inputs)
    }
}

pub enum Product<'a> {
    /// To be asked from `s` to `t`.
    Graph(&'a Graph),
    Machine(&'a Machine),
    /// ASCII.
    Word(&'a dyn Display),
}

impl Product<'_> {
    /// Writes the file. Only `--json` adds a report, of its size.
    pub fn deliver(self, session: &Session, file: OutputFile) -> Outcome {
        let mut size = Value::Null;
        session.write(file, |output| match self {
            Self::Graph(graph) => {
                let (vertices, edges) = (graph.vertices().len(), graph.edges().len());
                size =
                    json!({ "vertices": vertices, "edges": edges, "source": "s", "target": "t" });
                write_edge_list(graph, output)
            }
            Self::Machine(machine) => {
                let (states, transitions) = (machine.states().len(), machine.transitions().len());
                size = json!({ "states": states, "transitions": transitions });
                write_machine(machine, output)
            }
            Self::Word(word) => {
                let mut output = Counted { output, bytes: 0 };
                let written = write!(output, "{word}");
                size = json!({ "letters": output.bytes });
                written.and_then(|()| writeln!(output))
            }
        })?;
        if session.json() {
            session.report("", size)?;
        }
        Ok(Status::Done)
    }
}

struct Counted<'a> {
    output: &'a mut dyn Write,
    bytes: usize,
}

impl Write for Counted<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.write(bytes).inspect(|written| self.bytes += written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
