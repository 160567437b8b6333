//! From a question about a graph to its verified answer.

use certreach_check::dense::{IntegerCheck, Method};
use certreach_check::{Expectation, Failure, Verified};
use certreach_formats::dense::write_with_products;
use certreach_formats::{Diagnostic, certificate};
use certreach_model::dense::{DenseForm, Piece};
use certreach_model::{Answer, Certificate, Claim, Instance, Limit, Query, Selection, Separator};
use certreach_solve::dense::{expand, products};
use certreach_solve::{Pairs, Solver};

use super::setting::{Pipeline, Plan, Proof, own_fault};
use super::stored::Wanted;
use crate::Error;
use crate::dense::Size;

/// An instance with its solver, for any number of questions.
pub struct Job<'a> {
    pub(crate) pipeline: &'a Pipeline,
    pub(crate) instance: &'a Instance,
    pub(crate) solver: Solver<'a>,
    pub(super) shortest: bool,
}

/// The answers to queries.
pub struct Answered {
    /// One for each query, in order.
    pub answers: Vec<Answer>,
    /// If the plan verifies: the proof of these very answers.
    pub proof: Option<Proof<Certificate, Verified>>,
}

/// The reachable pairs of a selection.
pub struct Found {
    /// The pairs.
    pub pairs: Pairs,
    /// Their number, if that was asked for.
    pub count: Option<u64>,
    /// If the plan verifies: the proof that the count is a bound, or else that the list is whole;
    /// or, if it is exact, that either is right.
    pub proof: Option<Proof<Certificate, Verified>>,
}

impl Pipeline {
    /// Prepares to answer questions about `instance`.
    pub fn job<'a>(&'a self, instance: &'a Instance) -> Job<'a> {
        Job {
            pipeline: self,
            instance,
            solver: Solver::new(instance, &self.options),
            shortest: false,
        }
    }
}

impl Job<'_> {
    /// If `shortest`, each walk of a certificate has the fewest edges.
    #[must_use]
    pub fn with_shortest_walks(self, shortest: bool) -> Self {
        if shortest {
            Self { solver: self.solver.with_shortest_walks(), shortest, ..self }
        } else {
            self
        }
    }

    /// Answers queries, solving only what they need.
    pub fn answer(&self, queries: &[Query], mut plan: Plan) -> Result<Answered, Error> {
        let with_queries = |answers: Vec<bool>| -> Vec<Answer> {
            let answers = queries.iter().zip(answers);
            answers.map(|(&query, reachable)| Answer { query, reachable }).collect()
        };
        self.start(&plan)?;
        if !plan.needs_certificate() {
            return Ok(Answered {
                answers: with_queries(self.solver.answer(queries)?),
                proof: None,
            });
        }
        let (answers, certificate) = self.solver.certify_answers(queries)?;
        let answers = with_queries(answers);
        let verified = self.carry_out(&mut plan, &certificate, &Wanted::default())?;
        let is_other =
            |it: &&Verified| !matches!(it.claim(), Claim::Answers(own) if *own == answers);
        if let Some(verified) = verified.as_ref().filter(is_other) {
            return Err(Error::Internal(format!("it proves only that {verified}")));
        }
        Ok(Answered { answers, proof: Proof::of(certificate, verified) })
    }

    /// Finds the pairs of `selection`, to `count` them or else to list them.
    pub fn pairs(
        &self,
        selection: &Selection,
        count: bool,
        mut plan: Plan,
    ) -> Result<Found, Error> {
        let counted = |pairs: &Pairs| count.then(|| pairs.count()).transpose();
        self.start(&plan)?;
        if !plan.needs_certificate() {
            let pairs = self.solver.pairs(selection)?;
            return Ok(Found { count: counted(&pairs)?, pairs, proof: None });
        }
        let (pairs, certificate) = match plan.exact {
            true => self.solver.certify_exact(selection)?,
            false => self.solver.certify_pairs(selection)?,
        };
        let exact = plan.exact;
        let wanted = || Wanted::pairs(selection, exact);
        let check_list = || self.check_list(each_pair(&pairs), &certificate, &wanted());
        let listed = (plan.verify && !count).then(check_list).transpose()?;
        // A list is checked against the compact separator, which leaves only a dense one to check.
        plan.verify &= count || plan.dense.is_some();
        let mut carry_out = || self.carry_out(&mut plan, &certificate, &wanted());
        // Both may speak to the other processes, which must hear them in one order.
        let (verified, count) = match self.pipeline.options.team.processes() {
            1 => rayon::join(carry_out, || counted(&pairs)),
            _ => (carry_out(), counted(&pairs)),
        };
        let (verified, count) = (listed.or(verified?), count?);
        if let (Some(verified), Some(count)) = (&verified, count)
            && verified.upper_bound() != Some(count)
        {
            return Err(Error::Internal(format!("it does not bound {count} pairs")));
        }
        Ok(Found { pairs, count, proof: Proof::of(certificate, verified) })
    }

    /// Refuses a dense separator that would not fit, before anything is solved.
    pub(super) fn start(&self, plan: &Plan) -> Result<(), Error> {
        if let Some(form) = plan.dense {
            if plan.exact {
                let error = Diagnostic::error("an exact answer has a compact separator");
                return Err(error.with_help("leave out --separator").into());
            }
            let size = Size::of(self.instance, form, plan.format);
            let vertices = self.instance.graph().vertices().len();
            size.admit(vertices, self.pipeline.memory, plan.file.as_deref())?;
        }
        self.pipeline.announce("solving");
        Ok(())
    }

    /// Checks the very list that the caller will get.
    pub(crate) fn check_list(
        &self,
        pairs: impl FnOnce(&mut dyn FnMut(Query)) -> Result<(), Limit>,
        certificate: &Certificate,
        wanted: &Wanted,
    ) -> Result<Verified, Error> {
        self.pipeline.check_own(|options| {
            let mut list = wanted.start_list(self.instance, certificate, options)?;
            pairs(&mut |pair| list.insert(pair))?;
            wanted.accept_list(list)
        })
    }

    /// Checks and writes a certificate, in the form and as far as the plan says.
    pub(crate) fn carry_out(
        &self,
        plan: &mut Plan,
        compact: &Certificate,
        wanted: &Wanted,
    ) -> Result<Option<Verified>, Error> {
        let Self { pipeline, instance, .. } = *self;
        let dense = plan.dense.map(|_| expand(instance, compact.clone(), &pipeline.options));
        let dense = dense.transpose()?;
        let certificate = dense.as_ref().unwrap_or(compact);
        let verify = || pipeline.check_own(|it| wanted.check(instance, certificate, it));
        let verified = plan.verify.then(verify).transpose()?;
        if plan.dense == Some(DenseForm::Integer)
            && matches!(certificate.separator, Some(Separator::Dense(_)))
        {
            self.stream_products(plan, certificate)?;
        } else {
            pipeline
                .write(plan, |format, output| certificate::write(certificate, format, output))?;
        }
        Ok(verified)
    }

    /// Makes the products of an expanded certificate, and checks and writes them as they are made.
    ///
    /// The answer rests on the deterministic check of the Boolean matrices. Freivalds' test is
    /// enough to guard the products against a fault of our own.
    fn stream_products(&self, plan: &mut Plan, certificate: &Certificate) -> Result<(), Error> {
        let (Self { pipeline, instance, .. }, verify) = (self, plan.verify);
        let produce = |write: &mut dyn FnMut(Piece) -> std::io::Result<()>| {
            pipeline.announce("multiplying");
            let options = pipeline.check_options();
            let start = || IntegerCheck::new(instance, certificate, Method::Randomized, &options);
            let mut check = verify.then(start).transpose().map_err(own_fault)?;
            products(instance, certificate, &pipeline.options, |piece| {
                check.iter_mut().try_for_each(|check| check.take(piece)).map_err(own_fault)?;
                write(piece).map_err(|cause| Error::Input(Diagnostic::error(cause.to_string())))
            })?;
            let finished: Result<_, Failure> =
                check.map(|it| it.finish(&Expectation::default())).transpose();
            finished.map(drop).map_err(own_fault)
        };
        if plan.file.is_none() {
            return produce(&mut |_| Ok(()));
        }
        let mut produced = Ok(());
        pipeline.write(plan, |format, output| {
            write_with_products(certificate, format, output, produce).map(|it| produced = it)
        })?;
        produced
    }
}

/// Gives each of `pairs` to its argument.
pub(crate) fn each_pair(pairs: &Pairs) -> impl FnOnce(&mut dyn FnMut(Query)) -> Result<(), Limit> {
    |take| {
        let mut rows = pairs.rows();
        while let Some((source, targets)) = rows.next_row()? {
            targets.iter().for_each(|&target| take(Query { source, target }));
        }
        Ok(())
    }
}
