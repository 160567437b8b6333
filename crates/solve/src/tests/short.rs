//! Shortest walks are as long as the naive reference says.

use certreach_model::{Certificate, Instance, Query, Selection, Vertex};
use certreach_reference::walks::lengths;
use certreach_reference::{describe, instance, random};
use fastrand::Rng;
use num_bigint::BigUint;

use super::{odd_tuning, verify};
use crate::{Options, Solver};

/// The number of edges of the first walk that a certificate has for a query.
fn length(instance: &Instance, certificate: &Certificate, query: Query) -> BigUint {
    let (grammar, mut all) = (instance.grammar(), Vec::<BigUint>::new());
    for (production, parts) in certificate.scheme.iter() {
        let symbol = grammar.find(certificate.symbols.name(production.symbol.0)).unwrap();
        let own = BigUint::from(u8::from(grammar.symbol(symbol).is_terminal()));
        all.push(parts.iter().fold(own, |sum, part| sum + &all[part.position()]));
        let [source, target] = [production.source, production.target]
            .map(|it| instance.graph().vertex(certificate.vertices.name(it.0)).unwrap());
        if symbol == grammar.start() && query == (Query { source, target }) {
            return all.pop().unwrap();
        }
    }
    panic!("the certificate has no such walk")
}

#[test]
fn each_walk_has_the_fewest_edges() {
    for (seed, vertices) in (0..700).zip((2..=12).cycle()) {
        let (instance, rng) = (random::instance(seed, vertices), &mut Rng::with_seed(seed));
        let (expected, case) =
            (lengths(&instance), format!("seed {seed}\n{}", describe(&instance)));
        let options = Options { tuning: odd_tuning(seed), ..Options::default() };
        let solver = Solver::new(&instance, &options).with_shortest_walks();
        let mut vertex = || Vertex::at(rng.usize(..vertices));
        let mut queries =
            Vec::from_iter((0..seed % 3).map(|_| Query { source: vertex(), target: vertex() }));
        let [sources, targets] = [(); 2].map(|()| vec![vertex(), vertex()]);
        queries.extend(rng.choose_multiple(expected.keys(), 8));
        let (answers, certificate) = solver.certify_answers(&queries).unwrap();
        verify(&instance, &certificate);
        for (query, answer) in queries.iter().zip(answers) {
            let found = answer.then(|| length(&instance, &certificate, *query));
            assert_eq!(found, expected.get(query).map(|&it| it.into()), "{case}");
        }

        let within = expected
            .iter()
            .filter(|(it, _)| sources.contains(&it.source) && targets.contains(&it.target));
        let least = within.map(|it| it.1).min();
        let selection = Selection { sources: Some(sources), targets: Some(targets) };
        assert_eq!(solver.nearest(&selection).unwrap().map(|it| &expected[&it]), least, "{case}");
        assert_eq!(
            solver.pairs(&selection).unwrap().any().map(|it| expected.contains_key(&it)),
            least.map(|_| true),
            "{case}"
        );
    }
}

#[test]
fn lengths_past_sixty_four_bits_are_compared_exactly() {
    let doubling = String::from_iter((0..70).map(|at| format!("; D{at} -> D{0} D{0}", at + 1)));
    let instance =
        instance("s s a; s t b; s u c; u t c", &format!("S -> D0 c c | D0 b; D70 -> a {doubling}"));
    let query = Query { source: Vertex(0), target: Vertex(1) };
    let solver = Solver::new(&instance, &Options::default()).with_shortest_walks();
    let (_, certificate) = solver.certify_answers(&[query]).unwrap();
    verify(&instance, &certificate);
    assert_eq!(length(&instance, &certificate, query), BigUint::from((1_u128 << 70) + 1));
}

#[test]
fn an_easy_walk_is_the_shortest_unasked() {
    let edges = "s v1 a; v1 v2 a; v2 v3 a; v3 t a; s f call_1; f t ret_1";
    let instance = instance(edges, "S -> S S | call_i S ret_i | a | eps");
    let query = Query { source: Vertex(0), target: instance.graph().vertex("t").unwrap() };
    let (_, certificate) =
        Solver::new(&instance, &Options::default()).certify_answers(&[query]).unwrap();
    assert_eq!(length(&instance, &certificate, query), 2_u8.into());
}
