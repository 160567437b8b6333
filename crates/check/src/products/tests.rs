//! Each kernel against the definition of a product.

use certreach_model::dense::{BitMatrix, IntegerMatrix};
use certreach_model::{Budget, Limit};
use certreach_reference::matrices::{product, random_bits, random_integers};
use fastrand::Rng;

use super::freivalds::{bits_times, random_vectors, row_times};
use super::integer_product::{dense_product, integer_product};
use super::*;
use crate::Options;

#[test]
fn the_boolean_product_is_the_support_of_the_product() {
    let mut rng = Rng::with_seed(1);
    let shapes = [
        (0, 3, 3),
        (3, 0, 3),
        (3, 3, 0),
        (1, 1, 1),
        (70, 64, 64),
        (300, 133, 600),
        (4200, 9, 70),
        (9, 70, 4500),
    ];
    for (rows, inner, columns) in shapes {
        for (in_left, in_right) in [(0.02, 0.3), (0.6, 0.01), (0.9, 0.1)] {
            let left = random_bits(&mut rng, rows, inner, in_left);
            let right = random_bits(&mut rng, inner, columns, in_right);
            let words = |matrix: IntegerMatrix| {
                (0..rows).flat_map(|row| support(matrix.row(row))).collect()
            };
            let expected = words(product(&(&left).into(), &(&right).into()));
            let expected = BitMatrix::from_words(rows, columns, expected);
            for portable in [false, true] {
                let options = Options { portable, ..Options::default() };
                assert_eq!(boolean_product(&left, &right, &options).ok(), expected);
            }
        }
    }
}

#[test]
fn integer_products_are_exact_at_every_depth_and_magnitude() {
    let mut rng = Rng::with_seed(2);
    let budget = Budget::default();
    // The largest entries lie on both sides of what f32 and f64 can sum.
    for most in [1, 700, 4097, 1 << 20, 1 << 27, u32::MAX] {
        for _ in 0..12 {
            let [rows, inner, columns] = [(); 3].map(|()| rng.usize(..45));
            let density = [0.05, 1.0][rng.usize(..2)];
            let left = random_integers(&mut rng, rows, inner, density, most);
            let right = random_integers(&mut rng, inner, columns, density, most);
            let expected = Ok(product(&left, &right));
            assert_eq!(integer_product(&left, &right, &budget), expected);
            for threshold in [4, 13, usize::MAX] {
                assert_eq!(dense_product(&left, &right, threshold, &budget), expected);
            }
        }
    }
}

#[test]
fn a_sum_just_past_what_f32_holds_is_exact() {
    let mut factor = IntegerMatrix::zero(1, 1);
    factor.entries_mut()[0] = 4097;
    let square = dense_product(&factor, &factor, 2, &Budget::default());
    assert_eq!(square.unwrap().entries(), [4097 * 4097]);
}

#[test]
fn a_true_product_has_the_image_of_its_factors() {
    let mut rng = Rng::with_seed(3);
    let left = random_integers(&mut rng, 20, 90, 1.0, 1 << 24);
    let right = random_bits(&mut rng, 90, 70, 0.5);
    let mut claimed = product(&left, &(&right).into());
    let x = &random_vectors(Method::Randomized, 70).unwrap()[0];
    let image = bits_times(&right, x);
    claimed.row_mut(7)[69] ^= 1 << 31;
    for row in 0..20 {
        assert_eq!(row_times(left.row(row), &image) == row_times(claimed.row(row), x), row != 7);
    }
}

#[test]
fn an_exhausted_budget_stops_every_kernel() {
    let budget = Budget::default();
    budget.exhaust(Limit::Time);
    for density in [0.01, 1.0] {
        let bits = random_bits(&mut Rng::with_seed(4), 100, 100, density);
        assert_eq!(boolean_product(&bits, &bits, &budget.clone().into()), Err(Limit::Time));
        assert_eq!(integer_product(&(&bits).into(), &(&bits).into(), &budget), Err(Limit::Time));
    }
}
