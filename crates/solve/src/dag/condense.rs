//! Merging the nodes that must have equal rows, by Tarjan's algorithm.

use certreach_model::{Budget, Limit, Lists, narrow};

use crate::ids::Class;

/// The class of the nodes whose rows are empty.
pub(crate) const EMPTY: Class = Class(0);

/// Nodes numbered from 0. A node's row is what it has of its own and the rows of its children.
pub(crate) trait Constraints {
    fn len(&self) -> usize;
    fn children(&self, node: u32) -> impl Iterator<Item = u32>;
    /// Starts to bring what is read of a node into the cache.
    #[inline(always)]
    fn fetch(&self, _node: u32) {}
    /// Whether the node has, or may get, anything but what its present children give it.
    fn has_own(&self, node: u32) -> bool;
}

pub(crate) struct Condensed {
    /// `NONE` for the nodes that no root reaches.
    pub class_of: Vec<Class>,
    /// Each class's children are lower than itself, distinct and not `EMPTY`.
    pub children: Lists<Class>,
}

/// Merges each cycle. What then has nothing of its own and one child joins that child.
pub(crate) fn condense(
    graph: &impl Constraints,
    roots: impl Iterator<Item = u32>,
    budget: &Budget,
) -> Result<Condensed, Limit> {
    let mut class_of = vec![Class::NONE; graph.len()];
    let mut children: Lists<Class> = [[]].into_iter().collect();
    Components::default().find(
        graph,
        &mut class_of,
        roots,
        budget,
        |members, below| match below {
            [] | [_] if !members.iter().any(|&member| graph.has_own(member)) => {
                below.first().copied().unwrap_or(EMPTY)
            }
            _ => {
                children.push(below.iter().copied());
                Class::at(children.len() - 1)
            }
        },
    )?;
    Ok(Condensed { class_of, children })
}

/// A node's mark is `UNSEEN`, or `OPEN` plus its position among the open nodes, or else its class.
const UNSEEN: u32 = Class::NONE.0;
const OPEN: u32 = 1 << 31;

/// The search for strongly connected components. It can go on after a graph has grown.
#[derive(Default)]
pub(crate) struct Components {
    /// The nodes that have no class yet, and the classes of those of their children that have one.
    open: Vec<u32>,
    below: Vec<Class>,
    /// For each class, the node of the latest component that had it as a child.
    last_parent: Vec<u32>,
}

impl Components {
    /// Gives a class to each node without one that `roots` reach, children first. `classify` is told
    /// a component's nodes and the distinct classes below it, and chooses its class.
    #[inline]
    pub fn find(
        &mut self,
        graph: &impl Constraints,
        marks: &mut [Class],
        roots: impl Iterator<Item = u32>,
        budget: &Budget,
        mut classify: impl FnMut(&[u32], &[Class]) -> Class,
    ) -> Result<(), Limit> {
        if graph.len() >= (UNSEEN - OPEN) as usize {
            return Err(Limit::Size);
        }
        let Self { open, below, last_parent } = self;
        let mut path = Vec::new();
        for root in roots {
            if marks[root as usize].0 != UNSEEN {
                continue;
            }
            let mut visit = enter(graph, root, marks, open, below.len());
            loop {
                if let Some(child) = visit.rest.next() {
                    graph.fetch(child);
                    match marks[child as usize].0 {
                        UNSEEN => {
                            let inner = enter(graph, child, marks, open, below.len());
                            path.push(std::mem::replace(&mut visit, inner));
                        }
                        mark @ OPEN.. => visit.lowest = visit.lowest.min(mark),
                        class => below.push(Class(class)),
                    }
                    continue;
                }
                let Visit { node, lowest, .. } = visit;
                let closes = lowest == marks[node as usize].0;
                if closes {
                    budget.check()?;
                    let several = below.len() > visit.below + 1;
                    let mut end = visit.below;
                    for at in visit.below..below.len() {
                        let child = below[at];
                        let repeated = several
                            && child != EMPTY
                            && std::mem::replace(&mut last_parent[child], node) == node;
                        below[end] = child;
                        end += usize::from(child != EMPTY && !repeated);
                    }
                    let members = &open[(lowest - OPEN) as usize..];
                    let class = classify(members, &below[visit.below..end]);
                    if class.position() >= last_parent.len() {
                        last_parent.resize(class.position() + 1024, u32::MAX);
                    }
                    members.iter().for_each(|&member| marks[member as usize] = class);
                    open.truncate((lowest - OPEN) as usize);
                    below.truncate(visit.below);
                    below.push(class);
                }
                let Some(outer) = path.pop() else { break };
                visit = outer;
                if !closes {
                    visit.lowest = visit.lowest.min(lowest);
                }
            }
            below.clear();
        }
        Ok(())
    }
}

/// A node on the path of the search.
struct Visit<I> {
    node: u32,
    rest: I,
    /// The lowest mark of an open node that it is known to reach.
    lowest: u32,
    /// Where its part of the stack of finished children starts.
    below: usize,
}

#[inline(always)]
fn enter<'g, G: Constraints>(
    graph: &'g G,
    node: u32,
    marks: &mut [Class],
    open: &mut Vec<u32>,
    below: usize,
) -> Visit<impl Iterator<Item = u32> + use<'g, G>> {
    let lowest = OPEN + narrow(open.len());
    marks[node as usize] = Class(lowest);
    open.push(node);
    Visit { node, rest: graph.children(node), lowest, below }
}
