//! Sets of numbers as immutable tries that share their nodes.
//!
//! Large rows mostly differ in a few members, so they share most nodes, and a union or an
//! inclusion costs only what differs. Recursion here follows the height of a trie: at most ten.

use std::hash::{BuildHasher, Hash};
use std::ops::Range;

use certreach_model::narrow;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// A set that lies within an aligned span of `2^height` words of 32 bits.
///
/// From the top, it holds the span's first word (27 bits), the height (5 bits), and a payload:
///
/// | height | payload |
/// |---|---|
/// | 0 | the word itself |
/// | 4 | the id of a leaf of 16 words |
/// | 7, 10, … | the id of a branch, whose child `k` lies within the `k`th eighth of the span |
///
/// Equal `Bits` are equal sets, and no shortcut relies on the converse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bits(u64);

const LEAF: u32 = 4;

pub(crate) type Leaf = [u32; 16];
pub(crate) type Branch = [Bits; 8];

impl Bits {
    pub const EMPTY: Self = Self(0);
    /// No set: the mark of one that has not been computed.
    pub const UNKNOWN: Self = Self(u64::MAX);

    #[inline]
    pub fn single(member: u32) -> Self {
        Self::new(member / 32, 0, 1 << (member % 32))
    }

    #[inline]
    fn new(word: u32, height: u32, payload: u32) -> Self {
        Self(u64::from(word >> height << height << 5 | height) << 32 | u64::from(payload))
    }

    #[inline]
    pub fn first_word(self) -> u32 {
        (self.0 >> 37) as u32
    }

    #[inline]
    fn height(self) -> u32 {
        (self.0 >> 32) as u32 & 31
    }

    #[inline]
    pub fn payload(self) -> u32 {
        (self.0 & 0xffff_ffff) as u32
    }

    /// The id of the leaf, if this is one. Equal leaves in different spans share it.
    #[inline]
    pub fn leaf(self) -> Option<usize> {
        (self.height() == LEAF).then_some(self.payload() as usize)
    }

    /// The words of the span.
    #[inline]
    pub fn words(self) -> Range<u32> {
        self.first_word()..self.first_word() + (1 << self.height())
    }
}

/// Which child of a branch of this height holds `word`.
#[inline]
fn slot(word: u32, height: u32) -> usize {
    (word >> (height - 3)) as usize % 8
}

/// Nodes, each stored once.
#[derive(Default)]
struct Nodes<T> {
    nodes: Vec<T>,
    /// A hash and an id.
    ids: HashTable<(u32, u32)>,
    /// Seeded afresh, so that no certificate can choose nodes that collide.
    hasher: RandomState,
}

impl<T: Copy + Eq + Hash> Nodes<T> {
    #[inline]
    fn get(&self, bits: Bits) -> &T {
        &self.nodes[bits.payload() as usize]
    }

    #[inline]
    fn intern(&mut self, node: T) -> u32 {
        let hash = (self.hasher.hash_one(node) >> 32) as u32;
        let spread = |&(hash, _): &(u32, u32)| u64::from(hash) << 32 | u64::from(hash);
        let new = (hash, narrow(self.nodes.len()));
        let same = |&(other, id): &(u32, u32)| other == hash && self.nodes[id as usize] == node;
        let id = self.ids.entry(spread(&new), same, spread).or_insert(new).get().1;
        if id == new.1 {
            self.nodes.push(node);
        }
        id
    }
}

/// The nodes of many tries.
#[derive(Default)]
pub(crate) struct Tries {
    leaves: Nodes<Leaf>,
    branches: Nodes<Branch>,
    /// The operands of the unions in progress. None is empty.
    operands: Vec<Bits>,
    /// Empty lists, kept for their room.
    spare: Vec<[Vec<Bits>; 8]>,
}

impl Tries {
    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.leaves.nodes.len() + self.branches.nodes.len()
    }

    /// The ids of the branches are below this.
    pub fn branch_count(&self) -> usize {
        self.branches.nodes.len()
    }

    /// The children of `bits`, if it is a branch.
    #[inline]
    pub fn branch(&self, bits: Bits) -> Option<&Branch> {
        (bits.height() > LEAF).then(|| self.branches.get(bits))
    }

    /// Makes room for the nodes of about so many sets.
    pub fn reserve(&mut self, sets: usize) {
        self.leaves.nodes.reserve(sets);
        self.branches.nodes.reserve(2 * sets);
    }

    /// A small number that few sets share: it tells the branch, or else the last member.
    #[inline]
    pub fn hint(&self, bits: Bits) -> usize {
        if bits.height() > LEAF {
            return 2 * bits.payload() as usize;
        }
        self.with_words(bits, |words| {
            let last = bits.words().zip(words).rfind(|it| *it.1 != 0);
            last.map_or(0, |(word, members)| 2 * (word * 32 + members.ilog2()) as usize + 1)
        })
    }

    /// Which child of the branch `bits` would hold `member`.
    #[inline]
    pub fn slot_of(bits: Bits, member: u32) -> usize {
        slot(member / 32, bits.height())
    }

    /// Calls `visit` on the words of a set that is no branch.
    #[inline]
    pub fn with_words<R>(&self, bits: Bits, visit: impl FnOnce(&[u32]) -> R) -> R {
        if bits.height() == LEAF { visit(self.leaves.get(bits)) } else { visit(&[bits.payload()]) }
    }

    #[inline]
    pub fn union(&mut self, operands: impl IntoIterator<Item = Bits>) -> Bits {
        self.operands.extend(operands.into_iter().filter(|&bits| bits != Bits::EMPTY));
        self.unite(0)
    }

    /// Pops the operands from `start` on, and gives their union.
    fn unite(&mut self, start: usize) -> Bits {
        let operands = &self.operands[start..];
        let Some(&first) = operands.first() else { return Bits::EMPTY };
        let word = first.first_word();
        let spread = |bits: &Bits| (bits.first_word() ^ word) | ((1 << bits.height()) - 1);
        let height =
            u32::BITS - operands.iter().fold(0, |all, it| all | spread(it)).leading_zeros();
        let union = if operands.iter().all(|&bits| bits == first) {
            first
        } else if height == 0 {
            Bits(operands.iter().fold(0, |all, bits| all | bits.0))
        } else if height <= LEAF {
            self.unite_leaf(start)
        } else {
            let height = LEAF + (height - LEAF).next_multiple_of(3);
            let children = self.unite_children(start, height);
            let mut tall = self.operands[start..].iter().filter(|it| it.height() == height);
            let same = tall.find(|&&it| *self.branches.get(it) == children).copied();
            same.unwrap_or_else(|| Bits::new(word, height, self.branches.intern(children)))
        };
        self.operands.truncate(start);
        union
    }

    #[inline]
    fn unite_leaf(&mut self, start: usize) -> Bits {
        let operands = &self.operands[start..];
        let mut union = [0; 16];
        for &bits in operands {
            if bits.height() == LEAF {
                union.iter_mut().zip(self.leaves.get(bits)).for_each(|(all, word)| *all |= word);
            } else {
                union[bits.first_word() as usize % 16] |= bits.payload();
            }
        }
        let same =
            operands.iter().find(|&&it| it.height() == LEAF && *self.leaves.get(it) == union);
        let word = operands[0].first_word();
        same.copied().unwrap_or_else(|| Bits::new(word, LEAF, self.leaves.intern(union)))
    }

    /// The children of the union, which is a branch of this height.
    fn unite_children(&mut self, start: usize, height: u32) -> Branch {
        let mut eighths = self.spare.pop().unwrap_or_default();
        let add = |eighth: &mut Vec<Bits>, child: Bits| {
            if child != Bits::EMPTY && eighth.last() != Some(&child) {
                eighth.push(child);
            }
        };
        for &bits in &self.operands[start..] {
            if bits.height() < height {
                add(&mut eighths[slot(bits.first_word(), height)], bits);
            } else {
                let children = eighths.iter_mut().zip(self.branches.get(bits));
                children.for_each(|(eighth, &child)| add(eighth, child));
            }
        }
        let end = self.operands.len();
        let union = eighths.each_mut().map(|eighth| {
            if eighth.len() <= 1 {
                return eighth.pop().unwrap_or(Bits::EMPTY);
            }
            self.operands.append(eighth);
            self.unite(end)
        });
        self.spare.push(eighths);
        union
    }

    /// The lowest node of `bits` that has all its members within the span of `other`.
    #[inline]
    fn around(&self, mut bits: Bits, other: Bits) -> Bits {
        while bits.height() > other.height().max(LEAF) {
            bits = self.branches.get(bits)[slot(other.first_word(), bits.height())];
        }
        bits
    }

    #[inline]
    pub fn contains(&self, bits: Bits, member: u32) -> bool {
        self.first_outside(Bits::single(member), bits).is_none()
    }

    /// The least member of `inner` that `outer` lacks.
    pub fn first_outside(&self, inner: Bits, outer: Bits) -> Option<u32> {
        let outer = self.around(outer, inner);
        if inner == outer {
            return None;
        }
        if let Some(children) = self.branch(inner) {
            let mut children = children.iter().filter(|&&child| child != Bits::EMPTY);
            return children.find_map(|&child| self.first_outside(child, outer));
        }
        self.with_words(inner, |inner_words| {
            self.with_words(outer, |outer_words| {
                inner.words().zip(inner_words).find_map(|(word, members)| {
                    let allowed = outer_words.get(word.wrapping_sub(outer.first_word()) as usize);
                    let outside = members & !allowed.unwrap_or(&0);
                    (outside != 0).then(|| word * 32 + outside.trailing_zeros())
                })
            })
        })
    }

    /// Calls `visit` on each member, in order.
    pub fn for_each(&self, bits: Bits, visit: &mut impl FnMut(u32)) {
        if let Some(children) = self.branch(bits) {
            return children.iter().for_each(|&child| self.for_each(child, visit));
        }
        self.with_words(bits, |words| {
            for (word, mut members) in bits.words().zip(words.iter().copied()) {
                while members != 0 {
                    visit(word * 32 + members.trailing_zeros());
                    members &= members - 1;
                }
            }
        });
    }
}
