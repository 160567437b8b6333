//! The constraints between the rows that calls depend on, with equal rows merged.
//!
//! A hub is a class with many children, whose row would otherwise be copied into a great many
//! others. Its parents get one column that stands for the whole row. A call that finds that column
//! in its callee's row shares the call of its kind at the hub.

use certreach_model::{Budget, Limit, Lists, narrow};

use crate::dag::{Components, Condensed, Constraints, EMPTY, condense, transposed};
use crate::divided::Territory;
use crate::ids::{CallId, Class, NodeId};
use crate::options::Options;
use crate::product::{Product, STUCK};

/// The hubs' columns fill the first slot.
pub(super) const MAX_HUBS: usize = crate::block::Block::BITS as usize;
/// Hubs of later generations would breed shared calls without end.
const MAX_HUB_GENERATION: u8 = 1;

#[derive(Clone, Copy)]
pub(super) struct ClassInfo {
    /// One of its nodes. It names the class across collapses, for as long as the class leads.
    pub node: NodeId,
    /// The number of its nodes.
    weight: u32,
    /// Whether it has a column of its own.
    has_column: bool,
    /// Its column, if it is a hub.
    hub: Option<u16>,
    /// How many shared calls, each of the class of the next, stand between it and the grammar's own.
    pub generation: u8,
    /// Roughly the number of its children.
    width: u32,
    /// One more than the position of its latest entry in `new_parents`, or 0.
    last_parent: u32,
    /// The first of the calls that start here.
    pub first_call: CallId,
    /// How many there are.
    pub calls: u32,
}

/// The old classes' fate in a collapse.
pub(super) struct Renaming {
    pub new: Vec<Class>,
    /// For each new class, its heaviest old class. That one keeps its row and its calls.
    pub leaders: Vec<Class>,
    pub old: Vec<ClassInfo>,
}

/// A class is numbered after the children that it starts with. An edge that is added later may
/// point up, and close a cycle, until the next collapse.
pub(super) struct Classes {
    /// `NONE`, or past the end, for a node that no callee reaches.
    of_node: Vec<Class>,
    pub info: Vec<ClassInfo>,
    components: Components,
    /// The edges that each class started with, or had after the last collapse.
    children: Lists<Class>,
    /// The other edges, from parent to child.
    added: Vec<(Class, Class)>,
    /// The edges as of the last collapse, turned round.
    parents: Lists<Class>,
    /// The parent of each edge since, and the entry before with the same child.
    new_parents: Vec<(Class, u32)>,
    /// The edges along which the child's whole row must still pass.
    pub unapplied: Vec<(Class, Class)>,
    /// A node of each hub, by column.
    pub hubs: Vec<NodeId>,
    /// Classes that may be wide enough to become hubs.
    wide: Vec<Class>,
    hub_width: u32,
    /// The generation of each node, or 0 past the end.
    generations: Vec<u8>,
}

impl Classes {
    pub fn new(hub_width: u32) -> Self {
        let mut classes = Self {
            of_node: vec![EMPTY],
            info: Vec::new(),
            children: Lists::default(),
            parents: Lists::default(),
            added: Vec::new(),
            new_parents: Vec::new(),
            components: Components::default(),
            unapplied: Vec::new(),
            hubs: Vec::new(),
            wide: Vec::new(),
            hub_width,
            generations: Vec::new(),
        };
        classes.add(&[STUCK.0], &[], false);
        classes.info[EMPTY].weight = 1 << 31;
        classes
    }

    pub fn len(&self) -> usize {
        self.info.len()
    }

    pub fn make_room(&mut self, territory: &Territory) {
        territory.make_room(&mut self.of_node);
        territory.make_room(&mut self.info);
        territory.make_room(&mut self.new_parents);
    }

    /// What a collapse would cost.
    pub fn size(&self) -> usize {
        self.info.len() + self.children.items().len() + self.added.len() + self.of_node.len() / 16
    }

    /// Makes room for `nodes` nodes.
    pub fn cover(&mut self, nodes: usize) {
        self.of_node.resize(nodes, Class::NONE);
    }

    #[inline(always)]
    pub fn of(&self, node: NodeId) -> Class {
        self.of_node[node]
    }

    /// Gives a class to each node that `roots` reach. `classify` does so for each new cycle or node,
    /// by [`Classes::add`] or [`Classes::join`].
    #[inline]
    pub fn extend(
        &mut self,
        product: &Product,
        roots: &[NodeId],
        budget: &Budget,
        mut classify: impl FnMut(&mut Self, &[u32], &[Class]) -> Class,
    ) -> Result<(), Limit> {
        let mut of_node = std::mem::take(&mut self.of_node);
        let mut components = std::mem::take(&mut self.components);
        let roots = roots.iter().map(|root| root.0);
        let outcome = components.find(product, &mut of_node, roots, budget, |members, children| {
            classify(self, members, children)
        });
        (self.of_node, self.components) = (of_node, components);
        outcome
    }

    /// A new class of the nodes `members`.
    #[inline]
    pub fn add(&mut self, members: &[u32], children: &[Class], has_column: bool) -> Class {
        let class = Class::at(self.info.len());
        self.info.push(ClassInfo {
            node: NodeId(members[0]),
            weight: narrow(members.len()),
            has_column,
            hub: None,
            generation: self.generation_of(members),
            width: narrow(children.len()),
            last_parent: 0,
            first_call: CallId::NONE,
            calls: 0,
        });
        self.children.push(children.iter().copied());
        children.iter().for_each(|&child| self.add_parent(class, child));
        if self.info[class].width >= self.hub_width {
            self.wide.push(class);
        }
        class
    }

    /// Counts the nodes `members` in a class that exists.
    #[inline]
    pub fn join(&mut self, members: &[u32], class: Class) -> Class {
        self.info[class].weight += narrow(members.len());
        class
    }

    #[inline]
    fn add_parent(&mut self, parent: Class, child: Class) {
        self.new_parents.push((parent, self.info[child].last_parent));
        self.info[child].last_parent = narrow(self.new_parents.len());
    }

    /// The least generation of some nodes.
    #[inline]
    pub fn generation_of(&self, nodes: &[u32]) -> u8 {
        let generation = |&node: &u32| self.generations.get(node as usize).copied().unwrap_or(0);
        nodes.iter().map(generation).min().unwrap_or(0)
    }

    /// Gives the newest node a generation.
    pub fn set_generation(&mut self, node: NodeId, generation: u8) {
        self.generations.resize(node.position(), 0);
        self.generations.push(generation);
    }

    #[inline]
    pub fn add_edge(&mut self, parent: Class, child: Class) {
        let last = self.info[child].last_parent;
        let repeated = last != 0 && self.new_parents[last as usize - 1].0 == parent;
        if parent != child && child != EMPTY && !repeated {
            self.added.push((parent, child));
            self.add_parent(parent, child);
            self.unapplied.push((parent, child));
            self.info[parent].width += 1;
            if self.info[parent].width.is_multiple_of(self.hub_width) {
                self.wide.push(parent);
            }
        }
    }

    #[inline(always)]
    pub fn hub(&self, class: Class) -> Option<u16> {
        self.info[class].hub
    }

    /// Makes hubs of the widest classes, until there are `most`. The bar rises as they run out, so
    /// that some are left for the large cycles that form late.
    pub fn promote(&mut self, most: usize) {
        let most = most.min(MAX_HUBS);
        let mut wide = std::mem::take(&mut self.wide);
        wide.sort_by_key(|&class| std::cmp::Reverse(self.info[class].width));
        for class in wide {
            let hubs = self.hubs.len();
            if hubs >= most || self.info[class].width < self.hub_width << (6 * hubs / most) {
                return;
            }
            if self.info[class].hub.is_none() && self.info[class].generation <= MAX_HUB_GENERATION {
                self.info[class].hub = u16::try_from(hubs).ok();
                self.hubs.push(self.info[class].node);
                self.reapply(class);
            }
        }
    }

    fn reapply(&mut self, child: Class) {
        let mut unapplied = std::mem::take(&mut self.unapplied);
        unapplied.extend(self.parents(child).map(|parent| (parent, child)));
        self.unapplied = unapplied;
    }

    #[inline(always)]
    pub fn has_calls(&self, class: Class) -> bool {
        self.info[class].first_call != CallId::NONE
    }

    /// Some of the children of a class. They are all lower than it.
    #[inline(always)]
    pub fn lower_children(&self, class: Class) -> &[Class] {
        self.children.get(class.position())
    }

    #[inline(always)]
    pub fn parents(&self, class: Class) -> impl Iterator<Item = Class> {
        let mut next = self.info[class].last_parent;
        let new = std::iter::from_fn(move || {
            let &(parent, before) = self.new_parents.get((next as usize).wrapping_sub(1))?;
            next = before;
            Some(parent)
        });
        let old = if class.position() < self.parents.len() {
            self.parents.get(class.position())
        } else {
            &[]
        };
        old.iter().copied().chain(new)
    }

    /// Merges cycles and chains, and numbers the classes children first. The `open` nodes may get
    /// more edges, so they never join a child. If they are not given, no node does.
    pub fn collapse(
        &mut self,
        open: Option<impl Iterator<Item = NodeId>>,
        options: &Options,
    ) -> Result<Renaming, Limit> {
        let mut own: Vec<bool> =
            self.info.iter().map(|info| info.has_column || open.is_none()).collect();
        own[EMPTY] = false;
        for class in open
            .into_iter()
            .flatten()
            .map(|node| self.of(node))
            .filter(|&class| class != Class::NONE)
        {
            own[class] = true;
        }
        let added = self.added.iter().map(|&(parent, child)| (parent.position(), child));
        let graph = Graph { old: &self.children, added: Lists::grouped(self.len(), added), own };
        let Condensed { class_of, children } =
            condense(&graph, 0..narrow(self.len()), &options.budget)?;
        drop(graph);
        let threaded = self.len() >= 16 * options.tuning.parallel_from;
        let (merge, turn) = (|| self.merge(class_of, &children), || transposed(&children));
        let (renaming, parents) =
            if threaded { rayon::join(merge, turn) } else { (merge(), turn()) };
        self.added.clear();
        self.new_parents.clear();
        (self.children, self.parents) = (children, parents);
        Ok(renaming)
    }

    /// Puts each class in its `new` one. The edges are still the old ones.
    fn merge(&mut self, new: Vec<Class>, children: &Lists<Class>) -> Renaming {
        let mut leaders = vec![Class::NONE; children.len()];
        for old in Class::below(self.len()) {
            let leader = &mut leaders[new[old]];
            if *leader == Class::NONE || self.info[*leader].weight < self.info[old].weight {
                *leader = old;
            }
        }
        let inherit = |(&old, children): (&Class, &[Class])| ClassInfo {
            last_parent: 0,
            width: narrow(children.len()),
            ..self.info[old]
        };
        let mut info: Vec<ClassInfo> = leaders.iter().zip(children.iter()).map(inherit).collect();
        for old in Class::below(self.len()).filter(|&old| leaders[new[old]] != old) {
            info[new[old]].weight += self.info[old].weight;
            info[new[old]].generation = info[new[old]].generation.min(self.info[old].generation);
            info[new[old]].has_column |= self.info[old].has_column;
            // Its parents have seen its row, but not the leader's.
            self.reapply(old);
            if info[new[old]].hub.is_none() && self.info[old].hub.is_some() && new[old] != EMPTY {
                info[new[old]].hub = self.info[old].hub;
                self.reapply(leaders[new[old]]);
            }
        }
        self.wide =
            Class::below(info.len()).filter(|&it| info[it].width >= self.hub_width).collect();
        self.unapplied.retain_mut(|(parent, child)| {
            (*parent, *child) = (new[*parent], new[*child]);
            parent != child
        });
        for class in self.of_node.iter_mut().filter(|class| **class != Class::NONE) {
            *class = new[*class];
        }
        Renaming { new, leaders, old: std::mem::replace(&mut self.info, info) }
    }
}

struct Graph<'a> {
    old: &'a Lists<Class>,
    added: Lists<Class>,
    own: Vec<bool>,
}

impl Constraints for Graph<'_> {
    fn len(&self) -> usize {
        self.own.len()
    }

    #[inline]
    fn children(&self, node: u32) -> impl Iterator<Item = u32> {
        let old = self.old.get(node as usize);
        old.iter().chain(self.added.get(node as usize)).map(|class| class.0)
    }

    #[inline]
    fn has_own(&self, node: u32) -> bool {
        self.own[node as usize]
    }
}
