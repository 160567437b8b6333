//! Lengths, slices and walks under two grammars, each straight from its definition.

use std::collections::{BTreeMap, BTreeSet};

use certreach_model::{Edge, Graph, Index, Instance, Query, Selection, Symbol, Vertex};

use crate::Facts;

/// The fewest edges of a walk for each reachable pair. Every rule is tried until none improves a length.
pub fn lengths(instance: &Instance) -> BTreeMap<Query, u64> {
    let grammar = instance.grammar();
    let mut rows = BTreeMap::<(Symbol, Option<Index>, Vertex), BTreeMap<Vertex, u64>>::new();
    for edge in instance.terminal_edges() {
        rows.entry((edge.terminal, edge.index, edge.source)).or_default().insert(edge.target, 1);
    }
    let vertices = || (0..instance.graph().vertices().len()).map(Vertex::at);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (rule, index) in grammar
            .rules()
            .iter()
            .flat_map(|rule| (0..=instance.indexes().len()).map(move |it| (rule, Index::at(it))))
        {
            let key =
                |symbol, vertex| (symbol, grammar.symbol(symbol).indexed.then_some(index), vertex);
            for source in vertices() {
                let mut reached = BTreeMap::from([(source, 0)]);
                for &symbol in &rule.body {
                    for (middle, before) in std::mem::take(&mut reached) {
                        for (&end, more) in rows.get(&key(symbol, middle)).into_iter().flatten() {
                            lower(&mut reached, end, before + more);
                        }
                    }
                }
                for (end, length) in reached {
                    changed |= lower(rows.entry(key(rule.head, source)).or_default(), end, length);
                }
            }
        }
    }
    let row = |source| {
        let row = rows.get(&(grammar.start(), None, source)).into_iter().flatten();
        row.map(move |(&target, &length)| (Query { source, target }, length))
    };
    vertices().flat_map(row).collect()
}

fn lower(row: &mut BTreeMap<Vertex, u64>, end: Vertex, length: u64) -> bool {
    let known = row.entry(end).or_insert(u64::MAX);
    std::mem::replace(known, length.min(*known)) > length
}

/// The edges that some walk of the selection takes. Each is tried on two copies of the graph, between
/// which it alone leads.
pub fn slice(whole: &Instance, selection: &Selection) -> BTreeSet<Edge> {
    let graph = whole.graph();
    let has = |side: &Option<Vec<Vertex>>, it| side.as_ref().is_none_or(|all| all.contains(&it));
    let is_used = |&bridge: &Edge| {
        let mut copies = Graph::default();
        let name = |vertex: Vertex, copy: u32| (2 * vertex.0 + copy).to_string();
        (0..2 * graph.vertices().len()).for_each(|it| _ = copies.add_vertex(&it.to_string()));
        for &edge in graph.edges() {
            for step in whole.steps_of(edge) {
                let label = &whole.grammar().symbol(step.terminal).name;
                let index = step.index.map(|it| whole.indexes().name(it.0));
                for (from, to) in [(0, u32::from(edge == bridge)), (1, 1)] {
                    copies.add_edge(&name(step.source, from), &name(step.target, to), label, index);
                }
            }
        }
        let copies =
            Instance::of_plain(copies, whole.grammar().clone()).expect("labels are terminals");
        Facts::of(&copies).pairs().iter().any(|Query { source, target }| {
            (source.0 % 2, target.0 % 2) == (0, 1)
                && has(&selection.sources, Vertex(source.0 / 2))
                && has(&selection.targets, Vertex(target.0 / 2))
        })
    };
    graph.edges().iter().copied().filter(is_used).collect()
}

/// The pairs with a walk that matches `op_i` with `cp_i` on one stack and `ob_i` with `cb_i` on another,
/// neither higher than `height`. Any other edge is free.
pub fn interleaved(graph: &Graph, height: usize) -> BTreeSet<Query> {
    let mut pairs = BTreeSet::new();
    for source in (0..graph.vertices().len()).map(Vertex::at) {
        let (mut pending, mut seen) = (vec![(source, [Vec::new(), Vec::new()])], BTreeSet::new());
        while let Some((at, stacks)) = pending.pop() {
            if stacks.iter().any(|it| it.len() > height) || !seen.insert((at, stacks.clone())) {
                continue;
            }
            pairs.extend(stacks.iter().all(Vec::is_empty).then_some(Query { source, target: at }));
            for edge in graph.edges().iter().filter(|edge| edge.source == at) {
                let (mut stacks, (label, index)) = (stacks.clone(), graph.label(edge.label));
                let stack = &mut stacks[usize::from(label.ends_with("b_i"))];
                match label {
                    "op_i" | "ob_i" => stack.push(index),
                    "cp_i" | "cb_i" if stack.pop() != Some(index) => continue,
                    _ => {}
                }
                pending.push((edge.target, stacks));
            }
        }
    }
    pairs
}
