//! Lists of pairs of vertices: queries, and other solvers' answers.

use certreach_model::{Graph, Vertex};

use crate::limits::QUERIES;
use crate::names::looks;
use crate::table::{Layout, Line, Role, Shape, Table};
use crate::{Diagnostic, Source, closest, excerpt};

/// The pairs of a list, one `U V` a line, read in constant memory. It ends after an error.
pub struct PairReader<'a> {
    table: Table<'a>,
    graph: &'a Graph,
    failed: bool,
}

/// Opens a list of pairs of `graph`'s vertices.
pub fn read_pairs<'a>(source: &'a Source, graph: &'a Graph) -> Result<PairReader<'a>, Diagnostic> {
    let shape = Shape { graph: Some(graph), ..Shape::new(Layout::PAIRS) };
    Ok(PairReader { table: Table::open(source.open_text()?, &shape)?, graph, failed: false })
}

/// Reads a whole list of pairs, in order and with its repetitions.
pub fn read_queries(source: &Source, graph: &Graph) -> Result<Vec<(Vertex, Vertex)>, Diagnostic> {
    let mut pairs = read_pairs(source, graph)?;
    let queries = pairs.by_ref().take(QUERIES).collect::<Result<_, _>>()?;
    match pairs.next() {
        None => Ok(queries),
        Some(_) => Err(source.error(format!("there are more than the limit of {QUERIES} queries"))),
    }
}

/// The vertex called `name`, or an error that suggests a similar name.
pub fn find_vertex(graph: &Graph, name: &str) -> Result<Vertex, Diagnostic> {
    graph.vertex(name).ok_or_else(|| {
        let names = || graph.vertices().iter().take(1 << 20);
        let ends_alike = |other: &&str| {
            other.strip_suffix(name).is_some_and(|prefix| prefix.ends_with(['#', '/']))
        };
        let unbracketed = name.strip_prefix('<').and_then(|name| name.strip_suffix('>'));
        let similar = match name.strip_suffix(".0").unwrap_or(name).parse::<u64>() {
            Ok(number) => names().find(|other| other.parse() == Ok(number)),
            Err(_) => (unbracketed.filter(|name| graph.vertex(name).is_some()))
                .or_else(|| names().find(ends_alike))
                .or_else(|| closest(name, names())),
        };
        let look = looks(name);
        let help = if let Some(other) = names().find(|other| looks(other) == look) {
            format!("the graph has {}, which looks the same but is spelt otherwise", excerpt(other))
        } else if let Some(similar) = similar {
            format!("did you mean {}?", excerpt(similar))
        } else {
            "the vertices are those that the graph's file mentions".to_owned()
        };
        Diagnostic::error(format!("the graph has no vertex {}", excerpt(name))).with_help(help)
    })
}

/// The pair of a line as `pairs` prints it: two names as they are, with a tab between. Only a name
/// that holds a tab or starts with a quote is in quotes. Where both hold tabs, the table takes them.
#[inline]
fn printed_pair(graph: &Graph, line: &str, separator: u8) -> Option<(Vertex, Vertex)> {
    let quoted = |name: &str| {
        let inner = name.strip_prefix('"')?.strip_suffix('"')?;
        let needs_quotes = inner.contains('\t') || inner.starts_with('"');
        needs_quotes.then(|| graph.vertex(&inner.replace("\"\"", "\"")))?
    };
    let vertex = |name| quoted(name).or_else(|| graph.vertex(name));
    let split = |at: usize| Some((vertex(&line[..at])?, vertex(&line[at + 1..])?));
    let find = |wanted| line.bytes().position(|byte| byte == wanted);
    split(find(b'\t').or_else(|| find(separator))?).or_else(|| split(line.rfind('\t')?))
}

impl PairReader<'_> {
    /// The line on which the last pair ended.
    pub fn line(&self) -> u64 {
        self.table.reader.line()
    }

    #[inline]
    fn next_pair(&mut self) -> Result<Option<(Vertex, Vertex)>, Diagnostic> {
        loop {
            let separator = self.table.dialect.separator.byte();
            if self.table.opening.header.is_none()
                && let Some(line) = self.table.reader.peek_line()?
                && let Some(pair) = printed_pair(self.graph, line, separator)
            {
                let length = line.len();
                self.table.reader.consume(length + 1, 1);
                return Ok(Some(pair));
            }
            match self.table.advance()? {
                Some(Line::Marked) if self.graph.vertex(self.table.row.get(0)).is_none() => {
                    self.table.skip("comment");
                }
                Some(Line::Skipped) => {
                    let first = self.table.text.trim_start().split([' ', '\t', ',', ';']).next();
                    let marked = first.filter(|it| it.len() > 1 && it.starts_with('#'));
                    if let Some(name) = marked.filter(|name| self.graph.vertex(name).is_some()) {
                        let message = format!(
                            "the line starts with the vertex {}, but is no pair",
                            excerpt(name)
                        );
                        let help = "write it as the other pairs, or put a space after the `#`";
                        return Err(self.table.error(message).with_help(help));
                    }
                }
                Some(_) => {
                    self.table.check_row()?;
                    return Ok(Some((self.end(Role::Source)?, self.end(Role::Target)?)));
                }
                None => return Ok(None),
            }
        }
    }

    fn end(&self, role: Role) -> Result<Vertex, Diagnostic> {
        find_vertex(self.graph, self.table.field(role))
            .map_err(|error| error.in_file(self.table.reader.source().name()).at_line(self.line()))
    }
}

impl Iterator for PairReader<'_> {
    type Item = Result<(Vertex, Vertex), Diagnostic>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.failed {
            return None;
        }
        self.next_pair().inspect_err(|_| self.failed = true).transpose()
    }
}
