//! Freivalds' test: `A · B = C` is tried as `A · (B · x) = C · x`, for vectors `x` that the prover
//! cannot know.
//!
//! The arithmetic is modulo the prime 2^61 - 1. Entries below 2^32 that differ also differ modulo
//! that prime. If `C` is wrong in some column, then whatever the rest of `x` is, at most one value
//! of `x` in that column hides it.
//!
//! The number of products is no factor in the bound, since the first wrong one must pass.

use std::num::NonZeroU16;

use certreach_model::Limit;
use certreach_model::dense::BitMatrix;
use rayon::prelude::*;

const PRIME: u128 = (1 << 61) - 1;

/// The bits of each entry of the one vector of [`Method::Randomized`].
const WIDE: u32 = 60;

/// How the integer products of a separator are checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Multiply, and compare.
    #[default]
    Deterministic,
    /// Freivalds' test, with one vector of 60-bit numbers for each product.
    Randomized,
    /// Freivalds' test, with so many vectors of zeros and ones for each product.
    Rounds(NonZeroU16),
}

impl Method {
    /// For a randomized method, the `k` such that an invalid separator passes with probability at
    /// most 2^-k. To pass, its first wrong product must pass, so the number of products is no factor.
    pub fn error_exponent(self) -> Option<u32> {
        match self {
            Self::Deterministic => None,
            Self::Randomized => Some(WIDE),
            Self::Rounds(rounds) => Some(rounds.get().into()),
        }
    }
}

/// The vectors for one product, fresh from the operating system. A deterministic method has none.
pub(super) fn random_vectors(method: Method, length: usize) -> Result<Vec<Vec<u64>>, Limit> {
    let (count, bits) = match method {
        Method::Deterministic => (0, 1),
        Method::Randomized => (1, WIDE),
        Method::Rounds(rounds) => (rounds.get(), 1),
    };
    let mut noise = vec![[0; 8]; length];
    let vector = |_| {
        getrandom::fill(noise.as_flattened_mut()).map_err(|_| Limit::Randomness)?;
        Ok(noise.iter().map(|&bytes| u64::from_le_bytes(bytes) >> (64 - bits)).collect())
    };
    (0..count).map(vector).collect()
}

/// `bits · vector`.
pub(super) fn bits_times(bits: &BitMatrix, vector: &[u64]) -> Vec<u64> {
    assert_eq!(bits.columns(), vector.len(), "the factors do not fit");
    let sum = |row| reduce(bits.ones(row).map(|column| u128::from(vector[column])).sum());
    (0..bits.rows()).into_par_iter().with_min_len(64).map(sum).collect()
}

/// One entry of `matrix · vector`. Each term is below 2^93, so the sum cannot overflow.
pub(super) fn row_times(row: &[u32], vector: &[u64]) -> u64 {
    assert_eq!(row.len(), vector.len(), "the factors do not fit");
    reduce(row.iter().zip(vector).map(|(&entry, &x)| u128::from(entry) * u128::from(x)).sum())
}

fn reduce(sum: u128) -> u64 {
    u64::try_from(sum % PRIME).expect("the prime is below 2^64")
}
