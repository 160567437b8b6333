//! From triples to edges.

use std::borrow::Cow;

use certreach_model::{Edge, Graph, Label, Names, Vertex};
use foldhash::{HashMap, HashSet};
use oxrdf::{Literal, NamedNode, Term, Triple};

use super::iris;
use crate::graph::check_size;
use crate::limits::{EDGES, FREELY_EXPANDED_BYTES, RDF_EXPANSION_RATIO};

/// A predicate of an RDF graph.
#[derive(Clone, Debug)]
pub(crate) struct Predicate {
    pub(crate) iri: String,
    /// Whether another predicate has its local name. Its edges are then labelled with its IRI.
    pub(crate) ambiguous: bool,
}

impl Predicate {
    pub(crate) fn local_name(&self) -> &str {
        self.iri.rsplit(['#', '/', ':']).next().filter(|name| !name.is_empty()).unwrap_or(&self.iri)
    }

    pub(crate) fn label(&self) -> &str {
        if self.ambiguous { &self.iri } else { self.local_name() }
    }
}

/// The triples so far. Labels are chosen at the end, when every predicate is known.
pub(super) struct Triples<'a> {
    graph: &'a mut Graph,
    predicates: Names,
    /// Each label is the number of a predicate.
    edges: Vec<Edge>,
    seen: HashSet<Edge>,
    /// The parsers give anonymous nodes random names. A certificate needs the same ones each time.
    anonymous: Names,
    pub(super) read_bytes: usize,
    spelt_bytes: usize,
}

impl<'a> Triples<'a> {
    pub(super) fn new(graph: &'a mut Graph) -> Self {
        let (predicates, edges, seen, anonymous) = Default::default();
        Self { graph, predicates, edges, seen, anonymous, read_bytes: 0, spelt_bytes: 0 }
    }

    /// Returns whether the triple is new.
    pub(super) fn add(&mut self, triple: Triple) -> Result<bool, String> {
        let source = self.vertex(triple.subject.into())?;
        let target = self.vertex(triple.object)?;
        let predicate = iris::name(triple.predicate.as_str())?;
        self.spelt_bytes += predicate.len();
        let edge = Edge { source, target, label: Label(self.predicates.intern(&predicate)) };
        let is_new = self.seen.insert(edge);
        self.edges.extend(is_new.then_some(edge));
        check_expansion(self.spelt_bytes, self.read_bytes)?;
        if self.edges.len() > EDGES {
            return Err(format!("the graph has more than the limit of {EDGES} edges"));
        }
        check_size(self.graph).map(|()| is_new)
    }

    fn vertex(&mut self, term: Term) -> Result<Vertex, String> {
        let random = |id: &str| id.len() >= 20 && id.bytes().all(|byte| byte.is_ascii_hexdigit());
        let name: Cow<str> = match &term {
            Term::NamedNode(node) => match iris::name(node.as_str())? {
                iri if iri.is_empty() || iri.starts_with("_:") => format!("<{iri}>").into(),
                iri => iri,
            },
            Term::BlankNode(node) if random(node.as_str()) => {
                format!("_:#{}", self.anonymous.intern(node.as_str()) + 1).into()
            }
            Term::Literal(literal) => {
                plain_literal(literal)?.as_ref().unwrap_or(literal).to_string().into()
            }
            other => other.to_string().into(),
        };
        self.spelt_bytes += name.len();
        Ok(self.graph.add_vertex(&name))
    }

    pub(super) fn finish(self) -> Vec<Predicate> {
        let unjudged = |iri: &str| Predicate { iri: iri.to_owned(), ambiguous: false };
        let mut predicates: Vec<Predicate> = self.predicates.iter().map(unjudged).collect();
        let mut uses: HashMap<String, usize> = HashMap::default();
        for predicate in &predicates {
            *uses.entry(predicate.local_name().to_owned()).or_default() += 1;
        }
        let mut labels = Vec::new();
        for predicate in &mut predicates {
            predicate.ambiguous = uses[predicate.local_name()] > 1;
            labels.push(self.graph.add_label(predicate.label(), None));
        }
        for edge in self.edges {
            self.graph.push_edge(Edge { label: labels[edge.label.position()], ..edge });
        }
        predicates
    }
}

/// The literal without an empty language or the base that stands in for none, if it has either.
fn plain_literal(literal: &Literal) -> Result<Option<Literal>, String> {
    Ok(match iris::name(literal.datatype().as_str())? {
        _ if literal.language() == Some("") => Some(Literal::new_simple_literal(literal.value())),
        Cow::Owned(name) => {
            Some(Literal::new_typed_literal(literal.value(), NamedNode::new_unchecked(name)))
        }
        Cow::Borrowed(_) => None,
    })
}

pub(super) fn check_expansion(spelt_bytes: usize, read_bytes: usize) -> Result<(), String> {
    if spelt_bytes <= read_bytes.saturating_mul(RDF_EXPANSION_RATIO).max(FREELY_EXPANDED_BYTES) {
        return Ok(());
    }
    Err(format!(
        "written out, the triples pass the limit of {RDF_EXPANSION_RATIO} times the file's size"
    ))
}
