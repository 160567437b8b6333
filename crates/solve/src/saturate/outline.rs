//! What a process shows others of its product: the classes below the nodes that they watch.
//!
//! It is far smaller than the product, since it has only what bears on the returns of a call. And
//! unlike the rows themselves, it shows the watcher what those rows share. Its classes never merge,
//! so their numbers last.

use certreach_model::{Budget, Limit, Lists, narrow};

use super::classes::Classes;
use crate::dag::{Components, EMPTY};
use crate::divided::Territory;
use crate::ids::{Binding, Class, NodeId};
use crate::product::{AtHome, OutEdge, Product, STUCK};

#[derive(Clone, Copy, Default)]
pub(super) struct Traits {
    /// Whether it has a call, and so may get more children.
    pub open: bool,
    pub generation: u8,
}

pub(super) struct Outline {
    of_node: Vec<Class>,
    components: Components,
    /// For each class, its nodes that have a column; or else any one. A ghost is a class alone.
    pub nodes: Lists<NodeId>,
    pub traits: Vec<Traits>,
    children: Lists<Class>,
    /// Each child that a class has got since, and the class's entry before, from 1.
    added: Vec<(Class, u32)>,
    last_added: Vec<u32>,
}

impl Outline {
    pub fn new(territory: &Territory) -> Self {
        let mut of_node = vec![EMPTY];
        territory.make_room(&mut of_node);
        Self {
            of_node,
            components: Components::default(),
            nodes: [[STUCK]].into_iter().collect(),
            traits: vec![Traits::default()],
            children: [[]].into_iter().collect(),
            added: Vec::new(),
            last_added: vec![0],
        }
    }

    /// The class of a node, if it has one.
    pub fn of(&self, node: NodeId) -> Option<Class> {
        self.of_node.get(node.position()).copied().filter(|&class| class != Class::NONE)
    }

    /// The class of an explored node. It and all below it get one if they have none.
    pub fn extend(
        &mut self,
        (product, classes): (&Product, &Classes),
        root: NodeId,
        budget: &Budget,
    ) -> Result<Class, Limit> {
        let Self { of_node, components, nodes, traits, children, last_added, .. } = self;
        of_node.resize(product.len(), Class::NONE);
        let classify = |members: &[u32], below: &[Class]| {
            let all = members.iter().map(|&member| NodeId(member));
            let open = all.clone().any(|it| product.callee(it).is_some_and(|it| it != STUCK));
            let mut exits = all.filter(|&node| has_column(product, node)).peekable();
            if exits.peek().is_some() {
                nodes.push(exits);
            } else if open || below.len() > 1 {
                nodes.push([NodeId(members[0])]);
            } else {
                return below.first().copied().unwrap_or(EMPTY);
            }
            traits.push(Traits { open, generation: classes.generation_of(members) });
            children.push(below.iter().copied());
            last_added.push(0);
            Class::at(traits.len() - 1)
        };
        components.find(&AtHome(product), of_node, [root.0].into_iter(), budget, classify)?;
        Ok(of_node[root])
    }

    pub fn add_edge(&mut self, parent: Class, child: Class) {
        self.added.push((child, self.last_added[parent]));
        self.last_added[parent] = narrow(self.added.len());
    }

    pub fn children(&self, class: Class) -> impl Iterator<Item = Class> + Clone {
        let entry = |link: u32| self.added.get((link as usize).wrapping_sub(1));
        let added = std::iter::successors(entry(self.last_added[class]), move |it| entry(it.1));
        self.children.get(class.position()).iter().copied().chain(added.map(|it| it.0))
    }
}

/// Whether [`Columns::own`](super::columns::Columns::own) must give a column to a node at home.
pub(super) fn has_column(product: &Product, node: NodeId) -> bool {
    !product.is_abroad(node)
        && product.exit(node).is_some()
        && (product.node(node).index != Binding::FREE
            || product.state(node).returns_anywhere
            || returns(product, node).next().is_some())
}

/// The edges on which a call can return at the vertex of a node at home.
pub(super) fn returns<'a>(
    product: &Product<'a>,
    node: NodeId,
) -> impl Iterator<Item = &'a OutEdge> {
    let filters_of = &product.automaton.filters_of;
    let edges = product.edges.from(product.node(node).vertex).iter();
    edges.filter(|edge| !filters_of.get(edge.terminal.position()).is_empty())
}
