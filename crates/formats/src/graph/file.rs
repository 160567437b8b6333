//! A graph as its readers build it, with what they have yet to settle.

use certreach_model::{Edge, Graph, Label, Part, Vertex};
use foldhash::{HashMap, HashSet};

use super::doubts::{Doubt, Held, Seems, When, marked_edges};
use super::{GraphFormat, GraphOptions, Predicate, add_label};
use crate::{Diagnostic, Skipped, TextReader};

/// A graph, and how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GraphFile {
    /// The graph, after `flip` and `add_reverse`.
    pub graph: Graph,
    /// The name of the file.
    pub name: String,
    /// Its format.
    pub format: GraphFormat,
    /// What else was detected, such as `("separator", "tabs")`.
    pub details: Vec<(&'static str, String)>,
    /// What became neither an edge nor a vertex.
    pub skipped: Vec<Skipped>,
    pub(crate) options: GraphOptions,
    /// Whether `u v label` was assumed, with neither a header nor an option to say so.
    pub(crate) assumed_columns: bool,
    pub(crate) predicates: Vec<Predicate>,
    pub(crate) doubts: Vec<Doubt>,
    /// The line of each label's first edge, as far as the reader has told.
    pub(crate) label_lines: Vec<u64>,
    pub(super) held: Vec<Held>,
    pub(super) id_spaces: HashMap<Vertex, String>,
    /// Whether some matrix has shown that it counts from 0, and some that it counts from 1.
    pub(super) matrix_bases: [bool; 2],
    /// The part that [`Self::thin_out`] keeps, and the number of edges at its last call.
    pub(super) thinning: Option<(Part, usize)>,
}

impl From<Graph> for GraphFile {
    fn from(graph: Graph) -> Self {
        Self {
            graph,
            name: "<graph>".to_owned(),
            format: GraphFormat::EdgeList,
            details: Vec::new(),
            skipped: Vec::new(),
            options: GraphOptions::default(),
            assumed_columns: false,
            predicates: Vec::new(),
            doubts: Vec::new(),
            label_lines: Vec::new(),
            held: Vec::new(),
            id_spaces: HashMap::default(),
            matrix_bases: [false; 2],
            thinning: None,
        }
    }
}

impl GraphFile {
    /// This graph in memory under those of the `options` that are not about files.
    #[must_use]
    pub fn under(mut self, options: &GraphOptions) -> Self {
        options.part.into_iter().for_each(|part| self.graph.keep_part(part));
        if options.flip {
            self.graph.flip();
        }
        if let Some(suffix) = &options.add_reverse {
            self.graph.add_reverse(suffix);
        }
        Self { options: options.clone(), ..self }
    }

    /// Drops the edges of other parts while a list is read. Its first edge could be a header, which
    /// takes all the edges to tell, so this starts only once a later edge has the same label.
    #[inline]
    pub(crate) fn thin_out(&mut self) {
        let Some((part, looked_at)) = &mut self.thinning else { return };
        let edges = self.graph.edges();
        let later = std::mem::replace(looked_at, edges.len()).max(1);
        if self.graph.checksum_of_whole().is_some()
            || edges.iter().skip(later).any(|edge| edge.label == edges[0].label)
        {
            self.graph.keep_part(*part);
        }
    }

    /// Notes that a label that is new since the last call stands on `line`.
    #[inline]
    pub(crate) fn place_new_label(&mut self, line: u64) {
        if self.label_lines.len() < self.graph.labels().len() {
            self.label_lines.resize(self.graph.labels().len(), line);
        }
    }

    pub(super) fn note_encoding(&mut self, reader: &TextReader) {
        self.details.retain(|&(key, _)| key != "encoding");
        self.details.push(("encoding", reader.encoding().to_owned()));
    }

    /// Points `diagnostic` at the first edge with `label`.
    pub(crate) fn at_label(&self, diagnostic: Diagnostic, label: Label) -> Diagnostic {
        let line = self.label_lines.get(label.position()).copied();
        diagnostic.in_file(&self.name).at_line(line.unwrap_or(0))
    }

    /// Raises `diagnostic` if the grammar uses `label` in the way that `when` says.
    pub(crate) fn doubt(&mut self, label: &str, when: When, diagnostic: Diagnostic) {
        // A file's name or a column may give a label whose index stands elsewhere.
        let (label, index) = (label.to_owned(), Some("0".to_owned()));
        self.doubts.push(Doubt { label, index, when, diagnostic });
    }

    /// Makes each held row an edge, or accounts for it.
    pub(super) fn settle_held_rows(&mut self) -> Result<(), Diagnostic> {
        let held = std::mem::take(&mut self.held);
        if held.is_empty() {
            return Ok(());
        }
        let is_edge = marked_edges(&held, &self.graph);
        let labels: HashSet<String> = self.graph.labels().map(|it| it.1.to_owned()).collect();
        // All are judged before any is added, so that none is evidence for itself.
        let mut edges = Vec::new();
        for (row, is_edge) in held.iter().zip(is_edge) {
            let known = row.ends.each_ref().map(|end| self.graph.vertex(end).is_some());
            let label_recurs = row.labelled && labels.contains(&row.label);
            let (is_edge, doubt) = row.judge(is_edge, known, label_recurs, &self.graph)?;
            if is_edge {
                edges.push(row);
            } else {
                let reason = if matches!(row.seems, Seems::Comment) { "comment" } else { "header" };
                row.source.skip(reason, row.line, 1);
            }
            let (label, index) = (row.label.clone(), row.index.clone());
            let doubt =
                doubt.map(|diagnostic| Doubt { label, index, when: When::Used, diagnostic });
            self.doubts.extend(doubt);
        }
        for row in edges {
            let [source, target] = row.ends.each_ref().map(|end| self.graph.add_vertex(end));
            let label = add_label(&mut self.graph, &row.label, row.index.as_deref());
            self.graph.push_edge(Edge { source, target, label });
            if row.undirected {
                self.graph.push_edge(Edge { source: target, target: source, label });
            }
            self.place_new_label(row.line);
        }
        Ok(())
    }
}
