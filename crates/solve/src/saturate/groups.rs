//! Sharing returns between calls whose rows have nothing else in common.
//!
//! Dense rows repeat the same patterns of 8 or 64 columns. A pattern that keeps turning up becomes
//! a group: a node with those returns, to which a call needs one edge. This is the method of the
//! Four Russians, with the table filled on demand.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::FixedState;

use crate::ids::{Kind, NodeId};

/// Some of the `width` columns from `first` on, as returns of calls of one kind.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Pattern {
    pub kind: Kind,
    pub first: u32,
    pub width: u32,
    pub bits: u64,
}

impl Pattern {
    /// Its eighths, each with its part of `missing`, unless that is empty.
    pub fn split(self, missing: u64) -> impl Iterator<Item = (Self, u64)> {
        let width = self.width / 8;
        (0..8).filter_map(move |at| {
            let cut = |bits: u64| bits >> (at * width) & ((1 << width) - 1);
            let part = Self { first: self.first + at * width, width, bits: cut(self.bits), ..self };
            (cut(missing) != 0).then_some((part, cut(missing)))
        })
    }
}

#[derive(Default)]
pub(super) struct Groups {
    pub nodes: HashMap<Pattern, NodeId>,
    /// The hashes of recent patterns that have no node.
    recent: Vec<u64>,
}

impl Groups {
    const RECENT: usize = 1 << 14;

    /// Notes a pattern, and says whether it was met a short while ago.
    pub fn recurs(&mut self, pattern: Pattern) -> bool {
        self.recent.resize(Self::RECENT, 0);
        // The seed is fixed, so that every run makes the same certificate.
        let hash = FixedState::default().hash_one(pattern);
        let entry = u16::try_from(hash >> (64 - Self::RECENT.ilog2())).expect("14 bits");
        std::mem::replace(&mut self.recent[usize::from(entry)], hash) == hash
    }
}
