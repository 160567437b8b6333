//! How the work is run, and the steps that every kind of question shares.

use std::fmt::{self, Display};
use std::io::{self, ErrorKind, Write};
use std::sync::Arc;

use certreach_check::Failure;
use certreach_check::dense::Method;
use certreach_formats::certificate::CertificateFormat;
use certreach_model::Budget;
use certreach_model::dense::DenseForm;

use crate::Error;
use crate::memory::MemoryLimit;
use crate::output::OutputFile;

/// Is told the work that starts now, such as `solving`; or `None` if it takes the terminal.
pub type Progress = Arc<dyn Fn(Option<&'static str>) + Send + Sync>;

/// How the work is run. None of this changes a result.
#[derive(Clone, Default)]
pub struct Pipeline {
    /// For the solver. Its budget, team and statistics serve every step.
    pub options: certreach_solve::Options,
    /// What a dense separator must fit into, where that is not the memory available.
    pub memory: Option<MemoryLimit>,
    /// Who follows the work.
    pub progress: Option<Progress>,
}

/// What is to be done with the solver's certificate. By default none is made.
#[derive(Default)]
pub struct Plan<'a> {
    /// Whether the checker verifies it.
    pub verify: bool,
    /// Whether one about pairs also proves that none is spurious. Its separator stays compact.
    pub exact: bool,
    /// Where to keep it. The caller commits the file.
    pub file: Option<&'a mut OutputFile>,
    /// How to keep it.
    pub format: CertificateFormat,
    /// The form of its separator, unless that stays compact.
    pub dense: Option<DenseForm>,
    /// How the products of a pushdown system's integer separator are checked.
    pub method: Option<Method>,
}

/// A certificate, with the checker's verdict on it.
#[derive(Clone, Debug)]
pub struct Proof<C, V> {
    /// The certificate.
    pub certificate: C,
    /// What it proves.
    pub verified: V,
}

impl Plan<'_> {
    /// The plan to verify a certificate, and to write none.
    pub fn verified() -> Self {
        Self { verify: true, ..Self::default() }
    }

    pub(super) fn needs_certificate(&self) -> bool {
        self.verify || self.file.is_some()
    }
}

impl<C, V> Proof<C, V> {
    pub(super) fn of(certificate: C, verified: Option<V>) -> Option<Self> {
        verified.map(|verified| Self { certificate, verified })
    }
}

impl Pipeline {
    /// A pipeline that stops once `budget` is exhausted.
    pub fn within(budget: Budget) -> Self {
        let mut pipeline = Self::default();
        pipeline.options.budget = budget;
        pipeline
    }

    pub(crate) fn announce(&self, work: &'static str) {
        self.progress.iter().for_each(|progress| progress(Some(work)));
    }

    /// For a checker that works alone.
    pub(super) fn check_options(&self) -> certreach_check::Options {
        let mut options = certreach_check::Options::from(self.options.budget.clone());
        options.portable = self.options.simd == Some(certreach_solve::Simd::Portable);
        options
    }

    pub(super) fn checking<T>(&self, check: impl FnOnce() -> T) -> T {
        self.announce("checking");
        let _phase = self.options.stats.start("check");
        check()
    }

    /// Runs the checker on a certificate of the solver's, whose rejection is a fault of our own.
    pub(super) fn check_own<T, R: Display>(
        &self,
        check: impl FnOnce(&certreach_check::Options) -> Result<T, Failure<R>>,
    ) -> Result<T, Error> {
        self.checking(|| check(&self.check_options())).map_err(own_fault)
    }

    /// Fills the plan's file, if it has one. A reader that has gone away wants no more.
    pub(super) fn write(
        &self,
        plan: &mut Plan,
        content: impl FnOnce(CertificateFormat, &mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let Some(file) = &mut plan.file else { return Ok(()) };
        let work = (!file.is_standard_output()).then_some("writing");
        self.progress.iter().for_each(|progress| progress(work));
        let _phase = self.options.stats.start("write certificate");
        match file.fill(|output| content(plan.format, output)) {
            Err(error) if error.cause.kind() != ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(()),
        }
    }
}

pub(super) fn own_fault<R: Display>(failure: Failure<R>) -> Error {
    match failure {
        Failure::Limit(limit) => limit.into(),
        Failure::Rejected(reason) => Error::Internal(reason.to_string()),
        other => Error::Internal(other.to_string()),
    }
}

impl fmt::Debug for Pipeline {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.options.fmt(out)
    }
}
