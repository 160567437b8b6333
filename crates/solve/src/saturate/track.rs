//! The first step of a round: from new parts of the product to new constraints between rows.

use certreach_model::Limit;

use super::state::Saturation;
use crate::block::Block;
use crate::dag::EMPTY;
use crate::ids::{Class, Mask, NodeId};
use crate::product::{Node, STUCK, Summary};

impl Saturation<'_> {
    /// Enters the new calls and summaries in the constraints.
    pub(super) fn track(&mut self) -> Result<(), Limit> {
        let mut phase = self.options.stats.start("track calls");
        let classes = self.classes.len();
        // An edge to a twin may rest on the last round's summaries.
        if self.product.is_exact {
            self.tick()?;
        }
        let mut nodes = std::mem::take(&mut self.nodes);
        if let Some(border) = &mut self.border {
            border.note_summaries(&self.new_summaries);
            nodes.append(&mut border.wanted);
        }
        // A call that has no class yet gets all its edges when it gets one.
        self.classes.cover(self.product.len());
        self.new_summaries.retain(|&(call, _)| self.classes.of(call) != Class::NONE);

        let callees = self.new_calls.iter().filter_map(|&call| self.product.callee(call));
        let targets = self.new_summaries.iter().map(|&(_, target)| target);
        nodes.extend(callees.chain(targets).filter(|&node| self.classes.of(node) == Class::NONE));
        self.add_classes(&nodes)?;
        nodes.clear();

        for at in 0..self.new_calls.len() {
            let call = self.new_calls[at];
            if let Some(twin) = self.register(call).filter(|_| self.classes.of(call) != Class::NONE)
            {
                self.new_summaries.push((call, twin));
                nodes.push(twin);
            }
        }
        self.add_classes(&nodes)?;
        nodes.clear();

        for (call, target) in self.new_summaries.drain(..) {
            self.classes.add_edge(self.classes.of(call), self.classes.of(target));
        }
        phase.count("calls", self.new_calls.len());
        phase.count("classes", self.classes.len() - classes);
        self.new_calls.clear();
        self.nodes = nodes;
        // New classes have no cycles, so they bring a collapse no nearer.
        self.work += self.classes.len() - classes;
        self.work_at_collapse += self.classes.len() - classes;
        Ok(())
    }

    /// Makes a call live, or gives it an edge to its twin and returns that.
    #[inline]
    fn register(&mut self, node: NodeId) -> Option<NodeId> {
        let (call, callee) = self.product.call(node).filter(|it| self.classes.of(it.1) != EMPTY)?;
        let Node { state, index, .. } = self.product.node(node);
        let index = index.kept(call.keeps && !call.indexed);
        let kind = self.calls.kind(state, index, || {
            let then = &self.product.automaton.states[call.then];
            if call.indexed || !then.is_filter() {
                return Mask::NONE;
            }
            self.columns.mask(call.then, index.kept(then.steps.iter().all(|step| step.indexed)))
        });
        let Some(twin) = self.calls.add(&mut self.classes, node, callee, kind) else {
            self.product.set_base(node, self.classes.info[self.classes.of(callee)].node);
            return None;
        };
        self.product.add_summary(node, twin, self.time, Summary::Share);
        self.border.iter_mut().for_each(|border| border.note_summaries(&[(node, twin)]));
        Some(twin)
    }

    /// Gives a class and a row to each node that `roots` reach. Nodes that no callee reaches need
    /// none. Each process has the columns of its own slots.
    fn add_classes(&mut self, roots: &[NodeId]) -> Result<(), Limit> {
        let Self { product, classes, columns, rows, own_columns, options, border, .. } = self;
        let (process, processes) = (options.team.process(), options.team.processes());
        classes.extend(product, roots, &options.budget, |classes, members, children| {
            own_columns.clear();
            let mut open = false;
            for &member in members {
                own_columns.extend(columns.own(product, NodeId(member), &mut rows.tries));
                open |= product.callee(NodeId(member)).is_some_and(|callee| callee != STUCK);
            }
            // A ghost leads nowhere until it has a class, so it is a component of its own.
            if let Some(border) = border {
                border.watch(product, NodeId(members[0]));
            }
            let has_column = !own_columns.is_empty();
            // Two calls could otherwise each be the other's base.
            open |= product.is_exact
                && matches!(*children, [only] if product.callee(classes.info[only].node).is_some());
            if !has_column && !open && children.len() < 2 {
                return classes.join(members, children.first().copied().unwrap_or(EMPTY));
            }
            if processes > 1 {
                own_columns.retain(|column| (column / Block::BITS) as usize % processes == process);
            }
            rows.push(classes, children, own_columns);
            classes.add(members, children, has_column)
        })
    }
}
