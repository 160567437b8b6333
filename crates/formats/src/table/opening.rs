//! What stands above a table's rows, and what that says about them.

use super::{Columns, Dialect, Header, Layout, Quotes, Role, Separator, Shape, dialect, header};
use crate::{Diagnostic, TextReader, excerpt};

/// What the first rows of a table have left for its reader to settle.
#[derive(Default)]
pub(crate) struct Opening {
    /// The header, if its names are known. The caller accounts for one that has a `look`.
    pub(crate) header: Option<Header>,
    /// The line of the first row that is neither blank nor a comment.
    pub(crate) first_line: u64,
    /// The numbers on lines that are too short to be edges.
    pub(crate) counts: Vec<u64>,
    /// Whether the first row is all numbers, where the others have words.
    pub(crate) starts_with_numbers: bool,
    /// The other columns that the header offers for the label, and for the index.
    pub(crate) other_labels: Vec<usize>,
    pub(crate) other_indexes: Vec<usize>,
    /// The labels of the first rows under another separator that suits them as well.
    pub(crate) labels_if_commas: Vec<String>,
    /// The leading lines that start with `#`, the last first.
    pub(super) marked: Vec<(u64, String)>,
}

/// Reads up to the first row of data.
pub(super) fn read(
    reader: &mut TextReader,
    shape: &Shape,
) -> Result<(Dialect, Layout, Opening), Diagnostic> {
    let source = reader.source();
    let verbatim = shape.quotes == Quotes::Verbatim;
    let mut separator = shape.separator.or(verbatim.then_some(Separator::Tab));
    // Excel's own way to declare the separator.
    if let Some([b's', b'e', b'p', b'=', byte]) = reader.peek_line()?.map(str::as_bytes) {
        separator = separator.or(Separator::ALL.into_iter().find(|it| it.byte() == *byte));
        reader.next_line()?;
        source.skip("declaration of the separator", reader.line(), 1);
    }
    // In a list of pairs, a line that looks like a comment may name a vertex.
    if shape.graph.is_none() && !verbatim {
        reader.skip_comments()?;
    }
    let mut opening = Opening { marked: reader.take_marked(), ..Opening::default() };
    opening.marked.reverse();
    let lines_before = reader.line();
    let sample = reader.sample()?;
    let all_rows = dialect::sample_rows(sample, lines_before, shape.quotes);
    let mut rows = &all_rows[..];
    opening.first_line = rows.first().map_or(0, |&(line, _)| line);
    let single = !verbatim && dialect::is_single_quoted(rows);
    let quotes = if single { Quotes::Either } else { shape.quotes };
    let allowed = Separator::ALL.into_iter().filter(|&it| separator.is_none_or(|own| own == it));
    let dialects: Vec<_> = allowed.map(|separator| Dialect { separator, quotes }).collect();

    let mut layout = shape.headless_layout();
    if let Some(role) = shape.default.required_roles().find(|&it| layout.position(it).is_none()) {
        return Err(source.error(format!("--columns names no {} column", role.noun())));
    }
    let mut header = header::find(rows, shape, &dialects, source)?;
    // The last line above the data, and what the rows up to there are.
    let mut above = (0, "title");
    let dialect = if let Some(header) = &mut header {
        above.0 = header.line;
        if shape.columns.is_none() {
            let below = &rows[rows.partition_point(|&(line, _)| line <= header.line)..];
            let counter = header.pass_over_row_numbers(below);
            opening.other_labels = header.rivals(Role::Label);
            opening.other_indexes = header.rivals(Role::Index);
            opening.other_indexes.retain(|&at| Some(at) != counter);
        }
        if shape.columns.and_then(Columns::layout).is_none() {
            layout = header.layout;
        } else if !layout.required_roles().all(|role| layout.agrees(&header.layout, role)) {
            let message =
                format!("the header says `{}`, but --columns overrides it", header.layout);
            let warning = Diagnostic::warning(message).at_line(header.line);
            source.warn(warning.with_help("name the columns instead, as in --columns u=to,v=from"));
        }
        header.dialect
    } else {
        let guesses = shape.header.is_none() && shape.graph.is_none() && !verbatim;
        if let (Some(true), [(line, _), rest @ ..]) = (shape.header, rows) {
            (above, rows) = ((*line, "header"), rest);
        }
        while let [(line, text), rest @ ..] = rows
            && let Some(counts) = dialect::numbers(text).filter(|it| it.len() < layout.required())
            && (guesses && opening.counts.len() < 2 && !rest.is_empty())
        {
            opening.counts.extend(counts);
            (above, rows) = ((*line, "line of counts"), rest);
        }
        // Where every line starts with `#`, those lines must show the separator.
        let leading = opening.marked.iter().map(|(line, text)| (*line, &**text));
        let marked = leading.chain((lines_before + 1..).zip(sample.lines()));
        let marked = dialect::marked_rows(marked.filter(|_| rows.is_empty()));
        let shown = if rows.is_empty() { &marked } else { rows };
        let (dialect, rival) = dialect::choose(shown, layout, &dialects, shape.preferred, source)?;
        if let (Some(true), [(line, text), ..], [(_, comment), ..]) =
            (shape.header, &all_rows[..], &opening.marked[..])
            && let Some(width) = dialect.split(text, usize::MAX).map(|row| row.len())
            && dialect.split(&comment[1..], usize::MAX).is_some_and(|row| row.len() == width)
        {
            let message = format!("{} is skipped as the header", excerpt(text));
            let help = "if the comment above is the header, pass --header no; if not, delete it";
            source.warn(Diagnostic::warning(message).at_line(*line).with_help(help));
        }
        let column = |dialect: Dialect, role| {
            let rows = rows.iter().filter_map(move |row| dialect.split(row.1, layout.required()));
            rows.map(move |row| layout.field(&row, role).to_owned())
        };
        opening.labels_if_commas.extend(rival.into_iter().flat_map(|it| column(it, Role::Label)));
        let wordy = layout.required_roles().last().unwrap_or(Role::Source);
        opening.starts_with_numbers = guesses
            && rows.len() > 1
            && dialect::numbers(rows[0].1).is_some()
            && column(dialect, wordy).skip(1).all(|field| field.parse::<u64>().is_err());
        dialect
    };
    while reader.line() < above.0
        && let Some((line, text)) = reader.next_line()?
    {
        match header.as_ref().filter(|header| header.line == line) {
            Some(Header { look: Some(_), .. }) if shape.graph.is_none() => {}
            Some(_) => source.skip("header", line, 1),
            None => source.skip(dialect::why_no_row(text, quotes).unwrap_or(above.1), line, 1),
        }
    }
    Ok((dialect, layout, Opening { header, ..opening }))
}
