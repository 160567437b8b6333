//! Which format a graph file is in. Its content decides before its name does.

use super::{GraphFormat, dot};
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
    if matches!(line, "{" | "[") || ["{\"", "[{", "[[", "[\""].iter().any(|it| line.starts_with(it))
    {
        let error = source.error("the file looks like JSON, which is not a graph format");
        return Err(error.with_help("if it is an edge list, pass --graph-format edge-list"));
    }
    Ok(match source.extension().as_deref() {
        Some("dot" | "gv") => GraphFormat::Dot,
        Some("ttl") => GraphFormat::Turtle,
        Some("nt") => GraphFormat::NTriples,
        _ => GraphFormat::EdgeList,
    })
}

fn by_content(text: &str, line: &str) -> Option<GraphFormat> {
    let opens = |prefix: &str| {
        text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    };
    let tag = text.strip_prefix('<').and_then(|rest| rest.split('>').next()).unwrap_or_default();
    let words: Vec<&str> = line.split_whitespace().take(4).collect();
    let term =
        |word: &str| word.starts_with("_:") || (word.starts_with('<') && word.ends_with('>'));
    let iri = |word: &str| word.starts_with('<');
    if opens("%%MatrixMarket") {
        Some(GraphFormat::PerLabel)
    } else if ["<?xml", "<!--", "<!DOCTYPE", "<rdf:RDF"].into_iter().any(opens)
        || tag.split_whitespace().skip(1).any(|attribute| attribute.starts_with("xmlns"))
    {
        Some(GraphFormat::RdfXml)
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
