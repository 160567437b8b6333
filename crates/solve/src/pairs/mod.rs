//! The answer to an all-pairs question.

mod count;
mod rows;
mod selected;

use certreach_model::{Limit, Query};

pub use rows::Rows;
pub(crate) use selected::Selected;

use crate::dag::EMPTY;
use crate::ids::Class;

/// Reachable pairs, held as shared sets and not as a list.
pub struct Pairs(pub(crate) Selected);

impl Pairs {
    /// The number of pairs.
    pub fn count(&self) -> Result<u64, Limit> {
        if self.0.sources.len() > rows::BATCH {
            return count::count(&self.0);
        }
        let (mut rows, mut count) = (self.rows(), 0);
        while let Some((_, targets)) = rows.next_row()? {
            count += targets.len() as u64;
        }
        Ok(count)
    }

    /// Whether the pair is one of them. Each call is a search of its own.
    pub fn contains(&self, Query { source, target }: Query) -> bool {
        let lists_target = |set: Class| self.0.sets.members.get(set.position()).contains(&target);
        self.0.row(source).is_some_and(|row| self.0.sets.below(row).any(lists_target))
    }

    /// One of the pairs, if there is any. It takes linear time, however many there are.
    pub fn any(&self) -> Option<Query> {
        let &(source, row) = self.0.sources.iter().find(|row| row.1 != EMPTY)?;
        let own = |set: Class| self.0.sets.members.get(set.position()).first().copied();
        Some(Query { source, target: self.0.sets.below(row).find_map(own)? })
    }

    /// The pairs, one source at a time. Sources and targets come in the order of their ids.
    pub fn rows(&self) -> Rows<'_> {
        Rows::new(&self.0)
    }
}

impl std::fmt::Debug for Pairs {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter
            .debug_struct("Pairs")
            .field("sources", &self.0.sources.len())
            .finish_non_exhaustive()
    }
}
