//! The finished product as a DAG of sets of vertices.

use certreach_model::{Limit, Lists, Vertex};

use crate::dag::{Components, Condensed, Constraints, EMPTY, condense};
use crate::ids::{Class, NodeId};
use crate::options::Options;
use crate::product::Product;

/// A vertex, and the set of all that it reaches.
pub(crate) type SourceRow = (Vertex, Class);

/// Each set is its own members and the union of its children, which come before it. The first is
/// empty.
pub(crate) struct Sets {
    pub members: Lists<Vertex>,
    pub children: Lists<Class>,
}

impl Sets {
    /// The rows of `roots` and of all below them, and the set of each such node.
    pub fn of(
        product: &Product,
        roots: impl Iterator<Item = NodeId>,
        options: &Options,
    ) -> Result<(Self, Vec<Class>), Limit> {
        Self::of_nodes(product, |node| product.exit(node), roots, options)
    }

    /// The same for any nodes, each with the `member` that it has of its own.
    pub fn of_nodes(
        product: &impl Constraints,
        member: impl Fn(NodeId) -> Option<Vertex>,
        roots: impl Iterator<Item = NodeId>,
        options: &Options,
    ) -> Result<(Self, Vec<Class>), Limit> {
        let mut phase = options.stats.start("condense into sets");
        let mut class_of = vec![Class::NONE; product.len()];
        let mut sets =
            Self { members: [[]].into_iter().collect(), children: [[]].into_iter().collect() };
        let classify = |nodes: &[u32], below: &[Class]| {
            let mut exits = nodes.iter().filter_map(|&node| member(NodeId(node)));
            let first = exits.next();
            if first.is_none() && below.len() < 2 {
                return below.first().copied().unwrap_or(EMPTY);
            }
            sets.members.push(first.into_iter().chain(exits));
            sets.children.push(below.iter().copied());
            Class::at(sets.len() - 1)
        };
        let roots = roots.map(|root| root.0);
        Components::default().find(product, &mut class_of, roots, &options.budget, classify)?;
        phase.count("sets", sets.len());
        phase.count("inclusions", sets.children.items().len());
        Ok((sets, class_of))
    }

    /// The `rows` with only the members that are `kept`. Sets that then add nothing to their one
    /// child are dropped, so a long way to few targets becomes a short one.
    pub fn restricted(
        &self,
        kept: &[bool],
        rows: &mut [SourceRow],
        options: &Options,
    ) -> Result<Self, Limit> {
        let mut phase = options.stats.start("keep the targets");
        let restricted = Restricted { sets: self, kept };
        let roots = rows.iter().map(|&(_, set)| set.0);
        let Condensed { class_of, children } = condense(&restricted, roots, &options.budget)?;
        rows.iter_mut().for_each(|(_, set)| *set = class_of[*set]);
        let reached = Class::below(self.len()).filter(|&set| class_of[set] != Class::NONE);
        let members = reached.flat_map(|set| {
            let new = class_of[set].position();
            restricted.members(set).map(move |member| (new, member))
        });
        phase.count("sets", children.len());
        Ok(Self { members: Lists::grouped(children.len(), members), children })
    }

    /// The converse relation: for each of `members`, the set of the vertices whose `rows` hold it.
    pub fn transposed(
        &self,
        rows: &[SourceRow],
        members: &[Vertex],
        vertices: usize,
    ) -> (Self, Vec<SourceRow>) {
        let mirror = |set: Class| Class::at(self.len() - set.position());
        let sets = Class::below(self.len()).filter(|&set| set != EMPTY);
        let upward = sets.clone().flat_map(|set| {
            let children = self.children.get(set.position()).iter();
            children.map(move |&child| (mirror(child).position(), mirror(set)))
        });
        let owners = rows.iter().filter(|row| row.1 != EMPTY);
        let owners = owners.map(|&(vertex, set)| (mirror(set).position(), vertex));
        let homes = sets.flat_map(|set| {
            self.members.get(set.position()).iter().map(move |it| (it.position(), mirror(set)))
        });
        let homes = Lists::grouped(vertices, homes);
        let mut children = Lists::grouped(self.len(), upward);
        let row = |&member: &Vertex| {
            children.push(homes.get(member.position()).chunk_by(Class::eq).map(|same| same[0]));
            (member, Class::at(children.len() - 1))
        };
        let rows = members.iter().map(row).collect();
        (Self { members: Lists::grouped(children.len(), owners), children }, rows)
    }

    pub fn len(&self) -> usize {
        self.children.len()
    }

    /// The sets that `root` includes, itself too, each once.
    pub fn below(&self, root: Class) -> impl Iterator<Item = Class> {
        let mut seen = foldhash::HashSet::from_iter([root]);
        let mut stack = vec![root];
        std::iter::from_fn(move || {
            let set = stack.pop()?;
            stack.extend(self.children.get(set.position()).iter().filter(|&&it| seen.insert(it)));
            Some(set)
        })
    }
}

struct Restricted<'a> {
    sets: &'a Sets,
    kept: &'a [bool],
}

impl Restricted<'_> {
    fn members(&self, set: Class) -> impl Iterator<Item = Vertex> + Clone {
        self.sets.members.get(set.position()).iter().copied().filter(|it| self.kept[it.position()])
    }
}

impl Constraints for Restricted<'_> {
    fn len(&self) -> usize {
        self.sets.len()
    }

    #[inline]
    fn children(&self, set: u32) -> impl Iterator<Item = u32> {
        self.sets.children.get(set as usize).iter().map(|child| child.0)
    }

    #[inline]
    fn has_own(&self, set: u32) -> bool {
        self.members(Class(set)).next().is_some()
    }
}
