//! A table with one vertex a row, such as `nodes.csv`.

use certreach_model::Graph;

use super::column_names::{is_reserved, simplified};
use super::{Dialect, Fields, Quotes, Role, Separator, dialect, error_cell};
use crate::limits::VERTICES;
use crate::{Diagnostic, TextReader, excerpt, undecided};

pub(super) const HEADERS: [&str; 8] =
    ["nodeid", "id", "node", "vertex", "vertexid", "name", "nodes", "vertices"];

/// Whether a graph database's header says that the table lists nodes, as `name:ID` does.
pub(crate) fn lists_nodes(sample: &str) -> bool {
    let header = sample.lines().next().unwrap_or_default().split([',', ';', '\t']);
    let mut own = header.map(|cell| cell.trim_matches('"')).filter(|cell| is_reserved(cell));
    // `_id` alone may as well be the name of a vertex.
    let is_sure = |cell: &str| !cell.starts_with('_') || own.clone().count() > 1;
    own.clone().any(|cell| simplified(cell) == "id" && is_sure(cell))
        && own.all(|cell| Role::named(cell) != Some(Role::Source))
}

/// Adds the listed vertices to a graph that has its edges already.
pub(crate) fn read_vertex_list(
    mut reader: TextReader,
    quotes: Quotes,
    graph: &mut Graph,
) -> Result<(), Diagnostic> {
    let source = reader.source();
    let lines_before = reader.line();
    let rows = dialect::sample_rows(reader.sample()?, lines_before, quotes);
    let quotes = match quotes {
        Quotes::Double if dialect::is_single_quoted(&rows) => Quotes::Either,
        other => other,
    };
    let separators = &Separator::ALL[..if quotes == Quotes::Verbatim { 1 } else { 3 }];
    let in_every_row = |it: &Separator| {
        let splits = |row| Dialect { separator: *it, quotes }.split(row, usize::MAX);
        rows.iter().all(|(_, row)| row.as_bytes().contains(&it.byte()))
            && !rows.first().is_some_and(|(_, row)| {
                graph.vertex(row).is_some() || splits(row).is_none_or(|row| row.len() == 0)
            })
    };
    let mut separator = separators.iter().copied().find(in_every_row).unwrap_or(Separator::Tab);
    let (mut row, mut header_line, mut column) = (Fields::default(), 0, 0);
    'rows: for &(line, text) in rows.iter().take(dialect::TITLE_ROWS) {
        for &candidate in separators {
            if row.split(text, Dialect { separator: candidate, quotes }, usize::MAX).is_err() {
                continue;
            } else if graph.vertex(row.get(0)).is_some() {
                break 'rows;
            }
            let find = |name: &&str| row.iter().position(|cell| simplified(cell) == *name);
            let own = row.iter().position(|cell| is_reserved(cell) && simplified(cell) == "id");
            if let Some(position) = own.or_else(|| HEADERS.iter().find_map(find)) {
                let whole = row.len() == 1 && text.contains([',', ';']);
                if !whole {
                    separator = if row.len() > 1 { candidate } else { separator };
                    (header_line, column) = (line, position);
                    break 'rows;
                }
            }
        }
    }
    let mut first = header_line == 0 && quotes != Quotes::Verbatim;
    while let Some((line, text)) = reader.next_line()? {
        let above =
            (line <= header_line).then_some(["title", "header"][usize::from(line == header_line)]);
        let mut skipped = dialect::why_no_row(text, quotes).or(above);
        let split = row.split(text, Dialect { separator, quotes }, usize::MAX);
        let name = row.get(column);
        let is_name = split.is_ok() && !name.is_empty() && error_cell(name).is_none();
        let is_known = is_name && graph.vertex(name).is_some();
        skipped.take_if(|it| *it == "comment" && (is_known || quotes == Quotes::Verbatim));
        if let Some(reason) = skipped {
            source.skip(reason, line, 1);
            continue;
        } else if !is_name {
            return Err(source.error(format!("{} names no vertex", excerpt(text))).at_line(line));
        } else if std::mem::take(&mut first) && !is_known && name.starts_with(char::is_alphabetic) {
            let readings = [("a header", "call it `id`"), ("a vertex", "put `id` above it")];
            return Err(undecided(&excerpt(name), readings).in_file(source.name()).at_line(line));
        }
        graph.add_vertex(name);
        if graph.vertices().len() > VERTICES {
            let message = format!("the graph has more than the limit of {VERTICES} vertices");
            return Err(source.error(message).at_line(line));
        }
    }
    Ok(())
}
