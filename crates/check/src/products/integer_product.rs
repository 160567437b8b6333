//! The exact product of integer matrices.
//!
//! The recursion works in the ring of integers modulo 2^32, where its subtractions are harmless.
//! Floating point is used only on blocks whose every partial sum it holds exactly.

use certreach_model::dense::IntegerMatrix;
use certreach_model::{Budget, Limit};
use ndarray::{Array2, ArrayView2, ArrayViewMut2, Axis, LinalgScalar, Zip};
use rayon::prelude::*;

/// The shortest side at which a Strassen–Winograd step is quicker than the library's kernel.
/// `examples/strassen_threshold.rs` measures it.
const STRASSEN_THRESHOLD: usize = 3000;

/// How many multiplications the library's kernel does in the time of one on listed entries.
const KERNEL_SPEEDUP: u128 = 16;

/// The most rows of one call to the library's kernel, between which the budget is polled.
const BAND: usize = 512;

type Block<'a> = ArrayView2<'a, u32>;

/// `left · right` modulo 2^32. The caller's bounds on the entries make that the product itself.
pub(crate) fn integer_product(
    left: &IntegerMatrix,
    right: &IntegerMatrix,
    budget: &Budget,
) -> Result<IntegerMatrix, Limit> {
    assert_eq!(left.columns(), right.rows(), "the factors do not fit");
    let nonzero = |entries: &[u32]| entries.iter().filter(|&&entry| entry != 0).count() as u128;
    let lengths: Vec<u128> = (0..right.rows()).map(|row| nonzero(right.row(row))).collect();
    let steps = |row: usize| -> u128 {
        left.row(row).iter().zip(&lengths).map(|(&entry, &n)| if entry == 0 { 0 } else { n }).sum()
    };
    let listed: u128 = (0..left.rows()).into_par_iter().map(steps).sum();
    if listed * KERNEL_SPEEDUP <= left.entries().len() as u128 * right.columns() as u128 {
        sparse_product(left, right, budget)
    } else {
        dense_product(left, right, STRASSEN_THRESHOLD, budget)
    }
}

/// Multiplies the nonzero entries only.
fn sparse_product(
    left: &IntegerMatrix,
    right: &IntegerMatrix,
    budget: &Budget,
) -> Result<IntegerMatrix, Limit> {
    let list = |row: usize| -> Vec<(u32, u32)> {
        (0..).zip(right.row(row).iter().copied()).filter(|&(_, entry)| entry != 0).collect()
    };
    let lists: Vec<_> = (0..right.rows()).into_par_iter().map(list).collect();
    let mut product = IntegerMatrix::zero(left.rows(), right.columns());
    let rows = product.entries_mut().par_chunks_mut(right.columns().max(1));
    rows.enumerate().try_for_each(|(row, sums)| {
        for (&factor, list) in left.row(row).iter().zip(&lists).filter(|(factor, _)| **factor != 0)
        {
            for &(column, entry) in list {
                let sum = &mut sums[column as usize];
                *sum = sum.wrapping_add(factor.wrapping_mul(entry));
            }
        }
        budget.check()
    })?;
    Ok(product)
}

/// Multiplies by Strassen–Winograd until a side is below `threshold`, which is at least 2.
pub(crate) fn dense_product(
    left: &IntegerMatrix,
    right: &IntegerMatrix,
    threshold: usize,
    budget: &Budget,
) -> Result<IntegerMatrix, Limit> {
    const SHAPE: &str = "a matrix has rows × columns entries";
    let a = Block::from_shape((left.rows(), left.columns()), left.entries()).expect(SHAPE);
    let b = Block::from_shape((right.rows(), right.columns()), right.entries()).expect(SHAPE);
    let mut product = IntegerMatrix::zero(a.nrows(), b.ncols());
    let c = ArrayViewMut2::from_shape((a.nrows(), b.ncols()), product.entries_mut()).expect(SHAPE);
    add_product(c, a, b, threshold, budget)?;
    Ok(product)
}

/// `c += a · b`, by seven products of half the size.
fn add_product(
    c: ArrayViewMut2<u32>,
    a: Block,
    b: Block,
    threshold: usize,
    budget: &Budget,
) -> Result<(), Limit> {
    if a.nrows().min(a.ncols()).min(b.ncols()) < threshold {
        return add_by_kernel(c, a, b, budget);
    }
    // An odd side leaves a last row or column, which is multiplied directly.
    let [m, k, n] = [a.nrows(), a.ncols(), b.ncols()].map(|side| side & !1);
    let ((c, c_last), (a, a_last)) = (c.split_at(Axis(0), m), a.split_at(Axis(0), m));
    add_by_kernel(c_last, a_last, b, budget)?;
    let ((mut c, c_last), (b, b_last)) = (c.split_at(Axis(1), n), b.split_at(Axis(1), n));
    add_by_kernel(c_last, a, b_last, budget)?;
    let ((a, a_last), (b, b_last)) = (a.split_at(Axis(1), k), b.split_at(Axis(0), k));
    add_by_kernel(c.view_mut(), a_last, b_last, budget)?;

    let ([a11, a12, a21, a22], [b11, b12, b21, b22]) = (quarters(a), quarters(b));
    let (top, bottom) = c.split_at(Axis(0), m / 2);
    let (mut c11, mut c12) = top.split_at(Axis(1), n / 2);
    let (mut c21, mut c22) = bottom.split_at(Axis(1), n / 2);
    let (plus, minus) = (u32::wrapping_add, u32::wrapping_sub);
    let add_to =
        |c: ArrayViewMut2<u32>, a: Block, b: Block| add_product(c, a, b, threshold, budget);

    // Winograd's names: S and T are sums of quarters, and P1 to P7 the products.
    let (mut s, mut t) = (combined(a21, a22, plus), combined(b12, b11, minus)); // S1, T1
    let mut p = Array2::zeros(c11.dim());
    add_to(p.view_mut(), s.view(), t.view())?; // P5
    update(c12.view_mut(), p.view(), plus);
    update(c22.view_mut(), p.view(), plus);

    p.fill(0);
    add_to(p.view_mut(), a11, b11)?; // P1
    update(c11.view_mut(), p.view(), plus);
    add_to(c11, a12, b21)?; // P2

    update(s.view_mut(), a11, minus); // S2 = S1 - A11
    update(t.view_mut(), b22, |t1, b22| minus(b22, t1)); // T2 = B22 - T1
    add_to(p.view_mut(), s.view(), t.view())?; // P1 + P6
    update(c12.view_mut(), p.view(), plus);

    update(s.view_mut(), a12, |s2, a12| minus(a12, s2)); // S4 = A12 - S2
    add_to(c12, s.view(), b22)?; // P3
    update(t.view_mut(), b21, |t2, b21| minus(b21, t2)); // -T4 = B21 - T2
    add_to(c21.view_mut(), a22, t.view())?; // -P4

    drop((s, t));
    let (s, t) = (combined(a11, a21, minus), combined(b22, b12, minus)); // S3, T3
    add_to(p.view_mut(), s.view(), t.view())?; // P1 + P6 + P7
    update(c21, p.view(), plus);
    update(c22, p.view(), plus);
    Ok(())
}

fn quarters(block: Block) -> [Block; 4] {
    let (top, bottom) = block.split_at(Axis(0), block.nrows() / 2);
    let half = block.ncols() / 2;
    let (top, bottom) = (top.split_at(Axis(1), half), bottom.split_at(Axis(1), half));
    [top.0, top.1, bottom.0, bottom.1]
}

fn combined(x: Block, y: Block, operation: impl Fn(u32, u32) -> u32) -> Array2<u32> {
    Zip::from(x).and(y).map_collect(|&x, &y| operation(x, y))
}

fn update(x: ArrayViewMut2<u32>, y: Block, operation: impl Fn(u32, u32) -> u32) {
    Zip::from(x).and(y).for_each(|x, &y| *x = operation(*x, y));
}

/// `c += a · b`, in the narrowest type that holds every partial sum of the signed residues.
#[allow(clippy::cast_possible_truncation, reason = "the sums are whole, and wanted modulo 2^32")]
fn add_by_kernel(c: ArrayViewMut2<u32>, a: Block, b: Block, budget: &Budget) -> Result<(), Limit> {
    if c.is_empty() || a.is_empty() {
        return Ok(());
    }
    let largest = |block: Block| block.fold(0, |most, x| x.cast_signed().unsigned_abs().max(most));
    let (in_a, in_b) = rayon::join(|| largest(a), || largest(b));
    match a.ncols() as u128 * u128::from(in_a) * u128::from(in_b) {
        0 => Ok(()),
        sum if sum <= 1 << f32::MANTISSA_DIGITS => {
            add_in(c, a, b, |x| x.cast_signed() as f32, |sum| sum as i32 as u32, budget)
        }
        sum if sum <= 1 << f64::MANTISSA_DIGITS => {
            add_in(c, a, b, |x| f64::from(x.cast_signed()), |sum| sum as i64 as u32, budget)
        }
        _ => add_in(c, a, b, std::num::Wrapping, |sum| sum.0, budget),
    }
}

fn add_in<T: LinalgScalar + Sync>(
    mut c: ArrayViewMut2<u32>,
    a: Block,
    b: Block,
    convert: impl Fn(u32) -> T + Sync,
    residue: impl Fn(T) -> u32 + Sync,
    budget: &Budget,
) -> Result<(), Limit> {
    let b = b.mapv(&convert);
    let bands = a.nrows().div_ceil(BAND).next_multiple_of(rayon::current_num_threads());
    let height = a.nrows().div_ceil(bands).max(32);
    let bands = c.axis_chunks_iter_mut(Axis(0), height).zip(a.axis_chunks_iter(Axis(0), height));
    bands.collect::<Vec<_>>().into_par_iter().try_for_each(|(c, a)| {
        budget.check()?;
        let sums = a.mapv(&convert).dot(&b);
        Zip::from(c).and(&sums).for_each(|entry, &sum| *entry = entry.wrapping_add(residue(sum)));
        Ok(())
    })
}
