//! Questions about the walks between two sets of vertices: whether there is one, and their edges.

use certreach_check::Verified;
use certreach_model::{Certificate, Query, Selection};

use super::{Job, Plan, Proof, Wanted};
use crate::Error;

/// A pair that has a walk, if there is one; and if the plan verifies, the proof of that.
type Witnessed = (Option<Query>, Option<Proof<Certificate, Verified>>);

impl Job<'_> {
    /// Whether some source of `selection` reaches some target.
    pub fn reach_any(&self, selection: &Selection, mut plan: Plan) -> Result<Witnessed, Error> {
        self.start(&plan)?;
        if !plan.needs_certificate() {
            return Ok((self.solver.pairs(selection)?.any(), None));
        }
        let (pairs, certificate) = self.solver.certify_pairs(selection)?;
        let Some(mut query) = pairs.any() else {
            let verified =
                self.carry_out(&mut plan, &certificate, &Wanted::any(selection, false))?;
            return Ok((None, Proof::of(certificate, verified)));
        };
        drop((pairs, certificate));
        if self.shortest {
            query = self.solver.nearest(selection)?.unwrap_or(query);
        }
        let (_, certificate) = self.solver.certify_answers(&[query])?;
        let verified = self.carry_out(&mut plan, &certificate, &Wanted::any(selection, true))?;
        Ok((Some(query), Proof::of(certificate, verified)))
    }

    /// The slice of `selection`, which the verdict holds. It is always verified.
    pub fn slice(
        &self,
        selection: &Selection,
        plan: Plan,
    ) -> Result<Proof<Certificate, Verified>, Error> {
        self.start(&plan)?;
        let (certificate, mut plan) =
            (self.solver.certify_slice(selection)?, Plan { verify: true, ..plan });
        let verified = self.carry_out(&mut plan, &certificate, &Wanted::pairs(selection, false))?;
        Ok(Proof { certificate, verified: verified.expect("the plan verifies") })
    }
}
