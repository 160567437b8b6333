//! Edge lists, and tables with a header.

use certreach_model::{Edge, Graph};

use super::rows::Rows;
use super::{GraphFile, GraphFormat, GraphOptions, networkx};
use crate::table::{Layout, Quotes, Role, Separator, Shape, Table, respelt_number};
use crate::{Diagnostic, TextReader, excerpt};

pub(super) fn read(
    mut reader: TextReader,
    options: &GraphOptions,
    quotes: Quotes,
    file: &mut GraphFile,
) -> Result<(), Diagnostic> {
    let source = reader.source();
    if quotes != Quotes::Verbatim {
        reader.skip_comments()?;
    }
    let by_position = options.columns.as_ref().is_some_and(|columns| columns.layout().is_some());
    if !by_position && networkx::recognises(reader.sample()?) {
        file.details.push(("columns", "u v {attributes}".to_owned()));
        return networkx::read(reader, options, file);
    }
    let preferred: &[Separator] = match (options.format, source.extension().as_deref()) {
        (Some(GraphFormat::Csv), _) | (None, Some("csv")) => &Separator::ALL[..3],
        _ => &[],
    };
    let shape = Shape { preferred, quotes, ..options.shape(Layout::EDGES) };
    let mut table = Table::open(reader, &shape)?;
    Rows { file, label: None, may_be_foreign: false }.read(&mut table, &shape)?;
    let (separator, header) = (table.dialect.separator, table.opening.header.as_ref());
    // Program analyses write the large lists, with neither a header nor a spreadsheet's separator.
    let tabular = !matches!(separator, Separator::Blanks | Separator::Tab);
    if tabular || header.is_some() || file.graph.vertices().len() < 10_000 {
        respelt_number(file.graph.vertices(), "vertices")
            .into_iter()
            .for_each(|warning| source.warn(warning));
    }
    if let Some(mark) = ["%", "//", "--"].into_iter().find(|it| file.graph.vertex(it).is_some()) {
        let warning = Diagnostic::warning(format!("`{mark}` is read as a vertex"));
        source.warn(warning.with_help("a comment starts with `#`"));
    }
    if file.graph.vertex("#").is_some() && source.has_skipped("comment") {
        let warning = Diagnostic::warning("`#` is a vertex, and also starts comments");
        source.warn(warning.with_help("where a line starts with the vertex, write \"#\""));
    }

    file.format = match (header, separator) {
        (_, Separator::Comma | Separator::Semicolon) => GraphFormat::Csv,
        (Some(_), Separator::Tab) => GraphFormat::Tsv,
        _ => GraphFormat::EdgeList,
    };
    file.note_encoding(&table.reader);
    file.details.push(("separator", separator.name().to_owned()));
    file.details.push(("columns", table.layout.to_string()));
    if let Some(header) = header {
        file.details.push(("header", header.fields.iter().collect::<Vec<_>>().join(", ")));
    } else if options.format != Some(GraphFormat::EdgeList) && options.header.is_none() {
        check_first_edge(&file.graph, &table)?;
    }
    file.assumed_columns = header.is_none() && options.columns.is_none();
    Ok(())
}

/// A header with names that we do not know must not become an edge. It shows by sharing no name
/// with any other row.
fn check_first_edge(graph: &Graph, table: &Table) -> Result<(), Diagnostic> {
    let [first, others @ ..] = graph.edges() else { return Ok(()) };
    let ends = [first.source, first.target];
    let names = [graph.name(first.source), graph.name(first.target), graph.label(first.label).0];
    let shares = |edge: &Edge| {
        edge.label == first.label || ends.contains(&edge.source) || ends.contains(&edge.target)
    };
    let is_thinned = graph.checksum_of_whole().is_some();
    if is_thinned
        || others.is_empty()
        || !names.into_iter().all(is_wordy)
        || others.iter().any(shares)
    {
        return Ok(());
    }
    let known = names.iter().filter(|name| Role::named(name).is_some()).count();
    let numbered = graph.vertices().iter().skip(2).all(|name| name.parse::<u64>().is_ok());
    if known >= 2 || numbered {
        return Err(unknown_header(&names, table));
    } else if table.dialect.separator != Separator::Blanks {
        let row = excerpt(&names.join(" "));
        let message = format!("{row} is read as an edge, but shares no name with another row");
        let warning = Diagnostic::warning(message).at_line(table.opening.first_line);
        table.reader.source().warn(warning.with_help(HEADER_HELP));
    }
    Ok(())
}

const HEADER_HELP: &str = "if it is a header or a title, pass --header yes, or name its columns \
                           with --columns u=NAME,v=NAME,label=NAME; if an edge, pass --header no";

pub(super) fn is_wordy(name: &str) -> bool {
    name.len() > 1 && name.starts_with(char::is_alphabetic)
}

pub(super) fn unknown_header(names: &[&str], table: &Table) -> Diagnostic {
    let row = excerpt(&names.join(" "));
    let message = format!("{row} looks like a header, but its names are not known");
    table.reader.source().error(message).at_line(table.opening.first_line).with_help(HEADER_HELP)
}
