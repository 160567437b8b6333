//! The first step of a round: from new parts of the product to new constraints between rows.

use super::state::Saturation;
use crate::ids::{Class, NodeId};
use crate::product::{Node, STUCK, Summary};

impl Saturation<'_> {
    /// Enters the new calls and summaries in the constraints.
    pub(super) fn track(&mut self) {
        let mut phase = self.options.stats.start("track calls");
        phase.count("calls", self.new_calls.len());
        self.classes.cover(self.product.len());
        for at in 0..self.new_calls.len() {
            self.register(self.new_calls[at]);
        }
        self.new_calls.clear();
        for at in 0..self.new_summaries.len() {
            let (call, target) = self.new_summaries[at];
            if self.classes.of(call) != Class::NONE {
                self.track_from(target);
                self.classes.add_edge(self.classes.of(call), self.classes.of(target));
            }
        }
        self.new_summaries.clear();
    }

    fn register(&mut self, node: NodeId) {
        let Some((call, callee)) = self.product.call(node).filter(|&(_, it)| it != STUCK) else {
            return;
        };
        self.track_from(callee);
        let Node { state, index, .. } = self.product.node(node);
        let index = index.kept(call.keeps && !call.indexed);
        let then = &self.product.automaton.states[call.then];
        let mask = (!call.indexed && then.is_filter()).then(|| {
            self.columns.mask(call.then, index.kept(then.steps.iter().all(|step| step.indexed)))
        });
        if let Some(twin) = self.calls.add(&mut self.classes, (node, callee), (state, index), mask)
        {
            self.add_summary(node, twin, Summary::Share);
        }
    }

    /// Gives a row to each node that `root` reaches. Nodes that no callee reaches need none.
    #[inline]
    fn track_from(&mut self, root: NodeId) {
        if self.classes.of(root) != Class::NONE {
            return;
        }
        self.stack.push(root);
        while let Some(node) = self.stack.pop() {
            if self.classes.claim(node) {
                self.nodes.push(node);
                self.stack.extend_from_slice(self.product.successors(node));
            }
        }
        for &node in self.nodes.iter().rev() {
            let column = self.columns.own(&self.product, node);
            self.classes.add(node, column.is_some());
            self.seeds.extend(column.map(|column| (node, column)));
        }
        for node in self.nodes.drain(..) {
            for &next in self.product.successors(node) {
                self.classes.add_edge(self.classes.of(node), self.classes.of(next));
            }
        }
    }
}
