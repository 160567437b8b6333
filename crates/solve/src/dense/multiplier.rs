//! Integer products whose right factor is Boolean.

use std::sync::OnceLock;

use certreach_model::dense::{BitMatrix, IntegerMatrix};
use certreach_model::{Budget, Limit, narrow};
use rayon::prelude::*;

use crate::options::Options;
use crate::simd::Kernels;

/// The rows that meet each column together, while it is in the cache.
const GROUP: usize = 16;

/// A Boolean matrix, prepared as the right factor of products.
///
/// A thin row adds up the rows that it selects. A thick row is split into one set for each binary
/// digit of its entries, and each set is intersected with each column, 64 entries at a time.
pub struct Multiplier<'a> {
    right: &'a BitMatrix,
    /// The number of ones in each row.
    lengths: Vec<usize>,
    /// The ones of each row that has fewer ones than words.
    lists: Vec<Option<Vec<u32>>>,
    transposed: OnceLock<BitMatrix>,
    kernels: Kernels,
    budget: Budget,
}

impl<'a> Multiplier<'a> {
    /// Prepares `right`.
    pub fn new(right: &'a BitMatrix, options: &Options) -> Self {
        let length = |row| right.row(row).iter().map(|word| word.count_ones() as usize).sum();
        let lengths: Vec<usize> = (0..right.rows()).map(length).collect();
        let list = |(row, &length): (usize, &usize)| {
            (length <= 2 * right.row(row).len()).then(|| right.ones(row).map(narrow).collect())
        };
        Self {
            right,
            lists: lengths.iter().enumerate().map(list).collect(),
            lengths,
            transposed: OnceLock::new(),
            kernels: Kernels::up_to(options.simd),
            budget: options.budget.clone(),
        }
    }

    /// `left · right`, on the current rayon pool. The caller sees to it that each entry fits.
    ///
    /// # Panics
    /// Unless `left` has a column for each row of `right`.
    pub fn multiply(&self, left: &IntegerMatrix) -> Result<IntegerMatrix, Limit> {
        assert_eq!(left.columns(), self.right.rows(), "the factors do not fit");
        let columns = self.right.columns();
        let mut product = IntegerMatrix::zero(left.rows(), columns);
        let groups = product.entries_mut().par_chunks_mut(GROUP * columns.max(1));
        groups.enumerate().try_for_each(|(group, sums)| {
            let mut planes = Vec::new();
            for (place, sums) in sums.chunks_mut(columns).enumerate() {
                let row = left.row(group * GROUP + place);
                let digits = row.iter().fold(0, |digits, entry| digits | entry);
                let steps = row.iter().zip(&self.lengths).map(|(&x, &n)| usize::from(x != 0) * n);
                let words = digits.count_ones() as usize * columns * row.len().div_ceil(64);
                if 2 * steps.sum::<usize>() <= words {
                    self.add_rows(row, sums);
                } else {
                    let used = (0..u32::BITS).filter(|digit| digits >> digit & 1 == 1);
                    planes.extend(used.map(|digit| Plane::of(row, place, digit)));
                }
            }
            if !planes.is_empty() {
                let columns = self.transposed();
                self.kernels.run(
                    #[inline(always)]
                    || count_common(&planes, columns, sums),
                );
            }
            self.budget.check()
        })?;
        Ok(product)
    }

    fn add_rows(&self, factors: &[u32], sums: &mut [u32]) {
        for (middle, &factor) in factors.iter().enumerate().filter(|(_, factor)| **factor != 0) {
            match &self.lists[middle] {
                Some(list) => list.iter().for_each(|&column| sums[column as usize] += factor),
                None => self.right.ones(middle).for_each(|column| sums[column] += factor),
            }
        }
    }

    fn transposed(&self) -> &BitMatrix {
        self.transposed.get_or_init(|| {
            let mut transposed = BitMatrix::zero(self.right.columns(), self.right.rows());
            for row in 0..self.right.rows() {
                self.right.ones(row).for_each(|column| transposed.set(column, row, true));
            }
            transposed
        })
    }
}

/// The entries of one row that have a given binary digit.
struct Plane {
    /// The row's place in its group.
    place: usize,
    digit: u32,
    words: Vec<u64>,
}

impl Plane {
    fn of(row: &[u32], place: usize, digit: u32) -> Self {
        let word = |entries: &[u32]| {
            entries.iter().rev().fold(0, |word, entry| word << 1 | u64::from(entry >> digit & 1))
        };
        Self { place, digit, words: row.chunks(64).map(word).collect() }
    }
}

#[inline(always)]
#[allow(clippy::cast_possible_truncation, reason = "a row has fewer than 2^32 entries")]
fn count_common(planes: &[Plane], columns: &BitMatrix, sums: &mut [u32]) {
    for column in 0..columns.rows() {
        let words = columns.row(column);
        for plane in planes {
            // A sum as wide as the words lets the compiler keep it in vector registers.
            let mut common = 0;
            for (x, y) in plane.words.iter().zip(words) {
                common += u64::from((x & y).count_ones());
            }
            sums[plane.place * columns.rows() + column] += (common as u32) << plane.digit;
        }
    }
}

#[cfg(test)]
mod tests {
    use certreach_reference::matrices::{product, random_bits, random_integers};

    use super::*;

    #[test]
    fn thin_and_thick_rows_give_the_product() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..60 {
            let [rows, inner, columns] =
                [40, if round % 10 == 0 { 3000 } else { 300 }, 150].map(|most| rng.usize(..most));
            let [in_left, in_right] = [(); 2].map(|()| [0.01, 0.2, 0.9][rng.usize(..3)]);
            let left = random_integers(&mut rng, rows, inner, in_left, [1, 5, 60_000][round % 3]);
            let right = random_bits(&mut rng, inner, columns, in_right);
            let expected = Ok(product(&left, &(&right).into()));
            for simd in crate::Simd::available().into_iter().map(Some) {
                let options = Options { simd, ..Options::default() };
                assert_eq!(Multiplier::new(&right, &options).multiply(&left), expected);
            }
        }
    }
}
