//! Graph files, one module a format.

mod adding;
mod detection;
mod document;
mod dot;
mod doubts;
mod edge_list;
mod file;
mod format;
mod graphml;
mod networkx;
mod options;
mod per_label;
mod plain_lines;
mod rdf;
mod rows;
mod writer;
mod xml;

use certreach_model::Graph;

use adding::add_label;
pub(crate) use adding::check_size;
pub(crate) use doubts::When;
pub use file::GraphFile;
pub use format::GraphFormat;
pub use options::GraphOptions;
pub(crate) use rdf::Predicate;
pub use writer::write_edge_list;

use crate::table::Quotes;
use crate::{Diagnostic, Source, TextReader, excerpt, names, plain};
use document::Document;
use xml::{Xml, local};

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
    // The reader of a file for one label goes back to its edges.
    file.thinning = options.part.filter(|_| file.format != GraphFormat::PerLabel).map(|it| (it, 0));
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
            read_xml(reader, options, file)
        }
        (format, Some(flag)) => {
            Err(source.error(format!("{flag} is for tables, but this is {format}")))
        }
        (GraphFormat::Dot, _) => dot::read(reader, file),
        (GraphFormat::Turtle | GraphFormat::NTriples, _) => rdf::read_turtle(reader, file),
    }
}

/// Reads the format of XML that the user names, or else the one that the root element does.
fn read_xml(
    reader: TextReader,
    options: &GraphOptions,
    file: &mut GraphFile,
) -> Result<(), Diagnostic> {
    let document = Document::read(reader)?;
    let mut xml = Xml::new(&document);
    let root = xml.child()?.ok_or_else(|| xml.error("the file has no root element"))?;
    let is_described = ["rdf:about", "rdf:ID"].iter().any(|key| root.attribute(key).is_some());
    file.format = match (options.format, local(root.name)) {
        (Some(format), _) => format,
        (_, "graphml") => GraphFormat::GraphMl,
        (_, name) if name == "RDF" || is_described => GraphFormat::RdfXml,
        (_, name) => {
            let message =
                format!("the root element is {}, not `graphml` or `rdf:RDF`", excerpt(root.name));
            let unknown = xml
                .error(&message)
                .with_help("if this is RDF/XML all the same, pass --graph-format rdf-xml");
            let known = detection::other_xml(name).map(detection::unread);
            return Err(known.map_or(unknown, |error| document.locate(error, xml.offset)));
        }
    };
    match (file.format, &options.columns) {
        (GraphFormat::GraphMl, columns) => graphml::read(xml, &root, columns.as_ref(), file),
        (_, None) => rdf::read_xml(xml, root, file),
        _ => Err(document.source.error("--columns is for tables, but this is rdf-xml")),
    }
}

/// The graph that `text` spells, in any format.
pub fn parse_graph(text: &str) -> Result<Graph, Diagnostic> {
    read_graph(&Source::memory("<graph>", text), &GraphOptions::default()).map(|file| file.graph)
}
