//! Processes that divide the graph agree with the reference, and their certificate verifies.

use certreach_model::{Instance, Limit, Query, Selection, Stats, Vertex};
use certreach_reference::{as_team, describe, random};
use fastrand::Rng;

use super::{expected_pairs, list, odd_tuning, verify};
use crate::tuning::Tuning;
use crate::{Divided, Options, Solver};

fn divide(instance: &Instance, processes: usize, seed: u64) {
    let (mut rng, vertices) = (Rng::with_seed(seed), instance.graph().vertices().len());
    let mut some = |most: usize| -> Option<Vec<Vertex>> {
        Some((0..rng.usize(1..=most)).map(|_| Vertex::at(rng.usize(..vertices))).collect())
    };
    let selections = [
        Selection::default(),
        Selection { sources: some(2), targets: None },
        Selection { sources: some(vertices), targets: some(vertices) },
    ];
    let tuning = if seed.is_multiple_of(5) { Tuning::default() } else { odd_tuning(seed) };
    let context = || format!("seed {seed} on {processes}\n{}", describe(instance));
    let all = expected_pairs(instance);
    for selection in &selections {
        let has =
            |side: &Option<Vec<Vertex>>, it| side.as_ref().is_none_or(|all| all.contains(&it));
        let selected =
            |it: &&Query| has(&selection.sources, it.source) && has(&selection.targets, it.target);
        let wanted: Vec<Query> = all.iter().filter(selected).copied().collect();
        let outcomes = as_team(processes, |team| {
            let options = Options { team, tuning, ..Options::default() };
            let (mut one, mut other, mut certificate) = (instance.clone(), instance.clone(), None);
            let mut certified = Divided::solve(&mut one, selection, true, &options).unwrap();
            certified.certify(&mut |section| section.add_to(&mut certificate)).unwrap();
            let count = certified.count().unwrap();
            let pairs =
                Divided::solve(&mut other, selection, false, &options).unwrap().into_pairs();
            (count, list(&pairs.unwrap()), certificate)
        });
        for (process, (count, listed, certificate)) in outcomes.into_iter().enumerate() {
            assert_eq!(count, wanted.len() as u64, "{}", context());
            assert!(listed == if process == 0 { &wanted[..] } else { &[] }, "{}", context());
            let bound = certificate.and_then(|it| verify(instance, &it).upper_bound());
            assert_eq!(bound, (process == 0).then_some(count), "{}", context());
        }
    }
}

#[test]
fn small_instances_on_one_to_five_processes() {
    let seeds = std::env::var("CERTREACH_SEEDS").map_or(150, |count| count.parse().unwrap());
    let teams = [2, 3, 4, 1, 5, 2].into_iter().cycle();
    for ((seed, vertices), processes) in (0..seeds).zip((1..=31).cycle()).zip(teams) {
        divide(&random::instance(50_000 + seed, vertices), processes, seed);
    }
}

#[test]
fn instances_of_a_few_hundred_vertices() {
    for (seed, vertices) in (60_000..).zip((60..400).step_by(41)) {
        divide(&random::instance(seed, vertices), 2 + vertices % 3, seed);
    }
}

#[test]
fn no_process_explores_much_more_than_its_part() {
    let edges: String =
        (0..3000).map(|at| format!("u{at} v{at} call; v{at} w{at} a; w{at} x{at} ret; ")).collect();
    let instance =
        certreach_reference::instance(edges.trim_end_matches("; "), "S -> call S ret | a");
    let nodes = |options: &Options| {
        let phases = options.stats.phases();
        phases.iter().find(|phase| phase.name == "explore the product").unwrap().sizes[0].1
    };
    let (recording, all) =
        (|| Options { stats: Stats::recording(), ..Options::default() }, Selection::default());
    let alone = recording();
    Solver::new(&instance, &alone).pairs(&all).unwrap();
    for (count, own) in as_team(4, |team| {
        let options = Options { team, ..recording() };
        (
            Divided::solve(&mut instance.clone(), &all, false, &options).unwrap().count(),
            nodes(&options),
        )
    }) {
        assert_eq!(count, Ok(6000));
        assert!(3 * own < nodes(&alone), "{own} of {} nodes", nodes(&alone));
    }
}

#[test]
fn when_one_process_gives_up_all_do_and_they_stay_in_step() {
    let (instance, all) = (random::instance(1, 20), Selection::default());
    for outcome in as_team(3, |team| {
        let summaries_per_node = if team.process() == 1 { 0 } else { usize::MAX };
        let tuning = Tuning { summaries_per_node, ..Tuning::default() };
        let options = Options { team, tuning, ..Options::default() };
        let stopped = Divided::solve(&mut instance.clone(), &all, true, &options).err();
        (stopped, list(&Solver::new(&instance, &options).pairs(&all).unwrap()))
    }) {
        assert_eq!(outcome, (Some(Limit::Division), expected_pairs(&instance)));
    }
}

#[test]
fn a_process_that_is_lost_leaves_no_answer() {
    let (instance, all) = (random::instance(1, 20), Selection::default());
    let outcomes = as_team(2, |team| {
        let options = (team.process() == 0).then(|| Options { team, ..Options::default() })?;
        Divided::solve(&mut instance.clone(), &all, true, &options).err()
    });
    assert_eq!(outcomes[0], Some(Limit::Team));
}
