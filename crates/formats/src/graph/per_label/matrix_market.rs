//! MatrixMarket's coordinate format.
//!
//! The standard counts from 1 and CFPQ_Data from 0, so the numbers are taken as names. The
//! declared size is compared with the entries, and nothing is allocated on its word.
//!
//! The `array` format is refused, and a row with no entry is no vertex.

use certreach_model::Edge;

use crate::graph::{GraphFile, GraphOptions, check_size};
use crate::table::Role;
use crate::{Diagnostic, TextReader, excerpt};

/// What the first line says.
struct Banner {
    /// The numbers in an entry after its row and column.
    values: usize,
    /// Whether only one triangle is stored.
    mirrored: bool,
}

pub(super) fn read(
    mut reader: TextReader,
    label: &str,
    options: &GraphOptions,
    file: &mut GraphFile,
) -> Result<(), Diagnostic> {
    let (source, graph) = (reader.source(), &mut file.graph);
    let order = options
        .columns
        .as_ref()
        .map(|columns| columns.layout().map(|layout| Role::ALL.map(|role| layout.position(role))));
    let transposed = match order {
        None | Some(Some([Some(0), Some(1), None, None])) => false,
        Some(Some([Some(1), Some(0), None, None])) => true,
        _ => return Err(source.error("for a matrix, --columns can only be u,v or v,u")),
    };
    let (line, text) = reader.next_line()?.unwrap_or((1, ""));
    let banner = banner(text).ok_or_else(|| {
        let error = source.error(format!("{} is not a sparse matrix's banner", excerpt(text)));
        error.at_line(line).with_help("expected `%%MatrixMarket matrix coordinate pattern general`")
    })?;
    source.skip("header", line, 1);
    let mut size: Option<[u64; 3]> = None;
    let (mut entries, mut known_label) = (0, None);
    let mut digits = itoa::Buffer::new();
    while let Some((line, text)) = reader.next_line()? {
        if text.trim_start().chars().next().is_none_or(|first| first == '%') {
            source.skip(if text.trim().is_empty() { "blank line" } else { "comment" }, line, 1);
            continue;
        }
        let error = |message: String| source.error(message).at_line(line);
        let expected = |what| error(format!("expected {what}, but found {}", excerpt(text)));
        let Some([rows, columns, _]) = size else {
            size = Some(size_line(text).ok_or_else(|| expected("`rows columns entries`"))?);
            source.skip("line of counts", line, 1);
            continue;
        };
        let (row, column, nonzero) =
            entry(text, banner.values).ok_or_else(|| expected("an entry"))?;
        if row > rows || column > columns {
            return Err(error(format!("the entry lies outside the {rows} by {columns} matrix")));
        }
        entries += 1;
        let [from_zero, from_one] = &mut file.matrix_bases;
        let was_mixed = *from_zero && *from_one;
        *from_zero |= row == 0 || column == 0;
        *from_one |= row == rows || column == columns;
        if *from_zero && *from_one && !was_mixed {
            let message = "the matrices use both the index 0 and the index that is their size";
            let help = "the numbers are taken as names, so count from 0 or from 1 throughout";
            source.warn(Diagnostic::warning(message).at_line(line).with_help(help));
        }
        if !nonzero {
            source.skip("entry that is zero", line, 1);
        }
        let ends = if transposed { [column, row] } else { [row, column] };
        let [source, target] = ends.map(|number| graph.add_vertex(digits.format(number)));
        if nonzero {
            let label = *known_label.get_or_insert_with(|| graph.add_label(label, None));
            graph.push_edge(Edge { source, target, label });
            if banner.mirrored && source != target {
                graph.push_edge(Edge { source: target, target: source, label });
            }
        }
        check_size(graph).map_err(error)?;
    }
    let message = match size {
        Some([_, _, declared]) if declared == entries => return Ok(()),
        Some([_, _, declared]) => format!("the file declares {declared} entries but has {entries}"),
        None => "the file ends before its size line".to_owned(),
    };
    Err(source.error(message).at_line(reader.line()))
}

fn banner(text: &str) -> Option<Banner> {
    let text = text.to_lowercase();
    let words: Vec<&str> = text.split_whitespace().take(6).collect();
    let ["%%matrixmarket", "matrix", "coordinate", field, symmetry] = words[..] else {
        return None;
    };
    let values = match field {
        "pattern" => 0,
        "integer" | "unsigned-integer" | "real" | "double" => 1,
        "complex" => 2,
        _ => return None,
    };
    let mirrored = matches!(symmetry, "symmetric" | "skew-symmetric" | "hermitian");
    (mirrored || symmetry == "general").then_some(Banner { values, mirrored })
}

fn size_line(text: &str) -> Option<[u64; 3]> {
    let numbers = text.split_whitespace().take(4).map(|word| word.parse().ok());
    numbers.collect::<Option<Vec<u64>>>()?.try_into().ok()
}

/// The row, the column, and whether the value is other than zero.
fn entry(text: &str, values: usize) -> Option<(u64, u64, bool)> {
    let mut words = text.split_whitespace();
    let (row, column) = (words.next()?.parse().ok()?, words.next()?.parse().ok()?);
    let mut nonzero = values == 0;
    for _ in 0..values {
        nonzero |= words.next()?.parse::<f64>().ok()? != 0.0;
    }
    words.next().is_none().then_some((row, column, nonzero))
}
