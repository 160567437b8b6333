//! Slices. That no walk takes any other edge is an ordinary "no" on two copies of the graph.

use std::collections::BTreeSet;

use certreach_model::joint::Chain;
use certreach_model::{CompactSeparator, Edge, Graph, Selection, TerminalEdge, Vertex};
use foldhash::HashSet;

use super::bound::listed;
use super::dictionary::{Dictionary, StandIn};
use super::separator::check_compact;
use super::start_rows::StartRows;
use crate::naming::Naming;
use crate::options::Options;
use crate::verdict::{Failure, Rejection};

/// C1: on the `edges`, the walks of the selection take only these `steps`. Gives the edges of those.
///
/// Each step is within the second copy. It is also within the first if it is kept, and else leads from
/// the first to the second. So a walk changes copies just if it takes a step that is not kept.
pub(super) fn check_slice(
    names: &Dictionary,
    edges: &[Edge],
    (selection, steps): (&Selection, &[TerminalEdge]),
    separator: &CompactSeparator,
    options: &Options,
) -> Result<Vec<Edge>, Failure> {
    let (steps, count): (HashSet<_>, _) = (steps.iter().collect(), names.vertex_count());
    let copy = |vertex: Vertex, copy| Vertex::at(2 * vertex.position() + copy);
    let (mut kept, mut doubled) = (Vec::new(), Vec::with_capacity(2 * edges.len()));
    for &edge in edges {
        for step in names.instance.steps_of(edge) {
            let is_kept = steps.contains(&step);
            kept.extend((is_kept && kept.last() != Some(&edge)).then_some(edge));
            doubled.extend([(0, usize::from(!is_kept)), (1, 1)].map(|(from, to)| TerminalEdge {
                source: copy(step.source, from),
                target: copy(step.target, to),
                ..step
            }));
        }
    }
    let found =
        names.vertices.found().iter().flat_map(|it| [0, 1].map(|at| it.map(|it| copy(it, at))));
    let name = |graph: &Graph, it: Vertex| graph.name(Vertex(it.0 / 2)).to_owned();
    let copies = Dictionary {
        vertices: Naming::unnamed("vertex", found.collect()),
        stand_in: Some(StandIn { vertices: 2 * count, edges: doubled, name }),
        ..names.clone()
    };
    let side = |side, at| Some(listed(side, count).into_iter().map(|it| copy(it, at)).collect());
    let across =
        Selection { sources: side(&selection.sources, 0), targets: side(&selection.targets, 1) };
    let closed = check_compact(&copies, separator, options).map_err(|failure| match failure {
        Failure::Rejected(why) => Rejection::OnTwoCopies(why.into()).into(),
        other => other,
    });
    let bound = closed?.into_bound(&copies, &across)?;
    let Some(source) = bound.row_sizes().position(|size| size > 0) else { return Ok(kept) };
    let pair = bound.find(source, |_, _| true);
    let [from, to] = [pair.source, pair.target].map(|it| copies.vertex_name(it));
    Err(Rejection::NotSliced { from, to }.into())
}

/// C2: each slice keeps every walk of the selection that all grammars derive, so the rows that are closed
/// on what is left have each of the selection's pairs. They say nothing of other pairs.
pub(super) fn check_chain(
    names: &Dictionary,
    chain: &Chain,
    selection: &Selection,
    options: &Options,
) -> Result<StartRows, Failure> {
    // Each slice goes through the selection, whose vertices may repeat.
    let distinct =
        |side: &Option<Vec<Vertex>>| side.clone().map(|it| Vec::from_iter(BTreeSet::from_iter(it)));
    let selection =
        &Selection { sources: distinct(&selection.sources), targets: distinct(&selection.targets) };
    let mut edges = names.instance.graph().edges().to_vec();
    for stage in &chain.slices {
        options.budget.check()?;
        let names = names.under(stage.grammar)?;
        let claim = (selection, &names.steps(&stage.edges)?[..]);
        edges = check_slice(&names, &edges, claim, &stage.separator, options)?;
    }
    let mut last = names.under(chain.grammar)?;
    let edges = edges.into_iter().flat_map(|edge| last.instance.steps_of(edge)).collect();
    let name = |graph: &Graph, it| graph.name(it).to_owned();
    last.stand_in = Some(StandIn { vertices: names.vertex_count(), edges, name });
    check_compact(&last, &chain.separator, options)
}
