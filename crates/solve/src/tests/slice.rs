//! Slices are those of the naive reference, and one that lacks an edge is rejected.

use std::collections::BTreeSet;

use certreach_check::{Expectation, Failure, Rejection, check};
use certreach_model::{Certificate, Claim, Grammar, Graph, Instance, Selection, Vertex};
use certreach_reference::walks::slice;
use certreach_reference::{describe, random};
use fastrand::Rng;

use super::{odd_tuning, verify};
use crate::{Options, Solver};

fn case(seed: u64) -> (Graph, Grammar, Selection, Rng) {
    let mut rng = Rng::with_seed(seed);
    let (mut grammar, vertices) = (random::grammar(&mut rng), rng.usize(2..9));
    if seed.is_multiple_of(20) {
        grammar = certreach_reference::grammar(
            "S -> p_i A a A A A q_i A A S A A A A | eps; A -> a | eps",
        );
    }
    let graph = random::graph(&mut rng, &grammar, vertices);
    let [sources, targets] = [(); 2].map(|()| {
        (rng.u8(..4) > 0).then(|| {
            Vec::from_iter((0..rng.usize(1..4)).map(|_| Vertex::at(rng.usize(..vertices))))
        })
    });
    (graph, grammar, Selection { sources, targets }, rng)
}

fn certify(instance: &Instance, selection: &Selection, seed: u64) -> Certificate {
    let options = Options { tuning: odd_tuning(seed), ..Options::default() };
    Solver::new(instance, &options).certify_slice(selection).unwrap()
}

#[test]
fn a_slice_has_exactly_the_edges_of_the_walks() {
    let mut proper = 0;
    for seed in 0..1200 {
        let (graph, grammar, selection, _) = case(seed);
        let instance = Instance::new(graph.clone(), &grammar).unwrap();
        let verified = verify(&instance, &certify(&instance, &selection, seed));
        let (found, expected) = (verified.slice().unwrap(), slice(&instance, &selection));
        assert_eq!(
            BTreeSet::from_iter(found.iter().copied()),
            expected,
            "seed {seed}\n{}",
            describe(&instance)
        );
        assert_eq!(found.len(), expected.len(), "seed {seed}");
        proper += usize::from(!found.is_empty() && found.len() < instance.terminal_edges().count());
    }
    assert!(proper > 200, "{proper}");
}

#[test]
fn no_slice_that_lacks_an_edge_verifies() {
    let (mut accepted, mut not_closed, mut not_sliced) = (0, 0, 0);
    for seed in 0..1200 {
        let (mut graph, grammar, selection, mut rng) = case(seed);
        let instance = Instance::new(graph.clone(), &grammar).unwrap();
        let mut certificate = certify(&instance, &selection, seed);
        let Claim::Slice(ends, steps) = &mut certificate.claim else { unreachable!() };
        let mut selection = selection.clone();
        match seed % 3 {
            0 => drop(rng.choice(0..steps.len()).map(|at| steps.swap_remove(at))),
            1 => (ends.targets, selection.targets) = (None, None),
            _ => {
                let more = random::graph(&mut rng, &grammar, graph.vertices().len());
                let (edge, (label, index)) = (more.edges()[0], more.label(more.edges()[0].label));
                graph.add_edge(more.name(edge.source), more.name(edge.target), label, index);
            }
        }
        let instance = Instance::new(graph.clone(), &grammar).unwrap();
        match check(&instance, &certificate, &Expectation::default(), &Default::default()) {
            Ok(verified) => {
                let found = BTreeSet::from_iter(verified.slice().unwrap().iter().copied());
                assert!(found.is_superset(&slice(&instance, &selection)), "seed {seed}");
                accepted += 1;
            }
            Err(Failure::Rejected(Rejection::OnTwoCopies(why)))
                if matches!(*why, Rejection::NotClosed { .. }) =>
            {
                not_closed += 1
            }
            Err(Failure::Rejected(Rejection::NotSliced { .. })) => not_sliced += 1,
            Err(other) => panic!("seed {seed}: {other}"),
        }
    }
    assert!(
        accepted > 100 && not_closed > 100 && not_sliced > 20,
        "{accepted} {not_closed} {not_sliced}"
    );
}
