//! Graphs as edge lists.

use std::borrow::Cow;
use std::io::{self, Write};

use certreach_model::Graph;

use super::edge_list::is_wordy;
use crate::table::{Role, error_cell};
use crate::{excerpt, quote_field};

/// Writes `u v label [index]` for each edge, in order. Pass a buffered writer.
///
/// A vertex on no edge is not written: an edge list cannot mention it. A header is written only
/// where the first rows could be misread without one.
///
/// # Errors
/// Those of `out`, and `InvalidInput` for an edge that could not be read back, such as one with
/// a name that is empty, holds a line end, or is the spreadsheet error `#N/A`.
pub fn write_edge_list(graph: &Graph, mut out: impl Write) -> io::Result<()> {
    if needs_header(graph) {
        writeln!(out, "u v label index")?;
    }
    for edge in graph.edges() {
        let (label, index) = graph.label(edge.label);
        let (source, target) = (field(graph.name(edge.source))?, field(graph.name(edge.target))?);
        let spaced = label.split_once(' ').is_some_and(|(stem, _)| stem.ends_with("_i"));
        let is_header = (&*source, &*target, label, index) == ("u", "v", "label", Some("index"));
        if is_header || (spaced && index.is_none()) {
            let cause = format!("an edge labelled {} would be misread", excerpt(label));
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
        write!(out, "{source} {target} {}", field(label)?)?;
        match index {
            Some(index) => writeln!(out, " {}", field(index)?)?,
            None => writeln!(out)?,
        }
    }
    out.flush()
}

fn field(name: &str) -> io::Result<Cow<'_, str>> {
    if name.is_empty() || name.contains(['\n', '\r', '\0']) {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "a name is not one line of text"));
    } else if error_cell(name) == Some(name) {
        let cause = format!("the name `{name}` would be read as a spreadsheet error");
        return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
    }
    Ok(quote_field(name))
}

/// Whether the first rows could pass for a header or for another format.
fn needs_header(graph: &Graph) -> bool {
    let word = |name: &str| name.chars().all(|c| c.is_alphanumeric() || c == '_');
    graph.edges().iter().take(64).enumerate().any(|(position, edge)| {
        let (label, index) = graph.label(edge.label);
        let names = [graph.name(edge.source), graph.name(edge.target), label, index.unwrap_or("")];
        let marks = [',', ';', '\t', '{', '\''];
        let is_number = label.bytes().all(|byte| byte.is_ascii_digit());
        names.iter().any(|name| Role::named(name) == Some(Role::Label) || name.contains(marks))
            || (position == 0
                && (names[..3].iter().all(|name| is_wordy(name))
                    || !(word(names[0]) && word(names[1]))
                    || is_number))
    })
}
