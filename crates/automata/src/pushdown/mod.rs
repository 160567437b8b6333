//! Pushdown reachability, as a graph question for the engine.

mod dense;
mod encoding;
mod moves;
mod replay;
mod run_scheme;
mod saturation;
#[cfg(test)]
mod tests;

use certreach_model::Limit;
use certreach_model::dense::DenseForm;
use certreach_model::pushdown::{Certificate, Instance, Proof};
use certreach_solve::{Options, Solver};

pub use dense::DenseSize;
use encoding::Encoding;
pub use replay::Run;

/// Whether some initial configuration leads to some target configuration.
pub fn answer(instance: &Instance, options: &Options) -> Result<bool, Limit> {
    let (graph, encoding) = Encoding::new(instance, &options.budget)?;
    Ok(Solver::new(&graph, options).answer(&[encoding.query])?[0])
}

/// The answer with its proof. An "unreachable" has the compact form.
pub fn certify(instance: &Instance, options: &Options) -> Result<Certificate, Limit> {
    let (graph, encoding) = Encoding::new(instance, &options.budget)?;
    let (answers, proof) =
        Solver::new(&graph, options).with_least_rows().certify_answers(&[encoding.query])?;
    let proof = encoding.solved(&graph, proof);
    drop(graph);
    let proof = if answers[0] {
        Proof::Run(run_scheme::translate(&encoding, &proof, &options.budget)?)
    } else {
        Proof::Compact(saturation::translate(&encoding, &proof))
    };
    Ok(Certificate {
        states: instance.system().states().clone(),
        nodes: instance.target().nodes.clone(),
        symbols: instance.system().symbols().clone(),
        proof,
    })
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
