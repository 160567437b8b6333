//! Deciding which edges a call needs for what its callee's row has gained.
//!
//! An edge for each return would make the product as large as the answer. But a row is mostly the
//! rows of its children, so a call gets an edge to the call of the same kind at a large child, and
//! lists only the returns that are left.
//!
//! A call leaves a return to a shared call only if that one's class is lower. Two calls on a cycle
//! could otherwise each leave it to the other.

use super::calls::Calls;
use super::classes::Classes;
use super::columns::Columns;
use super::rows::Rows;
use super::trie::{Chunk, Selection, Trie};
use crate::block::Block;
use crate::dag::EMPTY;
use crate::ids::{CallId, Class, Kind};

/// How many of a class's children, the largest, are compared with the missing returns.
const CANDIDATES: usize = 3;
/// How far down to look for the lowest class that gives the same returns.
const MAX_DESCENT: u32 = 32;

/// A call, and the part of its callee's row that it has the returns for.
pub(super) type Task = (CallId, Trie);

/// What planning reads.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub classes: &'a Classes,
    pub calls: &'a Calls,
    pub columns: &'a Columns,
    pub rows: &'a Rows,
    pub worth_sharing: u32,
    pub few_returns: u32,
    /// The last generation of classes that may get a shared call.
    pub last_generation: u8,
    /// How many returns a call may list itself in order to share a call that lies further down.
    pub slack: u32,
}

/// Returns of a call among the 64 columns from `first` on.
#[derive(Clone, Copy)]
pub(super) struct Returns {
    pub call: CallId,
    pub first: u32,
    /// Those that it lacks.
    pub missing: u64,
    /// All that it should have.
    pub all: u64,
}

/// The edges to add.
#[derive(Default)]
pub(super) struct Plan {
    /// A call, and a class whose call of the same kind it shares.
    pub shares: Vec<(CallId, Class)>,
    pub returns: Vec<Returns>,
    /// The returns that the call in hand lacks.
    missing: Vec<Chunk>,
    /// The rows whose returns it has through the calls that it shares.
    covered: Vec<Trie>,
}

impl Plan {
    #[inline(always)]
    pub fn extend(&mut self, view: View, (id, known): Task) {
        let (call, tries) = (&view.calls.all[id], &view.rows.tries);
        let class = view.classes.of(call.callee);
        let row = view.rows.of(class);
        let mask = view.columns.of_mask(view.calls.kinds[call.kind].mask);
        let lower = view.calls.shared_by(id).map(|it| view.classes.of(it)).filter(|&it| it < class);
        self.covered.clear();
        self.covered.extend(lower.map(|lower| view.rows.of(lower)));
        self.covered.push(known);
        if !view.classes.hubs.is_empty() {
            self.share_hubs(view, id, class);
        }

        // The largest rows are left out as the tries are read. One entry stays free for a child.
        let mut lacking = Selection::new(row, mask, Trie::EMPTY);
        if self.covered.len() >= Selection::WITHOUT {
            self.covered.sort_by_key(|&row| tries.count(row));
        }
        for without in &mut lacking.without[1..] {
            *without = self.covered.pop().unwrap_or_default();
        }
        if self.select(view, lacking, 4 * view.few_returns).is_none() {
            if let Some(child) = self.main_child(view, call.kind, class, lacking) {
                self.shares.push((id, child));
                lacking.without[0] = view.rows.of(child);
            }
            self.select(view, lacking, u32::MAX);
        }
        if self.missing.is_empty() {
            return;
        }
        while let Some(row) = self.covered.pop() {
            self.subtract(view, row);
        }
        let mut count = self.count_missing();
        while count >= view.worth_sharing {
            let Some((child, gain)) = self.best_child(view, class) else { break };
            count -= gain;
            // Only the last share may leave returns behind, or the next would go back for them.
            let slack = if count < view.worth_sharing { view.slack } else { 0 };
            let child = self.descend(view, call.kind, child, gain, slack);
            self.shares.push((id, child));
            self.subtract(view, view.rows.of(child));
        }
        for &Chunk { slot, bits } in &self.missing {
            let mut all = tries.block(row, slot);
            if let Some(mask) = mask {
                all = all & tries.block(mask, slot);
            }
            for ((lane, missing), all) in (0..).zip(bits.0).zip(all.0) {
                if missing != 0 {
                    let first = slot * Block::BITS + lane * 64;
                    self.returns.push(Returns { call: id, first, missing, all });
                }
            }
        }
    }

    #[inline(always)]
    fn count_missing(&self) -> u32 {
        let mut count = 0;
        for chunk in &self.missing {
            count += chunk.bits.count();
        }
        count
    }

    /// Shares each hub whose bit the row has and no covered row has, the highest first: it may
    /// cover lower ones.
    #[inline(always)]
    fn share_hubs(&mut self, view: View, id: CallId, class: Class) {
        let hubs_of = |row: Trie| view.rows.tries.block(row, 0);
        let mut hubs = hubs_of(view.rows.of(class));
        for &row in &self.covered {
            hubs = hubs.without(hubs_of(row));
        }
        let with_class = |bit| (view.classes.of(view.classes.hubs[bit as usize]), bit);
        while let Some((hub, bit)) = hubs.ones().map(with_class).max() {
            hubs = hubs.without(Block::single(bit));
            let known = || view.calls.shared_by(id).any(|it| view.classes.of(it) == hub);
            if hub != class && hub != EMPTY && !known() {
                self.shares.push((id, hub));
                if hub < class {
                    hubs = hubs.without(hubs_of(view.rows.of(hub)));
                    self.covered.push(view.rows.of(hub));
                }
            }
        }
    }

    /// Makes a selection the missing returns, and gives their number unless it is over `most`.
    #[inline(always)]
    fn select(&mut self, view: View, selection: Selection, most: u32) -> Option<u32> {
        let mut room = most;
        self.missing.clear();
        view.rows.tries.select(selection, &mut room, &mut self.missing)?;
        if self.missing.first().is_some_and(|hubs| hubs.slot == 0) {
            self.missing.remove(0);
        }
        Some(most - room)
    }

    /// The lowest class below `class` that has all but a few of the `lacking` returns, or the first
    /// such that has a call to share. Its row shares most nodes with that of `class`, so the test
    /// costs only what is left over.
    #[inline(always)]
    fn main_child(
        &mut self,
        view: View,
        kind: Kind,
        mut class: Class,
        mut lacking: Selection,
    ) -> Option<Class> {
        let (mut found, mut most) = (None, view.few_returns);
        'down: for _ in 0..MAX_DESCENT * u32::from(view.slack == 0) {
            for (_, child) in view.largest_children(class) {
                if child == Class::NONE {
                    break;
                }
                lacking.without[0] = view.rows.of(child);
                if let Some(left) = self.select(view, lacking, most) {
                    (class, found, most) = (child, Some(child), left);
                    if view.calls.find(view.classes, child, kind).is_none() {
                        continue 'down;
                    }
                    break;
                }
            }
            break;
        }
        found
    }

    #[inline(always)]
    fn subtract(&mut self, view: View, row: Trie) {
        let mut covered = view.rows.tries.cursor(row);
        let mut kept = 0;
        for at in 0..self.missing.len() {
            let Chunk { slot, bits } = self.missing[at];
            let bits = bits.without(covered(slot));
            self.missing[kept] = Chunk { slot, bits };
            kept += usize::from(!bits.is_empty());
        }
        self.missing.truncate(kept);
    }

    /// The child that has the most missing returns, and how many.
    #[inline(always)]
    fn best_child(&self, view: View, class: Class) -> Option<(Class, u32)> {
        let (mut best, mut most) = (None, view.worth_sharing - 1);
        for (size, child) in view.largest_children(class) {
            if size <= most {
                break;
            }
            let (mut gain, mut row) = (0, view.rows.tries.cursor(view.rows.of(child)));
            for chunk in &self.missing {
                gain += (row(chunk.slot) & chunk.bits).count();
            }
            if gain > most {
                (best, most) = (Some((child, gain)), gain);
            }
        }
        best
    }

    /// Goes down from `class` for as long as one child has all but `slack` of its `gain` missing
    /// returns, or until it meets a call to share. Lower classes are common to more calls.
    #[inline(always)]
    fn descend(&self, view: View, kind: Kind, mut class: Class, gain: u32, slack: u32) -> Class {
        let size = view.rows.size(class);
        for _ in 0..MAX_DESCENT + slack {
            if view.calls.find(view.classes, class, kind).is_some() {
                break;
            }
            // A child's row lies within its parent's, so their sizes may tell enough.
            let [(its_size, largest), ..] = view.largest_children(class);
            if largest != Class::NONE
                && view.classes.hub(largest).is_none()
                && size.abs_diff(its_size) <= slack.min(gain / 2)
            {
                class = largest;
                continue;
            }
            match self.best_child(view, class) {
                Some((child, its_gain)) if gain.abs_diff(its_gain) <= slack => class = child,
                _ => break,
            }
        }
        class
    }
}

impl View<'_> {
    /// The children with the most columns that are worth sharing, each after that number.
    #[inline(always)]
    fn largest_children(&self, class: Class) -> [(u32, Class); CANDIDATES] {
        let mut largest = [(self.worth_sharing - 1, Class::NONE); CANDIDATES];
        for &child in self.classes.lower_children(class) {
            let mut entry = (self.rows.size(child), child);
            if entry.0 <= largest[CANDIDATES - 1].0
                || self.classes.info[child].generation > self.last_generation
            {
                continue;
            }
            for held in &mut largest {
                if entry.0 > held.0 {
                    std::mem::swap(&mut entry, held);
                }
            }
        }
        largest
    }
}
