//! The steps of a row scheme: a lower bound on the reachable pairs, a whole row at a time.

use certreach_model::exact::Link;
use certreach_model::{Budget, Limit, Selection, Vertex, narrow};

use super::bound::Bound;
use super::dictionary::{Dictionary, Places};
use super::links::Links;
use crate::sets::{Bits, Tries};
use crate::verdict::{Failure, Rejection};

/// Between steps, the nodes of a class have one row, which includes that of each node in its set.
struct Classes {
    /// By node.
    nodes: Vec<Member>,
    /// What stands for each node in a set. It is kept only for the vertices, and for the nodes that
    /// E6 asks about.
    places: Vec<Option<u32>>,
    tries: Tries,
}

#[derive(Clone, Copy)]
struct Member {
    /// A node of the same class. The one that is its own leader has the class's `set` and `met`.
    leader: u32,
    /// The last step that met it, from 1.
    met: u32,
    set: Bits,
}

/// Checks E1 to E7, and gives the selected pairs that are so proved reachable.
pub(super) fn check_steps(
    names: &Dictionary,
    selection: &Selection,
    budget: &Budget,
) -> Result<Bound, Failure> {
    let (links, places) = (Links::new(names, budget)?, Places::new(names));
    let mut classes = Classes::new(&links, &places)?;
    let mut sets = Vec::new();
    for (step, list) in (0..).zip(links.scheme.steps.iter()) {
        budget.check()?;
        for (link, &it) in (0..).zip(list) {
            let fault = match it.lemma() {
                Some(lemma) if links.by_lemma(it, lemma).is_some() => continue,
                Some(lemma) => Rejection::NotByLemma { step, link, lemma },
                None if links.bases(it).is_some_and(|it| classes.has(it)) => continue,
                None => Rejection::NotByMember { step, link },
            };
            return Err(fault.into());
        }
        classes.apply(step, list, &mut sets)?;
    }

    let (start, mut reached) = (names.instance.grammar().start(), vec![Bits::EMPTY; places.len()]);
    for (id, node) in (narrow(links.vertices.len())..).zip(&links.scheme.nodes) {
        if names.symbols.found().get(node.symbol.position()) == Some(&Some(start))
            && let Some(source) = links.vertices.get(node.base as usize)
        {
            reached[source.position()] = classes.of(id).set;
        }
    }
    let row = |source: Vertex| Ok::<_, Failure>(reached[source.position()]);
    let rows = Bound::rows(places.len(), selection, row)?;
    Ok(Bound::new(places, classes.tries, rows, selection))
}

impl Classes {
    fn new(links: &Links, of_vertices: &Places) -> Result<Self, Limit> {
        let mut places: Vec<_> =
            links.vertices.iter().map(|&it| Some(of_vertices.of(it))).collect();
        places.resize(places.len() + links.scheme.nodes.len(), None);
        if places.len() + of_vertices.len() >= 1 << 31 {
            return Err(Limit::Size);
        }
        let by_member = links.scheme.steps.items().iter().filter(|link| link.lemma().is_none());
        for node in by_member.filter_map(|link| links.node(link.to)) {
            places[node.base as usize].get_or_insert(0);
        }
        let asked = places[links.vertices.len()..].iter_mut().flatten();
        asked.zip(narrow(of_vertices.len())..).for_each(|(place, next)| *place = next);
        let alone = |(leader, place): (u32, &Option<u32>)| Member {
            leader,
            met: 0,
            set: place.map_or(Bits::EMPTY, Bits::single),
        };
        Ok(Self { nodes: (0..).zip(&places).map(alone).collect(), places, tries: Tries::default() })
    }

    /// The leader of a node's class.
    #[inline]
    fn of(&mut self, mut node: u32) -> &mut Member {
        while self.nodes[node as usize].leader != node {
            let above = self.nodes[self.nodes[node as usize].leader as usize].leader;
            self.nodes[node as usize].leader = above;
            node = above;
        }
        &mut self.nodes[node as usize]
    }

    /// E6: `member` is in the set of the class of `node`.
    #[inline]
    fn has(&mut self, (node, member): (u32, u32)) -> bool {
        let set = self.of(node).set;
        self.places[member as usize].is_some_and(|place| self.tries.contains(set, place))
    }

    /// Takes a step whose links are true. The root's row includes each that it meets.
    #[inline]
    fn apply(&mut self, step: u32, links: &[Link], sets: &mut Vec<Bits>) -> Result<(), Failure> {
        let Some(first) = links.first() else { return Ok(()) };
        let mut meet = |class: &mut Member| {
            sets.extend((class.met != step + 1).then_some(class.set));
            class.met = step + 1;
            class.leader
        };
        let root = meet(self.of(first.from));
        for (link, &Link { from, to, .. }) in (0..).zip(links) {
            // E7: the link is from a class that has been met.
            if self.of(from).met != step + 1 {
                return Err(Rejection::NotMet { step, link }.into());
            }
            if meet(self.of(to)) == root {
                self.of(from).leader = root;
            }
        }
        self.nodes[root as usize].set = self.tries.union(sets.drain(..));
        if self.tries.len() < 1 << 31 { Ok(()) } else { Err(Limit::Size.into()) }
    }
}
