//! The argument for "no": a matrix for each symbol, closed under the rules.
//!
//! Each kind of question has its own rules and matrices. What is true is the least that is closed
//! under the rules, so closed matrices hold all of it, and a zero in them is a "no".
//!
//! From each bounded row `u`, the image of `{u}` is taken under each symbol of a body in turn, and
//! must lie in the head's row. That is done once for all indexes, and once more for each that has an
//! entry on the way. The image of a union is the union of its parts' images, each computed once. A
//! separator that names few vertices is first tried with ⊤ for the edges that leave the others.

use std::hash::Hash;

use certreach_model::Limit;

use crate::sets::{Images, Set};

/// S3 for one row: `from · M_X₁ ⋯ M_Xₙ ⊆ bound`, where `times` multiplies by one `M_X`.
///
/// Gives the first member of the left side that `bound` lacks.
#[inline]
pub(crate) fn first_gap<M: Copy + Eq + Hash, X, E: From<Limit>>(
    images: &mut Images<M>,
    (from, word, bound): (Set, impl IntoIterator<Item = X>, Set),
    mut times: impl FnMut(&mut Images<M>, Set, X) -> Result<Set, E>,
) -> Result<Option<u32>, E> {
    images.sets.poll()?;
    let mut reached = from;
    for symbol in word {
        reached = times(images, reached, symbol)?;
        if reached == Set::EMPTY {
            return Ok(None);
        }
    }
    Ok(images.sets.first_outside(reached, bound))
}
