//! What every reader needs as it adds to a graph.

use certreach_model::{Graph, Label};

use crate::limits::{EDGES, VERTICES};

/// Adds a label. Where one field holds `call_i 12`, the `12` is the index.
pub(super) fn add_label(graph: &mut Graph, text: &str, index: Option<&str>) -> Label {
    match text.split_once(' ') {
        Some((text, rest)) if index.is_none() && text.ends_with("_i") => {
            graph.add_label(text, Some(rest.trim_start()).filter(|index| !index.is_empty()))
        }
        _ => graph.add_label(text, index),
    }
}

/// Fails once a graph has outgrown a limit.
pub(crate) fn check_size(graph: &Graph) -> Result<(), String> {
    if graph.edges_given() > EDGES {
        Err(format!("the graph has more than the limit of {EDGES} edges"))
    } else if graph.vertices().len() > VERTICES {
        Err(format!("the graph has more than the limit of {VERTICES} vertices"))
    } else {
        Ok(())
    }
}
