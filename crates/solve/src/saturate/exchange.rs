//! Merging the plans of several processes.
//!
//! Each process has the whole product but only its own columns of each row, so it plans the edges
//! that those columns need. All processes add all the edges, in one order, and so stay alike.

use certreach_model::{Limit, Team};

use super::plan::{Plan, Returns};
use crate::ids::{CallId, Class};

/// What a sweep did, in one process or in all.
#[derive(Clone, Copy, Default)]
pub(super) struct Swept {
    /// Roughly the number of blocks that it handled.
    pub work: usize,
    /// Whether bits still wait at an edge that points up.
    pub late: bool,
}

/// Replaces the shares of `plan`, and its returns from position `from` on, by those of all
/// processes. The number of `nodes` shows a process that has gone its own way.
pub(super) fn exchange(
    team: &Team,
    nodes: usize,
    swept: Swept,
    plan: &mut Plan,
    from: usize,
) -> Result<Swept, Limit> {
    let mut words =
        vec![nodes as u64, swept.work as u64, swept.late.into(), plan.shares.len() as u64];
    words.extend(plan.shares.drain(..).map(|(call, class)| join(call.0, class.0)));
    for Returns { call, first, missing, all } in plan.returns.drain(from..) {
        words.extend([join(call.0, first), missing, all]);
    }
    let mut total = Swept::default();
    for words in team.gather(words)? {
        let size = |word: u64| usize::try_from(word).map_err(|_| Limit::Team);
        let (&[their_nodes, work, late, shares], rest) =
            words.split_first_chunk().ok_or(Limit::Team)?;
        let (shares, returns) = rest.split_at_checked(size(shares)?).ok_or(Limit::Team)?;
        if their_nodes != nodes as u64 {
            return Err(Limit::Team);
        }
        total = Swept { work: total.work + size(work)?, late: total.late || late != 0 };
        let shares = shares.iter().map(|&word| split(word));
        plan.shares.extend(shares.map(|(call, class)| (CallId(call), Class(class))));
        plan.returns.extend(returns.as_chunks().0.iter().map(|&[call_and_first, missing, all]| {
            let (call, first) = split(call_and_first);
            Returns { call: CallId(call), first, missing, all }
        }));
    }
    // Every process sees the hubs' columns, and so asks for the same shares of hubs.
    plan.shares.sort_unstable();
    plan.shares.dedup();
    Ok(total)
}

fn join(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

fn split(word: u64) -> (u32, u32) {
    ((word >> 32) as u32, (word & 0xffff_ffff) as u32)
}
