//! Judging a table's separator and quotes by its first rows.

use std::cmp::Reverse;

use super::columns::{Layout, Role};
use super::{Dialect, Fields, Quotes, Separator};
use crate::text::is_blank_or_comment;
use crate::{Diagnostic, Source, undecided};

/// How far down a header may stand.
pub(super) const TITLE_ROWS: usize = 12;
const SAMPLE_ROWS: usize = 64;

/// A line of the sample that is neither blank nor a comment.
pub(super) type Row<'a> = (u64, &'a str);

pub(super) fn sample_rows(sample: &str, lines_before: u64, quotes: Quotes) -> Vec<Row<'_>> {
    let rows = (lines_before + 1..).zip(sample.lines());
    rows.filter(|(_, line)| why_no_row(line, quotes).is_none()).take(SAMPLE_ROWS).collect()
}

/// The lines such as `#1,y,a`, which may be rows.
pub(super) fn marked_rows<'a>(lines: impl Iterator<Item = Row<'a>>) -> Vec<Row<'a>> {
    let marked = lines.filter(|(_, line)| line.starts_with('#') && !line.starts_with("# "));
    marked.take(SAMPLE_ROWS).collect()
}

/// The reason to skip a line without looking at its fields.
pub(super) fn why_no_row(line: &str, quotes: Quotes) -> Option<&'static str> {
    // A spreadsheet saves an empty row as its separators.
    let empty = |c: char| c.is_whitespace() || (quotes != Quotes::Verbatim && ",;".contains(c));
    if line.chars().all(empty) {
        Some("blank line")
    } else {
        let is_fact = quotes == Quotes::Verbatim && line.contains('\t');
        (is_blank_or_comment(line) && !is_fact).then_some("comment")
    }
}

/// Whether single quotes stand round all the text, as SQL and Python write it. A name such as
/// the character literal `'a'`, among names without quotes, keeps its own.
pub(super) fn is_single_quoted(rows: &[Row]) -> bool {
    let bare = |c: char| c.is_ascii_digit() || c.is_whitespace() || ",;".contains(c);
    let quoted = |(_, line): &Row| {
        line.contains('\'') && line.split('\'').step_by(2).all(|outside| outside.chars().all(bare))
    };
    let header = rows.first().is_some_and(|(_, line)| !line.contains('\''));
    let rows = &rows[usize::from(header)..];
    !rows.is_empty() && rows.iter().all(quoted)
}

/// The numbers of a line that has nothing else.
pub(super) fn numbers(line: &str) -> Option<Vec<u64>> {
    let words = line.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty());
    words.map(|word| word.parse().ok()).collect()
}

/// The dialect of a table without a header: the first that suits at least half of the rows. Also
/// returns another that the rows speak for just as well.
pub(super) fn choose(
    rows: &[Row],
    layout: Layout,
    dialects: &[Dialect],
    preferred: &[Separator],
    source: &Source,
) -> Result<(Dialect, Option<Dialect>), Diagnostic> {
    let with = |separator| Dialect { separator, ..dialects[0] };
    if let [only] = dialects {
        return Ok((*only, None));
    }
    let suited = |separator| suited_rows(rows, layout, with(separator));
    let mut candidates = preferred.iter().copied().chain(Separator::ALL);
    let chosen = candidates.find(|&separator| 2 * suited(separator).len() >= rows.len());
    let (line, first) = rows.first().copied().unwrap_or_default();
    let in_first = || Separator::ALL.into_iter().find(|it| first.as_bytes().contains(&it.byte()));
    let (mut chosen, mut rival) = (chosen.or_else(in_first).unwrap_or(Separator::Blanks), None);
    if chosen == Separator::Semicolon && !suited(chosen).is_empty() {
        let [semicolons, commas] = [chosen, Separator::Comma].map(|it| merit(&suited(it), layout));
        chosen = if commas > semicolons { Separator::Comma } else { chosen };
        rival = (commas == semicolons).then_some(with(Separator::Comma));
    }
    if rival.is_some() && layout.position(Role::Label).is_none() {
        return Err(either_separator().in_file(source.name()).at_line(line));
    } else if matches!(chosen, Separator::Comma | Separator::Semicolon)
        && !preferred.contains(&chosen)
        && suited(Separator::Blanks).len() >= suited(chosen).len().max(1)
    {
        let name = chosen.name();
        let message =
            format!("the fields could be separated by {name} or by spaces; {name} are assumed");
        let help = "say which with --delimiter, or put the names in double quotes";
        source.warn(Diagnostic::warning(message).at_line(line).with_help(help));
    }
    Ok((with(chosen), rival))
}

pub(crate) fn either_separator() -> Diagnostic {
    let readings = [("`;`", "pass --delimiter semicolon"), ("`,`", "pass --delimiter comma")];
    undecided("the separator", readings)
}

fn suited_rows(rows: &[Row], layout: Layout, dialect: Dialect) -> Vec<Fields> {
    // A separator that cuts `(0,1)` or `f(a, b)` in two is part of the name.
    let balanced =
        |name: &str| name.matches(['(', '[']).count() == name.matches([')', ']']).count();
    let suited = |&(_, line): &Row| {
        let row = dialect.split(line, layout.required()).filter(|row| layout.fits(row))?;
        let [source, _] = layout.ends(&row);
        match dialect.separator {
            Separator::Tab => true,
            Separator::Blanks => !source.ends_with([',', ';']),
            _ => balanced(source) || !line.contains(' '),
        }
        .then_some(row)
    };
    rows.iter().filter_map(suited).collect()
}

/// How much like edges the rows are: many, no field that starts with a separator, ends that meet,
/// and few fields to spare.
fn merit(rows: &[Fields], layout: Layout) -> (usize, Reverse<usize>, usize, Reverse<usize>) {
    let count = |test: &dyn Fn(&Fields) -> bool| rows.iter().filter(|row| test(row)).count();
    (
        rows.len(),
        Reverse(count(&|row| row.iter().any(|field| field.starts_with([',', ';'])))),
        count(&|row| rows.iter().any(|other| layout.ends(other)[1] == layout.ends(row)[0])),
        Reverse(count(&|row| row.len() > layout.required())),
    )
}
