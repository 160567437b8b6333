//! The sets that a certificate lists.

use certreach_model::{SetDag, SetId, Vertex};

use super::unions::{Set, Sets};
use crate::naming::defined;
use crate::verdict::Fault;

/// The sets of `dag` by their numbers. Only the `wanted` ones are sure to be worked out.
///
/// `place` gives a member's place, or `None` to leave it out. A set that no wanted one includes
/// costs nothing, and one that is included just once is spelt out there and takes no memory.
pub(crate) fn read_sets(
    sets: &mut Sets,
    dag: &SetDag,
    wanted: impl IntoIterator<Item = SetId>,
    place: impl Fn(Vertex) -> Result<Option<u32>, Fault>,
) -> Result<Vec<Set>, Fault> {
    const KEPT: u8 = 2;
    let mut uses = vec![0; dag.len()];
    for set in wanted {
        uses[defined("set", set.0, dag.len())?] = KEPT;
    }
    for set in (0..dag.len()).rev().map(SetId::at) {
        let needed = uses[set.position()].min(1);
        for &child in dag.children(set) {
            // S1: a set's children come before it.
            if child >= set {
                return Err(Fault::LateChild { set: set.0, child: child.0 });
            }
            uses[child.position()] = KEPT.min(uses[child.position()] + needed);
        }
        if needed == 0 {
            dag.members(set).iter().try_for_each(|&member| place(member).map(drop))?;
        }
    }

    sets.tries.reserve(uses.iter().filter(|&&it| it == KEPT).count());
    let mut numbered = vec![Set::EMPTY; dag.len()];
    let (mut pending, mut parts) = (Vec::new(), Vec::new());
    for kept in (0..dag.len()).filter(|&set| uses[set] == KEPT) {
        pending.push(SetId::at(kept));
        while let Some(set) = pending.pop() {
            for &member in dag.members(set) {
                parts.extend(place(member)?.map(Set::single));
            }
            for &child in dag.children(set) {
                match uses[child.position()] {
                    KEPT => parts.push(numbered[child.position()]),
                    _ => pending.push(child),
                }
            }
        }
        numbered[kept] = sets.union(&mut parts)?;
    }
    Ok(numbered)
}
