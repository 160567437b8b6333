//! From someone's certificate to the verdict on it.

use std::fmt::Display;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use certreach_check::dense::{IntegerCheck, Method};
use certreach_check::{
    Expectation, Failure, Options, PairList, Rejection, Verified, check_jointly,
};
use certreach_formats::Diagnostic;
use certreach_formats::certificate::CertificateError;
use certreach_formats::dense::{Products, read_with_products};
use certreach_model::{Certificate, Instance, Query, Selection};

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

/// What a certificate about a graph must prove. The default is whatever it claims.
#[derive(Default)]
pub struct Wanted<'a> {
    /// What its claim must be about.
    pub expectation: Expectation,
    /// Whether it must give the exact pairs of the expected selection.
    pub exact: bool,
    /// A list that must miss no pair and, if `exact`, have no other.
    pub list: Option<Listed<'a>>,
    /// Whether the question may be if some selected source reaches some selected target.
    pub any: bool,
    /// The same graph under each further grammar that a walk must spell a word of.
    pub others: &'a [&'a Instance],
}

impl Wanted<'_> {
    /// A claim about the pairs of `selection`.
    pub fn pairs(selection: &Selection, exact: bool) -> Self {
        let expectation = Expectation { selection: selection.clone(), reachable: None };
        Self { expectation, exact, ..Self::default() }
    }

    /// The answer to whether some source of `selection` reaches some target.
    pub fn any(selection: &Selection, reachable: bool) -> Self {
        let expectation = Expectation { selection: selection.clone(), reachable: Some(reachable) };
        Self { expectation, any: true, ..Self::default() }
    }

    /// Runs a checker, which is told what it can expect at once, and accepts its verdict.
    pub(super) fn judge(
        &self,
        check: impl FnOnce(&Expectation) -> Result<Verified, Failure>,
    ) -> Result<Verified, Failure> {
        match (self.exact, self.any) {
            (true, _) => check(&self.expectation)?.into_exact(&self.expectation.selection),
            (_, true) => self.expectation.accept_for_any(check(&Expectation::default())?),
            _ => check(&self.expectation),
        }
    }

    pub(super) fn check(
        &self,
        instance: &Instance,
        certificate: &Certificate,
        options: &Options,
    ) -> Result<Verified, Failure> {
        self.judge(|expected| check_jointly(instance, self.others, certificate, expected, options))
    }

    pub(super) fn start_list<'i>(
        &self,
        instance: &'i Instance,
        certificate: &Certificate,
        options: &Options,
    ) -> Result<PairList<'i>, Failure> {
        PairList::jointly(instance, self.others, certificate, &self.expectation, options)
    }

    pub(super) fn accept_list(&self, list: PairList) -> Result<Verified, Failure> {
        if self.exact { list.finish_exact(&self.expectation.selection) } else { list.finish() }
    }
}

impl Pipeline {
    /// Runs `work` while another thread decodes the certificate at `path`, for
    /// [`Self::check_decoded`]. A pipe, a file with products and any fault give no certificate:
    /// those are for [`Self::check_graph`].
    pub fn decode_during<T>(
        &self,
        path: Option<&Path>,
        work: impl FnOnce() -> T,
    ) -> (T, Option<Certificate>) {
        let Some(path) = path.filter(|it| it.is_file()) else { return (work(), None) };
        let decode = || {
            let file = File::open(path).ok()?;
            let give_up = |_: &_, _: Products| (&file).seek(SeekFrom::End(0));
            let (certificate, products) = read_with_products(&file, give_up).ok()?;
            products.is_none().then_some(certificate)
        };
        let mut certificate = None;
        let (made, _waiting) = rayon::in_place_scope(|scope| {
            scope.spawn(|_| certificate = decode());
            (work(), self.options.stats.start("read certificate"))
        });
        (made, certificate)
    }

    /// Verifies a certificate about a graph.
    pub fn check_graph(
        &self,
        instance: &Instance,
        stored: Stored,
        wanted: &Wanted,
        method: Method,
    ) -> Result<Proof<Certificate, Verified>, Error> {
        let expectation = &wanted.expectation;
        // The products of an integer separator are checked as they are read.
        let (certificate, verdict) = self.decode(stored, |input| {
            read_with_products(input, |certificate, products| {
                self.announce("checking");
                if !wanted.others.is_empty() {
                    return Err(Failure::from(Rejection::Unsupported(
                        "separator under several grammars",
                    ))
                    .into());
                }
                let mut check =
                    IntegerCheck::new(instance, certificate, method, &self.check_options())?;
                products.try_for_each(|piece| check.take(piece))?;
                match wanted.list {
                    None => Ok(wanted.judge(|expected| check.finish(expected))?),
                    Some(_) => self.finish_list(check.into_pair_list(expectation)?, wanted),
                }
            })
        })?;
        let verified =
            verdict.unwrap_or_else(|| self.check_decoded(instance, &certificate, wanted));
        Ok(Proof { certificate, verified: verified? })
    }

    /// As [`Self::check_graph`], for a certificate in memory. The team divides the work.
    pub fn check_decoded(
        &self,
        instance: &Instance,
        certificate: &Certificate,
        wanted: &Wanted,
    ) -> Result<Verified, Error> {
        let mut options = self.check_options();
        options.team = self.options.team.clone();
        self.checking(|| match wanted.list {
            None => Ok(wanted.check(instance, certificate, &options)?),
            Some(_) => {
                self.finish_list(wanted.start_list(instance, certificate, &options)?, wanted)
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

    fn finish_list(&self, mut pairs: PairList, wanted: &Wanted) -> Result<Verified, Error> {
        self.announce("checking the list");
        wanted.list.map(|list| list(&mut |pair| pairs.insert(pair))).transpose()?;
        Ok(wanted.accept_list(pairs)?)
    }
}

fn unproved<R: Display>(failure: Failure<R>) -> Error {
    match failure {
        Failure::Rejected(reason) => Error::Unproved(reason.to_string()),
        other => own_fault(other),
    }
}
