//! A table with one vertex a row, such as `nodes.csv`.

use certreach_model::Graph;

use super::columns::simplified;
use super::{Fields, Separator, dialect, error_cell};
use crate::limits::VERTICES;
use crate::text::is_blank_or_comment;
use crate::{Diagnostic, TextReader, excerpt, undecided};

const HEADERS: [&str; 8] =
    ["nodeid", "id", "node", "vertex", "vertexid", "name", "nodes", "vertices"];

/// Adds the listed vertices to a graph that has its edges already.
pub(crate) fn read_vertex_list(
    mut reader: TextReader,
    graph: &mut Graph,
) -> Result<(), Diagnostic> {
    let source = reader.source();
    reader.skip_comments()?;
    let lines_before = reader.line();
    let rows = dialect::sample_rows(reader.sample()?, lines_before);
    let in_every_row =
        |it: &Separator| rows.iter().all(|(_, row)| row.as_bytes().contains(&it.byte()));
    let mut separator =
        Separator::ALL[..3].iter().copied().find(in_every_row).unwrap_or(Separator::Tab);
    let (mut row, mut header_line, mut column) = (Fields::default(), 0, 0);
    'rows: for &(line, text) in rows.iter().take(dialect::TITLE_ROWS) {
        for &candidate in &Separator::ALL[..3] {
            if row.split(text, candidate, usize::MAX).is_err() {
                continue;
            } else if graph.vertex(row.get(0)).is_some() {
                break 'rows;
            }
            let find = |name: &&str| row.iter().position(|cell| simplified(cell) == *name);
            if let Some(position) = HEADERS.iter().find_map(find) {
                separator = if row.len() > 1 { candidate } else { separator };
                (header_line, column) = (line, position);
                break 'rows;
            }
        }
    }
    let is_no_name = |cell: &str| cell.is_empty() || error_cell(cell).is_some();
    let mut first = header_line == 0;
    while let Some((line, text)) = reader.next_line()? {
        if line == header_line {
            source.skip("header", line, 1);
        }
        if line <= header_line || is_blank_or_comment(text) || dialect::is_empty_row(text) {
            continue;
        }
        if row.split(text, separator, usize::MAX).is_err() || is_no_name(row.get(column)) {
            return Err(source.error(format!("{} names no vertex", excerpt(text))).at_line(line));
        }
        let name = row.get(column);
        let doubtful = name.starts_with(char::is_alphabetic) && graph.vertex(name).is_none();
        if std::mem::take(&mut first) && doubtful {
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
