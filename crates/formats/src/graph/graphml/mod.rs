//! GraphML: its nodes and edges, and what each edge's attributes say.

mod attributes;

use std::borrow::Cow;

use certreach_model::{Edge, Graph, Vertex};
use quick_xml::escape::unescape;

use super::document::UNLABELLED;
use super::xml::{Element, Item, Xml, local};
use super::{GraphFile, add_label, check_size};
use crate::account::undecided;
use crate::limits::{EDGES, NESTING};
use crate::{Columns, Diagnostic, excerpt};
use attributes::Attributes;

pub(super) fn read<'a>(
    xml: Xml<'a>,
    root: &Element<'a>,
    columns: Option<&Columns>,
    file: &mut GraphFile,
) -> Result<(), Diagnostic> {
    if local(root.name) != "graphml" {
        return Err(
            xml.error(&format!("the root element is {}, not `graphml`", excerpt(root.name)))
        );
    }
    let (edges, attributes, has_graph) = Default::default();
    let mut parser = Parser { xml, graph: &mut file.graph, edges, attributes, has_graph };
    parser.children("graphml", None, 0)?;
    parser.xml.child()?;
    let Parser { xml: Xml { document, mut skipped, .. }, edges, attributes, .. } = parser;
    let locate = |diagnostic, edge: usize| {
        document.locate(diagnostic, edges.get(edge).map_or(0, |it| it.offset))
    };
    let [labels, indexes] = attributes.choose(edges.len(), columns, &locate, &mut skipped, file)?;
    for ((edge, label), index) in edges.iter().zip(labels).zip(indexes) {
        let Some(label) = label else {
            skipped.add(UNLABELLED, edge.offset, 1);
            continue;
        };
        let ([source, target], label) = (edge.ends, add_label(&mut file.graph, label, index));
        file.graph.push_edge(Edge { source, target, label });
        if !edge.is_directed {
            file.graph.push_edge(Edge { source: target, target: source, label });
        }
        check_size(&file.graph).map_err(|message| document.error(&message, edge.offset))?;
    }
    document.report(skipped, "give each a label, or give the label's `<key>` a `<default>`");
    if let Some(first) = edges.iter().position(|edge| !edge.is_directed) {
        let warning = Diagnostic::warning("undirected edges count both ways, from this one on");
        document.source.warn(locate(warning, first));
    }
    Ok(())
}

struct DrawnEdge {
    ends: [Vertex; 2],
    is_directed: bool,
    offset: usize,
}

struct Parser<'a, 'b> {
    xml: Xml<'a>,
    graph: &'b mut Graph,
    edges: Vec<DrawnEdge>,
    attributes: Attributes,
    has_graph: bool,
}

impl Parser<'_, '_> {
    /// Reads to the end of the element `parent`. Edges are `directed` unless they say otherwise.
    fn children(
        &mut self,
        parent: &str,
        directed: Option<bool>,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        if depth > 2 * NESTING {
            return Err(self
                .xml
                .error(&format!("graphs nest deeper than the limit of {NESTING} levels")));
        }
        // If `parent` is an edge, it is the last one so far.
        let edge = self.edges.len().saturating_sub(1);
        while let Some(element) = self.xml.child()? {
            let offset = self.xml.offset;
            match (parent, local(element.name)) {
                ("graphml" | "graph", "key") => self.key(&element)?,
                ("graphml", "graph") if std::mem::replace(&mut self.has_graph, true) => {
                    return Err(self
                        .xml
                        .error("the file has a second graph")
                        .with_help("give each a file of its own"));
                }
                ("graphml" | "node" | "edge", "graph") => {
                    let directed = self
                        .choice(&element, "edgedefault", ["directed", "undirected"])?
                        .or(directed);
                    self.children("graph", directed, depth + 1)?;
                }
                ("graph", "node") => {
                    self.vertex(&element, "id")?;
                    self.children("node", directed, depth + 1)?;
                }
                ("graph", "edge") => {
                    self.edge(&element, directed)?;
                    self.children("edge", directed, depth + 1)?;
                }
                ("edge", "data") => {
                    let key = self.required(&element, "key")?;
                    let (column, text) = (self.attributes.keyed(&key), self.content(Some(edge))?);
                    self.attributes.add(edge, column, &text, offset);
                }
                (_, "hyperedge") => {
                    return Err(self
                        .xml
                        .error("a hyperedge is not read")
                        .with_help("write it as edges with two ends"));
                }
                (_, "locator") => {
                    return Err(self
                        .xml
                        .error("a locator names another file, and those are never read"));
                }
                (_, "data" | "desc" | "port") => {
                    self.content(None)?;
                    self.xml.skipped.add("note on a node or graph", offset, 1);
                }
                _ => {
                    let message =
                        format!("GraphML has no {} within `{parent}`", excerpt(element.name));
                    return Err(self
                        .xml
                        .error(&message)
                        .with_help("remove it, or put it inside `<data>`"));
                }
            }
        }
        Ok(())
    }

    fn key(&mut self, element: &Element) -> Result<(), Diagnostic> {
        let (id, name) = (self.required(element, "id")?, self.optional(element, "attr.name")?);
        let mut default = String::new();
        while let Some(child) = self.xml.child()? {
            let text = self.content(None)?;
            if local(child.name) == "default" {
                default = text;
            }
        }
        let is_for_edges = matches!(element.attribute("for"), None | Some("edge" | "all"));
        if is_for_edges
            && !self.attributes.declare(&id, name.as_deref().unwrap_or(&id), default.trim())
        {
            return Err(self
                .xml
                .error(&format!("the key {} is declared in two ways", excerpt(&id))));
        }
        Ok(())
    }

    fn edge(&mut self, element: &Element, default: Option<bool>) -> Result<(), Diagnostic> {
        let ends = [self.vertex(element, "source")?, self.vertex(element, "target")?];
        // Gephi marks the edges of a mixed graph with `type`.
        let typed = self.choice(element, "type", ["directed", "undirected"]).ok().flatten();
        let own = self.choice(element, "directed", ["true", "false"])?.or(typed);
        let is_directed = own.or(default).ok_or_else(|| {
            let directed = ("directed", "write `<graph edgedefault=\"directed\">`");
            let error =
                undecided("the edge", [directed, ("undirected", "write `undirected` there")]);
            self.xml.document.locate(error, self.xml.offset)
        })?;
        for &(key, _) in &element.attributes {
            let is_own =
                matches!(key, "source" | "target" | "directed" | "sourceport" | "targetport");
            if !(is_own || key.starts_with("xml") || key == "type" && typed.is_some()) {
                let text = self.optional(element, key)?.unwrap_or_default();
                let column = self.attributes.column(key);
                self.attributes.add(self.edges.len(), column, &text, self.xml.offset);
            }
        }
        self.edges.push(DrawnEdge { ends, is_directed, offset: self.xml.offset });
        if self.edges.len() > EDGES {
            return Err(self
                .xml
                .error(&format!("the graph has more than the limit of {EDGES} edges")));
        }
        Ok(())
    }

    /// The open element's own text. Within an `edge`, the labels that yEd draws are attributes.
    fn content(&mut self, edge: Option<usize>) -> Result<String, Diagnostic> {
        let mut open = vec![(false, String::new())];
        loop {
            let drawn = match self.xml.next()? {
                Some(Item::Open(element)) => {
                    let is_label =
                        matches!(local(element.name), "EdgeLabel" | "Label" | "Label.Text");
                    open.push((is_label, String::new()));
                    self.optional(&element, "Text")?.filter(|_| is_label).map(Cow::into_owned)
                }
                Some(Item::Text(text)) => {
                    let last = open.len() - 1;
                    open[last].1 += &self.unescaped(&text)?;
                    None
                }
                _ => match open.pop().unwrap_or_default() {
                    (_, text) if open.is_empty() => return Ok(text),
                    (is_label, text) => is_label.then_some(text),
                },
            };
            if let Some((edge, text)) = edge.zip(drawn) {
                let column = self.attributes.column("EdgeLabel");
                self.attributes.add(edge, column, &text, self.xml.offset);
            }
        }
    }

    fn vertex(&mut self, element: &Element, key: &str) -> Result<Vertex, Diagnostic> {
        let name = self.required(element, key)?;
        if name.contains(['\n', '\r']) {
            return Err(self.xml.error("a vertex's name must be one line of text"));
        }
        let vertex = self.graph.add_vertex(&name);
        check_size(self.graph).map(|()| vertex).map_err(|message| self.xml.error(&message))
    }

    /// Whether the attribute `key` says `yes`, if it is there. XML Schema also has `1` and `0`.
    fn choice(
        &self,
        element: &Element,
        key: &str,
        [yes, no]: [&str; 2],
    ) -> Result<Option<bool>, Diagnostic> {
        match element.attribute(key).map(str::trim) {
            None => Ok(None),
            Some(it) if it.eq_ignore_ascii_case(yes) || (it, yes) == ("1", "true") => {
                Ok(Some(true))
            }
            Some(it) if it.eq_ignore_ascii_case(no) || (it, no) == ("0", "false") => {
                Ok(Some(false))
            }
            Some(it) => Err(self
                .xml
                .error(&format!("`{key}` must be `{yes}` or `{no}`, not {}", excerpt(it)))),
        }
    }

    fn required<'e>(&self, element: &'e Element, key: &str) -> Result<Cow<'e, str>, Diagnostic> {
        let missing = || self.xml.error(&format!("the {} has no `{key}`", local(element.name)));
        self.optional(element, key)?.filter(|text| !text.is_empty()).ok_or_else(missing)
    }

    fn optional<'e>(
        &self,
        element: &'e Element,
        key: &str,
    ) -> Result<Option<Cow<'e, str>>, Diagnostic> {
        element.attribute(key).map(|text| self.unescaped(text)).transpose()
    }

    fn unescaped<'e>(&self, text: &'e str) -> Result<Cow<'e, str>, Diagnostic> {
        unescape(text).map_err(|error| self.xml.error(&error.to_string()))
    }
}
