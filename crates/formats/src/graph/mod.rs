//! Graph files, one module a format.

mod detection;
mod document;
mod dot;
mod doubts;
mod edge_list;
mod format;
mod graphml;
mod networkx;
mod per_label;
mod plain_lines;
mod rdf;
mod rows;
mod writer;
mod xml;

use certreach_model::{Graph, Label, Vertex};
use foldhash::HashMap;

pub(crate) use doubts::{Doubt, When};
pub use format::GraphFormat;
pub(crate) use rdf::Predicate;
pub use writer::write_edge_list;

use crate::limits::{EDGES, VERTICES};
use crate::table::{Layout, Quotes, Shape};
use crate::{Columns, Diagnostic, Separator, Skipped, Source, TextReader, names, plain};

/// The options that change what graph a file means, and how much doubt is borne.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GraphOptions {
    /// The format, where it is not to be detected.
    pub format: Option<GraphFormat>,
    /// The order of a table's columns.
    pub columns: Option<Columns>,
    /// Whether to turn every edge round first.
    pub flip: bool,
    /// The suffix with which to add each edge's reverse, such as `_r`.
    pub add_reverse: Option<String>,
    /// Whether a table's first row is a header, where that is not to be guessed.
    pub header: Option<bool>,
    /// What separates a table's fields, where that is not to be guessed.
    pub delimiter: Option<Separator>,
    /// Whether a warning, or a label that the grammar never uses, is an error.
    pub strict: bool,
    /// The labels that are meant to be unused. `call_i` stands for every index of `call`.
    pub ignore_labels: Vec<String>,
}

impl GraphOptions {
    fn shape(&self, default: Layout) -> Shape<'_> {
        let (columns, header, separator) = (self.columns.as_ref(), self.header, self.delimiter);
        Shape { columns, header, separator, ..Shape::new(default) }
    }
}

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
    held: Vec<doubts::Held>,
    id_spaces: HashMap<Vertex, String>,
    /// Whether some matrix has shown that it counts from 0, and some that it counts from 1.
    matrix_bases: [bool; 2],
}

/// Reads a graph in any format.
pub fn read_graph(source: &Source, options: &GraphOptions) -> Result<GraphFile, Diagnostic> {
    let mut file = GraphFile::from(Graph::default());
    source.name().clone_into(&mut file.name);
    match (source.as_path().filter(|path| path.is_dir()), options.format) {
        (Some(folder), None | Some(GraphFormat::PerLabel)) => {
            per_label::read_folder(source, folder, options, &mut file)?;
        }
        _ => read_file(source.open_text()?, options, &mut file)?,
    }
    file.settle_held_rows()?;
    if file.graph.vertices().is_empty() {
        source.warn(Diagnostic::warning("the graph is empty"));
    }
    names::twins(file.graph.vertices(), "vertices").into_iter().for_each(|it| source.warn(it));
    file.skipped = source.take_skipped();
    if options.strict {
        Diagnostic::refuse_any(source.take_warnings())?;
    }
    Ok(file.under(options))
}

fn read_file(
    mut reader: TextReader,
    options: &GraphOptions,
    file: &mut GraphFile,
) -> Result<(), Diagnostic> {
    let source = reader.source();
    let (stem, extension) = source.stem_and_extension();
    let sample = reader.sample()?;
    let tabs = sample.lines().map(|line| line.trim_end().matches('\t').count()).find(|&n| n > 0);
    // Soufflé's facts have neither quotes nor comments, so nothing may be passed over as one.
    let fact_tabs = tabs.filter(|_| extension.as_deref() == Some("facts"));
    let quotes = if fact_tabs.is_some() { Quotes::Verbatim } else { Quotes::Double };
    file.format = match (options.format, fact_tabs) {
        (Some(format), _) => format,
        _ if plain::names_itself(sample) => GraphFormat::Plain,
        (None, Some(tabs)) if tabs == 1 || stem.ends_with("_i") => GraphFormat::PerLabel,
        (None, Some(_)) => GraphFormat::EdgeList,
        (None, None) => detection::detect(&mut reader)?,
    };
    file.details.extend(reader.compression().map(|name| ("compression", name.to_owned())));
    file.note_encoding(&reader);
    let table_flag = (options.columns.is_some().then_some("--columns"))
        .or(options.header.map(|_| "--header"))
        .or(options.delimiter.map(|_| "--delimiter"));
    match (file.format, table_flag) {
        (GraphFormat::EdgeList | GraphFormat::Csv | GraphFormat::Tsv, _) => {
            edge_list::read(reader, options, quotes, file)
        }
        (GraphFormat::PerLabel, _) => per_label::read_file(reader, options, false, file),
        (GraphFormat::Plain, _) => {
            if table_flag.is_some() || options.flip || options.add_reverse.is_some() {
                let error = source.error("an exported graph takes no option that changes it");
                return Err(error.with_help("`export` has applied them already; leave them out"));
            }
            plain::read_graph(reader, file)
        }
        (GraphFormat::RdfXml | GraphFormat::GraphMl, None | Some("--columns")) => {
            xml::read(reader, options, file)
        }
        (format, Some(flag)) => {
            Err(source.error(format!("{flag} is for tables, but this is {format}")))
        }
        (GraphFormat::Dot, _) => dot::read(reader, &mut file.graph),
        (GraphFormat::Turtle | GraphFormat::NTriples, _) => rdf::read_turtle(reader, file),
    }
}

/// The graph that `text` spells, in any format.
pub fn parse_graph(text: &str) -> Result<Graph, Diagnostic> {
    read_graph(&Source::memory("<graph>", text), &GraphOptions::default()).map(|file| file.graph)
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
        }
    }
}

impl GraphFile {
    /// This graph in memory under those of the `options` that are not about files.
    #[must_use]
    pub fn under(mut self, options: &GraphOptions) -> Self {
        if options.flip {
            self.graph.flip();
        }
        if let Some(suffix) = &options.add_reverse {
            self.graph.add_reverse(suffix);
        }
        Self { options: options.clone(), ..self }
    }

    /// Notes that a label that is new since the last call stands on `line`.
    #[inline]
    pub(crate) fn place_new_label(&mut self, line: u64) {
        if self.label_lines.len() < self.graph.labels().len() {
            self.label_lines.resize(self.graph.labels().len(), line);
        }
    }

    fn note_encoding(&mut self, reader: &TextReader) {
        self.details.retain(|&(key, _)| key != "encoding");
        self.details.push(("encoding", reader.encoding().to_owned()));
    }
}

/// Adds a label. Where one field holds `call_i 12`, the `12` is the index.
fn add_label(graph: &mut Graph, text: &str, index: Option<&str>) -> Label {
    match text.split_once(' ') {
        Some((text, rest)) if index.is_none() && text.ends_with("_i") => {
            graph.add_label(text, Some(rest.trim_start()).filter(|index| !index.is_empty()))
        }
        _ => graph.add_label(text, index),
    }
}

/// Fails once a graph has outgrown a limit.
pub(crate) fn check_size(graph: &Graph) -> Result<(), String> {
    if graph.edges().len() > EDGES {
        Err(format!("the graph has more than the limit of {EDGES} edges"))
    } else if graph.vertices().len() > VERTICES {
        Err(format!("the graph has more than the limit of {VERTICES} vertices"))
    } else {
        Ok(())
    }
}
