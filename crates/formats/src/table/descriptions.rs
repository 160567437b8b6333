//! What vertices stand for in a program. Only explanations use it, so no verdict rests on this.

use std::collections::HashMap;

use certreach_model::Graph;

use super::column_names::simplified;
use super::vertex_list::HEADERS;
use super::{Dialect, Fields, Quotes, Separator, dialect};
use crate::limits::LINE_BYTES;
use crate::{Diagnostic, Source, excerpt};

/// What a vertex stands for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description {
    /// Any text, or none.
    pub text: String,
    /// The source file that has it.
    pub file: Option<String>,
    /// Its line there, from 1.
    pub line: Option<u32>,
}

/// Descriptions, by the names of vertices.
pub type Descriptions = HashMap<String, Description>;

const COLUMNS: [&[&str]; 4] = [
    &HEADERS,
    &["description", "desc", "text", "label", "message", "code", "name"],
    &["file", "filename", "path", "filepath", "uri"],
    &["line", "lineno", "linenumber", "startline"],
];

/// Reads a table of vertex, description, and perhaps file and line. A header gives any other order.
pub fn read_descriptions(source: &Source, graph: &Graph) -> Result<Descriptions, Diagnostic> {
    let (mut reader, mut all) = (source.open_text()?, Descriptions::new());
    let (mut layout, mut unknown) = (None, Vec::new());
    while let Some((line, text)) = reader.next_line()? {
        let first = text.trim_start().split(['\t', ',', ';', ' ']).next().unwrap_or_default();
        let is_no_row = dialect::why_no_row(text, Quotes::Double).is_some()
            || line == 1 && text.starts_with("sep=");
        if is_no_row && graph.vertex(first).is_none() {
            continue;
        }
        let mut text = text.to_owned();
        let separator = layout.as_ref().map_or_else(|| separator(&text, graph), |&(it, _)| it);
        let split = |text: &str, quotes| Dialect { separator, quotes }.split(text, usize::MAX);
        // Between tabs, code often has quotes of its own. Elsewhere a quoted field may span lines.
        let mut row = split(&text, Quotes::Double);
        row =
            row.or_else(|| split(&text, Quotes::Verbatim).filter(|_| separator == Separator::Tab));
        let mut quotes = text.matches('"').count();
        while row.is_none()
            && quotes % 2 == 1
            && text.len() <= LINE_BYTES
            && let Some((_, more)) = reader.next_line()?
        {
            quotes += more.matches('"').count();
            text.extend(["\n", more]);
            row = (quotes % 2 == 0).then(|| split(&text, Quotes::Double)).flatten();
        }
        let error = |message: String| source.error(message).at_line(line);
        let row = row
            .ok_or_else(|| error("a double quote is not closed at the end of its field".into()))?;
        let header = layout.is_none().then(|| header(&row, graph)).flatten();
        // A title says nothing of the layout.
        if layout.is_none() && header.is_none() && graph.vertex(row.get(0)).is_none() {
            unknown.push((line, excerpt(row.get(0))));
            continue;
        }
        let (_, columns) = *layout.get_or_insert((separator, header));
        if header.is_some() {
            continue;
        } else if columns.is_none() && row.len() > COLUMNS.len() {
            let help = "put double quotes round a description that holds the separator";
            return Err(error(format!(
                "expected `vertex description file line`, but there are {} fields",
                row.len()
            ))
            .with_help(help));
        }
        let [name, text, file, number] = columns.unwrap_or([0, 1, 2, 3]).map(|at| row.get(at));
        let number = line_number(number)
            .ok_or_else(|| error(format!("{} is no line number", excerpt(number))))?;
        let file = (!file.is_empty()).then(|| file.to_owned());
        let new = Description { text: text.to_owned(), file, line: (number > 0).then_some(number) };
        if graph.vertex(name).is_none() {
            unknown.push((line, excerpt(name)));
        } else if all.insert(name.to_owned(), new.clone()).is_some_and(|old| old != new) {
            return Err(error(format!("{} has another description above", excerpt(name))));
        }
    }
    if let Some((line, name)) = unknown.first() {
        let others = if unknown.len() > 1 {
            format!(", nor {} more that are described", unknown.len() - 1)
        } else {
            String::new()
        };
        source.warn(
            Diagnostic::warning(format!("the graph has no vertex {name}{others}")).at_line(*line),
        );
    } else if all.is_empty() {
        source.warn(Diagnostic::warning("the table describes no vertex"));
    }
    Ok(all)
}

/// It is 0 where a table's tool has marked it as missing.
fn line_number(cell: &str) -> Option<u32> {
    let is_missing =
        matches!(&*cell.to_lowercase(), "" | "-" | "-1" | "na" | "n/a" | "nan" | "null" | "none");
    if is_missing { Some(0) } else { cell.strip_suffix(".0").unwrap_or(cell).parse().ok() }
}

/// The first that makes a header of the first row, or starts it with a vertex; else the first that it has.
fn separator(text: &str, graph: &Graph) -> Separator {
    let mut present = Separator::ALL.into_iter().filter(|it| text.as_bytes().contains(&it.byte()));
    let fits = |&separator: &Separator| {
        let row = Dialect { separator, quotes: Quotes::Double }.split(text, usize::MAX);
        let first = text.split(char::from(separator.byte())).next().unwrap_or_default();
        graph.vertex(first.trim().trim_matches('"')).is_some()
            || row.is_some_and(|row| {
                graph.vertex(row.get(0)).is_some() || header(&row, graph).is_some()
            })
    };
    let first = present.clone().next();
    first
        .filter(|&it| it == Separator::Tab)
        .or_else(|| present.find(fits))
        .or(first)
        .unwrap_or(Separator::Tab)
}

/// Where each of [`COLUMNS`] is, if the row is a header. One that it lacks is past the end.
fn header(row: &Fields, graph: &Graph) -> Option<[usize; 4]> {
    let cells = Vec::from_iter(row.iter().map(simplified));
    let mut taken = Vec::new();
    let columns = COLUMNS.map(|names| {
        let find =
            |name: &&str| (0..cells.len()).find(|at| cells[*at] == *name && !taken.contains(at));
        taken.push(names.iter().find_map(find).unwrap_or(usize::MAX));
        taken[taken.len() - 1]
    });
    let named = columns.iter().filter(|&&at| at != usize::MAX).count();
    (columns[0] != usize::MAX && named > 1 && (named > 2 || graph.vertex(row.get(0)).is_none()))
        .then_some(columns)
}
