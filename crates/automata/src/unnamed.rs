//! Graphs that are made for the engine, whose vertices stand for something else.
//!
//! The engine's certificates refer to a vertex by its name. Here a name is only a key: it is made
//! unique, looked up again, and never read.

use certreach_model::{Certificate, Graph, Vertex};

/// Adds a vertex with the next id.
pub(crate) fn add_vertex(graph: &mut Graph) -> Vertex {
    graph.add_vertex(itoa::Buffer::new().format(graph.vertices().len()))
}

/// The graph's vertex for each vertex of the engine's certificate.
pub(crate) fn vertices_of(certificate: &Certificate, graph: &Graph) -> Vec<Vertex> {
    let vertex = |name| graph.vertex(name).expect("the engine names the graph's vertices");
    certificate.vertices.iter().map(vertex).collect()
}
