//! Pushdown reachability, as a graph question for the engine.

mod dense;
mod encoding;
mod moves;
mod replay;
mod run_scheme;
mod saturation;
#[cfg(test)]
mod tests;
mod weights;

use certreach_model::Limit;
use certreach_model::dense::DenseForm;
use certreach_model::pushdown::{Certificate, Instance, Proof};
use certreach_solve::{Options, Solver};

pub use dense::DenseSize;
use encoding::Encoding;
pub use replay::Run;
use weights::StepWeights;

/// Whether some initial configuration leads to some target configuration.
pub fn answer(instance: &Instance, options: &Options) -> Result<bool, Limit> {
    let (graph, encoding) = Encoding::new(instance, &[], &options.budget)?;
    Ok(Solver::new(&graph, options).answer(&[encoding.query])?[0])
}

/// The answer with its proof. An "unreachable" has the compact form.
pub fn certify(instance: &Instance, options: &Options) -> Result<Certificate, Limit> {
    certify_by(instance, None, options).map(|(certificate, _)| certificate)
}

/// As [`certify`], with a run of the least weight. Also gives that weight, if there is a run and it
/// is below 2¹²⁸. The certificate proves only that there is the run.
///
/// # Panics
/// Unless there is a weight for each rule.
pub fn certify_lightest(
    instance: &Instance,
    weights: &[u64],
    options: &Options,
) -> Result<(Certificate, Option<u128>), Limit> {
    assert_eq!(weights.len(), instance.system().rules().len(), "each rule has a weight");
    certify_by(instance, Some(weights), options)
}

fn certify_by(
    instance: &Instance,
    weights: Option<&[u64]>,
    options: &Options,
) -> Result<(Certificate, Option<u128>), Limit> {
    let (graph, encoding) = Encoding::new(instance, weights.unwrap_or_default(), &options.budget)?;
    let steps = weights.map(|_| StepWeights::new(&graph, &encoding.weighted));
    let mut solver = Solver::new(&graph, options).with_least_rows();
    if let Some(steps) = &steps {
        solver = solver.with_lightest_walks(|step| steps.of(step));
    }
    let (answers, proof) = solver.certify_answers(&[encoding.query])?;
    drop(solver);
    let weight = steps.and_then(|steps| steps.of_walk(&graph, &proof));
    let proof = encoding.solved(&graph, proof);
    drop(graph);
    let proof = if answers[0] {
        Proof::Run(run_scheme::translate(&encoding, &proof, &options.budget)?)
    } else {
        Proof::Compact(saturation::translate(&encoding, &proof))
    };
    let certificate = Certificate {
        states: instance.system().states().clone(),
        nodes: instance.target().nodes.clone(),
        symbols: instance.system().symbols().clone(),
        proof,
    };
    Ok((certificate, weight))
}

/// Rewrites what [`certify`] gave for `instance` in a dense form. A "reachable" stays as it is.
///
/// [`DenseSize`] says how much memory that takes. Past
/// [`MOST_VERTICES`](certreach_model::dense::MOST_VERTICES) it is [`Limit::Size`].
pub fn expand(
    instance: &Instance,
    mut certificate: Certificate,
    form: DenseForm,
    options: &Options,
) -> Result<Certificate, Limit> {
    if let Proof::Compact(saturation) = &certificate.proof {
        certificate.proof = Proof::Dense(dense::expand(instance, saturation, form, options)?);
    }
    Ok(certificate)
}
