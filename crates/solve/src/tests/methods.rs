//! Each special method, on inputs that are shown to take it.

use certreach_model::{Instance, Query, Selection, Stats, Vertex};
use certreach_reference::{instance, random};
use fastrand::Rng;

use super::{ask, ask_everywhere, expected_pairs, odd_tuning, verify};
use crate::tuning::Tuning;
use crate::{Options, Solver};

fn recording(tuning: Tuning) -> Options {
    Options { stats: Stats::recording(), tuning, ..Options::default() }
}

/// A size that was recorded, or 0.
fn size(options: &Options, phase: &str, name: &str) -> u64 {
    let phases = options.stats.phases();
    let sizes = phases.iter().filter(|it| it.name == phase).flat_map(|it| &it.sizes);
    sizes.filter(|size| size.0 == name).map(|size| size.1).sum()
}

/// Asks every kind of question, and returns the record.
fn ask_and_record(instance: &Instance, tuning: Tuning, seed: u64) -> Options {
    let options = recording(tuning);
    ask(instance, &expected_pairs(instance), &options, seed);
    options
}

/// The record of counting all pairs.
fn count(instance: &Instance, expected: usize) -> Options {
    let options = recording(Tuning::default());
    let pairs = Solver::new(instance, &options).pairs(&Selection::default()).unwrap();
    assert_eq!(pairs.count(), Ok(expected as u64));
    options
}

/// Random edges, each written by `write` from its ends.
fn edges(
    rng: &mut Rng,
    count: usize,
    vertices: usize,
    mut write: impl FnMut(&mut Rng, usize, usize) -> String,
) -> String {
    let edge = |_| {
        let (source, target) = (rng.usize(..vertices), rng.usize(..vertices));
        write(rng, source, target)
    };
    (0..count).map(edge).collect::<Vec<_>>().join("; ")
}

#[test]
fn symmetric_instances_take_the_union_find_and_others_do_not() {
    let grammars = [
        "S -> S S | o_i S ^o_i | eps",
        "S -> S S | o_i S c_i | a | b | eps",
        "S -> S X_i c_i | S A | eps; X_i -> o_i S; A -> a | ^a",
        "S -> a S b S | ^o_i S o_i S | eps",
    ];
    for seed in 0..240 {
        let mut rng = Rng::with_seed(seed);
        let (rules, vertices) = (grammars[rng.usize(..4)], rng.usize(3..30));
        let (indexes, edge_count) = ([2, 12][rng.usize(..2)], vertices * rng.usize(1..6) / 2);
        let mut graph =
            edges(&mut rng, edge_count, vertices, |rng, u, v| match rng.usize(..indexes + 1) {
                0 => format!("{u} {v} a; {v} {u} b"),
                index => format!("{u} {} o_i {index}; {} {u} c_i {index}", v / 3, v / 3),
            });
        let lopsided = seed % 3 == 0 && rules.contains("c_i");
        if lopsided {
            graph += "; 0 1 o_i 99; 1 2 c_i 99";
        }
        let instance = instance(&graph, rules);
        let record = ask_and_record(&instance, odd_tuning(seed), seed);
        assert_eq!(size(&record, "union-find", "classes") == 0, lopsided, "seed {seed}");

        let record = recording(Tuning::default());
        Solver::new(&instance, &record).certify_pairs(&Selection::default()).unwrap();
        let by_classes = !lopsided && !rules.contains("X_i");
        assert_eq!(size(&record, "union-find", "classes") > 0, by_classes, "seed {seed}");
    }
}

#[test]
fn cut_graphs_backward_runs_and_searches_from_both_ends_agree_with_the_reference() {
    let mut cut = 0;
    for (seed, vertices) in (50_000..50_300).zip((4..40).cycle()) {
        let tuning =
            Tuning { backwards_from: 0, cut_after: 0, both_ends_after: 0, ..odd_tuning(seed) };
        let record = ask_and_record(&random::instance(seed, vertices), tuning, seed);
        cut += usize::from(size(&record, "cut the graph", "dead vertices") > 0);
    }
    assert!(cut > 200, "only {cut} graphs were cut");
}

#[test]
fn a_hard_part_with_no_path_to_the_target_is_left_unsolved() {
    let n = 300;
    let link = |at| format!("p{at} p{} call; q{at} q{} ret; ", at + 1, (at + 1) % n);
    let graph =
        (0..n).map(link).collect::<String>() + &format!("p{n} p0 call; p0 q0 a; x p0 a; x y a");
    let instance = instance(&graph, "S -> S S | call S ret | a | eps");
    let [x, y, q] = ["x", "y", "q0"].map(|name| instance.graph().vertex(name).unwrap());
    let options = recording(Tuning::default());
    let solver = Solver::new(&instance, &options);

    let selection = Selection { sources: None, targets: Some(vec![y]) };
    assert_eq!(solver.pairs(&selection).unwrap().count(), Ok(2));
    assert_eq!(size(&options, "add summaries", "summaries"), 0);
    let (_, certificate) = solver.certify_pairs(&selection).unwrap();
    assert_eq!(verify(&instance, &certificate).upper_bound(), Some(2));
    let queries = [x, q].map(|source| Query { source, target: y });
    let (answers, certificate) = solver.certify_answers(&queries).unwrap();
    assert_eq!(answers, [true, false]);
    verify(&instance, &certificate);
    assert!(size(&options, "add summaries", "summaries") < n * n / 4);
}

#[test]
fn walks_through_one_vertex_cost_what_is_near_their_ends() {
    let n = 3000;
    let graph: Vec<String> = (0..n).map(|at| format!("s{at} g a; g t{at} a")).collect();
    let instance = instance(&graph.join("; "), "S -> S S | a");
    let vertex = |name: String| -> Vertex { instance.graph().vertex(&name).unwrap() };
    let query = |at| Query { source: vertex(format!("s{at}")), target: vertex(format!("t{at}")) };
    let queries: Vec<Query> = (0..n).map(query).collect();
    let options = recording(Tuning::default());
    let (answers, certificate) =
        Solver::new(&instance, &options).certify_answers(&queries).unwrap();
    assert!(!answers.contains(&false));
    verify(&instance, &certificate);
    assert_eq!(size(&options, "look up queries", "slabs"), 3);
    assert!(size(&options, "find walks", "steps") < 30 * n);
}

#[test]
fn walks_along_one_chain_share_their_beginnings_and_endings() {
    let n = 2000;
    let link = |at| format!("v{at} w{at} call; w{at} v{} ret", at + 1);
    let instance =
        instance(&Vec::from_iter((0..n).map(link)).join("; "), "S -> S S | call S ret | eps");
    let vertex = |at: u64| instance.graph().vertex(&format!("v{at}")).unwrap();
    for from_the_first in [true, false] {
        let ends = |at| if from_the_first { (0, at) } else { (at, n) };
        let query = |(source, target)| Query { source: vertex(source), target: vertex(target) };
        let mut queries: Vec<Query> = (0..n).map(ends).map(query).collect();
        Rng::with_seed(1).shuffle(&mut queries);
        let options = recording(Tuning::default());
        verify(&instance, &Solver::new(&instance, &options).certify_answers(&queries).unwrap().1);
        assert!(size(&options, "find walks", "steps") < 60 * n);
    }
}

#[test]
fn rows_that_each_add_a_column_to_the_next_cost_that_column() {
    let n = 6000;
    let link = |at| format!("v{at} v{} a; v{at} r{at} ret; c{at} v{at} call; ", at + 1);
    let graph = (0..n).map(link).collect::<String>() + "x y a";
    let instance = instance(&graph, "S -> call T ret; T -> a T | call T ret T | eps");
    let record = count(&instance, n * (n + 1) / 2);
    assert!(size(&record, "propagate rows", "blocks") < 3 * n as u64);
    assert!(size(&record, "add summaries", "summaries") < 12 * n as u64);
}

#[test]
fn brackets_that_are_spelt_out_get_one_call_each() {
    let spellings: [fn(usize) -> String; 3] = [
        |k| format!("; S -> o{k} S c{k}"),
        |k| format!("; S -> X{k} c{k}; X{k} -> o{k} S"),
        |k| format!("; S -> O{k} Y{k}; Y{k} -> S C{k}; O{k} -> o{k}; C{k} -> c{k}"),
    ];
    for (seed, spell) in (0..9).zip(spellings.iter().cycle()) {
        let graph = edges(&mut Rng::with_seed(seed), 60, 14, |rng, u, v| match rng.u8(..12) {
            0 => format!("{u} {v} a"),
            side => format!("{u} {v} {}{}", ["o", "c"][usize::from(side % 2)], rng.u8(..20)),
        });
        let rules = |brackets| {
            "S -> S S | a | eps".to_owned() + &(0..brackets).map(spell).collect::<String>()
        };
        let few = instance(&graph, &rules(20));
        ask_and_record(&few, odd_tuning(seed), seed);
        let record = count(&instance(&graph, &rules(600)), expected_pairs(&few).len());
        assert_eq!(size(&record, "rewrite the grammar", "calling states"), 600);
    }
}

#[test]
fn systems_of_left_and_right_recursion_get_states_in_proportion() {
    for (seed, k) in (0..12).zip([2, 3, 5, 7].into_iter().cycle()) {
        let mut rules = "M -> ^d S d; D0 -> eps; U0 -> eps".to_owned();
        for i in 0..k {
            rules +=
                &format!("; S -> U{i} D{i}; D{i} -> D{i} a | D{i} M; U{i} -> ^a U{i} | M U{i}");
            for j in 0..k {
                let step = (i + k - j) % k;
                rules += &format!("; D{i} -> D{j} f{step}; U{i} -> ^f{step} U{j}");
            }
        }
        let graph = edges(&mut Rng::with_seed(seed), 18, 16, |rng, u, v| match rng.u8(..3) {
            0 => format!("{u} {v} f{}", rng.usize(..k)),
            label => format!("{u} {v} {}", ["a", "d"][usize::from(label % 2)]),
        });
        let instance = instance(&graph, &rules);
        ask_and_record(&instance, odd_tuning(seed), seed);
        let record = count(&instance, expected_pairs(&instance).len());
        let calls = size(&record, "rewrite the grammar", "calling states");
        assert!(calls <= 2 * k as u64, "{calls} calls for {k} offsets");
    }
}

#[test]
fn calls_that_are_taken_up_from_the_innermost_out_miss_no_return() {
    for seed in 0..40 {
        // Most edges lead down, so calls nest deeply, and the others close cycles.
        let graph = edges(&mut Rng::with_seed(seed), 90, 40, |rng, u, v| match rng.u8(..16) {
            0 => format!("{u} {v} a"),
            1 | 2 => format!("{u} {v} e"),
            _ => format!("{} {} a", u.min(v), u.max(v) + 1),
        });
        let rules = ["S -> a S ^a | a ^a | e", "S -> S S | a S ^a | e | eps"];
        let instance = instance(&graph, rules[usize::from(seed % 2 == 0)]);
        let tuning = Tuning { order_from: 1, ..odd_tuning(seed) };
        ask_and_record(&instance, tuning, seed);
        let options = recording(tuning);
        Solver::new(&instance, &options).pairs(&Selection::default()).unwrap();
        assert!(size(&options, "order calls", "depths") > 3, "seed {seed}");
    }
}

#[test]
fn threads_that_sort_and_explore_together_make_the_certificate_of_one() {
    for (seed, threads) in (0..8).zip([2, 3, 5].into_iter().cycle()) {
        // Half of the edges leave one vertex, so some thread's share of the vertices is empty.
        let graph = edges(&mut Rng::with_seed(seed), 600, 300, |rng, u, v| {
            let label = ["a", "o_i 1", "o_i 2", "c_i 1", "c_i 2"][rng.usize(..5)];
            format!("{} {v} {label}", if rng.bool() { 7 } else { u })
        });
        let instance = instance(&graph, "S -> S S | o_i S c_i | a | eps");
        let expected = expected_pairs(&instance);
        let tuning = Tuning { parallel_from: 1, ..odd_tuning(seed) };
        let [alone, together] = [1, threads].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let options = recording(tuning);
            let certificates = pool.install(|| ask(&instance, &expected, &options, seed));
            for phase in ["sort edges", "explore the product"] {
                assert_eq!(size(&options, phase, "parts for threads") > 0, threads > 1, "{phase}");
            }
            certificates
        });
        assert!(alone == together, "seed {seed}");
    }
}

#[test]
fn a_system_of_products_is_left_recursion_just_if_it_is_associative() {
    let atoms = "S -> p_i S q_i | eps; A -> a | p_i A q_i; B -> b";
    let cases = [
        ("S -> S S | A A; A -> S A | A S", true),
        ("S -> S S | A B | B A; A -> S A | A S | B B; B -> S B | B S | A A", true),
        ("S -> S S | A A; A -> S A", false),
        ("S -> A B; A -> S B | A A; B -> S A", false),
    ];
    for (products, is_associative) in cases {
        let grammar = certreach_reference::grammar(&format!("{products}; {atoms}"));
        for seed in 0..12 {
            let graph = certreach_reference::random::graph(&mut Rng::with_seed(seed), &grammar, 16);
            let instance = Instance::new(graph, &grammar).unwrap();
            assert_eq!(
                crate::rewrite::left_deep(instance.grammar()).is_some(),
                is_associative,
                "{products}"
            );
            ask_everywhere(&instance, seed);
        }
    }
}
