//! The system's rules and the target's edges, as moves between the vertices of one automaton.

use certreach_model::pushdown::{Instance, Node, Pop};
use certreach_model::{Budget, Limit, Symbol, Vertex, narrow};

#[derive(Clone, Copy)]
pub(super) struct Move<'a> {
    pub(super) from: Vertex,
    pub(super) pop: Pop,
    pub(super) to: Vertex,
    pub(super) push: &'a [Symbol],
    /// The system's rules come first, in order.
    pub(super) number: u32,
}

/// Calls `each(from, pop, to, push)` for the system's rules and the target's edges.
pub(super) fn for_each_move<'a>(
    instance: &'a Instance,
    budget: &Budget,
    mut each: impl FnMut(Vertex, Pop, Vertex, &'a [Symbol]),
) -> Result<(), Limit> {
    for rule in instance.system().rules() {
        budget.check()?;
        each(Vertex(rule.from.0), rule.pop, Vertex(rule.to.0), rule.push);
    }
    let target = instance.target();
    let mut owners: Vec<Vec<Vertex>> =
        (0..narrow(target.nodes.len())).map(|node| vec![vertex_of(instance, Node(node))]).collect();
    for &(state, node) in &target.starts {
        owners[node.0 as usize].push(Vertex(state.0));
    }
    for edge in &target.edges {
        for &from in &owners[edge.from.0 as usize] {
            each(from, edge.pop, vertex_of(instance, edge.to), &[]);
        }
    }
    Ok(())
}

pub(super) fn vertex_of(instance: &Instance, node: Node) -> Vertex {
    Vertex::at(instance.system().states().len() + node.0 as usize)
}

/// The moves of each symbol, then the wildcards that pop, then those that keep the top. Each list is
/// in order of source.
///
/// The moves of one symbol mostly lead to the same few symbols, so this order keeps the encoding
/// and the engine in the cache, whatever the order of the file.
pub(super) fn by_top<'a>(
    instance: &'a Instance,
    budget: &Budget,
) -> Result<Vec<Vec<Move<'a>>>, Limit> {
    let symbols = instance.system().symbols().len();
    let mut lists = vec![Vec::new(); symbols + 2];
    let mut number = 0;
    for_each_move(instance, budget, |from, pop, to, push| {
        let list = match pop {
            Pop::Symbol(symbol) => symbol.position(),
            Pop::Any => symbols,
            Pop::Nothing => symbols + 1,
        };
        lists[list].push(Move { from, pop, to, push, number });
        number += 1;
    })?;
    lists.iter_mut().for_each(|list| list.sort_by_key(|rule| rule.from));
    Ok(lists)
}

/// Numbers each vertex and [`Pop`] that has a move which pops, in the order of [`by_top`].
#[derive(Default)]
pub(super) struct Heads {
    all: Vec<(Vertex, Pop)>,
    /// Where the heads of each symbol start, then those of the wildcard, then the end.
    bounds: Vec<usize>,
}

impl Heads {
    pub(super) fn new(by_top: &[Vec<Move>]) -> Self {
        let mut heads = Self { all: Vec::new(), bounds: vec![0] };
        for list in &by_top[..by_top.len() - 1] {
            let groups = list.chunk_by(|a, b| a.from == b.from);
            heads.all.extend(groups.map(|group| (group[0].from, group[0].pop)));
            heads.bounds.push(heads.all.len());
        }
        heads
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    pub(super) fn get(&self, number: usize) -> Option<(Vertex, Pop)> {
        self.all.get(number).copied()
    }

    pub(super) fn find(&self, from: Vertex, pop: Pop) -> Option<usize> {
        let list = match pop {
            Pop::Symbol(symbol) => symbol.position(),
            Pop::Any => self.bounds.len() - 2,
            Pop::Nothing => return None,
        };
        let (start, end) = (self.bounds[list], self.bounds[list + 1]);
        let offset = self.all[start..end].binary_search_by_key(&from, |head| head.0).ok()?;
        Some(start + offset)
    }
}
