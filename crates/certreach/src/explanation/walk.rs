//! The walk behind a "yes", nested as a person would bracket it, and never expanded whole.

use std::collections::HashMap;
use std::fmt::Display;
use std::ops::Range;

use certreach_model::joint::JointWalk;
use certreach_model::{
    Certificate, Index, Instance, Label, Lists, Names, Production, Query, Symbol, SymbolKind,
    TerminalEdge, Vertex, WalkScheme,
};

use super::length::Length;
use super::picture::{Arrow, Kind, Picture};
use super::words::{edge_label, index_name, spell};

/// The walk behind a "yes". It may be exponentially long, so it is held folded.
///
/// ```
/// # let mut graph = certreach::Graph::default();
/// graph.add_edge("ann", "mum", "parent", None);
/// graph.add_edge("bob", "mum", "parent", None);
/// let problem = certreach::Problem::new(graph, "S -> parent S? ^parent")?;
/// let answer = problem.reach("ann", "bob")?;
///
/// let walk = problem.explain(&answer.certificate)?.into_walk().unwrap();
/// assert_eq!(walk.length().to_string(), "2");
/// let graph = problem.instance().graph();
/// let edges = walk.edges().map(|(_, target, label)| (label, graph.name(target)));
/// assert_eq!(Vec::from_iter(edges), [("parent", "mum"), ("^parent", "bob")]);
/// # Ok::<(), certreach::Error>(())
/// ```
pub struct Walk {
    pub(super) labels: Names,
    /// The productions that one answer needs, children first, without those that add nothing.
    ///
    /// Only the root may be empty. A step with a single part has an edge or a helper there, and a
    /// helper has at least two parts or an edge, so unfolding soon yields more than it takes.
    pub(super) steps: Vec<Step>,
    pub(super) parts: Lists<Part>,
    pub(super) root: usize,
}

pub struct Step {
    /// A position in [`Walk::labels`].
    pub label: u32,
    pub source: Vertex,
    pub target: Vertex,
    pub length: Length,
    pub is_edge: bool,
    symbol: Symbol,
}

#[derive(Clone, Copy)]
pub struct Part {
    pub step: usize,
    /// Whether its own parts are listed in its place, as for either `S` in `S -> S S`. Otherwise
    /// they are nested under it, as for the `S` in `S -> call_i S ret_i`.
    pub inline: bool,
}

/// A line of an outline: an edge, the heading of the lines below it, or a folded stretch.
pub struct Line {
    pub step: usize,
    pub depth: usize,
    pub folded: bool,
}

impl Walk {
    /// `leaves` has the label behind each edge of the certificate's own scheme.
    pub(super) fn new(
        instance: &Instance,
        certificate: &Certificate,
        leaves: &HashMap<TerminalEdge, Label>,
        query: Query,
    ) -> Self {
        const VERIFIED: &str = "the certificate is verified";
        let (graph, grammar) = (instance.graph(), instance.grammar());
        let named = |own: Vertex| graph.vertex(certificate.vertices.name(own.0)).expect(VERIFIED);
        let symbol = |own: Symbol| grammar.find(certificate.symbols.name(own.0)).expect(VERIFIED);
        let is_helper = |symbol| grammar.symbol(symbol).kind == SymbolKind::Helper;
        // A walk under several grammars is shown as the first derives it, from position to position.
        let at = |walk: &JointWalk, taken: usize| {
            named(taken.checked_sub(1).map_or(walk.source, |last| walk.steps[last].to))
        };
        let joins = |walk: &&JointWalk| {
            (at(walk, 0), at(walk, walk.steps.len())) == (query.source, query.target)
        };
        let joint = certificate.scheme.joint.iter().find(joins);
        let vertex =
            |own: Vertex| joint.map_or_else(|| named(own), |walk| at(walk, own.position()));
        let own = |end| Vertex(certificate.vertices.find(graph.name(end)).expect(VERIFIED));
        let (scheme, ends) = match joint {
            Some(walk) => (&walk.schemes[0], [0, walk.steps.len()].map(Vertex::at)),
            None => (&certificate.scheme, [query.source, query.target].map(own)),
        };
        let proves = |it: &Production| {
            [it.source, it.target] == ends && symbol(it.symbol) == grammar.start()
        };
        let root = scheme.productions().iter().position(proves).expect(VERIFIED);
        let label_of = |production: Production, edge: TerminalEdge| {
            let Some(step) = joint.map(|walk| walk.steps[production.source.position()]) else {
                return leaves[&edge];
            };
            let column = index_name(&certificate.indexes, step.column);
            graph.find_label(certificate.symbols.name(step.label.0), column).expect(VERIFIED)
        };

        let (labels, steps, parts) = Default::default();
        let mut walk = Self { labels, steps, parts, root: 0 };
        // The step that stands for each production, unless it is empty or not needed.
        let mut standing: Vec<Option<usize>> = vec![None; root + 1];
        let needed = needed_by(scheme, root);
        for (position, (production, own_parts)) in scheme.iter().enumerate() {
            if needed.get(position) != Some(&true) {
                continue;
            }
            let symbol = symbol(production.symbol);
            let is_edge = grammar.symbol(symbol).is_terminal();
            let mut length = Length::of(is_edge.into());
            let mut parts = Vec::new();
            for (place, part) in own_parts.iter().enumerate() {
                let Some(step) = standing[part.position()] else { continue };
                let part = &walk.steps[step];
                let at_an_end = place == 0 || place + 1 == own_parts.len();
                let adds_little = part.symbol == symbol || part.length.small() == Some(1);
                length += &part.length;
                parts.push(Part {
                    step,
                    inline: is_helper(part.symbol) || at_an_end && adds_little,
                });
            }
            let names_it =
                |only: &Step| only.is_edge || is_helper(only.symbol) && !is_helper(symbol);
            standing[position] = match parts[..] {
                [] if position != root && !is_edge => None,
                [only] if position != root && !names_it(&walk.steps[only.step]) => Some(only.step),
                _ => {
                    let index = index_name(&certificate.indexes, production.index);
                    let (source, target) = (vertex(production.source), vertex(production.target));
                    let label = walk.labels.intern(&if is_edge {
                        let index = index.and_then(|name| instance.indexes().find(name)).map(Index);
                        let edge = TerminalEdge { terminal: symbol, index, source, target };
                        edge_label(instance, edge, label_of(production, edge))
                    } else {
                        spell(instance, symbol, index)
                    });
                    walk.steps.push(Step { label, source, target, length, is_edge, symbol });
                    walk.parts.push(parts);
                    Some(walk.steps.len() - 1)
                }
            };
        }
        walk.root = walk.steps.len() - 1;
        walk
    }

    /// The number of edges: in digits up to 2¹⁰²⁴, and beyond that as `about 2^1234.5`.
    pub fn length(&self) -> impl Display {
        &self.steps[self.root].length
    }

    /// The source, target and label of each edge, made as they are asked for. An edge that is
    /// walked backwards has its ends exchanged, and `^` before its label.
    pub fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex, &str)> {
        let mut pending = vec![self.root];
        let steps = std::iter::from_fn(move || {
            let step = pending.pop()?;
            pending.extend(self.parts.get(step).iter().rev().map(|part| part.step));
            Some(&self.steps[step])
        });
        let edges = steps.filter(|step| step.is_edge);
        edges.map(|step| (step.source, step.target, self.labels.name(step.label)))
    }

    /// The walk in at most `most` lines. Steps unfold outermost first, for as long as they fit.
    pub(super) fn outline(&self, most: usize) -> Vec<Line> {
        let mut nodes: Vec<(Part, Option<Range<usize>>)> =
            vec![(Part { step: self.root, inline: false }, None)];
        let (mut next, mut lines) = (0, 1);
        while let Some(&(Part { step, inline }, _)) = nodes.get(next) {
            let parts = self.parts.get(step);
            if !parts.is_empty() && lines + parts.len() - usize::from(inline) <= most {
                lines += parts.len() - usize::from(inline);
                nodes[next].1 = Some(nodes.len()..nodes.len() + parts.len());
                nodes.extend(parts.iter().map(|&part| (part, None)));
            }
            next += 1;
        }
        let mut outline = Vec::new();
        let mut pending = vec![(0, 0)];
        while let Some((node, mut depth)) = pending.pop() {
            let (Part { step, inline }, children) = nodes[node].clone();
            if !inline || children.is_none() {
                let folded = children.is_none() && !self.parts.get(step).is_empty();
                outline.push(Line { step, depth, folded });
                depth += 1;
            }
            pending.extend(children.into_iter().flatten().rev().map(|child| (child, depth)));
        }
        outline
    }

    /// The walk's distinct edges in order of first use; if too many, the first and the last.
    pub(super) fn picture(&self, query: Query, most: usize) -> Picture {
        let mut seen_steps = vec![false; self.steps.len()];
        let mut seen_edges = std::collections::HashSet::new();
        let (mut edges, mut pending) = (Vec::new(), vec![self.root]);
        while let Some(position) = pending.pop() {
            if !std::mem::replace(&mut seen_steps[position], true) {
                let step = &self.steps[position];
                if step.is_edge && seen_edges.insert((step.source, step.target, step.label)) {
                    edges.push(step);
                }
                pending.extend(self.parts.get(position).iter().rev().map(|part| part.step));
            }
        }
        let omitted = edges.len().saturating_sub(most);
        if omitted > 0 {
            edges.drain(most / 2..most / 2 + omitted);
        }
        let arrow = |step: &Step| Arrow {
            source: step.source,
            target: step.target,
            label: self.labels.name(step.label).to_owned(),
            kind: Kind::Open,
        };
        Picture::new(&query.into(), edges.into_iter().map(arrow).collect(), omitted, |_| false)
    }
}

/// For each production up to `root`, whether `root` depends on it.
fn needed_by(scheme: &WalkScheme, root: usize) -> Vec<bool> {
    let mut needed = vec![false; root + 1];
    needed[root] = true;
    for position in (0..=root).rev() {
        if needed[position] {
            let parts = scheme.parts(certreach_model::ProductionId::at(position));
            parts.iter().for_each(|part| needed[part.position()] = true);
        }
    }
    needed
}
