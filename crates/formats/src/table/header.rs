//! Finding a table's header, and judging whether it could be data instead.

use super::column_names::{are_customary, best_ends, is_reserved, simplified};
use super::columns::{Choice, Layout};
use super::dialect::{Row, TITLE_ROWS};
use super::{Dialect, Fields, Quotes, Role, Separator, Shape};
use crate::{Diagnostic, Source, excerpt};

pub(crate) struct Header {
    pub(crate) line: u64,
    pub(crate) fields: Fields,
    pub(super) dialect: Dialect,
    pub(super) layout: Layout,
    /// How much it looks like a header, if it would also do as a row of data.
    pub(crate) look: Option<Look>,
}

/// What speaks for a first row being a header. The other rows may yet outweigh it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Look {
    /// Its ends are named as in `from to`.
    pub(crate) customary: bool,
    /// It is separated as spreadsheets do it, which write a header.
    pub(crate) tabular: bool,
    /// It has a cell such as `label`.
    pub(crate) says_label: bool,
    /// Whether the other rows mean the same without it.
    pub(crate) idle: bool,
}

impl Look {
    pub(crate) fn is_strong(self) -> bool {
        self.says_label || (self.customary && self.tabular)
    }
}

/// The first row that names every column that `shape` needs. What stands above it is a title.
pub(super) fn find(
    rows: &[Row],
    shape: &Shape,
    dialects: &[Dialect],
    source: &Source,
) -> Result<Option<Header>, Diagnostic> {
    let chosen = match shape.columns.map(|columns| &columns.0) {
        Some(Choice::Names(names)) => Some(&names[..]),
        _ => None,
    };
    let depth = match shape.header {
        Some(false) => 0,
        _ if dialects[0].quotes == Quotes::Verbatim => 1,
        _ => TITLE_ROWS,
    };
    for (position, &(line, text)) in rows.iter().enumerate().take(depth) {
        for &dialect in dialects {
            let Some(fields) = dialect.split(text, usize::MAX) else { continue };
            let layout = Layout::of_header(&fields, chosen);
            let named = |role| layout.position(role).is_some();
            let complete = shape.default.required_roles().all(named)
                && chosen.unwrap_or_default().iter().all(|&(role, _)| named(role));
            // A sentence may hold `from` and `to` too.
            let prose = dialect.separator == Separator::Blanks
                && chosen.is_none()
                && !rows.get(position + 1).is_none_or(|&(_, next)| {
                    dialect.split(next, usize::MAX).is_some_and(|next| layout.fits(&next))
                })
                && fields.iter().any(|cell| Role::named(cell).is_none());
            if !complete || prose {
                continue;
            }
            let mut header = Header { line, fields, dialect, layout, look: None };
            let declared = chosen.is_some() || (shape.header.is_some() && position == 0);
            if declared || header.is_no_data(rows, shape, source) {
                header.check_title(&rows[..position], &rows[position + 1..], shape, source)?;
                return header.check_ends(shape, source).map(|()| Some(header));
            }
        }
    }
    match chosen {
        Some(_) => Err((source.error("no header has all the names that --columns gives"))
            .at_line(rows.first().map_or(0, |&(line, _)| line))),
        None => Ok(None),
    }
}

impl Header {
    /// The columns besides the chosen one that could hold `role`.
    pub(super) fn rivals(&self, role: Role) -> Vec<usize> {
        let mut columns = role.columns(&self.fields);
        columns.retain(|&at| Some(at) != self.layout.position(role));
        columns
    }

    /// The column of that name, which must be `reserved` by a graph database or not.
    pub(crate) fn column(&self, name: &str, reserved: bool) -> Option<usize> {
        self.fields.iter().position(|it| is_reserved(it) == reserved && simplified(it) == name)
    }

    /// Passes over a leading `index` that only numbers the rows, if another column is an index.
    pub(super) fn pass_over_row_numbers(&mut self, below: &[Row]) -> Option<usize> {
        let (own, other) = (self.layout.position(Role::Index)?, *self.rivals(Role::Index).first()?);
        let numbers = self.split(below).map(|row| row.get(own).parse::<u64>().ok());
        let numbers: Vec<u64> = numbers.collect::<Option<_>>()?;
        let counts = Some(own) < self.layout.position(Role::Source)
            && numbers.is_sorted_by(|one, next| one < next);
        counts.then(|| self.layout.place(Role::Index, other)).map(|()| own)
    }

    fn split(&self, rows: &[Row]) -> impl Iterator<Item = Fields> {
        let rows = rows.iter().filter_map(|(_, text)| self.dialect.split(text, usize::MAX));
        rows.filter(|row| *row != self.fields)
    }

    /// How many of `names` are vertices: of the graph, or else in one of `rows`.
    fn vertices(&self, names: [&str; 2], rows: &[Row], shape: &Shape) -> usize {
        let is_vertex = |name: &&&str| match shape.graph {
            Some(graph) => graph.vertex(name).is_some(),
            None => self.split(rows).any(|row| self.layout.ends(&row).contains(name)),
        };
        names.iter().filter(is_vertex).count()
    }

    /// `u v type` may be a header or an edge. This judges by the first rows, and leaves `look`
    /// for when all are read.
    fn is_no_data(&mut self, rows: &[Row], shape: &Shape, source: &Source) -> bool {
        let (plain, ends) = (shape.headless_layout(), self.layout.ends(&self.fields));
        let label = self.layout.position(Role::Label).map(|at| simplified(self.fields.get(at)));
        let first = rows[0].0 == self.line;
        let look = Look {
            customary: are_customary(ends),
            tabular: self.dialect.separator != Separator::Blanks
                && self.dialect.quotes != Quotes::Verbatim,
            says_label: label.as_ref().is_some_and(|label| label.ends_with("label")),
            idle: first && plain.required_roles().all(|it| plain.agrees(&self.layout, it)),
        };
        let vertices = self.vertices(ends, rows, shape);
        let label_recurs = plain
            .position(Role::Label)
            .is_some_and(|at| self.split(rows).any(|row| row.get(at) == self.fields.get(at)));
        let warn = |help: &str| {
            let warning = Diagnostic::warning(format!("{} is read as a header", self.spelt()));
            source.warn(warning.at_line(self.line).with_help(help));
        };
        if look.says_label || (first && !plain.fits(&self.fields)) {
            // It is a header, unless the grammar makes a case for the edge.
        } else if ends.iter().all(|end| end.len() == 1) {
            // Single letters are common names of vertices, so only the customary pairs count.
            let ends = ends.map(str::to_lowercase).concat();
            let customary = ends == "so" || (ends == "uv" && label.is_none_or(|it| it.len() > 1));
            let is_fact = self.dialect.quotes == Quotes::Verbatim;
            if !customary || is_fact || vertices > 0 || rows.len() == 1 || !first {
                return false;
            } else if shape.graph.is_none() {
                warn("say whether it is one with --header yes or --header no");
            }
        } else if shape.graph.is_some() {
            if vertices == 2
                && look.customary
                && first
                && matches!(self.dialect.separator, Separator::Comma | Separator::Semicolon)
            {
                let warning = Diagnostic::warning(format!("{} is read as a pair", self.spelt()));
                let help = "both its names are vertices; if it is a header, remove it";
                source.warn(warning.at_line(self.line).with_help(help));
            }
            if vertices == 2 || (vertices == 1 && !(look.customary && first && rows.len() > 1)) {
                return false;
            } else if vertices == 1 {
                warn("one of its names is a vertex; to leave no doubt, remove the header");
            }
        } else if vertices > 0 && (label_recurs || !first || (look.idle && !look.is_strong())) {
            return false;
        }
        self.look = plain.fits(&self.fields).then_some(look);
        true
    }

    /// Data above a header is never dropped in silence.
    fn check_title(
        &self,
        above: &[Row],
        below: &[Row],
        shape: &Shape,
        source: &Source,
    ) -> Result<(), Diagnostic> {
        for &(line, text) in above {
            let row = self.dialect.split(text, usize::MAX).filter(|row| self.layout.fits(row));
            let Some(row) = row else { continue };
            let (ends, text) = (self.layout.ends(&row), excerpt(text));
            let numbered = ends.iter().all(|end| end.parse::<u64>().is_ok());
            if numbered || self.vertices(ends, below, shape) > 0 {
                let message = format!("{text} stands above the header {}", self.spelt());
                let help = "move the header to the top, or start this line with `#`; \
                            if a graph has no header, pass --header no";
                return Err(source.error(message).at_line(line).with_help(help));
            }
            let message = format!("{text} stands above the header, so it is read as a title");
            source.warn(Diagnostic::warning(message).at_line(line));
        }
        Ok(())
    }

    /// Fails if the header offers the ends of an edge twice over.
    fn check_ends(&self, shape: &Shape, source: &Source) -> Result<(), Diagnostic> {
        let choices = best_ends(&self.fields);
        let ([one, other, ..], None) = (&choices[..], shape.columns) else { return Ok(()) };
        let [one, other] = [one, other].map(|ends| ends.map(|at| excerpt(self.fields.get(at))));
        let message = format!("the ends may be {} or {}", one.join(" and "), other.join(" and "));
        Err(source.error(message).at_line(self.line).with_help(match shape.graph {
            None => "choose with --columns u=NAME,v=NAME,label=NAME",
            Some(_) => "rename the columns that are not meant",
        }))
    }

    fn spelt(&self) -> String {
        excerpt(&self.fields.iter().collect::<Vec<_>>().join(" "))
    }
}
