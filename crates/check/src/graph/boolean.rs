//! The Boolean form, whose products the checker makes itself.

use std::borrow::Cow;

use certreach_model::Limit;
use certreach_model::dense::{BitRows, DenseSeparator};
use rayon::prelude::*;

use super::bit_matrices::Matrices;
use super::dictionary::Dictionary;
use super::start_rows::StartRows;
use crate::options::Options;
use crate::products::{Layers, boolean_product, under};
use crate::verdict::Failure;

/// Checks that the matrices are closed under every rule, and gives the claim's rows of the start
/// symbol.
pub(super) fn check_boolean(
    names: &Dictionary,
    separator: &DenseSeparator,
    options: &Options,
) -> Result<StartRows, Failure> {
    let matrices = Matrices::new(names.clone(), separator)?;
    // The products of the first 2, 3, … symbols of the current prefix.
    let mut products: Vec<Layers> = Vec::new();
    for &prefix in matrices.prefixes.keys() {
        let &[first, .., last] = prefix else { continue };
        products.truncate(prefix.len() - 2);
        let (left, right) = (products.last().unwrap_or(matrices.of(first)), matrices.of(last));
        let product = (0..matrices.layer_count(prefix))
            .into_par_iter()
            .map(|layer| (under(left, layer), under(right, layer)))
            .map(|(left, right)| multiply(left, right, options).map(Cow::Owned))
            .collect::<Result<Layers, Limit>>()?;
        matrices.require_closed(prefix, &product)?;
        products.push(product);
    }
    matrices.start_rows(&options.budget)
}

/// `bool(left · right)`. Only those columns of `left` count for which `right` has a row.
fn multiply(left: &BitRows, right: &BitRows, options: &Options) -> Result<BitRows, Limit> {
    let left = if right.sources.len() == left.bits.columns() {
        Cow::Borrowed(left)
    } else {
        let kept = |row| right.sources.iter().map(move |it| left.bits.get(row, it.position()));
        let rows: Vec<usize> =
            (0..left.sources.len()).filter(|&row| kept(row).any(|one| one)).collect();
        let sources = rows.iter().map(|&row| left.sources[row]).collect();
        let mut narrowed = BitRows::zero(sources, right.sources.len());
        for (position, &row) in rows.iter().enumerate() {
            kept(row)
                .enumerate()
                .for_each(|(column, one)| narrowed.bits.set(position, column, one));
        }
        Cow::Owned(narrowed)
    };
    let bits = boolean_product(&left.bits, &right.bits, options)?;
    Ok(BitRows { sources: left.sources.clone(), bits })
}
