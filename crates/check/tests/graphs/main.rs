//! The checker of graph certificates, on certificates that no engine had a hand in.

mod conditions;
mod draft;
mod exact;
mod mutations;
mod oracle;
mod prover;
mod row_draft;
mod scale;

use certreach_check::{Expectation, Failure, Options, Verified, check};
use certreach_model::{Certificate, Instance};

fn verdict(instance: &Instance, certificate: &Certificate) -> Result<Verified, Failure> {
    check(instance, certificate, &Expectation::default(), &Options::default())
}
