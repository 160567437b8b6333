//! The conditions on the initial configurations.

use certreach_model::pushdown::{Node, Pop};
use certreach_model::{Symbol, Vertex};
use foldhash::HashSet;

use super::dictionary::Checked;
use super::moves::{Moves, edges_by_source, leading_to_acceptance};
use crate::sets::{Images, Set};
use crate::verdict::pushdown::Rejection;

/// "Reachable" starts in an initial configuration.
pub(super) fn check_initial(moves: &Moves, state: Vertex, stack: &[Symbol]) -> Checked {
    let initial = moves.instance.initial();
    let edges = edges_by_source(initial);
    let starts = initial.starts.iter().filter(|(owner, _)| owner.0 == state.0);
    let mut pending: Vec<Node> = starts.map(|&(_, node)| node).collect();
    // The nodes that the symbols above `read` lead to.
    let mut nodes = HashSet::default();
    for read in stack.iter().map(|&symbol| Some(Pop::Symbol(symbol))).chain([None]) {
        moves.budget.check()?;
        let mut next = Vec::new();
        nodes = HashSet::default();
        while let Some(node) = pending.pop() {
            for edge in nodes.insert(node).then_some(&edges[node.0 as usize]).into_iter().flatten()
            {
                match edge.pop {
                    Pop::Nothing => pending.push(edge.to),
                    pop if pop == Pop::Any || Some(pop) == read => next.push(edge.to),
                    _ => {}
                }
            }
        }
        pending = next;
    }
    if !initial.accepting.iter().any(|node| nodes.contains(node)) {
        return Err(Rejection::NotInitial(moves.configuration(state, stack, false)).into());
    }
    Ok(())
}

/// "Unreachable" has a saturated automaton that accepts no initial configuration. This searches
/// its product with the initial automaton for an accepting pair.
///
/// `times` multiplies a set by the matrices of the symbols that a [`Pop`] matches. It is never
/// asked about an edge that no initial configuration uses.
pub(super) fn check_none_accepted(
    moves: &Moves,
    images: &mut Images<usize>,
    mut times: impl FnMut(&mut Images<usize>, Set, Pop) -> Checked<Set>,
) -> Checked {
    let initial = moves.instance.initial();
    let (edges, useful) = (edges_by_source(initial), leading_to_acceptance(initial, |_| true));
    // For each node, the vertices with which its edges have been followed.
    let mut followed = vec![Set::EMPTY; initial.nodes.len()];
    let mut pending: Vec<_> =
        initial.starts.iter().map(|&(state, node)| (node, Set::single(state.0))).collect();
    while let Some((Node(node), set)) = pending.pop() {
        moves.budget.check()?;
        let seen = &mut followed[node as usize];
        if images.sets.first_outside(set, *seen).is_none() {
            continue;
        }
        *seen = images.sets.union_of([*seen, set])?;
        for edge in edges[node as usize].iter().filter(|edge| useful[edge.to.0 as usize]) {
            let reached =
                if edge.pop == Pop::Nothing { set } else { times(images, set, edge.pop)? };
            pending.push((edge.to, reached));
        }
    }
    let refusing = (0..moves.vertex_count()).map(Vertex::at).filter(|&it| !moves.accepts(it));
    let refusing = images.sets.union(&mut refusing.map(|it| Set::single(it.0)).collect())?;
    for node in &initial.accepting {
        if let Some(vertex) = images.sets.first_outside(followed[node.0 as usize], refusing) {
            return Err(Rejection::AcceptsInitial(moves.name(Vertex(vertex))).into());
        }
    }
    Ok(())
}
