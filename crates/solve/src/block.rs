//! 512 columns of a row: the unit of every bit operation.

use std::ops::{BitAnd, BitOrAssign};

/// 512 bits. The loops here have a fixed length, so each compiles to a few vector instructions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Block(pub [u64; 8]);

impl Block {
    pub const BITS: u32 = 512;
    pub const EMPTY: Self = Self([0; 8]);

    #[inline(always)]
    pub fn single(bit: u32) -> Self {
        let mut block = Self::EMPTY;
        block.insert(bit);
        block
    }

    #[inline(always)]
    pub fn insert(&mut self, bit: u32) {
        self.0[bit as usize / 64] |= 1 << (bit % 64);
    }

    #[inline(always)]
    pub fn contains(&self, bit: u32) -> bool {
        self.0[bit as usize / 64] >> (bit % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub fn count(&self) -> u32 {
        let mut count = 0;
        for word in self.0 {
            count += word.count_ones();
        }
        count
    }

    #[inline(always)]
    pub fn without(mut self, other: Self) -> Self {
        for lane in 0..8 {
            self.0[lane] &= !other.0[lane];
        }
        self
    }

    /// The bits that are set, lowest first.
    #[inline(always)]
    pub fn ones(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.0).flat_map(|(lane, &word)| ones(word).map(move |bit| lane * 64 + bit))
    }
}

/// The bits of a word that are set, lowest first.
#[inline(always)]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros());
        word &= word.wrapping_sub(1);
        bit
    })
}

impl BitOrAssign for Block {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        for lane in 0..8 {
            self.0[lane] |= other.0[lane];
        }
    }
}

impl BitAnd for Block {
    type Output = Self;

    #[inline(always)]
    fn bitand(mut self, other: Self) -> Self {
        for lane in 0..8 {
            self.0[lane] &= other.0[lane];
        }
        self
    }
}
