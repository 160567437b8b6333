//! What a closed separator says about the start symbol.

use certreach_model::{Query, Selection, Vertex};

use super::bound::Bound;
use super::dictionary::{Dictionary, Places};
use crate::sets::{Bits, Set, Sets, Table};
use crate::verdict::{Failure, Rejection};

/// `M_S` of a separator that is closed under every rule, so that it has every reachable pair.
pub(super) struct StartRows {
    pub places: Places,
    pub sets: Sets,
    pub rows: Table<Set>,
}

impl StartRows {
    /// S4: the row of a source is given. ⊤ proves nothing.
    fn row(&mut self, names: &Dictionary, source: Vertex) -> Result<Bits, Failure> {
        let row = self.rows.get(self.places.of(source));
        if row == Set::ALL {
            let (start, row) = (names.start_name(), names.vertex_name(source));
            return Err(Rejection::Unbounded { start, row }.into());
        }
        Ok(self.sets.value(row))
    }

    /// S5: "unreachable" has `M_S[s, t] = 0`.
    pub fn require_absent(&mut self, names: &Dictionary, query: Query) -> Result<(), Failure> {
        let row = self.row(names, query.source)?;
        if self.sets.tries.contains(row, self.places.of(query.target)) {
            let [from, to] = [query.source, query.target].map(|it| names.vertex_name(it));
            return Err(Rejection::NotSeparated { start: names.start_name(), from, to }.into());
        }
        Ok(())
    }

    /// "No pair is missing" needs the row of each selected source.
    pub fn into_bound(
        mut self,
        names: &Dictionary,
        selection: &Selection,
    ) -> Result<Bound, Failure> {
        let rows = Bound::rows(self.places.len(), selection, |source| self.row(names, source))?;
        Ok(Bound::new(self.places, self.sets.tries, rows, selection))
    }
}
