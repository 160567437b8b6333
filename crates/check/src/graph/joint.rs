//! One walk under several grammars. Each derives it by an ordinary scheme, on the walk as a graph.

use certreach_model::{Budget, Edge, Query, TerminalEdge, Vertex, narrow};
use foldhash::HashSet;

use super::dictionary::{Dictionary, StandIn};
use super::walk::Walks;
use crate::naming::Naming;
use crate::verdict::{Failure, Rejection};

/// Checks J1 and J2, and gives the ends of the walks.
pub(super) fn check_joint_walks(
    names: &Dictionary,
    budget: &Budget,
) -> Result<HashSet<Query>, Failure> {
    let (graph, certificate) = (names.instance.graph(), names.certificate);
    let edges = std::cell::LazyCell::new(|| HashSet::from_iter(graph.edges().iter().copied()));
    let mut joined = HashSet::default();
    for walk in &certificate.scheme.joint {
        // J1: each step is an edge of the graph, from where the last one ended.
        let source = names.vertices.require(walk.source.0)?;
        let (mut at, mut labels) = (source, Vec::new());
        for (number, step) in (0..).zip(&walk.steps) {
            names.symbols.find(step.label.0)?;
            step.column.map(|it| names.indexes.find(it.0)).transpose()?;
            let column = step.column.map(|it| certificate.indexes.name(it.0));
            let label = graph.find_label(certificate.symbols.name(step.label.0), column);
            let to = names.vertices.require(step.to.0)?;
            let (source, target) = if step.reversed { (to, at) } else { (at, to) };
            let label = label.filter(|&label| edges.contains(&Edge { source, target, label }));
            labels.push((label.ok_or(Rejection::NoSuchStep { step: number })?, step.reversed));
            at = to;
        }

        // J2: each grammar has a scheme from the first position to the last. A step leads from its
        // position to the next, by each terminal that walks its label in its direction.
        let (needed, given) = (walk.schemes.len(), names.others.len() + 1);
        if needed != given {
            return Err(Rejection::Grammars { needed, given }.into());
        }
        for (grammar, scheme) in (0..).zip(&walk.schemes) {
            let (mut line, mut edges) = (names.under(grammar)?, Vec::new());
            for (at, &(label, reversed)) in (0..).zip(&labels) {
                let readings =
                    line.instance.readings(label).iter().filter(|it| it.reversed == reversed);
                let (source, target) = (Vertex(at), Vertex(at + 1));
                edges.extend(readings.map(|it| TerminalEdge {
                    terminal: it.terminal,
                    index: it.index,
                    source,
                    target,
                }));
            }
            let last = narrow(labels.len());
            line.vertices =
                Naming::unnamed("position", (0..=last).map(|it| Some(Vertex(it))).collect());
            let name = |_: &_, it: Vertex| format!("position {}", it.0);
            line.stand_in = Some(StandIn { vertices: labels.len() + 1, edges, name });
            Walks::check(&line, scheme, budget)?
                .require(Query { source: Vertex(0), target: Vertex(last) })?;
        }
        joined.insert(Query { source, target: at });
    }
    Ok(joined)
}
