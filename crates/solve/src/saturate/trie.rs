//! Sets of columns that share their parts.
//!
//! A row is mostly the row of a child and a few more columns. As a trie it is then that child's
//! nodes and one new path, and every operation skips the nodes that its operands have in common.

use certreach_model::narrow;

use crate::block::{Block, ones};
use crate::divided::Territory;
use crate::simd::Kernels;

/// A set of columns: the empty one, a single column, or a node of some [`Tries`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Trie(u32);

enum Shape {
    Empty,
    Single(u32),
    Leaf(usize),
    Branch(usize),
}

impl Trie {
    pub const EMPTY: Self = Self(0);
    const LEAF: u32 = 1 << 30;
    const BRANCH: u32 = 2 << 30;
    const SINGLE: u32 = 3 << 30;

    pub fn single(column: u32) -> Self {
        Self::tagged(Self::SINGLE, column as usize)
    }

    #[inline(always)]
    fn tagged(tag: u32, number: usize) -> Self {
        assert!(number < Self::LEAF as usize, "there are fewer than 2^30 columns and blocks");
        Self(tag | narrow(number))
    }

    #[inline(always)]
    fn shape(self) -> Shape {
        let number = self.0 & !Self::SINGLE;
        match self.0 & Self::SINGLE {
            Self::LEAF => Shape::Leaf(number as usize),
            Self::BRANCH => Shape::Branch(number as usize),
            Self::SINGLE => Shape::Single(number),
            _ => Shape::Empty,
        }
    }
}

/// The columns from `slot * 512` on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chunk {
    pub slot: u32,
    pub bits: Block,
}

/// The columns of `trie` that are in `mask`, if there is one, and in none of `without`.
#[derive(Clone, Copy)]
pub(super) struct Selection {
    pub trie: Trie,
    pub mask: Option<Trie>,
    pub without: [Trie; Self::WITHOUT],
}

impl Selection {
    pub const WITHOUT: usize = 4;

    #[inline(always)]
    pub fn new(trie: Trie, mask: Option<Trie>, without: Trie) -> Self {
        Self { trie, mask, without: [without, Trie::EMPTY, Trie::EMPTY, Trie::EMPTY] }
    }
}

/// The `1 << shift` slots from `first` on. `shift` is a multiple of 4.
#[derive(Clone, Copy, PartialEq)]
struct Span {
    first: u32,
    shift: u32,
}

impl Span {
    /// The least span that has both.
    #[inline(always)]
    fn joined(self, other: Self) -> Self {
        let apart = u32::BITS - (self.first ^ other.first).leading_zeros();
        let shift = apart.next_multiple_of(4).max(self.shift).max(other.shift);
        Self { first: self.first >> shift << shift, shift }
    }

    #[inline(always)]
    fn has(self, slot: u32) -> bool {
        (self.first ^ slot) >> self.shift == 0
    }

    /// Which sixteenth has `slot`.
    #[inline(always)]
    fn part(self, slot: u32) -> usize {
        (slot >> (self.shift - 4)) as usize % 16
    }
}

#[derive(Clone, Copy)]
struct Leaf {
    slot: u32,
    count: u32,
    bits: Block,
}

/// It has at least two parts that are not empty.
#[derive(Clone, Copy)]
struct Branch {
    span: Span,
    count: u32,
    parts: [Trie; 16],
}

/// The nodes of many tries. A node changes only while no other trie can have it.
pub(super) struct Tries {
    leaves: Vec<Leaf>,
    branches: Vec<Branch>,
    kernels: Kernels,
    /// The leaves and branches from these positions on belong to the union in hand alone.
    own_from: (usize, usize),
    /// Some branches that the union in hand includes already, each beside the number of its union.
    included: Vec<(Trie, u64)>,
    unions: u64,
    /// The number of leaves that unions have looked at.
    pub work: usize,
}

impl Tries {
    pub fn make_room(&mut self, territory: &Territory) {
        territory.make_room(&mut self.leaves);
        territory.make_room(&mut self.branches);
    }

    const INCLUDED: usize = 512;

    pub fn new(kernels: Kernels) -> Self {
        let (leaves, branches) = (Vec::new(), Vec::new());
        let included = vec![Default::default(); Self::INCLUDED];
        Self { leaves, branches, kernels, own_from: (0, 0), included, unions: 0, work: 0 }
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.leaves.len() + self.branches.len()
    }

    /// The number of columns.
    #[inline(always)]
    pub fn count(&self, trie: Trie) -> u32 {
        match trie.shape() {
            Shape::Empty => 0,
            Shape::Single(_) => 1,
            Shape::Leaf(at) => self.leaves[at].count,
            Shape::Branch(at) => self.branches[at].count,
        }
    }

    /// The columns of one slot.
    #[inline(always)]
    pub fn block(&self, mut trie: Trie, slot: u32) -> Block {
        loop {
            match trie.shape() {
                Shape::Branch(at) if self.branches[at].span.has(slot) => {
                    trie = self.branches[at].parts[self.branches[at].span.part(slot)];
                }
                Shape::Leaf(at) if self.leaves[at].slot == slot => return self.leaves[at].bits,
                Shape::Single(column) if column / Block::BITS == slot => {
                    return Block::single(column % Block::BITS);
                }
                _ => return Block::EMPTY,
            }
        }
    }

    /// The span of a trie that is not empty.
    #[inline(always)]
    fn span(&self, trie: Trie) -> Span {
        match trie.shape() {
            Shape::Branch(at) => self.branches[at].span,
            Shape::Leaf(at) => Span { first: self.leaves[at].slot, shift: 0 },
            Shape::Single(column) => Span { first: column / Block::BITS, shift: 0 },
            Shape::Empty => unreachable!("the empty trie has no span"),
        }
    }

    /// What a trie has in each sixteenth of `span`.
    #[inline(always)]
    fn parts(&self, mut trie: Trie, span: Span) -> [Trie; 16] {
        let mut parts = [Trie::EMPTY; 16];
        while trie != Trie::EMPTY {
            let own = self.span(trie);
            match trie.shape() {
                Shape::Branch(at) if own == span => return self.branches[at].parts,
                Shape::Branch(at) if own.shift > span.shift && own.has(span.first) => {
                    trie = self.branches[at].parts[own.part(span.first)];
                }
                _ => {
                    if span.has(own.first) && own.shift < span.shift {
                        parts[span.part(own.first)] = trie;
                    }
                    break;
                }
            }
        }
        parts
    }

    /// `trie` with more columns. Each addition is a trie and a subset of it that the union has by
    /// then. If nothing is new, the result is `trie` itself.
    #[inline]
    pub fn union(&mut self, mut trie: Trie, additions: impl Iterator<Item = (Trie, Trie)>) -> Trie {
        self.own_from = (self.leaves.len(), self.branches.len());
        self.unions += 1;
        self.kernels.run(
            #[inline(always)]
            || {
                for (new, known) in additions {
                    trie = self.merge(trie, new, known).0;
                }
                trie
            },
        )
    }

    /// Adds a column to a trie that shares no node with another.
    pub fn insert(&mut self, trie: &mut Trie, column: u32) {
        self.own_from = (0, 0);
        *trie = self.merge(*trie, Trie::single(column), Trie::EMPTY).0;
    }

    /// The union, and the number of columns that it has more than `trie`.
    #[inline(always)]
    fn merge(&mut self, trie: Trie, new: Trie, known: Trie) -> (Trie, u32) {
        if let Some(plain) = self.merge_plainly(trie, new, known) {
            return plain;
        }
        if let Shape::Single(column) = new.shape()
            && let Some(gain) = self.insert_in_place(trie, column)
        {
            return (trie, gain);
        }
        match self.span(trie).joined(self.span(new)) {
            Span { first, shift: 0 } => self.merge_leaves(trie, new, first),
            // A node with a smaller span comes here again, further down.
            span if span == self.span(new) && self.is_included(new) => (trie, 0),
            span => self.descend(trie, new, known, span),
        }
    }

    #[inline(always)]
    fn merge_plainly(&self, trie: Trie, new: Trie, known: Trie) -> Option<(Trie, u32)> {
        if new == known || new == trie || new == Trie::EMPTY {
            return Some((trie, 0));
        }
        (trie == known || trie == Trie::EMPTY).then(|| (new, self.count(new) - self.count(trie)))
    }

    /// Adds a column whose leaf is there, unless that would change a node which others may have.
    /// Returns 1 if the column is new, and else 0.
    #[inline(always)]
    fn insert_in_place(&mut self, trie: Trie, column: u32) -> Option<u32> {
        let (slot, bit) = (column / Block::BITS, column % Block::BITS);
        let below = |branch: &Branch| branch.parts[branch.span.part(slot)];
        let mut part = trie;
        while let Shape::Branch(at) = part.shape() {
            part = below(&self.branches[at]);
        }
        let Shape::Leaf(at) = part.shape() else { return None };
        let leaf = &mut self.leaves[at];
        let is_new = !leaf.bits.contains(bit);
        if leaf.slot != slot || (is_new && at < self.own_from.0) {
            return None;
        }
        self.work += 1;
        if is_new {
            leaf.bits.insert(bit);
            leaf.count += 1;
            // Only the union in hand can have made a branch that leads to its own leaf.
            part = trie;
            while let Shape::Branch(at) = part.shape() {
                self.branches[at].count += 1;
                part = below(&self.branches[at]);
            }
        }
        Some(is_new.into())
    }

    /// Notes that the union in hand includes a branch, and says whether that was known.
    #[inline(always)]
    fn is_included(&mut self, branch: Trie) -> bool {
        let entry = (branch, self.unions);
        std::mem::replace(&mut self.included[branch.0 as usize % Self::INCLUDED], entry) == entry
    }

    /// The one step of the recursion that is not inlined, so it must choose its instructions anew.
    #[inline(never)]
    fn descend(&mut self, trie: Trie, new: Trie, known: Trie, span: Span) -> (Trie, u32) {
        self.kernels.run(
            #[inline(always)]
            || self.merge_branches(trie, new, known, span),
        )
    }

    #[inline(always)]
    fn merge_leaves(&mut self, trie: Trie, new: Trie, slot: u32) -> (Trie, u32) {
        self.work += 1;
        let (mut bits, more) = (self.block(trie, slot), self.block(new, slot));
        if more.without(bits).is_empty() {
            return (trie, 0);
        }
        bits |= more;
        let leaf = Leaf { slot, count: bits.count(), bits };
        let gain = leaf.count - self.count(trie);
        match trie.shape() {
            _ if leaf.count == self.count(new) => (new, gain),
            Shape::Leaf(at) if at >= self.own_from.0 => {
                self.leaves[at] = leaf;
                (trie, gain)
            }
            _ => {
                self.leaves.push(leaf);
                (Trie::tagged(Trie::LEAF, self.leaves.len() - 1), gain)
            }
        }
    }

    #[inline(always)]
    fn merge_branches(&mut self, trie: Trie, new: Trie, known: Trie, span: Span) -> (Trie, u32) {
        let before = self.count(trie);
        let mut parts = self.parts(trie, span);
        let (news, knowns) = (self.parts(new, span), self.parts(known, span));
        let mut gain = 0;
        let open = positions(|at| (news[at] != knowns[at]) & (news[at] != parts[at]));
        for at in ones(open).map(|at| at as usize) {
            let (part, its_gain) = self.merge(parts[at], news[at], knowns[at]);
            (parts[at], gain) = (part, gain + its_gain);
        }
        let branch = Branch { span, count: before + gain, parts };
        match trie.shape() {
            _ if gain == 0 => (trie, 0),
            _ if parts == news => (new, gain),
            Shape::Branch(at) if at >= self.own_from.1 && self.branches[at].span == span => {
                self.branches[at] = branch;
                (trie, gain)
            }
            _ => {
                self.branches.push(branch);
                (Trie::tagged(Trie::BRANCH, self.branches.len() - 1), gain)
            }
        }
    }

    /// Appends, by rising slot, the columns of a selection.
    /// Each uses up one of `room`. If that runs out, it stops and returns `None`.
    #[inline(always)]
    pub fn select(
        &self,
        Selection { trie, mask, without }: Selection,
        room: &mut u32,
        chunks: &mut Vec<Chunk>,
    ) -> Option<()> {
        if trie == Trie::EMPTY || mask == Some(Trie::EMPTY) || without.contains(&trie) {
            return Some(());
        }
        let is_branch = |trie: Trie| matches!(trie.shape(), Shape::Branch(_));
        let slot = match mask {
            Some(mask) if !is_branch(mask) => self.span(mask).first,
            _ if !is_branch(trie) => self.span(trie).first,
            _ => return self.select_parts(Selection { trie, mask, without }, room, chunks),
        };
        let mut bits = self.block(trie, slot);
        if let Some(mask) = mask {
            bits = bits & self.block(mask, slot);
        }
        for other in without {
            if other != Trie::EMPTY {
                bits = bits.without(self.block(other, slot));
            }
        }
        if !bits.is_empty() {
            *room = room.checked_sub(bits.count())?;
            chunks.push(Chunk { slot, bits });
        }
        Some(())
    }

    fn select_parts(&self, all: Selection, room: &mut u32, chunks: &mut Vec<Chunk>) -> Option<()> {
        self.kernels.run(
            #[inline(always)]
            || {
                let span = self.span(all.trie);
                let parts = self.parts(all.trie, span);
                let masks = all.mask.map(|mask| self.parts(mask, span));
                let mut withouts = [[Trie::EMPTY; 16]; Selection::WITHOUT];
                let mut open = positions(|at| parts[at] != Trie::EMPTY);
                for (theirs, other) in withouts.iter_mut().zip(all.without) {
                    *theirs = self.parts(other, span);
                    open &= positions(|at| parts[at] != theirs[at]);
                }
                for at in ones(open).map(|at| at as usize) {
                    let without = std::array::from_fn(|which| withouts[which][at]);
                    let mask = masks.as_ref().map(|masks| masks[at]);
                    self.select(Selection { trie: parts[at], mask, without }, room, chunks)?;
                }
                Some(())
            },
        )
    }

    /// A reader of the blocks of `trie`, which is quickest if near slots follow each other.
    #[inline(always)]
    pub fn cursor(&self, trie: Trie) -> impl FnMut(u32) -> Block {
        let mut near: Option<&Branch> = None;
        #[inline(always)]
        move |slot| {
            let mut part = match near {
                Some(branch) if branch.span.has(slot) => branch.parts[branch.span.part(slot)],
                _ => trie,
            };
            while let Shape::Branch(at) = part.shape()
                && self.branches[at].span.has(slot)
            {
                near = Some(&self.branches[at]);
                part = self.branches[at].parts[self.branches[at].span.part(slot)];
            }
            self.block(part, slot)
        }
    }

    /// Frees the nodes that no root has. `for_each_root` is called twice, and may see them change.
    pub fn keep_only(&mut self, mut for_each_root: impl FnMut(&mut dyn FnMut(&mut Trie))) {
        const FREED: u32 = u32::MAX;
        let mut leaves = vec![FREED; self.leaves.len()];
        let mut branches = vec![FREED; self.branches.len()];
        let mut stack = Vec::new();
        for_each_root(&mut |root| {
            stack.push(*root);
            while let Some(trie) = stack.pop() {
                match trie.shape() {
                    Shape::Leaf(at) => leaves[at] = 0,
                    Shape::Branch(at) if branches[at] == FREED => {
                        branches[at] = 0;
                        stack.extend(
                            self.branches[at].parts.iter().filter(|it| **it != Trie::EMPTY),
                        );
                    }
                    _ => {}
                }
            }
        });
        fn compact<T: Copy>(nodes: &mut Vec<T>, positions: &mut [u32]) {
            let mut kept = 0;
            for (at, position) in positions.iter_mut().enumerate().filter(|it| *it.1 != FREED) {
                (nodes[kept], *position) = (nodes[at], narrow(kept));
                kept += 1;
            }
            nodes.truncate(kept);
        }
        compact(&mut self.leaves, &mut leaves);
        compact(&mut self.branches, &mut branches);
        let mut follow = |trie: &mut Trie| match trie.shape() {
            Shape::Leaf(at) => trie.0 = Trie::LEAF | leaves[at],
            Shape::Branch(at) => trie.0 = Trie::BRANCH | branches[at],
            Shape::Empty | Shape::Single(_) => {}
        };
        self.branches.iter_mut().flat_map(|branch| &mut branch.parts).for_each(&mut follow);
        for_each_root(&mut follow);
    }
}

/// A bit for each position below 16 at which `holds`.
#[inline(always)]
fn positions(holds: impl Fn(usize) -> bool) -> u64 {
    let mut bits = 0_u16;
    for at in 0..16 {
        bits |= u16::from(holds(at)) << at;
    }
    bits.into()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn columns(tries: &Tries, trie: Trie, without: Trie, mask: Option<Trie>) -> Vec<u32> {
        let mut chunks = Vec::new();
        tries.select(Selection::new(trie, mask, without), &mut { u32::MAX }, &mut chunks).unwrap();
        let ones =
            chunks.iter().flat_map(|it| it.bits.ones().map(|bit| it.slot * Block::BITS + bit));
        ones.collect()
    }

    #[test]
    fn tries_agree_with_plain_sets_and_a_union_changes_no_other() {
        for seed in 0..60 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut tries = Tries::new(Kernels::up_to(None));
            let mut all = vec![(Trie::EMPTY, BTreeSet::new()); 12];
            let mut earlier = all.clone();
            for step in 0..300 {
                let (to, from) = (rng.usize(..12), rng.usize(..12));
                let column = rng.u32(..64) << rng.u32(..=u32::try_from(seed % 24).unwrap());
                let near = column ^ rng.u32(..1024);
                let known = Some(&earlier[from]).filter(|it| it.1.is_subset(&all[to].1));
                let more = [
                    (all[from].0, known.map_or(Trie::EMPTY, |it| it.0)),
                    (Trie::single(column), Trie::EMPTY),
                    (Trie::single(near), Trie::EMPTY),
                ];
                earlier[to] = all[to].clone();
                all[to].1 = all[to].1.union(&all[from].1).copied().chain([column, near]).collect();
                all[to].0 = tries.union(all[to].0, more.into_iter());
                assert_eq!(all[to].0 == earlier[to].0, all[to].1 == earlier[to].1);
                if step % 50 == 0 {
                    tries.keep_only(|visit| {
                        all.iter_mut().chain(&mut earlier).for_each(|it| visit(&mut it.0))
                    });
                }
                let [one, without, mask] = [0; 3].map(|_| &all[rng.usize(..12)]);
                assert_eq!(tries.count(one.0) as usize, one.1.len());
                assert_eq!(
                    columns(&tries, one.0, Trie::EMPTY, None),
                    Vec::from_iter(one.1.clone())
                );
                let expected = Vec::from_iter(&(&one.1 - &without.1) & &mask.1);
                assert_eq!(columns(&tries, one.0, without.0, Some(mask.0)), expected);
            }
        }
    }
}
