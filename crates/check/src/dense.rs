//! The dense forms of a separator: Boolean matrices, and their integer products.
//!
//! [`check`](crate::check) multiplies the Boolean matrices itself. [`IntegerCheck`] takes the
//! products from the certificate, and tests them by a [`Method`]. `docs/dense.md` lists the
//! conditions.

pub use crate::graph::IntegerCheck;
pub use crate::products::Method;
pub use crate::verdict::DenseRejection;
