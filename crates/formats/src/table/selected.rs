//! A list of some of a graph's vertices, one a line: sources, targets or sanitizers.

use certreach_model::{Graph, Vertex};

use super::column_names::simplified;
use super::vertex_list::HEADERS;
use super::{Dialect, Fields, Quotes, Role, Separator, dialect};
use crate::{Diagnostic, Source, excerpt, find_vertex};

/// The vertices of a list, in order and with their repetitions. A name that is no vertex is an error.
///
/// A line that is a vertex's name is never anything else. Any other may be blank, a comment or the
/// header, or have the name in quotes or padded. Other columns need a header.
pub fn read_vertices(source: &Source, graph: &Graph) -> Result<Vec<Vertex>, Diagnostic> {
    let (mut reader, mut vertices) = (source.open_text()?, Vec::new());
    let has_marked_names = graph.vertices().iter().any(|name| name.starts_with('#'));
    // After a name, `#` starts a comment unless some name goes on like that.
    let comment_after =
        if graph.vertices().iter().any(|name| name.contains(" #")) { usize::MAX } else { 1 };
    let (mut header, mut is_first) = (None, true);
    while let Some((line, text)) = reader.next_line()? {
        let is_like_a_name = has_marked_names
            && text
                .trim()
                .strip_prefix('#')
                .is_some_and(|it| !it.is_empty() && !it.starts_with([' ', '#']));
        let whole = graph
            .vertex(text)
            .filter(|_| !text.is_empty())
            .or_else(|| graph.vertex(text.trim()).filter(|_| !text.trim().is_empty()));
        if whole.is_none() && !is_like_a_name && dialect::why_no_row(text, Quotes::Double).is_some()
        {
            continue;
        }
        if whole.is_none() && line == 1 && text.len() == 5 && text.starts_with("sep=") {
            continue;
        }
        let split =
            |separator| Dialect { separator, quotes: Quotes::Either }.split(text, comment_after);
        let rows = || Separator::ALL.into_iter().filter_map(|it| Some((it, split(it)?)));
        let found = whole.or_else(|| match header {
            Some((separator, column)) => graph.vertex(split(separator)?.get(column)),
            None => rows().filter(|it| it.1.len() == 1).find_map(|it| graph.vertex(it.1.get(0))),
        });
        if std::mem::take(&mut is_first) && found.is_none() {
            let header_of = |(separator, row): (Separator, Fields)| {
                let is_data = row.iter().any(|cell| graph.vertex(cell).is_some());
                let column = row.iter().position(names_vertices).filter(|_| !is_data)?;
                Some((row.len() > 1).then_some((separator, column)))
            };
            if let Some(columns) = rows().find_map(header_of) {
                let message = format!("{} is no vertex, and is taken for a header", excerpt(text));
                source.warn(
                    Diagnostic::warning(message)
                        .at_line(line)
                        .with_help("if it is one, start it with `# `"),
                );
                header = columns;
                continue;
            }
        }
        let fault = || {
            let row = header
                .and_then(|(separator, column)| Some(split(separator)?.get(column).to_owned()));
            let several = rows().find(|it| it.1.len() > 1 && graph.vertex(it.1.get(0)).is_some());
            let error = match (several, find_vertex(graph, row.as_deref().unwrap_or(text.trim()))) {
                (None, Err(error)) => error,
                _ => Diagnostic::error(format!("{} is more than a vertex", excerpt(text)))
                    .with_help("write one a line; a comment starts with `#`, and other columns need a header"),
            };
            error.in_file(source.name()).at_line(line)
        };
        vertices.push(found.ok_or_else(fault)?);
    }
    Ok(vertices)
}

fn names_vertices(cell: &str) -> bool {
    let word = simplified(cell);
    let singular = word.strip_suffix('s').unwrap_or(&word);
    HEADERS.contains(&&*word)
        || matches!(singular, "sanitizer" | "sanitiser" | "avoid")
        || singular.len() > 1 && matches!(Role::named(singular), Some(Role::Source | Role::Target))
}
