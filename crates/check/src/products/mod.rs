//! Products of matrices that are written entry by entry, for the dense forms.

mod boolean_product;
mod equation;
mod freivalds;
mod integer_product;
#[cfg(test)]
mod tests;

pub(crate) use boolean_product::{boolean_product, first_outside, support};
pub(crate) use equation::{Equation, Layers, WrongRow, under};
pub use freivalds::Method;
