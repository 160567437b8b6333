//! Graphviz's DOT language, and its edge statements alone as Dyck tools write them.
//!
//! Where this differs from Graphviz:
//!
//! - A `strict` graph that gives an edge a second label is an error, and two edges with the same ends
//!   and `key` both count. Graphviz would keep the last label.
//! - `0x7f` unquoted is one name, and not two.
//! - A node whose name is empty or spans lines is no vertex, and an error at a labelled edge.
//! - A space beyond ASCII between two tokens of a line is an error.

mod plain;
mod tokens;

use std::borrow::Cow;

use certreach_model::{Edge, Graph, Label, Vertex};
use foldhash::HashMap;

use super::document::{Document, UNLABELLED};
use super::{GraphFile, add_label, check_size};
use crate::account::undecided;
use crate::limits::{EDGES, NESTING};
use crate::{Diagnostic, TextReader, excerpt};
use plain::plain_edge;
use tokens::Token::{End, Fixed, Id};
use tokens::{Fault, Token, Tokens};

/// Whether `text` opens as DOT does. An edge list may have a vertex `graph` or `p->next`.
pub(super) fn recognises(text: &str) -> bool {
    let mut tokens = Tokens::new(text);
    let first: Vec<Token> = (0..6).map_while(|_| Some(tokens.next().ok()?.0)).collect();
    matches!(
        first.strip_prefix(&[Fixed("strict")]).unwrap_or(&first),
        [Fixed("graph" | "digraph"), Fixed("{"), ..]
            | [Fixed("graph" | "digraph"), Id(_), Fixed("{"), ..]
            | [Id(_), Fixed("->"), Id(_), Fixed("["), Id(_), Fixed("=")]
    ) || matches!(text.lines().next().unwrap_or("").split_whitespace().nth(1), Some("->"))
}

pub(super) fn read(reader: TextReader, file: &mut GraphFile) -> Result<(), Diagnostic> {
    let document = Document::read(reader)?;
    let mut parser = Parser {
        tokens: Tokens::new(&document.text),
        token: End,
        offset: 0,
        graph: &mut file.graph,
        label_offsets: Vec::new(),
        kind: Kind::Bare,
        strict_edges: None,
        scopes: vec![Scope::default()],
        members: 0,
    };
    let outcome = parser.file();
    if let Some(offset) = parser.tokens.odd_blank {
        let readings = [
            ("a blank", "type a plain space"),
            ("part of a name", "put the name in double quotes"),
        ];
        return Err(document.locate(undecided("a space that is not ASCII", readings), offset));
    }
    outcome.map_err(|(message, offset)| document.error(&message, offset))?;
    let mut skipped = parser.tokens.skipped;
    for offset in parser.strict_edges.into_iter().flatten().filter_map(|(_, label)| label.err()) {
        skipped.add(UNLABELLED, offset, 1);
    }
    let help = "write `[label=\"a\"]` after an edge, or `edge [label=\"a\"]` above it";
    let needs_labels = parser.graph.edges().is_empty() || parser.kind == Kind::Bare;
    if let Some(offset) = skipped.first(UNLABELLED).filter(|_| needs_labels) {
        return Err(document.error("the edge has no label", offset).with_help(help));
    }
    document.report(skipped, help);
    file.label_lines = document.lines_of(&parser.label_offsets);
    if parser.kind == Kind::Undirected {
        let message = "the graph is undirected, so each edge counts both ways";
        document.source.warn(Diagnostic::warning(message));
    }
    Ok(())
}

/// Every node whose name is empty or spans lines, such as the tail of an automaton's start arrow.
const DECORATION: Vertex = Vertex(u32::MAX);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Directed,
    Undirected,
    /// Statements with no `digraph { }` round them.
    Bare,
}

/// The graph itself, which is scope 0, or a subgraph. A named subgraph can be opened again.
#[derive(Default)]
struct Scope<'a> {
    parent: usize,
    depth: usize,
    /// What `edge [label=…]` has set here, and its id once an edge has used it.
    label: Option<(Cow<'a, str>, Option<Label>)>,
    vertices: Vec<Vertex>,
    children: HashMap<Cow<'a, str>, usize>,
}

type Ends = (Vertex, Vertex);

struct Parser<'a> {
    tokens: Tokens<'a>,
    token: Token<'a>,
    offset: usize,
    graph: &'a mut Graph,
    /// Where the first edge of each label starts.
    label_offsets: Vec<usize>,
    kind: Kind,
    /// In a strict graph, the label of each pair of ends so far, or else the offset of its edge.
    strict_edges: Option<HashMap<Ends, Result<Label, usize>>>,
    scopes: Vec<Scope<'a>>,
    /// How many vertices have been copied from subgraphs to the ends of edges.
    members: usize,
}

fn label_of(graph: &mut Graph, text: &str) -> Option<Label> {
    (!text.is_empty()).then(|| add_label(graph, text, None))
}

/// One side of an edge operator.
enum Operand {
    Vertices(Vec<Vertex>),
    Subgraph(usize),
}

impl<'a> Parser<'a> {
    fn file(&mut self) -> Result<(), Fault> {
        self.advance()?;
        let strict = self.take("strict")?;
        self.strict_edges = strict.then(HashMap::default);
        if self.take("digraph")? {
            self.kind = Kind::Directed;
        } else if self.take("graph")? {
            self.kind = Kind::Undirected;
        } else if strict {
            return Err(self.expected("`digraph`"));
        }
        if self.kind == Kind::Bare {
            self.statements(0)?;
        } else {
            self.optional_id()?;
            self.block(0)?;
            self.take(";")?;
        }
        if self.token == End { Ok(()) } else { Err(self.expected("the end of the file")) }
    }

    fn block(&mut self, scope: usize) -> Result<(), Fault> {
        self.expect("{")?;
        self.statements(scope)?;
        self.expect("}")
    }

    fn statements(&mut self, scope: usize) -> Result<(), Fault> {
        let quick = scope == 0 && self.kind != Kind::Undirected && self.strict_edges.is_none();
        while !matches!(self.token, End | Fixed("}")) {
            if quick && self.plain_edges()? {
                continue;
            } else if self.take("edge")? {
                if let Some(label) = self.attributes(true)? {
                    self.scopes[scope].label = Some((label, None));
                }
            } else if self.take("node")? || self.take("graph")? {
                self.attributes(false)?;
            } else if !self.take(";")? {
                self.statement(scope)?;
            }
        }
        Ok(())
    }

    /// Adds the plain edges that start at the current token, and tells whether there was one.
    fn plain_edges(&mut self) -> Result<bool, Fault> {
        let (text, mut start) = (self.tokens.text, self.offset);
        while let Some(([source, target, label], rest)) = plain_edge(&text[start..]) {
            let (source, target) = (self.graph.add_vertex(source), self.graph.add_vertex(target));
            let label = add_label(self.graph, label, None);
            self.label_offsets.resize(self.graph.labels().len(), start);
            self.graph.push_edge(Edge { source, target, label });
            check_size(self.graph).map_err(|message| (message, start))?;
            start = text.len() - rest.len();
        }
        if start == self.offset {
            return Ok(false);
        }
        self.tokens.offset = start;
        self.advance().map(|_| true)
    }

    /// `a = b`, a vertex, a subgraph, or a chain of edges.
    fn statement(&mut self, scope: usize) -> Result<(), Fault> {
        let start = self.offset;
        let name = self.optional_id()?;
        if name.is_some() && self.take("=")? {
            self.tokens.skipped.add("drawing attribute", start, 1);
            return self.id("a value").map(drop);
        }
        let mut chain = vec![self.operand(name, start, scope)?];
        let (operator, other) =
            if self.kind == Kind::Undirected { ("--", "->") } else { ("->", "--") };
        while self.take(operator)? {
            let start = self.offset;
            let name = self.optional_id()?;
            chain.push(self.operand(name, start, scope)?);
        }
        let lone_word = self.kind == Kind::Bare && chain.len() == 1 && self.token != Fixed("[");
        if self.token == Fixed(other) || (lone_word && self.token != Fixed(";")) {
            return Err(self.expected(&format!("`{operator}`")));
        }
        let own = self.attributes(chain.len() > 1)?;
        if chain.len() == 1 {
            return Ok(());
        }
        let label = match &own {
            Some(text) => label_of(self.graph, text),
            None => self.default_label(scope),
        };
        self.label_offsets.resize(self.graph.labels().len(), start);
        let mut sides = chain.into_iter();
        let mut sources = sides.next().map(|side| self.vertices(side)).unwrap_or_default();
        for side in sides {
            let targets = self.vertices(side);
            let count = sources.len().saturating_mul(targets.len()).max(self.members);
            if count > EDGES - self.graph.edges().len() {
                return Err((format!("the graph has more than the limit of {EDGES} edges"), start));
            }
            self.connect(&sources, &targets, label, own.is_some(), start)?;
            check_size(self.graph).map_err(|message| (message, start))?;
            sources = targets;
        }
        Ok(())
    }

    fn connect(
        &mut self,
        sources: &[Vertex],
        targets: &[Vertex],
        label: Option<Label>,
        own_label: bool,
        start: usize,
    ) -> Result<(), Fault> {
        if label.is_none() && self.strict_edges.is_none() {
            self.tokens.skipped.add(UNLABELLED, start, sources.len() * targets.len());
            return Ok(());
        }
        let undirected = self.kind == Kind::Undirected;
        for (&source, &target) in sources.iter().flat_map(|u| targets.iter().map(move |v| (u, v))) {
            if label.is_some() && (source == DECORATION || target == DECORATION) {
                return Err(("a vertex's name must be one line of text".to_owned(), start));
            }
            let ends =
                if undirected && target < source { (target, source) } else { (source, target) };
            if let Some(known) = &mut self.strict_edges {
                match known.get(&ends) {
                    // Graphviz would keep the last label alone, where a reader may expect both.
                    Some(&Ok(earlier)) if own_label && Some(earlier) != label => {
                        let message = "a `strict` graph repeats an edge with another label; \
                                       remove `strict` to keep both";
                        return Err((message.to_owned(), start));
                    }
                    Some(earlier) if earlier.is_ok() || !own_label => {
                        self.tokens.skipped.add("repeated edge", start, 1);
                        continue;
                    }
                    _ => known.insert(ends, label.ok_or(start)),
                };
            }
            let Some(label) = label else { continue };
            self.graph.push_edge(Edge { source, target, label });
            if undirected {
                self.graph.push_edge(Edge { source: target, target: source, label });
            }
        }
        Ok(())
    }

    fn default_label(&mut self, mut scope: usize) -> Option<Label> {
        while scope != 0 && self.scopes[scope].label.is_none() {
            scope = self.scopes[scope].parent;
        }
        let (text, id) = self.scopes[scope].label.as_mut()?;
        *id = id.or_else(|| label_of(self.graph, text));
        *id
    }

    fn vertices(&mut self, operand: Operand) -> Vec<Vertex> {
        match operand {
            Operand::Vertices(vertices) => vertices,
            Operand::Subgraph(scope) => {
                let vertices = &mut self.scopes[scope].vertices;
                vertices.sort();
                vertices.dedup();
                self.members += vertices.len();
                vertices.clone()
            }
        }
    }

    /// The vertices `name, b, c`, whose ports are dropped; or a subgraph, if there is no `name`.
    fn operand(
        &mut self,
        name: Option<Cow<'a, str>>,
        mut start: usize,
        scope: usize,
    ) -> Result<Operand, Fault> {
        let Some(mut name) = name else { return self.subgraph(scope).map(Operand::Subgraph) };
        let mut vertices = Vec::new();
        loop {
            if name.is_empty() || name.contains('\n') {
                self.tokens.skipped.add("node without a one-line name", start, 1);
                vertices.push(DECORATION);
            } else {
                vertices.push(self.graph.add_vertex(&name));
            }
            check_size(self.graph).map_err(|message| (message, start))?;
            while self.take(":")? {
                self.id("a port")?;
            }
            if !self.take(",")? {
                break;
            }
            start = self.offset;
            name = self.id("a vertex")?;
        }
        let mut scope = scope;
        while scope != 0 {
            self.scopes[scope].vertices.extend(&vertices);
            scope = self.scopes[scope].parent;
        }
        Ok(Operand::Vertices(vertices))
    }

    fn subgraph(&mut self, parent: usize) -> Result<usize, Fault> {
        let depth = self.scopes[parent].depth + 1;
        if depth > NESTING {
            let message = format!("subgraphs nest deeper than the limit of {NESTING} levels");
            return Err((message, self.offset));
        }
        let name = match self.token {
            Fixed("subgraph") => self.advance().and_then(|_| self.optional_id())?,
            Fixed("{") => None,
            _ => return Err(self.expected("a vertex")),
        };
        let new = self.scopes.len();
        let scope =
            name.map_or(new, |name| *self.scopes[parent].children.entry(name).or_insert(new));
        if scope == new {
            self.scopes.push(Scope { parent, depth, ..Scope::default() });
        }
        self.block(scope)?;
        Ok(scope)
    }

    /// Reads any number of `[a=b, c=d]`, and returns the last label among them if it is an edge's.
    fn attributes(&mut self, of_edge: bool) -> Result<Option<Cow<'a, str>>, Fault> {
        let mut label = None;
        while self.take("[")? {
            while !self.take("]")? {
                let start = self.offset;
                let key = self.id("an attribute or `]`")?;
                self.expect("=")?;
                let value = self.id("a value")?;
                if of_edge && key == "label" {
                    label = Some(value);
                } else {
                    self.tokens.skipped.add("drawing attribute", start, 1);
                }
                let _ = self.take(",")? || self.take(";")?;
            }
        }
        Ok(label)
    }

    fn advance(&mut self) -> Result<Token<'a>, Fault> {
        let (token, offset) = self.tokens.next()?;
        self.offset = offset;
        Ok(std::mem::replace(&mut self.token, token))
    }

    fn take(&mut self, fixed: &'static str) -> Result<bool, Fault> {
        if self.token == Fixed(fixed) { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn expect(&mut self, fixed: &'static str) -> Result<(), Fault> {
        if self.take(fixed)? { Ok(()) } else { Err(self.expected(&format!("`{fixed}`"))) }
    }

    fn optional_id(&mut self) -> Result<Option<Cow<'a, str>>, Fault> {
        let Id(text) = &mut self.token else { return Ok(None) };
        let text = std::mem::take(text);
        self.advance().map(|_| Some(text))
    }

    fn id(&mut self, what: &str) -> Result<Cow<'a, str>, Fault> {
        self.optional_id()?.ok_or_else(|| self.expected(what))
    }

    fn expected(&self, what: &str) -> Fault {
        let found = match &self.token {
            Id(text) => excerpt(text),
            Fixed(text) => excerpt(text),
            End => "the end of the file".to_owned(),
        };
        (format!("expected {what}, but found {found}"), self.offset)
    }
}
