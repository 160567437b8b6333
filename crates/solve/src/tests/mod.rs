//! The engine agrees with the naive reference, and the checker accepts what it writes.

mod divided;
mod exact;
mod joint;
mod methods;
mod short;
mod slice;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use certreach_check::{Expectation, Verified, check};
use certreach_model::{
    Certificate, Exchange, Instance, Limit, Query, Selection, Stats, Team, Vertex,
};
use certreach_reference::{Facts, as_team, describe, random};
use fastrand::Rng;

use crate::tuning::Tuning;
use crate::{Options, Pairs, Simd, Solver};

/// Thresholds so low, or so high, that a few vertices meet every mechanism of the engine.
fn odd_tuning(seed: u64) -> Tuning {
    let mut rng = Rng::with_seed(seed);
    Tuning {
        hub_width: [1, 2, 4, 64][rng.usize(..4)],
        worth_sharing: [1, 2, 8][rng.usize(..3)],
        worth_grouping: [1, 2, 8][rng.usize(..3)],
        shared_per_call: [0, 2, 9][rng.usize(..3)],
        collapse_after: [0, 4, 30, 1000][rng.usize(..4)],
        spare_blocks: [0, 4096][rng.usize(..2)],
        few_returns: [0, 1, 64][rng.usize(..3)],
        parallel_from: [1, 256][rng.usize(..2)],
        column_gap: [0, 0, 6, 200][rng.usize(..4)],
        exact_passes: [0, 12][rng.usize(..2)],
        backwards_from: [0, 1, 8][rng.usize(..3)],
        cut_after: [0, 3][rng.usize(..2)],
        both_ends_after: [0, 3][rng.usize(..2)],
        order_from: [1, 4, 1000][rng.usize(..3)],
        short_walk_work: [0, 0, 0, 40][rng.usize(..4)],
        settles_edges: rng.bool(),
        peeling_rounds: [0, 1, 64][rng.usize(..3)],
        window: [7, 1 << 15][rng.usize(..2)],
        summaries_per_node: usize::MAX,
    }
}

fn verify(instance: &Instance, certificate: &Certificate) -> Verified {
    check(instance, certificate, &Expectation::default(), &Default::default())
        .unwrap_or_else(|failure| panic!("{failure}\n{}", describe(instance)))
}

fn list(pairs: &Pairs) -> Vec<Query> {
    let (mut rows, mut listed) = (pairs.rows(), Vec::new());
    while let Some((source, targets)) = rows.next_row().unwrap() {
        listed.extend(targets.iter().map(|&target| Query { source, target }));
    }
    listed
}

fn expected_pairs(instance: &Instance) -> Vec<Query> {
    let mut pairs = Facts::of(instance).pairs();
    pairs.sort();
    pairs
}

/// Asks every kind of question, and returns the certificates.
fn ask(instance: &Instance, expected: &[Query], options: &Options, seed: u64) -> Vec<Certificate> {
    let solver = Solver::new(instance, options);
    let mut rng = Rng::with_seed(seed);
    let vertices = instance.graph().vertices().len();
    let mut some = |most: usize| -> Vec<Vertex> {
        (0..rng.usize(1..=most)).map(|_| Vertex::at(rng.usize(..vertices))).collect()
    };
    let context = || format!("seed {seed}\n{}", describe(instance));
    let mut certificates = Vec::new();

    let selections = [
        Selection::default(),
        Selection { sources: Some(some(3)), targets: None },
        Selection { sources: None, targets: Some(some(vertices)) },
    ];
    for selection in selections {
        let has =
            |side: &Option<Vec<Vertex>>, it| side.as_ref().is_none_or(|all| all.contains(&it));
        let selected =
            |it: &&Query| has(&selection.sources, it.source) && has(&selection.targets, it.target);
        let wanted: Vec<Query> = expected.iter().filter(selected).copied().collect();
        let (certified, certificate) = solver.certify_pairs(&selection).unwrap();
        let (exact, of_both) = solver.certify_exact(&selection).unwrap();
        let verified = verify(instance, &of_both).into_exact(&selection).unwrap();
        assert_eq!(verified.upper_bound(), Some(wanted.len() as u64), "{}", context());
        certificates.push(of_both);
        for pairs in [solver.pairs(&selection).unwrap(), certified, exact] {
            assert!(list(&pairs) == wanted, "{}", context());
            assert_eq!(pairs.count(), Ok(wanted.len() as u64), "{}", context());
            let query = Query { source: some(1)[0], target: some(1)[0] };
            assert_eq!(pairs.contains(query), wanted.contains(&query), "{}", context());
        }
        assert_eq!(verify(instance, &certificate).upper_bound(), Some(wanted.len() as u64));
        certificates.push(certificate);
    }

    let random =
        some(30).into_iter().zip(some(30)).map(|(source, target)| Query { source, target });
    let mut mixed: Vec<Query> = random.collect();
    let true_ones = Rng::with_seed(seed).choose_multiple(expected.iter().copied(), 20);
    mixed.extend(&true_ones);
    for queries in [&mixed[..], &mixed[..1], &true_ones[..true_ones.len().min(1)]] {
        let wanted: Vec<bool> =
            queries.iter().map(|it| expected.binary_search(it).is_ok()).collect();
        assert_eq!(solver.answer(queries).unwrap(), wanted, "{}", context());
        let (answers, certificate) = solver.certify_answers(queries).unwrap();
        assert_eq!(answers, wanted, "{}", context());
        if !queries.is_empty() {
            verify(instance, &certificate);
        }
        certificates.push(certificate);
    }
    certificates
}

/// The same answers and the same certificates, whatever the threads and instructions.
fn ask_everywhere(instance: &Instance, seed: u64) {
    let expected = expected_pairs(instance);
    let tuning = if seed.is_multiple_of(3) { Tuning::default() } else { odd_tuning(seed) };
    let mut first = None;
    for (threads, simd) in [1, 2, 3].into_iter().zip(Simd::available().into_iter().cycle()) {
        let options = Options { simd: Some(simd), tuning, ..Options::default() };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let certificates = pool.install(|| ask(instance, &expected, &options, seed));
        assert!(*first.get_or_insert_with(|| certificates.clone()) == certificates, "seed {seed}");
    }
}

#[test]
fn tiny_instances() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let seeds = std::env::var("CERTREACH_SEEDS").map_or(1500, |count| count.parse().unwrap());
    for (seed, vertices) in (0..seeds).zip((1..=14).cycle()) {
        let instance = random::instance(seed, vertices);
        let options = Options { tuning: odd_tuning(seed), ..Options::default() };
        pool.install(|| ask(&instance, &expected_pairs(&instance), &options, seed));
    }
}

#[test]
fn medium_instances_at_every_thread_count_and_simd_level() {
    for (seed, vertices) in (10_000..).zip(20..80) {
        ask_everywhere(&random::instance(seed, vertices), seed);
    }
}

#[test]
fn instances_of_several_hundred_vertices() {
    for (seed, vertices) in (20_000..).zip((200..500).step_by(15)) {
        ask_everywhere(&random::instance(seed, vertices), seed);
    }
}

/// These are too large for the reference. Counting and listing are separate algorithms, and the
/// checker bounds both from above.
#[test]
fn counts_that_span_several_slabs_agree_with_the_lists() {
    for seed in 0..6 {
        let instance = random::instance(30_000 + seed, 1500);
        let solver = Solver::new(&instance, &Options::default());
        let (pairs, certificate) = solver.certify_pairs(&Selection::default()).unwrap();
        let listed = list(&pairs);
        assert_eq!(pairs.count(), Ok(listed.len() as u64), "seed {seed}");
        assert_eq!(verify(&instance, &certificate).upper_bound(), Some(listed.len() as u64));
        let sample: Vec<Query> = listed.iter().copied().step_by(listed.len() / 50 + 1).collect();
        let (answers, certificate) = solver.certify_answers(&sample).unwrap();
        assert!(!answers.contains(&false), "seed {seed}");
        verify(&instance, &certificate);
    }
}

#[test]
fn a_class_with_a_call_for_each_index_misses_none() {
    // Each round merges one more pair `u`, `v` into a class at which all the calls start.
    let level = |at: usize| {
        let next = at + 1;
        format!("u{at} u{next} o_i {at}; v{at} v{next} o_i {at}; v{at} u40 e;")
    };
    let edges = (0..40).map(level).collect::<String>() + "u40 v40 e";
    let rules = "S -> S S | o_i S ^o_i | e | ^e | eps";
    let instance = certreach_reference::instance(&edges, rules);
    assert_eq!(expected_pairs(&instance).len(), 82 * 82);
    (0..6).for_each(|seed| ask_everywhere(&instance, seed));
}

#[test]
fn processes_that_divide_the_rows_agree_with_the_reference_and_each_other() {
    for (seed, vertices) in
        (40_000..40_200).zip([5, 9, 14, 30, 60].into_iter().cycle()).chain([(7, 600), (8, 600)])
    {
        let instance = random::instance(seed, vertices);
        let expected = expected_pairs(&instance);
        let tuning = Tuning { column_gap: 200, ..odd_tuning(seed) };
        let certificates = as_team(2 + vertices % 3, |team| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(1 + team.process() % 2);
            let options = Options { team, tuning, ..Options::default() };
            pool.build().unwrap().install(|| ask(&instance, &expected, &options, seed))
        });
        assert!(certificates.iter().all(|it| *it == certificates[0]), "seed {seed}");
    }
}

#[test]
fn the_phases_are_recorded_with_their_sizes() {
    let instance = certreach_reference::instance("u v a; v w b; w x c", "S -> a S b | eps");
    let options = Options { stats: Stats::recording(), ..Options::default() };
    Solver::new(&instance, &options).pairs(&Selection::default()).unwrap().count().unwrap();
    let phases = options.stats.phases();
    let sizes = |name| &phases.iter().find(|phase| phase.name == name).unwrap().sizes;
    assert_eq!(sizes("sort edges"), &[("vertices", 4), ("edges", 2)]);
    assert_eq!(sizes("add summaries")[0], ("summaries", 1));
    assert_eq!(sizes("list pairs"), &[("pairs", 5)]);
}

/// A team that counts its exchanges.
#[derive(Debug)]
struct Counting(Team, AtomicUsize);

impl Exchange for Counting {
    fn process(&self) -> usize {
        self.0.process()
    }

    fn processes(&self) -> usize {
        self.0.processes()
    }

    fn gather(&self, words: Vec<u64>) -> Result<Vec<Vec<u64>>, Limit> {
        self.1.fetch_add(1, Ordering::Relaxed);
        self.0.gather(words)
    }
}

#[test]
fn a_long_callee_that_returns_everywhere_takes_few_exchanges() {
    let length = 4000;
    let link = |at| format!("v{at} v{} a; v{at} w{at} ret; ", at + 1);
    let edges = (0..length).map(link).collect::<String>() + "start v0 call";
    let instance = certreach_reference::instance(&edges, "S -> call S ret | a S | eps");
    for (pairs, exchanges) in as_team(2, |team| {
        let counting = Arc::new(Counting(team, AtomicUsize::new(0)));
        let options = Options { team: Team::new(counting.clone()), ..Options::default() };
        let pairs = Solver::new(&instance, &options).pairs(&Selection::default()).unwrap();
        (pairs.count().unwrap(), counting.1.load(Ordering::Relaxed))
    }) {
        // The empty walks, the chain's, and one for each return.
        assert_eq!(pairs, (2 * length + 2) + length * (length + 1) / 2 + length);
        assert!(exchanges < 40, "{exchanges} exchanges");
    }
}

#[test]
fn a_process_that_is_lost_or_at_other_work_leaves_no_answer() {
    let rules = "S -> a S b | eps";
    let instances = ["u v a; v w b", "u v a; v w b; w x b"]
        .map(|edges| certreach_reference::instance(edges, rules));
    for second in [None, Some(&instances[1])] {
        let outcomes = as_team(2, |team| {
            let instance = [Some(&instances[0]), second][team.process()]?;
            Solver::new(instance, &Options { team, ..Options::default() })
                .pairs(&Selection::default())
                .err()
        });
        assert_eq!(outcomes[0], Some(Limit::Team));
    }
}
