//! Numbering pairs of a state and an index.

use certreach_model::narrow;

use crate::ids::{Binding, StateId};

/// There may be millions of indexes, each with few states; or thousands of states with no index.
#[derive(Default)]
pub(super) struct Keys {
    /// One more than the number of the latest key with each index, or 0.
    by_index: Vec<u32>,
    /// The same for each state without an index, and then with the index that no edge has.
    by_state: Vec<u32>,
    /// Each key, and the one before it in the same entry of those tables.
    keys: Vec<(StateId, u32)>,
}

impl Keys {
    /// The number of a key. A new one gets the next.
    #[inline]
    pub fn number(&mut self, state: StateId, index: Binding) -> usize {
        let (table, at) = match index.index() {
            Some(index) => (&mut self.by_index, index.position()),
            None => {
                (&mut self.by_state, 2 * state.position() + usize::from(index != Binding::FREE))
            }
        };
        if at >= table.len() {
            table.resize(at + 1, 0);
        }
        let mut next = table[at];
        while let Some(number) = (next as usize).checked_sub(1) {
            if self.keys[number].0 == state {
                return number;
            }
            next = self.keys[number].1;
        }
        self.keys.push((state, table[at]));
        table[at] = narrow(self.keys.len());
        self.keys.len() - 1
    }
}
