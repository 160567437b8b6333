//! From a question about a pushdown system or an automaton to its verified answer.

use certreach_check::dense::Method;

use super::{Pipeline, Plan, Proof};
use crate::automaton::{self, MachineCertificate, Outcome, Question};
use crate::dense::Size;
use crate::{Error, Transcript, pushdown};

/// An answer and, if the plan verifies, its proof.
type Decided<A, C, V> = Result<(A, Option<Proof<C, V>>), Error>;

impl Pipeline {
    /// Whether an initial configuration of a pushdown system leads to a target one. With the
    /// `weights` of its rules, the run is the lightest, and its weight comes with the answer.
    pub fn reach_in_system(
        &self,
        instance: &pushdown::Instance,
        weights: Option<&[u64]>,
        mut plan: Plan,
    ) -> Decided<(bool, Option<u128>), pushdown::Certificate, pushdown::Verified> {
        self.announce("solving");
        if !plan.needs_certificate() && weights.is_none() {
            return Ok(((pushdown::answer(instance, &self.options)?, None), None));
        }
        let (verifies, method) = (plan.verify, plan.method.unwrap_or(Method::Deterministic));
        let verify = |certificate: &_, method| {
            let check = |it: &_| pushdown::check_with(instance, certificate, it, method);
            verifies.then(|| self.check_own(check)).transpose()
        };
        let (mut certificate, weight) = match weights {
            Some(weights) => pushdown::certify_lightest(instance, weights, &self.options)?,
            None => (pushdown::certify(instance, &self.options)?, None),
        };
        if let Some(form) = plan.dense.filter(|_| !certificate.claims_reachable()) {
            let pushdown::DenseSize { vertices, bytes, .. } =
                pushdown::DenseSize::of(instance, form);
            Size { file: bytes, memory: bytes }.admit(
                vertices,
                self.memory,
                plan.file.as_deref(),
            )?;
            // The answer must not rest on chance, however its products are checked.
            if method != Method::Deterministic {
                verify(&certificate, Method::Deterministic)?;
            }
            certificate = pushdown::expand(instance, certificate, form, &self.options)?;
        }
        let verified = verify(&certificate, method)?;
        self.write(&mut plan, |format, it| pushdown::write_certificate(&certificate, format, it))?;
        Ok(((certificate.claims_reachable(), weight), Proof::of(certificate, verified)))
    }

    /// Whether a machine accepts a word, or any.
    pub fn decide_machine(
        &self,
        question: &Question<'_>,
        mut plan: Plan,
    ) -> Decided<Outcome, MachineCertificate, automaton::Verified> {
        self.announce("solving");
        if !plan.needs_certificate() {
            return Ok((automaton::answer(question, &self.options)?, None));
        }
        let certificate = automaton::certify(question, &self.options)?;
        let verify = || self.check_own(|it| automaton::check(question, &certificate, it));
        let verified = plan.verify.then(verify).transpose()?;
        self.write(&mut plan, |format, it| automaton::write_certificate(&certificate, format, it))?;
        Ok((certificate.outcome(), Proof::of(certificate, verified)))
    }
}

impl<'a> From<&'a Proof<pushdown::Certificate, pushdown::Verified>> for Transcript<'a> {
    fn from(proof: &'a Proof<pushdown::Certificate, pushdown::Verified>) -> Self {
        Self::of_system(&proof.certificate)
    }
}

impl<'a> From<&'a Proof<MachineCertificate, automaton::Verified>> for Transcript<'a> {
    fn from(proof: &'a Proof<MachineCertificate, automaton::Verified>) -> Self {
        Self::of_machine(&proof.certificate)
    }
}
