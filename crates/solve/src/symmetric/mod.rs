//! Dyck languages on graphs in which every step has its inverse.
//!
//! Reachability is then an equivalence: the least one that joins the ends of each neutral edge, and
//! that joins two vertices if one bracket opens from both into one class. `brackets` recognises the
//! case from the automaton and the edges, and `merge` finds the classes.

mod brackets;
mod merge;

use certreach_model::{Instance, Limit, Lists, Vertex};

use self::brackets::{Brackets, Part};
use self::merge::Merger;
use crate::ids::Class;
use crate::options::Options;
use crate::rewrite::Rewritten;
use crate::sets::Sets;

/// The classes as sets, and the set of each vertex; or `None` if the instance is not of this kind.
pub(crate) fn classes(
    instance: &Instance,
    rewritten: &Rewritten,
    options: &Options,
) -> Result<Option<(Sets, Vec<Class>)>, Limit> {
    let Some(brackets) = Brackets::of(instance, rewritten).filter(Brackets::are_symmetric) else {
        return Ok(None);
    };
    let mut phase = options.stats.start("union-find");
    let vertices = instance.graph().vertices().len();
    let mut merger = Merger::new(vertices);
    brackets.links().try_for_each(|link| {
        match link.part {
            Part::Neutral => merger.join(link.outer, link.inner),
            Part::Open => merger.open(link.outer, link.bracket, link.inner),
            Part::Close => {}
        }
        options.budget.check()
    })?;

    // The first set is the empty one.
    let (mut set_of, mut count) = (vec![Class::NONE; vertices], 1);
    for vertex in 0..vertices {
        let leader = merger.leader(Vertex::at(vertex)).position();
        if set_of[leader] == Class::NONE {
            set_of[leader] = Class::at(count);
            count += 1;
        }
        set_of[vertex] = set_of[leader];
    }
    phase.count("classes", count - 1);
    let members = set_of.iter().enumerate().map(|(at, set)| (set.position(), Vertex::at(at)));
    let (members, children) =
        (Lists::grouped(count, members), Lists::grouped(count, [].into_iter()));
    Ok(Some((Sets { members, children }, set_of)))
}
