//! The columns of saturation: the exits at which some call can return.
//!
//! These are far fewer than the vertices. They are numbered as a depth-first search meets them, so
//! the members of a row tend to share blocks whatever the order of the input.

use certreach_model::{Lists, Symbol, Vertex, narrow};
use foldhash::HashMap;

use super::classes::MAX_HUBS;
use super::keys::Keys;
use super::trie::{Trie, Tries};
use crate::ids::{Binding, Mask, NodeId, StateId};
use crate::product::{Product, signature};

pub(super) struct Columns {
    exits: Vec<(Vertex, Binding)>,
    /// One more than the column of each vertex without an index, or 0.
    by_vertex: Vec<u32>,
    by_hash: HashMap<(Vertex, Binding), u32>,
    pub masks: Vec<Trie>,
    keys: Keys,
    /// The masks that have each column, and those of the column that is being added.
    masks_of: Lists<Mask>,
    admitting: Vec<Mask>,
    /// The signature of the terminals that filters have steps on.
    filtered: u32,
    gap: usize,
}

impl Columns {
    pub fn new(product: &Product, gap: usize) -> Self {
        let filters = product.automaton.filters_of.iter().enumerate();
        let filtered = filters.filter(|it| !it.1.is_empty()).map(|(at, _)| Symbol::at(at));
        Self {
            exits: vec![Default::default(); MAX_HUBS],
            by_vertex: vec![0; product.edges.vertex_count()],
            by_hash: HashMap::default(),
            masks: Vec::new(),
            keys: Keys::default(),
            masks_of: std::iter::repeat_n([], MAX_HUBS).collect(),
            admitting: Vec::new(),
            filtered: signature(filtered),
            gap,
        }
    }

    #[inline]
    pub fn exit(&self, column: u32) -> (Vertex, Binding) {
        self.exits[column as usize]
    }

    /// The column that `node` has in its row by accepting, if any call can return there.
    #[inline]
    pub fn own(&mut self, product: &Product, node: NodeId, tries: &mut Tries) -> Option<u32> {
        let vertex = product.exit(node)?;
        let index = product.node(node).index;
        let fresh = narrow(self.exits.len());
        if index != Binding::FREE {
            let column = *self.by_hash.entry((vertex, index)).or_insert(fresh);
            if column == fresh {
                self.push(vertex, index);
            }
            return Some(column);
        }
        let mut useful = product.state(node).returns_anywhere;
        if !useful && product.edges.signature(vertex) & self.filtered == 0 {
            return None;
        }
        if let Some(known) = self.by_vertex[vertex.position()].checked_sub(1) {
            return Some(known);
        }
        for edge in product.ways_on(vertex)? {
            for &(filter, by_index) in product.automaton.filters_of.get(edge.terminal.position()) {
                useful = true;
                self.admit(filter, edge.index.kept(by_index), fresh, tries);
            }
        }
        useful.then(|| {
            self.push(vertex, index);
            self.by_vertex[vertex.position()] = fresh + 1;
            fresh
        })
    }

    fn push(&mut self, vertex: Vertex, index: Binding) {
        for _ in 0..=self.gap {
            self.exits.push((vertex, index));
            self.masks_of.push(self.admitting.drain(..));
        }
    }

    pub fn masks_of(&self, column: u32) -> &[Mask] {
        self.masks_of.get(column as usize)
    }

    #[inline]
    fn admit(&mut self, filter: StateId, index: Binding, column: u32, tries: &mut Tries) {
        let mask = self.mask(filter, index);
        self.admitting.push(mask);
        tries.insert(&mut self.masks[mask], column);
    }

    #[inline]
    pub fn mask(&mut self, filter: StateId, index: Binding) -> Mask {
        let number = self.keys.number(filter, index);
        if number == self.masks.len() {
            self.masks.push(Trie::EMPTY);
        }
        Mask::at(number)
    }

    /// The columns of a mask, unless it is `NONE`.
    #[inline(always)]
    pub fn of_mask(&self, mask: Mask) -> Option<Trie> {
        self.masks.get(mask.position()).copied()
    }
}
