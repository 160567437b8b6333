//! From the rows of a table to edges.

use certreach_model::{Edge, Names, Vertex};

use super::doubts::{DOUBTED, Held, Seems, When};
use super::plain_lines::PlainLines;
use super::{GraphFile, add_label, check_size};
use crate::table::{Line, Quotes, Role, Shape, Table, either_separator, id_space};
use crate::{Diagnostic, excerpt};

/// Where the rows of one table go.
pub(super) struct Rows<'a> {
    pub(super) file: &'a mut GraphFile,
    /// The label of every row, where the file is named after it.
    pub(super) label: Option<&'a str>,
    /// Whether a row that is no edge may be of a relation that the grammar has no use for.
    pub(super) may_be_foreign: bool,
}

impl Rows<'_> {
    /// Adds an edge for each row, or accounts for it.
    pub(super) fn read(&mut self, table: &mut Table, shape: &Shape) -> Result<(), Diagnostic> {
        let source = table.reader.source();
        let header = table.opening.header.as_ref();
        if let Some((header, look)) = header.and_then(|it| Some((it, it.look?))) {
            let layout = shape.headless_layout();
            let fields = Role::ALL.map(|role| layout.field(&header.fields, role));
            self.hold(table, header.line, fields, Seems::Header(look));
        }
        // Gephi says of each row whether it is directed, and APOC has a row for each node.
        let direction = header.and_then(|it| it.column("type", false));
        let direction = direction
            .filter(|&at| self.label.is_some() || Some(at) != table.layout.position(Role::Label));
        let is_undirected = |table: &Table| {
            direction.is_some_and(|at| table.row.get(at).eq_ignore_ascii_case("undirected"))
        };
        let node_id = header.and_then(|it| it.column("id", true));
        let spaces = header.map(|it| table.layout.ends(&it.fields).map(id_space));
        let spaces = spaces.unwrap_or_default().map(|it| it.map(str::to_owned));
        for label in &table.opening.labels_if_commas {
            let error = either_separator().in_file(source.name()).at_line(table.opening.first_line);
            self.file.doubt(label, When::Missed, error);
        }
        let quick = self.label.is_none() && spaces == [None, None];
        let mut plain = PlainLines::new(table).filter(|_| quick);
        let (mut numbers, mut doubted) = (table.opening.starts_with_numbers, Names::default());
        let (earlier, mut held) = (self.file.graph.edges_given(), 0);
        let (mut foreign, mut undirected, mut padded) = (None, None, None);
        loop {
            if let Some(plain) = plain.as_mut().filter(|_| !numbers) {
                plain.read(&mut table.reader, self.file);
            }
            self.file.thin_out();
            let line = table.reader.line();
            check_size(&self.file.graph).map_err(|it| source.error(it).at_line(line))?;
            match table.advance()? {
                None => break,
                Some(Line::Skipped) => continue,
                Some(Line::Marked) => {
                    let held = self.hold(table, table.line, fields(table), Seems::Comment);
                    held.undirected = is_undirected(table);
                    continue;
                }
                Some(Line::Row) => {}
            }
            let is_blank = |role| table.field(role).is_empty();
            let node = node_id.map(|at| table.row.get(at)).filter(|id| !id.is_empty());
            if let Some(id) = node.filter(|_| is_blank(Role::Source) && is_blank(Role::Target)) {
                self.file.graph.add_vertex(id);
            } else if let Err(error) = table.check_row() {
                if !self.may_be_foreign {
                    return Err(error);
                }
                table.skip("fact that is no edge");
                foreign.get_or_insert(error);
            } else if std::mem::take(&mut numbers) {
                self.hold(table, table.line, fields(table), Seems::Numbers);
                held += 1;
            } else {
                let edge = self.edge(table, &mut doubted);
                self.check_spaces(table, [edge.source, edge.target], &spaces)?;
                self.file.graph.push_edge(edge);
                if is_undirected(table) {
                    undirected.get_or_insert(table.line);
                    self.file.graph.push_edge(Edge {
                        source: edge.target,
                        target: edge.source,
                        ..edge
                    });
                }
                if table.dialect.quotes == Quotes::Verbatim && padded.is_none() {
                    let field = table.row.iter().find(|field| field.trim() != *field);
                    padded = field.map(|field| (excerpt(field), table.line));
                }
            }
        }
        if let Some(line) = undirected {
            let message = "rows of the type `Undirected` count both ways, from this one on";
            source.warn(Diagnostic::warning(message).at_line(line));
        }
        if let Some((field, line)) = padded {
            let message = format!("{field} keeps its outer spaces, as in Soufflé");
            source.warn(Diagnostic::warning(message).at_line(line));
        }
        let edges = self.file.graph.edges_given() - earlier + held;
        if let Some(error) = foreign {
            // Where a column holds the labels, nothing tells which this row has.
            let Some(label) = self.label.or((edges == 0).then(|| source.stem_and_extension().0))
            else {
                return Err(error);
            };
            self.file.doubt(label, When::Used, error);
        }
        self.check_counts(table, edges as u64)
    }

    fn hold(&mut self, table: &Table, line: u64, fields: [&str; 4], seems: Seems) -> &mut Held {
        let ([source, target, label, index], position) = (fields, self.file.held.len());
        self.file.held.push(Held {
            source: table.reader.source().clone(),
            line,
            ends: [source, target].map(str::to_owned),
            label: self.label.unwrap_or(label).to_owned(),
            labelled: self.label.is_none(),
            index: (!index.is_empty()).then(|| index.to_owned()),
            undirected: false,
            seems,
        });
        &mut self.file.held[position]
    }

    /// The edge of the current row. What its other columns offer instead is left as a doubt.
    fn edge(&mut self, table: &Table, doubted: &mut Names) -> Edge {
        let label = self.label.unwrap_or(table.field(Role::Label));
        let mut indexes = indexes(table);
        let index = indexes.next();
        let mut doubt = |label: &str, when, what: &str| {
            let count = doubted.len();
            if count < DOUBTED && doubted.intern(&format!("{what}{label}")) as usize == count {
                let error = table.error(format!("{} {what}", excerpt(label)));
                let help = "choose with --columns u=NAME,v=NAME,label=NAME,index=NAME";
                self.file.doubt(label, when, error.with_help(help));
            }
        };
        if indexes.any(|other| Some(other) != index) {
            doubt(label, When::Indexed, "has different indexes in two columns");
        }
        let ignored = table.layout.position(Role::Label).filter(|_| self.label.is_some());
        for &at in table.opening.other_labels.iter().chain(&ignored) {
            doubt(table.row.get(at), When::Missed, "is a terminal, in a column that is not read");
        }
        let graph = &mut self.file.graph;
        let [source, target] = table.layout.ends(&table.row).map(|end| graph.add_vertex(end));
        let label = add_label(graph, label, index);
        self.file.place_new_label(table.line);
        Edge { source, target, label }
    }

    /// Neo4j's ids are unique only within their ID space, and a vertex has nothing but its name.
    fn check_spaces(
        &mut self,
        table: &Table,
        ends: [Vertex; 2],
        spaces: &[Option<String>; 2],
    ) -> Result<(), Diagnostic> {
        for (end, space) in ends.into_iter().zip(spaces) {
            let Some(space) = space else { continue };
            let earlier = self.file.id_spaces.entry(end).or_insert_with(|| space.clone());
            if earlier != space {
                let [id, one, other] = [self.file.graph.name(end), earlier, space].map(excerpt);
                let error = table.error(format!("{id} is an id in both {one} and {other}"));
                return Err(
                    error.with_help("give the nodes of each ID space a prefix of their own")
                );
            }
        }
        Ok(())
    }

    /// Numbers above the rows are counts only if they count them.
    fn check_counts(&self, table: &Table, edges: u64) -> Result<(), Diagnostic> {
        let (counts, graph) = (&table.opening.counts, &self.file.graph);
        let (vertices, labels) = (graph.vertices().len() as u64, graph.labels().len() as u64);
        let could_be = |&count: &u64| count == edges || count >= vertices || count == labels;
        if counts.iter().all(|&count| count == vertices)
            || (counts.contains(&edges) && counts.iter().all(could_be))
        {
            return Ok(());
        }
        let message = format!(
            "the line has too few fields for `{}`, and does not count the {edges} edges below it",
            table.layout
        );
        let error = table.reader.source().error(message).at_line(table.opening.first_line);
        Err(error.with_help("complete the line or the file; or skip the line with --header yes"))
    }
}

/// What the current row has in the columns that are named as an index is.
fn indexes<'a>(table: &'a Table) -> impl Iterator<Item = &'a str> {
    let others = table.opening.other_indexes.iter().map(|&at| table.row.get(at));
    [table.field(Role::Index)].into_iter().chain(others).filter(|it| !it.is_empty())
}

/// The source, the target, the label and the index of the current row.
fn fields<'a>(table: &'a Table) -> [&'a str; 4] {
    let [source, target, label, _] = Role::ALL.map(|role| table.field(role));
    [source, target, label, indexes(table).next().unwrap_or_default()]
}
