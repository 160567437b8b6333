//! Separators whose matrices are written entry by entry.

mod boolean;
mod integer;
mod matrices;

pub(super) use boolean::check_boolean;
pub use integer::IntegerCheck;
