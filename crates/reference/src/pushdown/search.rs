//! Explicit configurations: the definitions themselves, and a search of bounded height.

use std::collections::BTreeSet;

use certreach_model::pushdown::{Automaton, Instance, Node, Pop, State, System};
use certreach_model::{Symbol, narrow};

/// A control state and a stack, top first.
pub type Configuration = (State, Vec<Symbol>);

/// Whether `automaton` accepts the configuration.
pub fn accepts(automaton: &Automaton, (state, stack): &Configuration) -> bool {
    let follow = |nodes: &BTreeSet<Node>, pops: &[Pop]| -> Vec<Node> {
        let edges = automaton.edges.iter().filter(|edge| pops.contains(&edge.pop));
        edges.filter(|edge| nodes.contains(&edge.from)).map(|edge| edge.to).collect()
    };
    let close = |nodes: Vec<Node>| {
        let mut nodes = BTreeSet::from_iter(nodes);
        for _ in 0..automaton.nodes.len() {
            nodes.extend(follow(&nodes, &[Pop::Nothing]));
        }
        nodes
    };
    let starts = automaton.starts.iter().filter(|start| start.0 == *state);
    let mut nodes = close(starts.map(|start| start.1).collect());
    for &symbol in stack {
        nodes = close(follow(&nodes, &[Pop::Symbol(symbol), Pop::Any]));
    }
    automaton.accepting.iter().any(|node| nodes.contains(node))
}

/// The configurations that one rule leads to.
pub fn successors(system: &System, from: &Configuration) -> Vec<Configuration> {
    moves(system, from).into_iter().map(|(_, next)| next).collect()
}

/// The same, each with the number of its rule.
pub fn moves(system: &System, (state, stack): &Configuration) -> Vec<(usize, Configuration)> {
    let Some((&top, below)) = stack.split_first() else { return Vec::new() };
    let fired =
        system.rules().enumerate().filter(|it| it.1.from == *state).filter_map(|(number, rule)| {
            let rest = match rule.pop {
                Pop::Symbol(symbol) if symbol != top => return None,
                Pop::Symbol(_) | Pop::Any => below,
                Pop::Nothing => stack,
            };
            Some((number, (rule.to, [rule.push, rest].concat())))
        });
    fired.collect()
}

/// Whether some run from an initial to a target configuration has no stack higher than `height`.
pub fn search(instance: &Instance, height: usize) -> bool {
    lightest(instance, height, |_| 0).is_some()
}

/// The least weight of such a run, given that of each rule.
pub fn lightest(instance: &Instance, height: usize, weight: impl Fn(usize) -> u64) -> Option<u64> {
    let system = instance.system();
    let mut pending: Vec<Configuration> =
        (0..narrow(system.states().len())).map(|state| (State(state), Vec::new())).collect();
    let mut next = 0;
    while let Some((state, stack)) = pending.get(next).filter(|c| c.1.len() < height).cloned() {
        let symbols = (0..system.symbols().len()).map(Symbol::at);
        pending.extend(symbols.map(|symbol| (state, [&stack[..], &[symbol]].concat())));
        next += 1;
    }
    pending.retain(|configuration| accepts(instance.initial(), configuration));

    let (mut queue, mut seen) =
        (BTreeSet::from_iter(pending.into_iter().map(|it| (0, it))), BTreeSet::new());
    while let Some((total, configuration)) = queue.pop_first() {
        if configuration.1.len() <= height && seen.insert(configuration.clone()) {
            if accepts(instance.target(), &configuration) {
                return Some(total);
            }
            queue.extend(
                moves(system, &configuration)
                    .into_iter()
                    .map(|(rule, next)| (total + weight(rule), next)),
            );
        }
    }
    None
}
