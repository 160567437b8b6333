//! A graph before it meets its grammar.

use std::sync::{Mutex, PoisonError};

use certreach_formats::{GraphFile, GraphOptions, read_graph};
use certreach_model::{Edge, Label, Vertex};
use pyo3::prelude::*;

use crate::fault::Fault;
use crate::input::Input;
use crate::worker::Worker;

/// A graph, which the first [`Problem`](crate::problem::Problem) that is made of it takes away.
#[pyclass(frozen, module = "certreach._native")]
pub struct Graph(Mutex<Option<GraphFile>>);

#[pymethods]
impl Graph {
    #[staticmethod]
    fn read(
        py: Python<'_>,
        worker: &Worker,
        file: Input,
        format: Option<&str>,
        columns: Option<&str>,
        flip: bool,
        add_reverse: Option<String>,
    ) -> PyResult<Self> {
        let mut options = GraphOptions::default();
        options.format = format.map(str::parse).transpose().map_err(Fault::Input)?;
        options.columns = columns.map(str::parse).transpose().map_err(Fault::Input)?;
        (options.flip, options.add_reverse) = (flip, add_reverse);
        worker.run(py, move |work| Ok(Self::of(read_graph(&work.source(&file), &options)?)))
    }

    /// `edges` has three positions for each edge: two in the distinct `names`, one in `labels`.
    #[staticmethod]
    fn build(
        py: Python<'_>,
        worker: &Worker,
        names: Vec<String>,
        labels: Vec<(String, Option<String>)>,
        edges: Vec<u8>,
        flip: bool,
        add_reverse: Option<String>,
    ) -> PyResult<Self> {
        worker.run(py, move |_| {
            let mut graph = certreach_model::Graph::default();
            let vertices: Vec<Vertex> = names.iter().map(|name| graph.add_vertex(name)).collect();
            assert_eq!(graph.vertices().len(), names.len(), "the names are distinct");
            let labels = labels.iter().map(|(text, index)| graph.add_label(text, index.as_deref()));
            let labels: Vec<Label> = labels.collect();
            for [source, target, label] in positions(&edges) {
                let (source, target) = (vertices[source], vertices[target]);
                graph.push_edge(Edge { source, target, label: labels[label] });
            }
            if flip {
                graph.flip();
            }
            if let Some(suffix) = add_reverse {
                graph.add_reverse(&suffix);
            }
            Ok(Self::of(graph.into()))
        })
    }
}

impl Graph {
    fn of(file: GraphFile) -> Self {
        Self(Mutex::new(Some(file)))
    }

    pub fn take(&self) -> GraphFile {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take().expect("it is used once")
    }
}

/// The numbers of an `array("I")`, `N` at a time.
pub fn positions<const N: usize>(bytes: &[u8]) -> impl Iterator<Item = [usize; N]> {
    let groups = bytes.as_chunks::<4>().0.as_chunks::<N>().0;
    groups.iter().map(|group| group.map(|number| u32::from_ne_bytes(number) as usize))
}
