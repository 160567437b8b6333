//! `!x` and `!(x | ^y)`.

use certreach_formats::{Source, build_instance, parse_graph, parse_instance, read_grammar};
use certreach_reference::Facts;
use fastrand::Rng;

/// The pairs, as text.
fn pairs(graph: &str, rules: &str) -> String {
    let instance = parse_instance(graph, rules).unwrap_or_else(|error| panic!("{rules}: {error}"));
    let name = |it| instance.graph().name(it);
    let mut all = Vec::from_iter(
        Facts::of(&instance).pairs().iter().map(|it| [name(it.source), name(it.target)].concat()),
    );
    all.sort();
    all.join(" ")
}

#[test]
fn a_negation_is_any_other_label_in_each_direction_that_it_names() {
    let graph = "0 1 x\n1 2 y\n2 3 call_7\n3 4 long\n";
    let cases = [
        ("!x", "12 23 34"),
        ("!(x)", "12 23 34"),
        ("!(long)", "01 12 23"),
        ("!'x'", "12 23 34"),
        ("!(x | y)", "23 34"),
        ("!^x", "21 32 43"),
        ("!(x|^y|long)", "10 12 23 32 43"),
        ("!call_i", "01 12 34"),
        ("!call_7", "01 12 34"),
        ("x !x+", "02 03 04"),
        ("x !(x | long)* long", "04"),
        ("!x !x", "13 24"),
    ];
    for (body, expected) in cases {
        assert_eq!(pairs(graph, &format!("S -> {body}")), expected, "{body}");
    }
}

#[test]
fn it_agrees_with_the_labels_written_out() {
    const LABELS: [&str; 4] = ["a", "b", "c", "d"];
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let graph = String::from_iter(
            (0..10)
                .map(|_| format!("{} {} {}\n", rng.u8(..5), rng.u8(..5), LABELS[rng.usize(..4)])),
        );
        let (mut named, mut others) = (Vec::new(), Vec::new());
        for mark in [&["", "^"][..], &[""], &["^"]][rng.usize(..3)] {
            let mut labels = LABELS.map(|label| format!("{mark}{label}"));
            rng.shuffle(&mut labels);
            let (some, rest) = labels.split_at(rng.usize(1..4));
            named.extend_from_slice(some);
            others.extend_from_slice(rest);
        }
        let rules = |part: String| format!("S -> a S {part} | {part}+ b");
        let [short, long] =
            [format!("!({})", named.join(" | ")), format!("({})", others.join(" | "))];
        assert_eq!(pairs(&graph, &rules(short)), pairs(&graph, &rules(long)), "seed {seed}");
    }
}

#[test]
fn where_labels_start_with_the_mark_it_is_part_of_a_terminal() {
    assert_eq!(pairs("0 1 !x\n1 2 y\n", "S -> !x"), "01");
    assert_eq!(pairs("0 1 !x\n1 2 y\n", "S -> !x | !z"), "01");
    assert_eq!(pairs("0 1 !\n1 2 x\n2 3 z\n", "S -> !(x | y)"), "02");
    assert_eq!(pairs("0 1 x\n1 2 y\n", "S -> ! S | x | '!y' | !="), "01");
}

#[test]
fn a_negation_of_anything_but_labels_is_refused_and_a_misspelt_one_warns() {
    for (body, cause) in [
        ("!S", "`S` is a nonterminal"),
        ("!(x y)", "a choice of labels"),
        ("!(x*)", "a choice of labels"),
        ("!(x | eps)", "a choice of labels"),
    ] {
        let error = parse_instance("0 1 x\n", &format!("T -> x\nS -> {body}")).unwrap_err();
        assert!(error.message().contains(cause) && error.line() == Some(2), "{body}: {error}");
    }
    let grammar = read_grammar(&Source::memory("g", "S -> !sanitise")).unwrap();
    let (_, warnings) =
        build_instance(parse_graph("0 1 sanitize\n").unwrap().into(), &grammar).unwrap();
    assert_eq!(warnings[0].message(), "the terminal `sanitise` matches no edge");
}
