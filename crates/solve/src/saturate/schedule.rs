//! Letting the calls inside a callee find their returns before the calls of that callee start.
//!
//! Calls that are nested `d` deep and all start at once see their rows grow in each of `d` rounds.
//! Taken from the inside out, each sees its row once. The order only ever changes the speed.

use std::collections::VecDeque;

use certreach_model::{Budget, Limit};

use crate::ids::NodeId;
use crate::product::Product;

/// Calls that are nested deeper start together.
const MAX_DEPTH: u8 = 64;

/// The calls that saturation has yet to take up, by depth.
#[derive(Default)]
pub(super) struct Schedule {
    waiting: VecDeque<Vec<NodeId>>,
}

impl Schedule {
    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn waiting(&self) -> impl Iterator<Item = NodeId> {
        self.waiting.iter().flatten().copied()
    }

    /// Takes over `calls`, and returns the number of their depths. This searches all that their
    /// callees reach.
    pub fn defer(
        &mut self,
        product: &Product,
        calls: &mut Vec<NodeId>,
        budget: &Budget,
    ) -> Result<usize, Limit> {
        let mut depths = Depths { product, known: vec![0; product.len()], path: Vec::new() };
        self.waiting.resize_with(usize::from(MAX_DEPTH) + 1, Vec::new);
        for call in std::mem::take(calls) {
            budget.check()?;
            self.waiting[usize::from(depths.of(call))].push(call);
        }
        self.waiting.retain(|calls| !calls.is_empty());
        Ok(self.waiting.len())
    }

    /// Hands over the innermost calls.
    pub fn release(&mut self, calls: &mut Vec<NodeId>) {
        calls.extend(self.waiting.pop_front().into_iter().flatten());
    }
}

/// A node's depth is one more than the most calls on a way down from it. A way ends where it meets
/// the path of the search, so on a cycle the depths are rough.
struct Depths<'a> {
    product: &'a Product<'a>,
    /// 0 for a node that has not been met.
    known: Vec<u8>,
    /// Each node with what is left below it, and the greatest depth below it so far.
    path: Vec<(NodeId, &'a [NodeId], u8)>,
}

impl Depths<'_> {
    fn of(&mut self, root: NodeId) -> u8 {
        let Self { product, known, path } = self;
        if known[root] != 0 {
            return known[root];
        }
        let (mut node, mut rest, mut most) = (root, product.below(root), 1);
        known[root] = 1;
        loop {
            if let Some(&child) = rest.split_off_first() {
                if known[child] == 0 {
                    path.push((node, rest, most));
                    known[child] = 1;
                    (node, rest, most) = (child, product.below(child), 1);
                } else {
                    most = most.max(known[child]);
                }
                continue;
            }
            let depth = (most + u8::from(product.callee(node).is_some())).min(MAX_DEPTH);
            known[node] = depth;
            let Some(outer) = path.pop() else { return depth };
            (node, rest, most) = (outer.0, outer.1, outer.2.max(depth));
        }
    }
}
