//! The product as the nodes and links of a row scheme.
//!
//! A *point* is a node of the product, or else `c·H`: where the caller's next state `H` leads from the
//! row of a node `c`. A call includes the point of its callee by a lemma. Its summaries are links by a
//! member, from the point of its base. A base that is a call stands for its own such point, which is all
//! that a share leads to. Whatever has an empty row is left out.

use certreach_model::exact::{Link, Node as Written};
use certreach_model::{Index, Lists, Symbol, Vertex, narrow};

use super::states::{Proved, States};
use super::{Finished, Ids};
use crate::dag::EMPTY;
use crate::ids::{Binding, NodeId};
use crate::marks::Marks;
use crate::product::{self, Node, Product, STUCK, Time, for_each_step};

/// Those below the product's size are its nodes.
pub(super) type Point = u32;

const UNWRITTEN: u32 = u32::MAX;

/// A link by a member, which holds from its time on.
#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    pub time: Time,
    pub from: Point,
    pub to: Point,
}

/// A link between points.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: Point,
    pub to: Point,
    /// [`Edge::BY_MEMBER`], or a lemma.
    pub lemma: u32,
    pub index: Binding,
}

impl Edge {
    pub const BY_MEMBER: u32 = u32::MAX;
}

pub(super) struct Points<'a, F> {
    product: &'a Product<'a>,
    finished: Finished<'a>,
    states: &'a States,
    ids: &'a Ids,
    index_id: F,
    /// For each point `c·H`: a call that goes on with `H`, and whether `c` is its base or its callee.
    lifted: Vec<(NodeId, bool)>,
    /// For each call, the point of its base, or 0. That of its callee is the same or the next.
    of_call: Vec<Point>,
    /// The id of each point in the scheme.
    written: Vec<u32>,
    pub nodes: Vec<Written>,
}

impl<'a, F: FnMut(Option<Index>) -> Option<Index>> Points<'a, F> {
    pub fn new(finished: Finished<'a>, states: &'a States, ids: &'a Ids, index_id: F) -> Self {
        let (product, (lifted, written, nodes)) = (finished.product, Default::default());
        let of_call = vec![0; product.len()];
        Self { product, finished, states, ids, index_id, lifted, of_call, written, nodes }
    }

    pub fn len(&self) -> usize {
        self.product.len() + self.lifted.len()
    }

    #[inline]
    pub fn may_have_row(&self, node: NodeId) -> bool {
        node != STUCK && self.finished.set_of[node.position()] != EMPTY
    }

    /// The summaries that the sources' rows rest on, in order of time. This makes every point.
    pub fn summaries(&mut self) -> Vec<Summary> {
        let (product, mut found) = (self.product, Vec::new());
        let (mut seen, mut calls) = (Marks::below(product.len()), Vec::new());
        let mut stack: Vec<NodeId> = self.finished.roots.iter().map(|root| root.1).collect();
        while let Some(node) = stack.pop() {
            if !self.may_have_row(node) || !seen.insert(node.position()) {
                continue;
            }
            let Some(callee) = product.callee(node) else {
                stack.extend_from_slice(product.successors(node));
                continue;
            };
            let Some(&(time, _)) = product.history(node).and_then(<[_]>::first) else { continue };
            let to = self.lift(node, &mut calls);
            let from = self.of_callee(node);
            found.extend((from != to).then_some(Summary { time, from, to }));
            stack.push(callee);
            // A call that is only shared needs no point for itself, or for its callee.
            while let Some(call) = calls.pop() {
                if product.callee(product.base(call)).is_some() {
                    self.lift(product.base(call), &mut calls);
                }
                let (from, history) =
                    (self.of_call[call], product.history(call).unwrap_or_default());
                for (&target, &(time, kind)) in product.successors(call).iter().zip(history) {
                    if self.may_have_row(target) {
                        let is_share = kind == product::Summary::Share;
                        let to = if is_share { self.lift(target, &mut calls) } else { target.0 };
                        stack.extend((!is_share).then_some(target));
                        found.push(Summary { time, from, to });
                    }
                }
            }
        }
        self.written = vec![UNWRITTEN; self.len()];
        let times = found.iter().map(|it| it.time as usize + 1).max().unwrap_or(0);
        Lists::grouped(times, found.iter().map(|&it| (it.time as usize, it))).items().to_vec()
    }

    /// The point of a call's base. If it is new, the call joins `calls`.
    fn lift(&mut self, call: NodeId, calls: &mut Vec<NodeId>) -> Point {
        if self.of_call[call] == 0 {
            self.of_call[call] = narrow(self.len());
            self.lifted.push((call, true));
            self.lifted
                .extend((self.of_callee(call) != self.of_call[call]).then_some((call, false)));
            calls.push(call);
        }
        self.of_call[call]
    }

    #[inline]
    fn of_callee(&self, call: NodeId) -> Point {
        let base = self.product.base(call);
        let same = self.product.callee(call) == Some(base) && self.product.callee(base).is_none();
        self.of_call[call] + u32::from(!same)
    }

    #[inline]
    fn lifted(&self, point: Point) -> Option<(NodeId, bool)> {
        Some(self.lifted[(point as usize).checked_sub(self.product.len())?])
    }

    /// `c`, for a point `c·H`.
    #[inline]
    pub fn base(&self, point: Point) -> Option<Point> {
        let (call, true) = self.lifted(point)? else {
            return self.product.callee(self.lifted(point)?.0).map(|callee| callee.0);
        };
        let base = self.product.base(call);
        Some(if self.product.callee(base).is_some() { self.of_call[base] } else { base.0 })
    }

    /// The index that a point `c·H` goes on with.
    #[inline]
    pub fn index(&self, point: Point) -> Binding {
        self.lifted(point).map_or(Binding::FREE, |(call, _)| self.after(call).1)
    }

    #[inline]
    fn after(&self, call: NodeId) -> (Symbol, Binding) {
        let own = self.product.state(call).call.expect("only a call is lifted");
        let index = self.product.node(call).index.kept(own.keeps);
        (self.states.of((own.then, own.keeps)).symbol, index)
    }

    #[inline]
    fn proved(&self, node: Node) -> &'a Proved {
        self.states.of((node.state, node.index != Binding::FREE))
    }

    /// Visits the links by a lemma from a point to others.
    #[inline]
    pub fn for_each_edge(&self, from: Point, mut visit: impl FnMut(Edge)) {
        if self.lifted(from).is_some() {
            return;
        }
        let (product, id) = (self.product, NodeId(from));
        let (node, state) = (product.node(id), product.state(id));
        let lemmas = &self.proved(node).moves;
        if product.callee(id).is_some() {
            if self.of_call[id] != 0 {
                let to = self.of_callee(id);
                visit(Edge { from, to, lemma: lemmas[0], index: node.index });
            }
            return;
        }
        // The successors are in the order of the moves, without those that are stuck.
        let mut rest = product.successors(id);
        let mut take = |wanted: Node, lemma: u32, index: Binding| {
            if let [first, others @ ..] = rest
                && product.node(*first) == wanted
            {
                if self.may_have_row(*first) {
                    visit(Edge { from, to: first.0, lemma, index });
                }
                rest = others;
            }
        };
        if state.call.is_some() {
            let chosen = product.successors(id).iter().map(|&it| product.node(it));
            return chosen.for_each(|chosen| take(chosen, lemmas[0], chosen.index));
        }
        for (&(to, _), &lemma) in state.jumps.iter().zip(&lemmas[state.steps.len()..]) {
            take(Node { state: to, ..node }, lemma, node.index);
        }
        for_each_step(
            product.edges.from(node.vertex),
            node.index,
            &state.steps,
            |step, edge, index| {
                let used = if step.indexed { edge.index } else { node.index };
                let target = Node { state: step.to, vertex: edge.target, index };
                take(target, lemmas[step.number as usize], used);
            },
        );
    }

    /// The link from a point to the vertex at which it accepts.
    #[inline]
    pub fn exit(&mut self, point: Point) -> Option<Link> {
        let vertex = self.lifted(point).is_none().then(|| self.product.exit(NodeId(point)))??;
        let node = self.product.node(NodeId(point));
        let (lemma, index) = (self.proved(node).accepts, (self.index_id)(node.index.index()));
        Some(Link::new(self.id(point), self.vertex(vertex), Some(lemma), index))
    }

    #[inline]
    pub fn link(&mut self, Edge { from, to, lemma, index }: Edge) -> Link {
        let (to, lemma) = (self.id(to), (lemma != Edge::BY_MEMBER).then_some(lemma));
        Link::new(self.id(from), to, lemma, (self.index_id)(index.index()))
    }

    #[inline]
    pub fn vertex(&self, vertex: Vertex) -> u32 {
        self.ids.vertices[vertex.position()].0
    }

    /// The id of a point in the scheme, which it joins if it is new.
    #[inline]
    pub fn id(&mut self, point: Point) -> u32 {
        if self.written[point as usize] == UNWRITTEN {
            self.write_with_bases(point);
        }
        self.written[point as usize]
    }

    /// Bases may be nested as deeply as calls are.
    fn write_with_bases(&mut self, mut point: Point) {
        let mut waiting = Vec::new();
        while let Some(base) = self.base(point).filter(|&it| self.written[it as usize] == UNWRITTEN)
        {
            waiting.push(std::mem::replace(&mut point, base));
        }
        for point in [point].into_iter().chain(waiting.into_iter().rev()) {
            self.written[point as usize] = self.write_point(point);
        }
    }

    fn write_point(&mut self, point: Point) -> u32 {
        let (base, (symbol, index)) = match self.base(point).zip(self.lifted(point)) {
            Some((base, (call, _))) => (self.written[base as usize], self.after(call)),
            None => {
                let node = self.product.node(NodeId(point));
                (self.vertex(node.vertex), (self.proved(node).symbol, node.index))
            }
        };
        let index = (self.index_id)(index.index());
        self.write(Written { base, symbol, index })
    }

    #[inline]
    pub fn write(&mut self, node: Written) -> u32 {
        self.nodes.push(node);
        narrow(self.ids.first_node + self.nodes.len() - 1)
    }
}
