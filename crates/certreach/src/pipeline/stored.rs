//! From someone's certificate to the verdict on it.

use std::fmt::Display;
use std::io::Read;

use certreach_check::dense::{IntegerCheck, Method};
use certreach_check::{Expectation, Failure, PairList, Verified, check};
use certreach_formats::Diagnostic;
use certreach_formats::certificate::CertificateError;
use certreach_formats::dense::read_with_products;
use certreach_model::{Certificate, Instance, Query};

use super::setting::{Pipeline, Proof, own_fault};
use crate::automaton::{self, MachineCertificate, Question};
use crate::{Error, pushdown};

/// The bytes of a certificate. Every process of a team must have the same.
pub struct Stored {
    /// What a message calls them.
    pub name: String,
    /// The bytes.
    pub input: Box<dyn Read>,
}

/// Gives each pair of a list to its argument.
pub type Listed<'a> = &'a dyn Fn(&mut dyn FnMut(Query)) -> Result<(), Diagnostic>;

impl Pipeline {
    /// Verifies a certificate about a graph and, if there is a `list`, that it misses no pair.
    pub fn check_graph(
        &self,
        instance: &Instance,
        stored: Stored,
        expectation: &Expectation,
        method: Method,
        list: Option<Listed>,
    ) -> Result<Proof<Certificate, Verified>, Error> {
        // The products of an integer separator are checked as they are read.
        let (certificate, verdict) = self.decode(stored, |input| {
            read_with_products(input, |certificate, products| {
                self.announce("checking");
                let mut check =
                    IntegerCheck::new(instance, certificate, method, &self.check_options())?;
                products.try_for_each(|piece| check.take(piece))?;
                match list {
                    None => Ok(check.finish(expectation)?),
                    Some(list) => self.finish_list(check.into_pair_list(expectation)?, list),
                }
            })
        })?;
        let verified = verdict
            .unwrap_or_else(|| self.check_decoded(instance, &certificate, expectation, list));
        Ok(Proof { certificate, verified: verified? })
    }

    /// As [`Self::check_graph`], for a certificate in memory. The team divides the work.
    pub fn check_decoded(
        &self,
        instance: &Instance,
        certificate: &Certificate,
        expectation: &Expectation,
        list: Option<Listed>,
    ) -> Result<Verified, Error> {
        let mut options = self.check_options();
        options.team = self.options.team.clone();
        self.checking(|| match list {
            None => Ok(check(instance, certificate, expectation, &options)?),
            Some(list) => {
                self.finish_list(PairList::new(instance, certificate, expectation, &options)?, list)
            }
        })
    }

    /// Verifies a certificate about a pushdown system.
    pub fn check_system(
        &self,
        instance: &pushdown::Instance,
        stored: Stored,
        method: Method,
    ) -> Result<Proof<pushdown::Certificate, pushdown::Verified>, Error> {
        let certificate = self.decode(stored, pushdown::read_certificate)?;
        let check = || pushdown::check_with(instance, &certificate, &self.check_options(), method);
        Ok(Proof { verified: self.checking(check).map_err(unproved)?, certificate })
    }

    /// Verifies a certificate about a machine.
    pub fn check_machine(
        &self,
        question: &Question<'_>,
        stored: Stored,
    ) -> Result<Proof<MachineCertificate, automaton::Verified>, Error> {
        let certificate = self.decode(stored, automaton::read_certificate)?;
        let check = || automaton::check(question, &certificate, &self.check_options());
        Ok(Proof { verified: self.checking(check).map_err(unproved)?, certificate })
    }

    fn decode<T>(
        &self,
        Stored { name, input }: Stored,
        read: impl FnOnce(Box<dyn Read>) -> Result<T, CertificateError>,
    ) -> Result<T, Error> {
        self.announce("reading the certificate");
        let _phase = self.options.stats.start("read certificate");
        read(input).map_err(|error| match error {
            CertificateError::Io(cause) => {
                Diagnostic::error(format!("cannot read {name}: {cause}")).into()
            }
            malformed => Error::Unproved(malformed.to_string()),
        })
    }

    fn finish_list(&self, mut pairs: PairList, list: Listed) -> Result<Verified, Error> {
        self.announce("checking the list");
        list(&mut |pair| pairs.insert(pair))?;
        Ok(pairs.finish()?)
    }
}

fn unproved<R: Display>(failure: Failure<R>) -> Error {
    match failure {
        Failure::Rejected(reason) => Error::Unproved(reason.to_string()),
        other => own_fault(other),
    }
}
