//! Counting pairs without listing them: a slab of targets at a time is pushed up the sets.

use std::sync::atomic::{AtomicUsize, Ordering};

use certreach_model::{Limit, Lists};
use rayon::prelude::*;

use super::selected::{Selected, TargetSweep};
use crate::ids::Class;

pub(super) fn count(pairs: &Selected) -> Result<u64, Limit> {
    let Selected { sets, sources, vertices, .. } = pairs;
    let mut counting = pairs.options.stats.start("count pairs");
    // How many sets list each vertex, and how many sources have each set as their row.
    let mut homes = vec![0_u32; *vertices];
    sets.members.items().iter().for_each(|member| homes[member.position()] += 1);
    let mut weights = vec![0_u64; sets.len()];
    sources.iter().for_each(|&(_, set)| weights[set] += 1);

    // A set with one child is as large as that child and its own members, if no other set lists
    // those. Only the other sets, and all below them, need bits.
    let mut total = 0;
    let mut needs_bits = vec![false; sets.len()];
    for set in Class::below(sets.len()).rev() {
        let members = sets.members.get(set.position());
        let children = sets.children.get(set.position());
        if !needs_bits[set] && weights[set] == 0 {
            continue;
        }
        if !needs_bits[set]
            && children.len() < 2
            && members.iter().all(|it| homes[it.position()] == 1)
        {
            let weight = std::mem::take(&mut weights[set]);
            total += weight * members.len() as u64;
            children.iter().for_each(|&child| weights[child] += weight);
        } else {
            needs_bits[set] = true;
            children.iter().for_each(|&child| needs_bits[child] = true);
        }
    }
    let with_bits = Class::below(sets.len()).filter(|&set| needs_bits[set]);
    let upward = with_bits.clone().flat_map(|set| {
        sets.children.get(set.position()).iter().map(move |child| (child.position(), set))
    });
    let (parents, slabs) =
        rayon::join(|| Lists::grouped(sets.len(), upward), || pairs.slabs(with_bits).seeds);
    counting.count("slabs", slabs.len());
    counting.count("inclusions", parents.items().len());

    let (taken, stride) =
        (AtomicUsize::new(pairs.options.team.process()), pairs.options.team.processes());
    let work = |_| {
        let mut sweep = TargetSweep::new(sets.len());
        let mut count = 0;
        while let Some(slab) =
            Some(taken.fetch_add(stride, Ordering::Relaxed)).filter(|&it| it < slabs.len())
        {
            pairs.options.budget.check()?;
            pairs.kernels.run(
                #[inline(always)]
                || count += count_slab(&mut sweep, slabs.get(slab), &parents, &weights),
            );
        }
        Ok(count)
    };
    let workers = rayon::current_num_threads().min(slabs.len());
    let own = (0..workers).into_par_iter().map(work).sum::<Result<u64, Limit>>()?;
    pairs.options.team.gather(vec![own])?.iter().try_fold(total, |total, words| match words[..] {
        [part] => Ok(total + part),
        _ => Err(Limit::Team),
    })
}

#[inline(always)]
fn count_slab(
    sweep: &mut TargetSweep,
    seeds: &[(Class, u32)],
    parents: &Lists<Class>,
    weights: &[u64],
) -> u64 {
    for &(set, bit) in seeds {
        sweep.seed(set, bit);
    }
    let mut count = 0;
    sweep.run(
        parents,
        #[inline(always)]
        |set, blocks| {
            let weight = weights[set.position()];
            if weight != 0 {
                for block in blocks {
                    count += weight * u64::from(block.count());
                }
            }
        },
    );
    count
}
