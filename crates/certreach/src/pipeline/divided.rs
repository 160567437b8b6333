//! All pairs, on processes that each hold a part of the graph.

use certreach_formats::certificate::write_sections;
use certreach_model::{Instance, Selection};
use certreach_solve::Divided;

use super::setting::{Pipeline, Plan};
use crate::Error;

impl Pipeline {
    /// Finds this process's part of the pairs of `selection`, and writes the plan's certificate.
    /// The instance loses its edges.
    ///
    /// # Panics
    /// Unless the plan [can be divided](Plan::can_be_divided).
    #[doc(hidden)]
    pub fn divided<'a>(
        &self,
        instance: &'a mut Instance,
        selection: &'a Selection,
        mut plan: Plan,
    ) -> Result<Divided<'a>, Error> {
        assert!(plan.can_be_divided(), "no process has all that the checker needs");
        self.announce("solving");
        let mut divided = Divided::solve(instance, selection, plan.file.is_some(), &self.options)?;
        let mut produced = Ok(());
        self.write(&mut plan, |format, output| {
            // The other processes go on to the end even if the output does not.
            write_sections(format, output, |write| {
                produced = divided.certify(write);
                produced.is_ok()
            })
        })?;
        produced?;
        Ok(divided)
    }
}

impl Plan<'_> {
    /// Whether it asks for no more than to write a compact separator.
    #[doc(hidden)]
    pub fn can_be_divided(&self) -> bool {
        !self.verify && !self.exact && self.dense.is_none()
    }
}
