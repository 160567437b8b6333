//! A graph before it meets its grammar, and the options for reading one.

use std::sync::{Mutex, PoisonError};

use certreach_formats::GraphOptions;
use certreach_model::{Edge, Label, Vertex};
use pyo3::prelude::*;

use crate::fault::Fault;
use crate::worker::Worker;

/// A graph, which the first [`Problem`](crate::problem::Problem) that is made of it takes away.
#[pyclass(frozen, module = "certreach._native")]
pub struct Graph(Mutex<Option<certreach_model::Graph>>);

/// How to read a graph.
#[pyclass(frozen, from_py_object, module = "certreach._native")]
#[derive(Clone)]
pub struct Reading(pub GraphOptions);

#[pymethods]
impl Reading {
    #[new]
    fn new(
        names: (Option<String>, Option<String>, Option<String>),
        header: Option<bool>,
        flip: bool,
        add_reverse: Option<String>,
        strict: bool,
        ignore_labels: Vec<String>,
    ) -> Result<Self, Fault> {
        let (mut options, (format, columns, delimiter)) = (GraphOptions::default(), names);
        options.format = format.as_deref().map(str::parse).transpose()?;
        options.columns = columns.as_deref().map(str::parse).transpose()?;
        options.delimiter = delimiter.as_deref().map(str::parse).transpose()?;
        (options.header, options.flip, options.add_reverse) = (header, flip, add_reverse);
        (options.strict, options.ignore_labels) = (strict, ignore_labels);
        Ok(Self(options))
    }
}

#[pymethods]
impl Graph {
    /// `edges` has three positions for each edge: two in the distinct `names`, one in `labels`.
    #[staticmethod]
    fn build(
        py: Python<'_>,
        worker: &Worker,
        names: Vec<String>,
        labels: Vec<(String, Option<String>)>,
        edges: Vec<u8>,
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
            Ok(Self(Mutex::new(Some(graph))))
        })
    }
}

impl Graph {
    pub fn take(&self) -> certreach_model::Graph {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take().expect("it is used once")
    }
}

/// The numbers of an `array("I")`, `N` at a time.
pub fn positions<const N: usize>(bytes: &[u8]) -> impl Iterator<Item = [usize; N]> {
    let groups = bytes.as_chunks::<4>().0.as_chunks::<N>().0;
    groups.iter().map(|group| group.map(|number| u32::from_ne_bytes(number) as usize))
}
