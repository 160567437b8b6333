//! Telling at a glance that a node has an empty row.

use certreach_model::Vertex;

use super::edges::Edges;
use crate::ids::Binding;
use crate::rewrite::{Rewritten, State};

/// What a state needs of the graph if it is ever to accept. Each is a [`signature`](super::signature), of which some
/// terminal must be there; or `None`, if it needs none.
#[derive(Clone, Copy)]
pub(super) struct Needs {
    /// Of the edges that leave its vertex.
    at_vertex: Option<u32>,
    /// Of the edges that have its index: the call `call_7 S ret_7` needs some edge `ret_7`.
    with_index: Option<u32>,
}

impl Needs {
    /// How many jumps and calls to look through.
    const DEPTH: u32 = 3;

    pub fn of_states(rewritten: &Rewritten) -> Vec<Self> {
        let states = &rewritten.automaton.states;
        let all_indexed: Vec<bool> = states
            .iter()
            .map(|it| it.is_filter() && it.steps.iter().all(|step| step.indexed))
            .collect();
        let mut at_vertex: Vec<Option<u32>> = vec![None; states.len()];
        for _ in 0..Self::DEPTH {
            for (at, state) in states.iter().enumerate().filter(|(_, state)| !state.accepting) {
                let mut next =
                    state.jumps.iter().map(|it| it.0).chain(state.call.map(|it| it.entry));
                at_vertex[at] =
                    next.try_fold(state.signature, |all, next| Some(all | at_vertex[next]?));
            }
        }
        let needs = |(state, at_vertex): (&State, Option<u32>)| {
            let call = state.call.filter(|it| it.keeps && !it.indexed && all_indexed[it.then]);
            // A separator bounds the rows inside a call, whether or not the call can return.
            let call = call.filter(|_| !rewritten.purpose.certifies());
            Self { at_vertex, with_index: call.map(|call| states[call.then].signature) }
        };
        states.iter().zip(at_vertex).map(needs).collect()
    }

    #[inline]
    pub fn are_met(self, edges: &Edges, vertex: Vertex, index: Binding) -> bool {
        let with_index = self.with_index.zip(index.index());
        self.at_vertex.is_none_or(|needed| needed & edges.signature(vertex) != 0)
            && with_index.is_none_or(|(needed, index)| needed & edges.index_signature(index) != 0)
    }
}
