//! Which format a graph file is in. Its content decides before its name does.

use super::{GraphFormat, dot, rdf};
use crate::{Diagnostic, TextReader};

pub(super) fn detect(reader: &mut TextReader) -> Result<GraphFormat, Diagnostic> {
    let source = reader.source();
    // XML may be one line of any length, and the other formats may open with any number of comments.
    if !reader.sample()?.trim_start().starts_with('<') {
        reader.skip_comments()?;
    }
    let text = reader.sample()?.trim_start();
    let line = text.lines().next().unwrap_or_default().trim_end();
    if let Some(format) = by_content(text, line) {
        return Ok(format);
    }
    if let Some(name) = other_text(text, line) {
        let help = "save it as GraphML, CSV, DOT or Turtle; if it is an edge list, pass --graph-format edge-list";
        return Err(unread(name).in_file(source.name()).with_help(help));
    }
    Ok(match source.extension().as_deref() {
        Some("dot" | "gv") => GraphFormat::Dot,
        Some("ttl" | "trig") => GraphFormat::Turtle,
        Some("nt" | "nq") => GraphFormat::NTriples,
        _ if rdf::recognises_turtle(text) => GraphFormat::Turtle,
        _ => GraphFormat::EdgeList,
    })
}

/// The error for a format that is known and not read.
pub(super) fn unread(name: &str) -> Diagnostic {
    Diagnostic::error(format!("the file looks like {name}, which is not read as a graph"))
        .with_help("save the graph as GraphML, CSV, DOT or Turtle")
}

/// The format that has this root element, if it is neither GraphML nor RDF/XML.
pub(super) fn other_xml(root: &str) -> Option<&'static str> {
    Some(match &*root.to_lowercase() {
        "gexf" => "GEXF",
        "graph" => "XGMML",
        "gxl" => "GXL",
        "directedgraph" => "DGML",
        "ontology" => "OWL/XML",
        "trix" => "TriX",
        "workbook" | "worksheet" | "document" => "spreadsheet or office XML",
        "mxfile" | "mxgraphmodel" => "a draw.io diagram",
        "svg" => "SVG",
        "html" => "HTML",
        "structure" => "a JFLAP file",
        _ => return None,
    })
}

/// The format, neither XML nor one of ours, that `text` opens as.
fn other_text(text: &str, line: &str) -> Option<&'static str> {
    let packed = String::from_iter(text.chars().filter(|c| !c.is_whitespace()).take(2000));
    let opens = |starts: &[&str]| starts.iter().any(|start| packed.starts_with(start));
    let counts_vertices = |line: &str| {
        let counts =
            line.to_lowercase().strip_prefix("*vertices").map(|it| it.replace([' ', '\t'], ""));
        counts.is_some_and(|it| it.parse::<u128>().is_ok())
    };
    if matches!(line, "{" | "[")
        || ["{\"", "{ \"", "[{", "[[", "[\""].iter().any(|it| line.starts_with(it))
    {
        let is_linked =
            ["\"@context\"", "\"@id\"", "\"@graph\""].iter().any(|it| text.contains(it));
        Some(if is_linked { "JSON-LD" } else { "JSON" })
    } else if opens(&["graph[", "Creator\"", "Version"])
        && ["graph[", "node["].iter().all(|it| packed.contains(it))
        && !line.contains('=')
    {
        Some("GML")
    } else if opens(&["*", "%"]) && text.lines().take(64).any(counts_vertices) {
        Some("Pajek")
    } else {
        let marks = [("nodedef>", "GDF"), ("(tlp\"", "Tulip"), ("LEDA.GRAPH", "LEDA")];
        marks.into_iter().find(|(mark, _)| opens(&[mark])).map(|(_, name)| name)
    }
}

/// Whether `text` opens with a tag, and not with an IRI or a vertex such as `<html>`.
fn opens_xml(text: &str) -> bool {
    let tag = text.strip_prefix('<').and_then(|rest| rest.split('>').next()).unwrap_or_default();
    let mut words = tag.split_whitespace();
    let name = words.next().unwrap_or_default();
    let is_closed = || {
        tag.contains('=')
            || text.contains(&format!("\n</{name}>"))
            || text.trim_end().ends_with(&format!("></{name}>"))
    };
    name == "graphml"
        || words.any(|word| word.starts_with("xmlns"))
        || other_xml(name).is_some() && is_closed()
}

/// Whether `text` opens as TriG does, which the Turtle reader then names. DOT would take the IRIs
/// of `GRAPH <x:g> { … }` for its HTML strings.
fn opens_named_graph(text: &str) -> bool {
    let keyword = text.get(..5).filter(|it| it.eq_ignore_ascii_case("graph")).unwrap_or_default();
    let named =
        text[keyword.len()..].trim_start().strip_prefix('<').and_then(|it| it.split_once('>'));
    named.is_some_and(|(iri, rest)| {
        let body = rest.trim_start().strip_prefix('{');
        iri.contains(':')
            && body.is_some_and(|it| it.trim_start().starts_with(['<', '_', '[', '#', '}']))
    })
}

fn by_content(text: &str, line: &str) -> Option<GraphFormat> {
    let opens = |prefix: &str| {
        text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    };
    let words: Vec<&str> = line.split_whitespace().take(4).collect();
    let term =
        |word: &str| word.starts_with("_:") || (word.starts_with('<') && word.ends_with('>'));
    let iri = |word: &str| word.starts_with('<');
    if opens("%%MatrixMarket") {
        Some(GraphFormat::PerLabel)
    } else if ["<?xml", "<!--", "<!DOCTYPE", "<rdf:RDF"].into_iter().any(opens) || opens_xml(text) {
        // The root element, which may be far in, then tells which XML it is.
        Some(GraphFormat::RdfXml)
    } else if opens_named_graph(text) {
        Some(GraphFormat::Turtle)
    } else if dot::recognises(text) {
        Some(GraphFormat::Dot)
    } else {
        let ends_triple = line.ends_with('.') || line.contains(" . #");
        match words[..] {
            ["@prefix" | "@base", ..] => Some(GraphFormat::Turtle),
            [_, name, at, ..] if opens("prefix") && name.ends_with(':') && iri(at) => {
                Some(GraphFormat::Turtle)
            }
            [_, at] if opens("base") && iri(at) => Some(GraphFormat::Turtle),
            [subject] if term(subject) => Some(GraphFormat::Turtle),
            [subject, predicate, ..] if term(subject) && iri(predicate) && ends_triple => {
                Some(GraphFormat::NTriples)
            }
            [subject, predicate, ..] if term(subject) && (iri(predicate) || predicate == "a") => {
                (ends_triple || line.ends_with([';', ',', '[', '('])).then_some(GraphFormat::Turtle)
            }
            _ => None,
        }
    }
}
