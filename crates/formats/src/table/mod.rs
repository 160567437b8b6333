//! Rows of separated fields, as in edge lists, CSV files and lists of pairs.

mod column_names;
mod columns;
mod descriptions;
mod dialect;
mod fields;
mod header;
mod opening;
mod selected;
mod shape;
mod spreadsheet;
mod vertex_list;

pub(crate) use column_names::{Role, id_space, is_reserved, simplified};
pub use columns::Columns;
pub(crate) use columns::Layout;
pub use descriptions::{Description, Descriptions, read_descriptions};
pub(crate) use dialect::either_separator;
pub(crate) use fields::{Dialect, Fields, Quotes};
pub use fields::{Separator, quote_field};
pub(crate) use header::{Header, Look};
pub(crate) use opening::Opening;
pub use selected::read_vertices;
pub(crate) use shape::Shape;
pub(crate) use spreadsheet::{error_cell, respelt_number};
pub(crate) use vertex_list::{lists_nodes, read_vertex_list};

use crate::limits::{COLUMNS, LINE_BYTES};
use crate::{Diagnostic, TextReader, excerpt};
use fields::SplitFault;

/// A table that is being read, past its title and header.
pub(crate) struct Table<'a> {
    pub(crate) reader: TextReader<'a>,
    pub(crate) dialect: Dialect,
    pub(crate) layout: Layout,
    pub(crate) opening: Opening,
    /// The current row: its first line, its text and its fields.
    pub(crate) line: u64,
    pub(crate) text: String,
    pub(crate) row: Fields,
    warned_of_separators: bool,
}

/// What a line of a table is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Line {
    /// A row, which [`Table::check_row`] has yet to check.
    Row,
    /// It starts with `#`, but has the fields of a row. The caller accounts for it.
    Marked,
    /// It is accounted for.
    Skipped,
}

impl<'a> Table<'a> {
    pub(crate) fn open(mut reader: TextReader<'a>, shape: &Shape) -> Result<Self, Diagnostic> {
        let (dialect, layout, opening) = opening::read(&mut reader, shape)?;
        let (line, text, row, warned_of_separators) = Default::default();
        Ok(Self { reader, dialect, layout, opening, line, text, row, warned_of_separators })
    }

    /// Reads one line, or more if a quoted field spans them. Returns `None` at the end.
    pub(crate) fn advance(&mut self) -> Result<Option<Line>, Diagnostic> {
        if let Some(marked) = self.opening.marked.pop() {
            (self.line, self.text) = marked;
        } else if let Some((line, text)) = self.reader.next_line()? {
            self.line = line;
            text.clone_into(&mut self.text);
        } else {
            return Ok(None);
        }
        let mut skipped = dialect::why_no_row(&self.text, self.dialect.quotes);
        if skipped.is_none() {
            self.split()?;
            // Files that were joined end to end repeat their header.
            let repeats = self.opening.header.as_ref().is_some_and(|it| it.fields == self.row);
            skipped = (self.row.len() == 0).then_some("blank line").or(repeats.then_some("header"));
        } else if !(self.dialect.separator == Separator::Blanks
            && self.text.trim_start().starts_with("# "))
            && self.row.split(&self.text, self.dialect, self.layout.required()).is_ok()
            && (self.layout.fits(&self.row) || self.has_unnamed_index())
            && self.layout.required_roles().all(|role| !self.field(role).is_empty())
            && self.row.get(0).starts_with('#')
        {
            return Ok(Some(Line::Marked));
        }
        let Some(reason) = skipped else { return Ok(Some(Line::Row)) };
        self.skip(reason);
        Ok(Some(Line::Skipped))
    }

    /// Accounts for the current row as no data.
    pub(crate) fn skip(&self, reason: &'static str) {
        self.reader.source().skip(reason, self.line, 1);
    }

    /// Fails unless the current row has each field that it needs, and no more.
    pub(crate) fn check_row(&mut self) -> Result<(), Diagnostic> {
        // A row that ends in empty fields is said to have an empty one, and not too few.
        let written = self.text.bytes().filter(|&byte| byte == self.dialect.separator.byte());
        let padded = self.row.len() < self.layout.required()
            && self.opening.header.is_some()
            && self.dialect.separator != Separator::Blanks
            && written.count() + 1 >= self.layout.required();
        let fits = padded || self.layout.fits(&self.row) || self.has_unnamed_index();
        if !fits && !self.split_another_way() {
            return Err(self.misfit());
        }
        for role in Role::ALL {
            let field = self.field(role);
            if field.is_empty() && self.layout.required_roles().any(|required| required == role) {
                let error = self.error(format!("the {} is empty", role.noun()));
                return Err(error.with_help("if another column holds it, name that with --columns"));
            } else if error_cell(field) == Some(field) && self.dialect.quotes != Quotes::Verbatim {
                let message = format!("the {} is the spreadsheet error `{field}`", role.noun());
                return Err(self.error(message));
            } else if field.contains('\n') {
                let error = self.error(format!("the {} spans several lines", role.noun()));
                return Err(error.with_help("look for a stray double quote"));
            }
        }
        Ok(())
    }

    /// A field of the current row, which is empty if there is no such column.
    pub(crate) fn field(&self, role: Role) -> &str {
        let unnamed = (role == Role::Index).then_some(self.layout.width);
        self.layout.position(role).or(unnamed).map_or("", |position| self.row.get(position))
    }

    /// A header `u v label` leaves room for the index of `call_i 12`.
    fn has_unnamed_index(&self) -> bool {
        self.layout.position(Role::Index).is_none()
            && self.row.len() == self.layout.width + 1
            && self.field(Role::Label).ends_with("_i")
    }

    /// An error in the current row.
    pub(crate) fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.reader.source().error(message).at_line(self.line)
    }

    fn split(&mut self) -> Result<(), Diagnostic> {
        const QUOTE_HELP: &str = "a double quote inside quotes is written twice, as in \"a\"\"b\"";
        let required =
            if self.opening.header.is_some() { self.layout.width } else { self.layout.required() };
        let mut outcome = self.row.split(&self.text, self.dialect, required);
        if outcome == Err(SplitFault::UnclosedQuote) && self.dialect.separator != Separator::Blanks
        {
            // Each later line with an odd number of quotes leaves every field closed.
            while self.text.len() <= LINE_BYTES
                && let Some((_, more)) = self.reader.next_line()?
            {
                self.text.extend(["\n", more]);
                if more.matches('"').count() % 2 == 1 {
                    outcome = self.row.split(&self.text, self.dialect, required);
                    break;
                }
            }
        }
        match outcome {
            Ok(()) => Ok(()),
            Err(SplitFault::UnclosedQuote) => {
                Err(self.error("a double quote is never closed").with_help(QUOTE_HELP))
            }
            Err(SplitFault::TextAfterQuote) => {
                Err(self.error("text follows a closing quote").with_help(QUOTE_HELP))
            }
            Err(SplitFault::TooManyColumns) => {
                Err(self.error(format!("the row has more than the limit of {COLUMNS} columns")))
            }
        }
    }

    /// A line that was added by hand to a table without a header may have another separator.
    fn split_another_way(&mut self) -> bool {
        let (own, lacks_own) = (self.dialect.separator, self.row.len() == 1);
        if self.opening.header.is_some() || self.dialect.quotes == Quotes::Verbatim {
            return false;
        }
        let mut row = Fields::default();
        let other = Separator::ALL.into_iter().find(|&other| {
            let padded = own == Separator::Blanks && self.row.get(0).ends_with([',', ';']);
            let dialect = Dialect { separator: other, ..self.dialect };
            (lacks_own || padded || (own, other) == (Separator::Tab, Separator::Blanks))
                && row.split(&self.text, dialect, self.layout.required()).is_ok()
                && self.layout.fits(&row)
        });
        let Some(other) = other else { return false };
        if !std::mem::replace(&mut self.warned_of_separators, true) {
            let message = format!(
                "this line is split at {}, and others at {}",
                other.name(),
                self.dialect.separator.name()
            );
            self.reader.source().warn(Diagnostic::warning(message).at_line(self.line));
        }
        self.row = row;
        true
    }

    fn misfit(&self) -> Diagnostic {
        let (count, plural) = (self.row.len(), if self.row.len() == 1 { "" } else { "s" });
        let error = self.error(format!(
            "expected `{}` separated by {}, but {} has {count} field{plural}",
            self.layout,
            self.dialect.separator.name(),
            excerpt(self.text.trim())
        ));
        error.with_help(if count > self.layout.width {
            "put double quotes round a name that holds the separator; a comment starts with `#`"
        } else if count == 1 {
            "complete the line, or start it with `#` if it is a comment; \
             --delimiter chooses among tab, comma, semicolon and space"
        } else {
            "complete the line, or start it with `#` if it is a comment"
        })
    }
}
