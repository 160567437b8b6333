//! Under two grammars, no answer contradicts a search with two stacks, and no mutant proves a false one.

use std::collections::BTreeSet;

use certreach_check::{Expectation, Failure, Verified, check_jointly};
use certreach_model::joint::Chain;
use certreach_model::{
    Certificate, Claim, Graph, Instance, Limit, Query, Selection, Separator, Vertex,
};
use certreach_reference::walks::interleaved;
use certreach_reference::{Facts, grammar, graph};
use fastrand::Rng;

use super::odd_tuning;
use crate::{Decided, Joint, Options, Refine};

type Change = fn(&mut Certificate);

const CALLS: &str = "S -> S S | Odd Odd | op_i S cp_i | e | eps; Odd -> S Odd | Odd S | op_i Odd cp_i | ob_i | cb_i";
const FIELDS: &str = "S -> S S | ob_i S cb_i | op_i | cp_i | e | eps";
const NESTED: &str = "S -> S S | op_i S cp_i | ob_i S cb_i | e | eps";

fn instances<const N: usize>(graph: &Graph, rules: [&str; N]) -> [Instance; N] {
    rules.map(|rules| Instance::new(graph.clone(), &grammar(rules)).unwrap())
}

/// With no cycle, a search with high enough stacks finds every pair.
fn random_graph(rng: &mut Rng, acyclic: bool) -> Graph {
    let (mut graph, vertices) = (Graph::default(), rng.usize(5..10));
    (0..vertices).for_each(|it| _ = graph.add_vertex(&it.to_string()));
    for _ in 0..rng.usize(vertices..if acyclic { 3 * vertices } else { 2 * vertices }) {
        let source = rng.usize(..vertices - usize::from(acyclic));
        let target = if acyclic {
            (source + rng.usize(1..3)).min(vertices - 1)
        } else {
            rng.usize(..vertices)
        };
        let label =
            ["op_i", "cp_i", "ob_i", "cb_i", "op_i", "cp_i", "ob_i", "cb_i", "e"][rng.usize(..9)];
        graph.add_edge(
            &source.to_string(),
            &target.to_string(),
            label,
            (label != "e").then(|| ["1", "1", "2"][rng.usize(..3)]),
        );
    }
    graph
}

fn one(query: Query) -> Selection {
    Selection { sources: Some(vec![query.source]), targets: Some(vec![query.target]) }
}

fn verdict(
    graph: &Graph,
    rules: [&str; 2],
    certificate: &Certificate,
) -> Result<Verified, Failure> {
    let [first, second] = instances(graph, rules);
    check_jointly(&first, &[&second], certificate, &Expectation::default(), &Default::default())
}

fn decide(graph: &Graph, rules: [&str; 2], [source, target]: [&str; 2]) -> Option<Decided> {
    let ([first, second], vertex) = (instances(graph, rules), |name| graph.vertex(name).unwrap());
    let query = Query { source: vertex(source), target: vertex(target) };
    Joint::new(&[&first, &second], None, &Options::default()).decide(&one(query)).unwrap()
}

#[test]
fn answers_agree_with_a_search_with_two_stacks() {
    let (mut crossed, mut refined) = (0, 0);
    for seed in 0..120 {
        let acyclic = seed % 3 > 0;
        let mut graph = random_graph(&mut Rng::with_seed(seed), acyclic);
        for (at, label) in
            ["ob_i", "op_i", "cb_i", "cp_i"].into_iter().enumerate().filter(|_| seed % 5 == 0)
        {
            graph.add_edge(&at.to_string(), &(at + 1).to_string(), label, Some("3"));
        }
        let [calls, fields, nested] = instances(&graph, [CALLS, FIELDS, NESTED]);
        let found = interleaved(&graph, if acyclic { 9 } else { 3 });
        let [by_calls, by_fields, by_nesting] = [&calls, &fields, &nested].map(Facts::of);
        let options = Options { tuning: odd_tuning(seed), ..Options::default() };
        let joint = Joint::new(&[&calls, &fields], (seed % 2 == 0).then_some(&nested), &options);
        let mut possible =
            BTreeSet::from_iter(by_calls.pairs().into_iter().filter(|&it| by_fields.reachable(it)));
        let asked = possible.clone();
        for refine in [Refine::All, Refine::Source, Refine::Pair] {
            let rows =
                joint.rows::<Limit>(&Selection::default(), refine, None, &|_, _| ()).unwrap();
            let pairs = rows.iter().flat_map(|row| {
                row.targets()
                    .into_iter()
                    .map(|(target, known)| (Query { source: row.source, target }, known))
            });
            let left = BTreeSet::from_iter(pairs.clone().map(|it| it.0));
            assert!(found.is_subset(&left) && left.is_subset(&possible), "seed {seed}");
            assert!(
                !acyclic || pairs.clone().all(|(it, known)| !known || found.contains(&it)),
                "seed {seed}"
            );
            assert!(
                seed % 2 == 1
                    || pairs.clone().all(|(it, known)| known || !by_nesting.reachable(it)),
                "seed {seed}"
            );
            possible = left;
        }
        for query in asked.into_iter().filter(|it| it.source != it.target || it.source == Vertex(0))
        {
            let answer = joint.decide(&one(query)).unwrap();
            assert_eq!(
                answer.as_ref().is_some_and(|it| !it.reachable),
                !possible.contains(&query),
                "seed {seed}"
            );
            let Some(Decided { reachable, certificate }) = answer else { continue };
            let expectation = Expectation { selection: one(query), reachable: Some(reachable) };
            check_jointly(&calls, &[&fields], &certificate, &expectation, &Default::default())
                .unwrap();
            assert!(reachable == found.contains(&query) || reachable && !acyclic, "seed {seed}");
            crossed += usize::from(reachable && !by_nesting.reachable(query));
            refined += usize::from(!reachable);
        }
    }
    assert!(crossed > 10 && refined > 10, "{crossed} {refined}");
}

#[test]
fn an_added_walk_whose_brackets_cross_breaks_a_no() {
    let mut chains = 0;
    for seed in 0..150 {
        let mut graph = random_graph(&mut Rng::with_seed(seed), seed % 2 == 0);
        let Some(Decided { reachable: false, certificate }) =
            decide(&graph, [CALLS, FIELDS], ["0", "4"])
        else {
            continue;
        };
        verdict(&graph, [CALLS, FIELDS], &certificate).unwrap();
        let Some(Separator::Chain(chain)) = &certificate.separator else { unreachable!() };
        chains += usize::from(chain.slices.len() > 1);
        let walk =
            if seed % 3 == 0 { ["0", "x", "y", "z", "4"] } else { ["0", "1", "2", "3", "4"] };
        for (ends, label) in walk.windows(2).zip(["op_i", "ob_i", "cp_i", "cb_i"]) {
            graph.add_edge(ends[0], ends[1], label, Some("1"));
        }
        let why = verdict(&graph, [CALLS, FIELDS], &certificate).unwrap_err().to_string();
        assert!(why.contains("is not closed"), "seed {seed}: {why}");
    }
    assert!(chains > 10, "{chains}");
}

#[test]
fn a_chain_is_about_its_own_pair_and_grammars() {
    let edges =
        graph("s a op_i 1; a b ob_i 1; b c cp_i 1; c t cb_i 2; b d cp_i 2; d t cb_i 1; c u cb_i 1");
    let honest = decide(&edges, [CALLS, FIELDS], ["s", "t"]).unwrap().certificate;
    assert_eq!(
        verdict(&edges, [CALLS, FIELDS], &honest).unwrap().to_string(),
        "t is unreachable from s"
    );
    let why = |change: &dyn Fn(&mut Certificate)| {
        let mut mutant = honest.clone();
        change(&mut mutant);
        verdict(&edges, [CALLS, FIELDS], &mutant).unwrap_err().to_string()
    };
    let on_chain = |change: fn(&mut Chain)| {
        why(&|it| {
            if let Some(Separator::Chain(chain)) = &mut it.separator {
                change(chain)
            }
        })
    };
    assert!(on_chain(|it| it.slices.clear()).contains("is not closed"));
    assert!(on_chain(|it| it.slices[0].grammar = 1).contains("two copies"));
    assert!(on_chain(|it| it.slices[0].edges.clear()).contains("two copies"));
    assert!(on_chain(|it| it.grammar = 2).contains("the proof needs 3"));
    let other_target = why(&|it| {
        let target = Vertex(it.vertices.intern("u"));
        let Claim::Answers(answers) = &mut it.claim else { unreachable!() };
        answers[0].query.target = target;
    });
    assert!(
        other_target.contains("a walk from s to u that takes an edge outside"),
        "{other_target}"
    );
}

#[test]
fn a_yes_is_one_walk_that_each_grammar_derives() {
    let rules = ["S -> a b | c d", "S -> a b | a ^a a b | c ^d"];
    let edges = graph("s m a; m t b; s n c; n t d");
    let honest = decide(&edges, rules, ["s", "t"]).unwrap().certificate;
    assert_eq!(verdict(&edges, rules, &honest).unwrap().to_string(), "t is reachable from s");
    let cases: [(Change, &str); 7] = [
        (|it| it.scheme.joint[0].steps[1].reversed = true, "step 1 of the walk is no edge"),
        (
            |it| it.scheme.joint[0].steps[0].label.0 = it.symbols.intern("c"),
            "step 0 of the walk is no edge",
        ),
        (
            |it| drop(it.scheme.joint[0].schemes.pop()),
            "the number of grammars is 2, and the proof needs 1",
        ),
        (
            |it| it.scheme.joint[0].schemes[1] = Default::default(),
            "no walk of `S` from position 0 to position 2",
        ),
        (|it| _ = it.scheme.joint[0].steps.pop(), "refers to position 2"),
        (|it| it.scheme.joint.clear(), "about one grammar alone"),
        (
            |it| {
                let (middle, labels) =
                    (it.vertices.intern("n"), ["c", "d"].map(|name| it.symbols.intern(name)));
                let steps = &mut it.scheme.joint[0].steps;
                (steps[0].to.0, steps[0].label.0, steps[1].label.0) =
                    (middle, labels[0], labels[1]);
            },
            "the graph has no edge position 0 position 1 a",
        ),
    ];
    for (change, reason) in cases {
        let mut mutant = honest.clone();
        change(&mut mutant);
        let why = verdict(&edges, rules, &mutant).unwrap_err().to_string();
        assert!(why.contains(reason), "{reason}: {why}");
    }

    // Each grammar has a word on the one edge, but in its own direction.
    let (circle, forwards) = (graph("s s a"), ["S -> a", "S -> a"]);
    let mut walk = decide(&circle, forwards, ["s", "s"]).unwrap().certificate;
    assert!(decide(&circle, ["S -> a", "S -> ^a"], ["s", "s"]).is_none());
    walk.scheme.joint[0].steps[0].reversed = true;
    assert!(verdict(&circle, forwards, &walk).unwrap_err().to_string().contains("has no edge"));
    let ([here], [there]) = (instances(&edges, [rules[0]]), instances(&circle, [rules[1]]));
    let why =
        check_jointly(&here, &[&there], &honest, &Expectation::default(), &Default::default());
    assert!(why.unwrap_err().to_string().contains("not all on the same graph"));
}
