//! What a finished product tells of each edge, in linear time.

use certreach_model::{Lists, Vertex};

use crate::ids::NodeId;
use crate::marks::Marks;
use crate::options::Options;
use crate::product::{Node, OutEdge, Product, for_each_step};
use crate::run::Run;

/// Whether an edge is on a walk from a source to a target.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    No,
    Perhaps,
    Yes,
}

/// The sources and the targets that have some walk.
pub(super) struct Ends {
    pub sources: Vec<Vertex>,
    pub targets: Vec<Vertex>,
}

/// An edge is used if it lies on a path of the product from a source to a target. It may be used if
/// it lies on one that enters callees, and returns from them to any call.
pub(super) fn settle(run: Run, targets: Option<&[Vertex]>, options: &Options) -> (Vec<Use>, Ends) {
    let (product, roots) = (&run.saturation.into_product(), run.roots);
    let mut phase = options.stats.start("settle edges");
    let nodes = NodeId::below(product.len());
    let turned = nodes
        .clone()
        .flat_map(|from| product.successors(from).iter().map(move |to| (to.position(), from)));
    let before = Lists::grouped(product.len(), turned);
    let exits = nodes.clone().filter_map(|node| Some((product.exit(node)?.position(), node)));
    let exits = Lists::grouped(product.edges.vertex_count(), exits);
    let last = match targets {
        Some(targets) => targets.iter().flat_map(|it| exits.get(it.position())).copied().collect(),
        None => exits.items().to_vec(),
    };
    let first = || roots.iter().map(|root| root.1).collect();

    let (anywhere, back) = (|_| true, |node: NodeId| before.get(node.position()));
    let ends_well = spread(product, last.clone(), anywhere, |node, more| more.extend(back(node)));
    let sure = spread(
        product,
        first(),
        |it| ends_well.contains(it.position()),
        |node, more| {
            more.extend(product.successors(node));
        },
    );
    let mut returned = Marks::below(exits.len());
    let may_end_well = spread(product, last.clone(), anywhere, |node, more| {
        more.extend(back(node));
        let vertex = product.node(node).vertex.position();
        if back(node).iter().any(|&it| product.callee(it).is_some()) && returned.insert(vertex) {
            more.extend(exits.get(vertex));
        }
    });
    let possible = spread(
        product,
        first(),
        |it| may_end_well.contains(it.position()),
        |node, more| {
            more.extend(product.successors(node).iter().copied().chain(product.callee(node)));
        },
    );

    let mut uses = vec![Use::No; product.edges.len()];
    for from in nodes.filter(|node| possible.contains(node.position())) {
        let is_sure = options.tuning.settles_edges && sure.contains(from.position());
        for_each_edge(product, from, |edge, to| {
            let used = &mut uses[product.edges.position(edge)];
            if is_sure && sure.contains(to.position()) {
                *used = Use::Yes;
            } else if possible.contains(to.position()) {
                *used = Use::Perhaps.max(*used);
            }
        });
    }
    phase.count("used", uses.iter().filter(|&&it| it == Use::Yes).count());
    phase.count("open", uses.iter().filter(|&&it| it == Use::Perhaps).count());
    let is_sure = |node: &NodeId| sure.contains(node.position());
    let sources = roots.iter().filter(|root| is_sure(&root.1)).map(|root| root.0).collect();
    let targets = last.into_iter().filter(is_sure).map(|node| product.node(node).vertex).collect();
    (uses, Ends { sources, targets })
}

/// The nodes that `next` leads to from those of `stack`, among the `allowed` ones.
fn spread(
    product: &Product,
    mut stack: Vec<NodeId>,
    allowed: impl Fn(NodeId) -> bool,
    mut next: impl FnMut(NodeId, &mut Vec<NodeId>),
) -> Marks {
    let mut seen = Marks::below(product.len());
    while let Some(node) = stack.pop() {
        if allowed(node) && seen.insert(node.position()) {
            next(node, &mut stack);
        }
    }
    seen
}

/// The steps of a node, each with its successor. Those are in the order of the jumps and the steps,
/// without the ones that are stuck.
fn for_each_edge(product: &Product, from: NodeId, mut visit: impl FnMut(&OutEdge, NodeId)) {
    let (node, state, mut rest) =
        (product.node(from), product.state(from), product.successors(from));
    let mut take = |wanted: Node| {
        let (&first, others) = rest.split_first().filter(|it| product.node(*it.0) == wanted)?;
        rest = others;
        Some(first)
    };
    for &(state, keeps) in &state.jumps {
        take(Node { state, index: node.index.kept(keeps), ..node });
    }
    for_each_step(
        product.edges.from(node.vertex),
        node.index,
        &state.steps,
        |step, edge, index| {
            if let Some(to) = take(Node { state: step.to, vertex: edge.target, index }) {
                visit(edge, to);
            }
        },
    );
}
