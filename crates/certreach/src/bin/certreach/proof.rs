//! What happens to a graph certificate between the solver and the answer.

use certreach::dense::{DenseForm, expand};
use certreach::output::OutputFile;
use certreach_check::{Expectation, Verified, check};
use certreach_formats::certificate::{self, CertificateFormat};
use certreach_model::{Answer, Certificate, Claim, Instance, Query, Separator};
use certreach_solve::Solver;

use crate::commands::dense::stream_products;
use crate::outcome::Failure;
use crate::session::{Session, keep};

/// The two answers to a query, as they are printed and as `--expect` takes them.
pub const ANSWERS: [&str; 2] = ["reachable", "unreachable"];

pub fn word(reachable: bool) -> &'static str {
    ANSWERS[usize::from(!reachable)]
}

/// What is to be done with a certificate.
pub struct Plan<'a> {
    pub verify: bool,
    /// Where to keep it. The caller commits the file.
    pub file: Option<&'a mut OutputFile>,
    pub format: CertificateFormat,
    /// The form of its separator, unless that stays compact.
    pub dense: Option<DenseForm>,
}

impl Plan<'_> {
    pub fn needs_certificate(&self) -> bool {
        self.verify || self.file.is_some()
    }

    /// Checks and writes a certificate of the solver's, as far as each is planned.
    pub fn carry_out(
        self,
        session: &Session,
        instance: &Instance,
        certificate: &Certificate,
        expectation: &Expectation,
    ) -> Result<Option<Verified>, Failure> {
        let certificate = match self.dense.filter(|_| self.needs_certificate()) {
            Some(_) => keep(expand(instance, certificate.clone(), &session.solve_options())?),
            None => certificate,
        };
        let run = || Ok(check(instance, certificate, expectation, &session.check_options())?);
        let verified = self.verify.then(|| session.verify_own(run)).transpose()?;
        if self.dense == Some(DenseForm::Integer)
            && matches!(certificate.separator, Some(Separator::Dense(_)))
        {
            let file = self.file.map(|file| (file, self.format));
            stream_products(session, instance, certificate, self.verify, file)?;
        } else if let Some(file) = self.file {
            session.fill(file, |output| certificate::write(certificate, self.format, output))?;
        }
        Ok(verified)
    }
}

/// A solver that lasts until the process ends.
pub fn solver<'a>(session: &Session, instance: &'a Instance) -> &'a Solver<'a> {
    session.phase("solving");
    keep(Solver::new(instance, &session.solve_options()))
}

/// Answers queries. If the plan verifies, the checker has verified these very answers.
pub fn answer(
    session: &Session,
    instance: &Instance,
    solver: &Solver,
    queries: &[Query],
    plan: Plan,
) -> Result<Vec<Answer>, Failure> {
    let with_queries = |answers: Vec<bool>| -> Vec<Answer> {
        let answers = queries.iter().zip(answers);
        answers.map(|(&query, reachable)| Answer { query, reachable }).collect()
    };
    session.phase("solving");
    if !plan.needs_certificate() {
        return Ok(with_queries(solver.answer(queries)?));
    }
    let (answers, certificate) = solver.certify_answers(queries)?;
    let answers = with_queries(answers);
    let verified = plan.carry_out(session, instance, &certificate, &Expectation::default())?;
    match verified {
        Some(verified) if !matches!(verified.claim(), Claim::Answers(own) if *own == answers) => {
            Err(Failure::internal(format!("the solver's certificate proves only that {verified}")))
        }
        _ => Ok(answers),
    }
}
