//! The dense forms of a separator: `--separator`, `--randomized` and `--rounds`.

use std::num::NonZeroU16;

use certreach::dense::{DenseForm, Method};

use crate::session::Session;

/// The form of a no-certificate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Form {
    /// Rows that are shared sets; the only form for large instances
    #[default]
    Compact,
    /// One Boolean matrix for each nonterminal
    Boolean,
    /// The Boolean matrices and every product of them
    Integer,
}

/// The flag of a command that makes separators.
#[derive(clap::Args)]
pub struct SeparatorFlags {
    /// The form of a no-certificate
    #[arg(long, value_enum, default_value_t, value_name = "FORM")]
    separator: Form,
}

impl SeparatorFlags {
    /// `None` for the compact form.
    pub fn dense(&self) -> Option<DenseForm> {
        match self.separator {
            Form::Compact => None,
            Form::Boolean => Some(DenseForm::Boolean),
            Form::Integer => Some(DenseForm::Integer),
        }
    }
}

/// The flags of a command that checks separators.
#[derive(clap::Args)]
pub struct RandomizedFlags {
    /// Check the products of an integer separator with Freivalds' test; it errs with probability
    /// at most 2^-60
    #[arg(long)]
    pub randomized: bool,
    /// Run Freivalds' test with K vectors of zeros and ones; it errs with probability at most 2^-K
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub rounds: Option<u16>,
}

impl RandomizedFlags {
    pub fn method(&self) -> Method {
        match self.rounds.and_then(NonZeroU16::new) {
            Some(rounds) => Method::Rounds(rounds),
            None if self.randomized => Method::Randomized,
            None => Method::Deterministic,
        }
    }

    /// Says that Freivalds' test was asked for in vain, unless the certificate `has_products`.
    pub fn warn_unless(&self, has_products: bool, session: &Session) {
        if !has_products && self.method() != Method::Deterministic {
            session.warn(
                "the certificate has no products for Freivalds' test, so the check is \
                 deterministic\n  = help: --separator integer writes them",
            );
        }
    }
}
