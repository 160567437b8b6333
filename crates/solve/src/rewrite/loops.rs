//! Turning the calls that come first or last in a machine into empty moves.
//!
//! `A = A α | β A | δ` has the least solution `β* δ α*`. The same holds for a system of machines that
//! start with each other, or that end with each other.
//!
//! Where calls come first, the forms of a member `B` gain `B\A` at their end, for the machine `A`
//! that is entered: whatever the loop may go on to read.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use certreach_model::Lists;

use super::machine::{Action, Direction, Effect, Machine, Move, Reason, Rewrite};
use crate::dag::cycles;
use crate::ids::{MachineId, StateId};

/// Each member of a system gets a copy of the whole. The copies may have this many moves in all.
const MAX_MOVES: usize = 1 << 21;

/// Where in a machine a call may stand.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    First,
    Last,
}

/// For each move, the callee and the side, if it is a call that comes first or last.
fn outer_calls(machine: &Machine) -> impl Iterator<Item = Option<(MachineId, Side)>> {
    let busy = machine.moves.iter().filter(|m| !matches!(m.effect, Effect::None));
    let after_something = machine.spread(Direction::Forward, busy.map(|m| m.to), |_| true);
    let reading = machine.moves.iter().filter(|m| m.letter().is_some());
    let before_letter = machine.spread(Direction::Backward, reading.map(|m| m.from), |_| true);
    machine.moves.iter().map(move |m| match (after_something[m.from], before_letter[m.to]) {
        (false, _) => Some((m.callee()?, Side::First)),
        (true, false) => Some((m.callee()?, Side::Last)),
        (true, true) => None,
    })
}

/// Removes the calls of a machine to itself that come first or last.
pub(super) fn close_own(machine: &mut Machine, id: MachineId) {
    if !machine.moves.iter().any(|m| m.callee() == Some(id)) {
        return;
    }
    let (outgoing, ways_in) = (machine.outgoing(), OnceCell::new());
    let mut looped = machine.clone();
    let (start, end) = (looped.add_state(), looped.add_state());
    let (mut changed, mut defers) = (false, false);
    for (m, call) in looped.moves.iter_mut().zip(outer_calls(machine)) {
        if call == Some((id, Side::First)) {
            let reason = resume(machine, ways_in.get_or_init(|| empty_ways(machine)), m, machine);
            *m = Move { from: end, to: m.to, effect: Effect::None, reason };
            changed = true;
        } else if call == Some((id, Side::Last))
            && let Some((effect, reason)) = defer_rest(machine, &outgoing, m)
        {
            *m = Move { from: m.from, to: start, effect, reason };
            (changed, defers) = (true, true);
        }
        m.from = if m.from == Machine::START { start } else { m.from };
        m.to = if m.to == Machine::END { end } else { m.to };
    }
    if changed {
        let reasons = [vec![Rewrite::Join].into(), end_loop(machine)];
        *machine = entered(looped, [start, end], reasons, defers);
    }
}

/// The machines with their mutual left recursion removed, and then their mutual right recursion;
/// or `None` if they have neither. Inlining them into each other one by one would copy copies.
pub(super) fn close_mutual(machines: &[Machine]) -> Option<Vec<Machine>> {
    let mut closed: Option<Vec<Machine>> = None;
    let mut room = MAX_MOVES;
    for side in [Side::First, Side::Last] {
        let current = closed.as_deref().unwrap_or(machines);
        let callees = current.iter().map(|machine| {
            let calls = outer_calls(machine).flatten();
            calls.filter(|call| call.1 == side && !machine.indexed).map(|call| call.0.0)
        });
        for system in cycles(&callees.collect()).iter() {
            let current = closed.as_deref().unwrap_or(machines);
            let moves: usize = system.iter().map(|&id| current[id as usize].moves.len()).sum();
            let Some(left) = room.checked_sub(moves * system.len()) else { continue };
            room = left;
            let (joint, common, own) = join(current, system, side);
            let closed = closed.get_or_insert_with(|| machines.to_vec());
            for (&id, own) in system.iter().zip(own) {
                let member = &mut closed[id as usize];
                let (none, last) = (Reason::default, end_loop(member));
                let joint = Machine { spells: member.spells.clone(), ..joint.clone() };
                *member = match side {
                    Side::First => entered(joint, [common, own], [none(), last], false),
                    Side::Last => entered(joint, [own, common], [none(), none()], true),
                };
            }
        }
    }
    closed
}

/// The sorted machines of `system` side by side, with one common state and one of their own each.
/// For first calls, all start at the common state, and a call goes on from where its callee ends.
/// For last calls, all end there, and a call goes to where its callee starts.
fn join(machines: &[Machine], system: &[u32], side: Side) -> (Machine, StateId, Vec<StateId>) {
    let mut joint = Machine::new(false, Vec::new());
    let common = joint.add_state();
    let own: Vec<StateId> = system.iter().map(|_| joint.add_state()).collect();
    for (&id, &state) in system.iter().zip(&own) {
        let (machine, first) = (&machines[id as usize], joint.moves.len());
        match side {
            Side::First => joint.embed(machine, common, state, &vec![Rewrite::Join].into()),
            Side::Last => joint.embed(machine, state, common, &Reason::default()),
        }
        let (outgoing, ways_in) = (machine.outgoing(), empty_ways(machine));
        for (at, call) in outer_calls(machine).enumerate() {
            let member =
                call.filter(|call| call.1 == side).map(|call| system.binary_search(&call.0.0));
            let (Some(Ok(callee)), copy) = (member, &mut joint.moves[first + at]) else { continue };
            let call = &machine.moves[at];
            if side == Side::First {
                let reason = resume(machine, &ways_in, call, &machines[system[callee] as usize]);
                (copy.from, copy.effect, copy.reason) = (own[callee], Effect::None, reason);
            } else if let Some((effect, reason)) = defer_rest(machine, &outgoing, call) {
                (copy.to, copy.effect, copy.reason) = (own[callee], effect, reason);
            }
        }
    }
    (joint, common, own)
}

/// Makes a machine start and end at two of its states.
fn entered(
    mut machine: Machine,
    [start, end]: [StateId; 2],
    [first, last]: [Reason; 2],
    defers: bool,
) -> Machine {
    let effect = |action| if defers { Effect::Act(action) } else { Effect::None };
    machine.moves.extend([
        Move { from: Machine::START, to: start, effect: effect(Action::Enter), reason: first },
        Move { from: end, to: Machine::END, effect: effect(Action::Leave), reason: last },
    ]);
    machine
}

/// The reason to leave a loop of `A`: the empty word is in `A\A`.
fn end_loop(machine: &Machine) -> Reason {
    vec![Rewrite::Split { prefix: machine.spells.clone(), inner: Reason::default() }].into()
}

/// For each state that the start reaches by moves without an effect, the last of those moves.
fn empty_ways(machine: &Machine) -> Vec<Option<usize>> {
    let (outgoing, mut ways) = (machine.outgoing(), vec![None; machine.states]);
    let mut stack = vec![Machine::START];
    while let Some(state) = stack.pop() {
        for &at in outgoing.get(state.position()) {
            let next = &machine.moves[at];
            if matches!(next.effect, Effect::None) && ways[next.to].is_none() {
                ways[next.to] = Some(at);
                stack.push(next.to);
            }
        }
    }
    ways
}

/// The reason to go on after a first `call` of `B` from where `B` ends: the rest is in `B\A`.
fn resume(machine: &Machine, ways_in: &[Option<usize>], call: &Move, callee: &Machine) -> Reason {
    let before = |m: &&Move| ways_in[m.from.position()].map(|at| &machine.moves[at]);
    let way_back = std::iter::successors(Some(call), before).flat_map(|m| m.reason.rewrites());
    let inner = Vec::from_iter(way_back.cloned().chain([Rewrite::Join])).into();
    vec![Rewrite::Split { prefix: callee.spells.clone(), inner }].into()
}

/// Defers the actions on some path from a last `call` to the end, and gives the reason to skip it.
fn defer_rest(machine: &Machine, outgoing: &Lists<usize>, call: &Move) -> Option<(Effect, Reason)> {
    let mut seen = BTreeSet::from([call.to]);
    let mut paths = vec![(call.to, Vec::new(), Reason::default())];
    while let Some((state, actions, rest)) = paths.pop() {
        if state == Machine::END {
            let rest = Reason::from(vec![Rewrite::Behind(rest)]);
            return Some((Effect::Act(Action::Defer(actions.into())), rest.then(&call.reason)));
        }
        let moves = outgoing.get(state.position()).iter().map(|&at| &machine.moves[at]);
        for next in moves.filter(|next| seen.insert(next.to)) {
            let mut actions = actions.clone();
            if let Effect::Act(action) = &next.effect {
                actions.push(action.clone());
            }
            paths.push((next.to, actions, next.reason.then(&rest)));
        }
    }
    None
}
