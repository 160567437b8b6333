//! Graph files, one module a format.

mod detection;
mod document;
mod dot;
mod edge_list;
mod format;
mod per_label;
mod plain_lines;
mod rdf;
mod writer;

use certreach_model::{Graph, Label};

pub use format::GraphFormat;
pub(crate) use rdf::Predicate;
pub use writer::write_edge_list;

use crate::limits::{EDGES, VERTICES};
use crate::{Columns, Diagnostic, Skipped, Source, TextReader};

/// The options that change what graph a file means.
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
    /// Whether `u v label` was assumed, with neither a header nor an option to say so.
    pub(crate) assumed_columns: bool,
    pub(crate) predicates: Vec<Predicate>,
    pub(crate) flipped: bool,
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
    if file.graph.vertices().is_empty() {
        source.warn(Diagnostic::warning("the graph is empty"));
    }
    file.skipped = source.take_skipped();
    file.flipped = options.flip;
    if options.flip {
        file.graph.flip();
    }
    if let Some(suffix) = &options.add_reverse {
        file.graph.add_reverse(suffix);
    }
    Ok(file)
}

fn read_file(
    mut reader: TextReader,
    options: &GraphOptions,
    file: &mut GraphFile,
) -> Result<(), Diagnostic> {
    file.format = options.format.map_or_else(|| detection::detect(&mut reader), Ok)?;
    file.details.extend(reader.compression().map(|name| ("compression", name.to_owned())));
    file.note_encoding(&reader);
    match file.format {
        GraphFormat::EdgeList | GraphFormat::Csv | GraphFormat::Tsv => {
            edge_list::read(reader, options, file)
        }
        GraphFormat::PerLabel => per_label::read_file(reader, options, &mut file.graph),
        format if options.columns.is_some() => {
            Err(reader.source().error(format!("--columns is for tables, but this is {format}")))
        }
        GraphFormat::Dot => dot::read(reader, &mut file.graph),
        GraphFormat::RdfXml => rdf::read_xml(reader, options.format.is_some(), file),
        GraphFormat::Turtle | GraphFormat::NTriples => rdf::read_turtle(reader, file),
    }
}

/// The graph that `text` spells, in any format.
pub fn parse_graph(text: &str) -> Result<Graph, Diagnostic> {
    read_graph(&Source::memory("<graph>", text), &GraphOptions::default()).map(|file| file.graph)
}

impl From<Graph> for GraphFile {
    fn from(graph: Graph) -> Self {
        let (name, format) = ("<graph>".to_owned(), GraphFormat::EdgeList);
        let (details, skipped, predicates, assumed_columns, flipped) = Default::default();
        Self { graph, name, format, details, skipped, predicates, assumed_columns, flipped }
    }
}

impl GraphFile {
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
fn check_size(graph: &Graph) -> Result<(), String> {
    if graph.edges().len() > EDGES {
        Err(format!("the graph has more than the limit of {EDGES} edges"))
    } else if graph.vertices().len() > VERTICES {
        Err(format!("the graph has more than the limit of {VERTICES} vertices"))
    } else {
        Ok(())
    }
}
