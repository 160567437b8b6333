//! No change to an exact certificate, its graph or its grammar makes a false claim verify.

use certreach_check::{Expectation, Failure, Rejection, check};
use certreach_model::exact::{Link, Reason, RowScheme};
use certreach_model::{
    Certificate, Grammar, Graph, Index, Instance, Lists, Selection, Symbol, narrow,
};
use certreach_reference::{describe, random};
use fastrand::Rng;

use super::{ask_everywhere, expected_pairs};
use crate::rewrite::{Purpose, Rewritten};
use crate::{Options, Solver};

/// The graph with one edge dropped, or given another target, label or index.
fn changed_graph(graph: &Graph, rng: &mut Rng) -> Graph {
    let (mut changed, mut edges) = (Graph::default(), graph.edges().to_vec());
    graph.vertices().iter().for_each(|name| _ = changed.add_vertex(name));
    rng.shuffle(&mut edges);
    let other = edges[edges.len() - 1];
    match rng.u8(..4) {
        0 => edges[0].target = other.target,
        1 => edges[0].label = other.label,
        _ => drop(edges.swap_remove(0)),
    }
    for edge in edges {
        let (label, index) = graph.label(edge.label);
        changed.add_edge(graph.name(edge.source), graph.name(edge.target), label, index);
    }
    changed
}

/// The grammar with one rule dropped, or given the head of another.
fn changed_grammar(grammar: &Grammar, rng: &mut Rng) -> Grammar {
    let mut changed = grammar.clone();
    changed.start = grammar.start_symbol().map(str::to_owned);
    rng.shuffle(&mut changed.rules);
    match rng.bool() {
        true => changed.rules[0].head.clone_from(&grammar.rules[0].head),
        false => drop(changed.rules.swap_remove(0)),
    }
    changed
}

fn change_word(word: &mut Vec<Symbol>, any: Symbol, rng: &mut Rng) {
    match (rng.u8(..3), rng.choice(0..word.len())) {
        (0, Some(at)) => drop(word.remove(at)),
        (1, Some(at)) => word[at] = any,
        _ => word.insert(rng.usize(..=word.len()), any),
    }
}

/// Changes one part of the row scheme, unless it has none of the kind that is drawn.
fn change_scheme(certificate: &mut Certificate, rng: &mut Rng) -> Option<()> {
    let RowScheme { definitions, lemmas, nodes, steps, .. } = &mut certificate.scheme.rows;
    let symbol = Symbol::at(rng.usize(..certificate.symbols.len() + definitions.len()));
    let node = narrow(rng.choice(0..certificate.vertices.len() + nodes.len())?);
    let lemma = narrow(rng.choice(0..lemmas.len())?);
    let index = rng.usize(..=certificate.indexes.len()).checked_sub(1).map(Index::at);
    match rng.u8(..10) {
        0 => drop(rng.choice(definitions.iter_mut())?.pop()),
        1 => {
            let bound = rng.choice(definitions.iter_mut())?.last_mut()?;
            let word = rng.choice([&mut bound.before, &mut bound.after, &mut bound.within])?;
            change_word(word, symbol, rng);
        }
        2 => change_word(&mut lemmas[lemma as usize].word, symbol, rng),
        3 => change_word(&mut lemmas[lemma as usize].within, symbol, rng),
        4 => {
            let rewritten = Reason::Rewritten { by: lemma, at: 0, then: lemma / 2 };
            let reasons = [Reason::Given, Reason::Fitted(vec![lemma]), rewritten];
            rng.choice(lemmas.iter_mut())?.reason = rng.choice(reasons)?;
        }
        5 => {
            let changed = rng.choice(nodes.iter_mut())?;
            match rng.u8(..3) {
                0 => changed.base = node,
                1 => changed.symbol = symbol,
                _ => changed.index = index,
            }
        }
        _ => {
            let mut all: Vec<Vec<Link>> = steps.iter().map(<[_]>::to_vec).collect();
            let (step, other) = (rng.choice(0..all.len())?, rng.usize(..all.len()));
            let at = rng.choice(0..all[step].len())?;
            let old = all[step][at];
            match rng.u8(..7) {
                0 => all[step][at].from = node,
                1 => all[step][at].to = node,
                2 => all[step][at] = Link::new(old.from, old.to, rng.choice(0..lemma), old.index()),
                3 => all[step][at] = Link::new(old.from, old.to, old.lemma(), index),
                4 => all[step].push(Link::new(old.to, old.from, old.lemma(), old.index())),
                5 => all.swap(step, other),
                _ => drop(all[step].remove(at)),
            }
            *steps = Lists::default();
            all.into_iter().for_each(|step| steps.push(step));
        }
    }
    Some(())
}

/// Tries honest certificates after a `change`. Gives how many verified, and how many were rejected
/// for their row scheme.
fn survive(change: fn(&mut Graph, &mut Grammar, &mut Certificate, &mut Rng)) -> (u32, u32) {
    let (mut accepted, mut rejected) = (0, 0);
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (grammar, vertices) = (random::grammar(rng), rng.usize(2..8));
        let graph = random::graph(rng, &grammar, vertices);
        let instance = Instance::new(graph.clone(), &grammar).unwrap();
        let solver = Solver::new(&instance, &Options::default());
        let (_, honest) = solver.certify_exact(&Selection::default()).unwrap();
        for round in 0..10 {
            let (mut graph, mut grammar, mut mutant) =
                (graph.clone(), grammar.clone(), honest.clone());
            change(&mut graph, &mut grammar, &mut mutant, rng);
            let Ok(instance) = Instance::new(graph, &grammar) else { continue };
            match check(&instance, &mutant, &Expectation::default(), &Default::default()) {
                Ok(verified) => {
                    let right = Some(expected_pairs(&instance).len() as u64);
                    let case = format!("seed {seed}, round {round}\n{}", describe(&instance));
                    assert_eq!(verified.exact_count(), right, "{case}");
                    accepted += 1;
                }
                Err(Failure::Rejected(Rejection::NotClosed { .. })) => {}
                Err(_) => rejected += 1,
            }
        }
    }
    (accepted, rejected)
}

#[test]
fn no_change_to_the_graph_makes_a_false_count_verify() {
    let counts = survive(|graph, _, _, rng| *graph = changed_graph(graph, rng));
    assert!(counts.0 > 500 && counts.1 > 500, "{counts:?}");
}

#[test]
fn no_change_to_the_grammar_makes_a_false_count_verify() {
    let counts = survive(|_, grammar, _, rng| *grammar = changed_grammar(grammar, rng));
    assert!(counts.0 > 300 && counts.1 > 500, "{counts:?}");
}

/// The separator stays closed where an edge is lost, so only the row scheme can stop a false claim.
#[test]
fn no_change_to_the_scheme_makes_up_for_a_lost_edge() {
    let counts = survive(|graph, _, certificate, rng| {
        if rng.u8(..4) > 0 {
            *graph = changed_graph(graph, rng);
        }
        change_scheme(certificate, rng);
    });
    assert!(counts.0 > 200 && counts.1 > 500, "{counts:?}");
}

#[test]
fn a_machine_that_is_not_made_deterministic_is_proved_too() {
    let rules = "S -> a S | b S | c S d S | a T T T T T T T T T T T T; T -> a | b";
    let grammar = certreach_reference::grammar(rules);
    for seed in 0..6 {
        let graph = random::graph(&mut Rng::with_seed(seed), &grammar, 12);
        let instance = Instance::new(graph, &grammar).unwrap();
        let rewritten = Rewritten::new(instance.grammar(), Purpose::Exact, &Default::default());
        assert!(!rewritten.automaton.copies.is_empty());
        ask_everywhere(&instance, seed);
    }
}

#[test]
fn a_call_that_chooses_its_index_is_proved_too() {
    let rules = "S -> X_i q_i; X_i -> a X_i b | p_i | eps";
    let grammar = certreach_reference::grammar(rules);
    for seed in 0..20 {
        let graph = random::graph(&mut Rng::with_seed(seed), &grammar, 12);
        let instance = Instance::new(graph, &grammar).unwrap();
        let rewritten = Rewritten::new(instance.grammar(), Purpose::Exact, &Default::default());
        assert!(rewritten.automaton.states.iter().any(|it| it.call.is_some_and(|it| it.indexed)));
        ask_everywhere(&instance, seed);
    }
}
