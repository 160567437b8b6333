//! The dense forms of a separator in certificate files, and the instances that the theory is about.
//!
//! The Boolean matrices are part of a certificate, which [`certificate`](crate::certificate) reads
//! and writes. [`read_with_products`] and [`write_with_products`] also stream the integer products.

mod family;

pub use crate::certificate::graph_file::{Products, read_with_products, write_with_products};
pub use family::Family;
