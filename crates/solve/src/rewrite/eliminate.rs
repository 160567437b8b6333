//! Removing calls: Gaussian elimination over machines, with Arden's rule on the diagonal.
//!
//! Every step keeps each machine's language, so the limits here cost speed and never an answer.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::loops::close_own;
use super::machine::{Direction, Input, Machine, Move};
use crate::dag::cycles;
use crate::ids::MachineId;

/// Inlining may handle this many moves in all, plus a multiple of those of the grammar.
const FUEL: usize = 200_000;

/// A machine with more callees than this takes in its wrappers all at once.
const MANY_CALLEES: usize = 16;
/// A wrapper has one alternative, of at most this many letters.
const WRAPPER_LETTERS: usize = 4;

/// Inlines wrappers, three levels deep, into the machines that call many. A normal form has some for
/// each bracket, and [`eliminate`] would go through the whole caller for each.
pub(super) fn dissolve_wrappers(machines: &mut [Machine]) {
    let is_wrapper = |machine: &Machine| {
        !machine.indexed
            && machine.moves.len() + 1 == machine.states
            && machine.letters() <= WRAPPER_LETTERS
    };
    let wrappers: Vec<Option<Machine>> =
        machines.iter().map(|it| is_wrapper(it).then(|| it.clone())).collect();
    for machine in machines.iter_mut().filter(|it| it.callees().len() > MANY_CALLEES) {
        for _ in 0..3 {
            for site in std::mem::take(&mut machine.moves) {
                let callee = site.callee().filter(|_| site.letter().is_some_and(|it| !it.keeps));
                match callee.and_then(|callee| wrappers[callee].as_ref()) {
                    Some(wrapper) => machine.embed(wrapper, site.from, site.to, &site.reason),
                    None => machine.moves.push(site),
                }
            }
        }
    }
}

/// Takes the machines smallest first, so that the thin wrappers of a normal form dissolve into the
/// nonterminals that their author had in mind. Inlining grows no machine past `max_letters`.
pub(super) fn eliminate(
    mut machines: Vec<Machine>,
    roots: &[MachineId],
    max_letters: usize,
) -> Vec<Machine> {
    let mut callers = vec![BTreeSet::new(); machines.len()];
    let (mut used, mut stack) = (vec![false; machines.len()], roots.to_vec());
    while let Some(id) = stack.pop() {
        if !std::mem::replace(&mut used[id], true) {
            for callee in machines[id].callees() {
                callers[callee].insert(id);
                stack.push(callee);
            }
        }
    }
    let mut on_cycle = vec![false; machines.len()];
    let calls = callers.iter().map(|callers| callers.iter().map(|id| id.0)).collect();
    cycles(&calls).items().iter().for_each(|&id| on_cycle[id as usize] = true);
    let mut sizes: Vec<usize> = machines.iter().map(Machine::letters).collect();
    let mut fuel = FUEL + 32 * machines.iter().map(|machine| machine.moves.len()).sum::<usize>();
    let mut done = vec![false; machines.len()];
    let mut queue: BinaryHeap<_> =
        MachineId::below(machines.len()).map(|id| Reverse((sizes[id], id))).collect();
    while let Some(Reverse((size, id))) = queue.pop() {
        if done[id] || size != sizes[id] || machines[id].indexed {
            continue;
        }
        done[id] = true;
        let inner = machines[id].clone();
        let callees = inner.callees();
        for caller in std::mem::take(&mut callers[id]).into_iter().filter(|&caller| caller != id) {
            let machine = &mut machines[caller];
            let Some(left) = fuel.checked_sub(machine.moves.len()) else { return machines };
            fuel = left;
            let sites = sites(machine, id, callees.contains(&id), on_cycle[id]);
            let cost = sites.len() * inner.moves.len();
            if sites.is_empty() || cost > fuel || sizes[caller] + sites.len() * size > max_letters {
                continue;
            }
            fuel -= cost;
            for site in sites.into_iter().rev() {
                let site = machine.moves.swap_remove(site);
                machine.embed(&inner, site.from, site.to, &site.reason);
            }
            close_own(machine, caller);
            for &callee in &callees {
                callers[callee].insert(caller);
            }
            sizes[caller] = machine.letters();
            queue.push(Reverse((sizes[caller], caller)));
        }
    }
    machines
}

/// The calls of `callee` that are worth inlining. A recursive callee is solved on its own in any
/// case, and a call of it that a terminal follows returns at few vertices, so that call stays. If
/// the recursion goes through other machines, one call must stay too: one between two terminals.
fn sites(machine: &Machine, callee: MachineId, recursive: bool, on_cycle: bool) -> Vec<usize> {
    let passable = |m: &Move| !m.letter().is_some_and(|l| matches!(l.input, Input::Terminal(_)));
    let calls = || machine.moves.iter().filter(|m| m.callee().is_some());
    let (ends, starts) = (calls().map(|call| call.from), calls().map(|call| call.to));
    let open_after = machine.spread(Direction::Backward, ends.chain([Machine::END]), passable);
    let open_before = machine.spread(Direction::Forward, starts.chain([Machine::START]), passable);
    let inlinable = |site: &Move| {
        site.callee() == Some(callee)
            && site.letter().is_some_and(|letter| !letter.keeps)
            && (open_after[site.to] || !recursive && (!on_cycle || open_before[site.from]))
    };
    (0..machine.moves.len()).filter(|&at| inlinable(&machine.moves[at])).collect()
}
