//! Reachability in pushdown systems.

use std::sync::Arc;

use certreach::pushdown::{self, Certificate, Run};
use pyo3::prelude::*;

use crate::certificate::encode;
use crate::fault::Fault;
use crate::input::Input;
use crate::stream::{Item, Items, Listing, Stream};
use crate::worker::Worker;

/// A verified certificate about a pushdown system.
#[pyclass(frozen, module = "certreach._native")]
pub struct SystemProof {
    certificate: Arc<Certificate>,
    #[pyo3(get)]
    reachable: bool,
    #[pyo3(get)]
    claim: String,
}

#[pymethods]
impl SystemProof {
    /// Verifies `certificate` or, without one, the solver's own.
    #[new]
    fn new(
        py: Python<'_>,
        worker: &Worker,
        system: Input,
        initial: Option<Input>,
        target: Option<Input>,
        certificate: Option<Input>,
    ) -> PyResult<Self> {
        worker.run(py, move |options| {
            let [initial, target] =
                [&initial, &target].map(|set| set.as_ref().map(|set| options.source(set)));
            let instance = pushdown::read_instance(
                &options.source(&system),
                initial.as_ref(),
                target.as_ref(),
            )?
            .instance;
            let (certificate, blame): (_, fn(_) -> Fault) = match certificate {
                Some(given) => {
                    (pushdown::read_certificate(given.open_certificate()?)?, Fault::from)
                }
                None => (pushdown::certify(&instance, &options.solve)?, Fault::of_own_certificate),
            };
            let verified =
                pushdown::check(&instance, &certificate, &options.check).map_err(blame)?;
            let (reachable, claim) = (verified.reachable(), verified.to_string());
            Ok(Self { certificate: certificate.into(), reachable, claim })
        })
    }

    fn encode(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let certificate = Arc::clone(&self.certificate);
        encode(py, move |format, output| pushdown::write_certificate(&certificate, format, output))
    }

    fn steps(&self) -> Option<u128> {
        Run::new(&self.certificate)?.steps()
    }

    fn configurations(&self) -> Stream {
        Stream::of(self.certificate.clone())
    }
}

impl Listing for Certificate {
    fn items(&self) -> Items<'_> {
        let mut run = Run::new(self);
        Box::new(std::iter::from_fn(move || {
            let now = run.as_ref()?;
            let item = Item::SystemConfiguration(now.state(), now.stack().collect());
            run.take_if(|run| !run.advance());
            Some(Ok(item))
        }))
    }
}
