//! The finished product as a DAG of sets of vertices.

use certreach_model::{Limit, Lists, Vertex};

use crate::dag::{Condensed, Constraints, condense};
use crate::ids::{Class, NodeId};
use crate::options::Options;
use crate::product::Product;

/// Each set is its own members and the union of its children, which come before it.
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
        let mut phase = options.stats.start("condense into sets");
        let roots = roots.map(|root| root.0);
        let Condensed { class_of, children } = condense(product, roots, &options.budget)?;
        phase.count("sets", children.len());
        phase.count("inclusions", children.items().len());
        let exits: Vec<(usize, Vertex)> = NodeId::below(product.len())
            .filter(|&node| class_of[node] != Class::NONE)
            .filter_map(|node| Some((class_of[node].position(), product.exit(node)?)))
            .collect();
        let members = Lists::grouped(children.len(), exits.iter().copied());
        Ok((Self { members, children }, class_of))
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

impl Constraints for Product<'_> {
    fn len(&self) -> usize {
        self.len()
    }

    #[inline]
    fn children(&self, node: u32) -> impl Iterator<Item = u32> {
        self.successors(NodeId(node)).iter().map(|child| child.0)
    }

    #[inline]
    fn has_own(&self, node: u32) -> bool {
        self.exit(NodeId(node)).is_some()
    }
}
