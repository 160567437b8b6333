//! Graphs of subset constraints with their cycles collapsed.

mod condense;
mod queue;
mod sweep;

pub(crate) use condense::{Components, Condensed, Constraints, EMPTY, condense};
pub(crate) use queue::Queue;
pub(crate) use sweep::Sweep;

use certreach_model::{Budget, Lists, narrow};

use crate::ids::Class;

/// The same edges, turned round.
pub(crate) fn transposed(edges: &Lists<Class>) -> Lists<Class> {
    let turned = Class::below(edges.len())
        .flat_map(|from| edges.get(from.position()).iter().map(move |to| (to.position(), from)));
    Lists::grouped(edges.len(), turned)
}

/// The strongly connected components that have two or more nodes, each sorted.
pub(crate) fn cycles(edges: &Lists<u32>) -> Lists<u32> {
    let nodes = 0..narrow(edges.len());
    let Condensed { class_of, children } =
        condense(edges, nodes.clone(), &Budget::default()).expect("a grammar is small");
    let members = nodes.map(|node| (class_of[node as usize].position(), node));
    let components = Lists::grouped(children.len(), members);
    components.iter().filter(|it| it.len() > 1).map(|it| it.iter().copied()).collect()
}

/// A plain graph, in which no node joins its child.
impl Constraints for Lists<u32> {
    fn len(&self) -> usize {
        self.len()
    }

    fn children(&self, node: u32) -> impl Iterator<Item = u32> {
        self.get(node as usize).iter().copied()
    }

    fn has_own(&self, _: u32) -> bool {
        true
    }
}
