//! The dense forms of a separator: Boolean matrices, and their integer products.
//!
//! [`expand`] turns the separator of a certificate into its Boolean form, which is written, read
//! and checked as any other. The integer form adds [`products`], which stream to a file or to an
//! [`IntegerCheck`] and are never held together.
//!
//! ```
//! use certreach::dense::{self, IntegerCheck, Method};
//! # use certreach_check::Expectation;
//! # use certreach_model::Selection;
//! # use certreach_solve::{Options, Solver};
//! # let instance = certreach_formats::parse_instance("s m a\nm t b", "S -> a S b | eps")?;
//!
//! let options = Options::default();
//! let (_, compact) = Solver::new(&instance, &options).certify_pairs(&Selection::default())?;
//! let boolean = dense::expand(&instance, compact, &options)?;
//!
//! let mut check = IntegerCheck::new(&instance, &boolean, Method::Randomized, &Default::default())?;
//! dense::products(&instance, &boolean, &options, |piece| check.take(piece))?;
//! let verified = check.finish(&Expectation::default())?;
//! assert_eq!((verified.upper_bound(), verified.error_exponent()), (Some(4), Some(60)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod room;
mod size;

pub use certreach_check::dense::{DenseRejection, IntegerCheck, Method};
pub use certreach_formats::dense::{Family, Products, read_with_products, write_with_products};
pub use certreach_model::dense::{DenseForm, MOST_VERTICES, Piece};
pub use certreach_solve::dense::{expand, products};
pub use size::Size;
