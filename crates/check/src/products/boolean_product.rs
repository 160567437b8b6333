//! The product of Boolean matrices.

use certreach_model::dense::BitMatrix;
use certreach_model::{Budget, Limit};
use rayon::prelude::*;

use crate::options::Options;

/// The words of a row that one task computes: a cache line.
const SLAB: usize = 8;

/// The most rows that one task computes, so that they stay in the cache beside its tables.
const BAND: usize = 4096;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Line([u64; SLAB]);

/// Runs `kernel`, which is inlined down to its loops, with the best vector instructions at hand.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+bmi1", "x86_64+avx2+bmi1"))]
fn vectorized<R, K: FnOnce() -> R>(kernel: K) -> R {
    kernel()
}

#[inline(always)]
fn run<R>(portable: bool, kernel: impl FnOnce() -> R) -> R {
    if portable { kernel() } else { vectorized(kernel) }
}

/// `bool(left · right)`, with the instructions that `options` allow.
pub(crate) fn boolean_product(
    left: &BitMatrix,
    right: &BitMatrix,
    options: &Options,
) -> Result<BitMatrix, Limit> {
    assert_eq!(left.columns(), right.rows(), "the factors do not fit");
    let (rows, width) = (left.rows(), right.columns().div_ceil(64));
    let mut words = vec![0; rows * width];
    if !words.is_empty() {
        // Both costs count unions of whole rows.
        let ones = (0..rows).flat_map(|row| left.row(row)).map(|word| word.count_ones() as usize);
        if ones.sum::<usize>() <= (rows + 256) * left.columns() / 8 {
            by_rows(left, right, &mut words, options)?;
        } else {
            by_tables(left, right, &mut words, options)?;
        }
    }
    Ok(BitMatrix::from_words(rows, right.columns(), words).expect("unions of rows are rows"))
}

/// Each row of the product is the union of the rows of `right` that the row of `left` selects.
fn by_rows(
    left: &BitMatrix,
    right: &BitMatrix,
    product: &mut [u64],
    options: &Options,
) -> Result<(), Limit> {
    let width = right.columns().div_ceil(64);
    product.par_chunks_mut(width).enumerate().with_min_len(16).try_for_each(|(row, union)| {
        run(
            options.portable,
            #[inline(always)]
            || {
                for middle in left.ones(row) {
                    unite(union, right.row(middle));
                }
            },
        );
        options.budget.check()
    })
}

/// The method of the Four Russians: a byte of `left` selects from the 256 unions of eight rows.
fn by_tables(
    left: &BitMatrix,
    right: &BitMatrix,
    product: &mut [u64],
    options: &Options,
) -> Result<(), Limit> {
    let width = right.columns().div_ceil(64);
    let height = left.rows().div_ceil(left.rows().div_ceil(BAND));
    for (band, product) in product.chunks_mut(height * width).enumerate() {
        let rows = band * height..band * height + product.len() / width;
        let selectors: Vec<Vec<u64>> = (0..left.columns().div_ceil(64))
            .into_par_iter()
            .map(|word| rows.clone().map(|row| left.row(row)[word]).collect())
            .collect();
        let slabs: Vec<Vec<Line>> = (0..width.div_ceil(SLAB))
            .into_par_iter()
            .map(|slab| {
                run(
                    options.portable,
                    #[inline(always)]
                    || slab_by_tables(&selectors, right, slab * SLAB, &options.budget),
                )
            })
            .collect::<Result<_, _>>()?;
        for (row, words) in product.chunks_mut(width).enumerate() {
            words.chunks_mut(SLAB).zip(&slabs).for_each(|(words, slab)| unite(words, &slab[row].0));
        }
    }
    Ok(())
}

/// The words `first..first + SLAB` of each row. `selectors[w][u]` is word `w` of the left row `u`.
#[inline(always)]
fn slab_by_tables(
    selectors: &[Vec<u64>],
    right: &BitMatrix,
    first: usize,
    budget: &Budget,
) -> Result<Vec<Line>, Limit> {
    let mut unions = vec![Line::default(); selectors[0].len()];
    let mut tables = vec![[Line::default(); 256]; 8];
    for (word, selectors) in selectors.iter().enumerate() {
        budget.check()?;
        // Entries that would select a row past the last are stale, and no selector has such a bit.
        for middle in word * 64..right.rows().min(word * 64 + 64) {
            let mut line = [0; SLAB];
            unite(&mut line, &right.row(middle)[first..]);
            let (without, with) = tables[middle % 64 / 8].split_at_mut(1 << (middle % 8));
            for (with, without) in with.iter_mut().zip(without) {
                *with = *without;
                unite(&mut with.0, &line);
            }
        }
        let tables = &tables[..8];
        for (union, selector) in unions.iter_mut().zip(selectors) {
            let mut line = *union;
            for (table, byte) in tables.iter().zip(selector.to_le_bytes()) {
                unite(&mut line.0, &table[usize::from(byte)].0);
            }
            *union = line;
        }
    }
    Ok(unions)
}

#[inline(always)]
fn unite(union: &mut [u64], other: &[u64]) {
    union.iter_mut().zip(other).for_each(|(word, other)| *word |= other);
}

/// The first column in which `row` has a one and `bound` has none. A short `bound` ends in zeros.
pub(crate) fn first_outside(row: &[u64], bound: &[u64]) -> Option<usize> {
    let bound = bound.iter().chain(std::iter::repeat(&0));
    row.iter().zip(bound).enumerate().find_map(|(position, (word, bound))| {
        let outside = word & !bound;
        (outside != 0).then(|| position * 64 + outside.trailing_zeros() as usize)
    })
}

/// `bool(entries)`, as the words of a row.
pub(crate) fn support(entries: &[u32]) -> impl Iterator<Item = u64> {
    entries.chunks(64).map(|entries| {
        let mut flags = [0; 64];
        flags.iter_mut().zip(entries).for_each(|(flag, &entry)| *flag = u8::from(entry != 0));
        // The multiplication gathers the low bits of eight bytes in the top byte.
        let gather = |flags| u64::from_le_bytes(flags).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        flags.as_chunks::<8>().0.iter().rev().fold(0, |word, &flags| word << 8 | gather(flags))
    })
}
