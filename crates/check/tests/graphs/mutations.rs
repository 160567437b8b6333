//! Honest certificates verify, and whatever verifies after a mutation is true.

use certreach_check::{Expectation, Failure, Options, Rejection, Verified, check};
use certreach_model::{
    Answer, Certificate, Claim, Edge, Grammar, Graph, Index, Instance, Limit, ProductionId,
    Selection, Separator, SetDag, SetId, Symbol, Vertex, WalkScheme,
};
use certreach_reference::{Facts, as_team, describe, random};
use fastrand::Rng;

use crate::oracle::Matrices;
use crate::{prover, verdict};

struct Case {
    graph: Graph,
    grammar: Grammar,
    certificate: Certificate,
    rng: Rng,
}

impl Case {
    fn honest(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let grammar = random::grammar(&mut rng);
        let vertices = rng.usize(2..9);
        let graph = random::graph(&mut rng, &grammar, vertices);
        let instance = Instance::new(graph.clone(), &grammar).unwrap();
        let facts = Facts::of(&instance);
        let queries = [(); 2].map(|()| prover::any_query(&instance, &mut rng));
        let sources = queries.map(|query| query.source).to_vec();
        let certificate = if seed.is_multiple_of(2) {
            let targets = rng.bool().then(|| queries.map(|query| query.target).to_vec());
            let selection = Selection { sources: rng.bool().then_some(sources), targets };
            prover::no_pair_missing(&instance, &facts, selection, &mut rng)
        } else {
            let answers = queries.map(|query| Answer { query, reachable: facts.reachable(query) });
            Certificate {
                scheme: prover::scheme(&instance),
                separator: Some(prover::separator(&instance, &facts, &sources, &mut rng)),
                ..prover::certificate(&instance, Claim::Answers(answers.to_vec()))
            }
        };
        Self { graph, grammar, certificate, rng }
    }

    /// The instance, with its edges and rules in another order.
    fn reordered(&mut self) -> Option<Instance> {
        let mut grammar = self.grammar.clone();
        grammar.start = grammar.start_symbol().map(str::to_owned);
        self.rng.shuffle(&mut grammar.rules);
        let mut edges = self.graph.edges().to_vec();
        self.rng.shuffle(&mut edges);
        Instance::new(self.with_edges(&edges), &grammar).ok()
    }

    fn with_edges(&self, edges: &[Edge]) -> Graph {
        let mut graph = Graph::default();
        for edge in edges {
            let (label, index) = self.graph.label(edge.label);
            graph.add_edge(
                self.graph.name(edge.source),
                self.graph.name(edge.target),
                label,
                index,
            );
        }
        for name in self.graph.vertices().iter() {
            graph.add_vertex(name);
        }
        graph
    }

    fn mutate_instance(&mut self) {
        let rng = &mut self.rng;
        match rng.u8(..6) {
            0 => drop(self.grammar.rules.swap_remove(rng.usize(..self.grammar.rules.len()))),
            1 => self.grammar.rules.extend(rng.choice(random::grammar(&mut rng.clone()).rules)),
            2 => self.grammar.start = rng.choice(&self.grammar.rules).map(|it| it.head.clone()),
            3 => {
                let mut edges = self.graph.edges().to_vec();
                edges.swap_remove(rng.usize(..edges.len()));
                self.graph = self.with_edges(&edges);
            }
            _ => {
                let more = random::graph(rng, &self.grammar, self.graph.vertices().len() + 1);
                let edge = rng.choice(more.edges()).unwrap();
                let (label, index) = more.label(edge.label);
                self.graph.add_edge(more.name(edge.source), more.name(edge.target), label, index);
            }
        }
    }

    fn any_vertex(&mut self) -> Vertex {
        Vertex::at(self.rng.usize(..self.certificate.vertices.len()))
    }

    fn any_index(&mut self) -> Option<Index> {
        self.rng.usize(..=self.certificate.indexes.len()).checked_sub(1).map(Index::at)
    }

    fn mutate_claim(&mut self) {
        let vertex = self.any_vertex();
        match (&mut self.certificate.claim, self.rng.u8(..3)) {
            (Claim::Answers(answers), 0) => answers[0].reachable ^= true,
            (Claim::Answers(answers), 1) => answers[1].query.source = vertex,
            (Claim::Answers(answers), _) => answers[1].query.target = vertex,
            (claim, 0) => *claim = Claim::NoPairMissing(Selection::default()),
            (claim, _) => {
                let query = certreach_model::Query { source: vertex, target: Vertex(0) };
                *claim = Claim::Answers(vec![Answer { query, reachable: self.rng.bool() }; 2]);
            }
        }
    }

    fn mutate_scheme(&mut self) {
        let (vertex, index) = (self.any_vertex(), self.any_index());
        let rng = &mut self.rng;
        let mut all: Vec<_> =
            self.certificate.scheme.iter().map(|it| (it.0, it.1.to_vec())).collect();
        let Some(chosen) = rng.choice(0..all.len()) else { return };
        let any_part = ProductionId::at(rng.usize(..=all.len()));
        let (production, parts) = &mut all[chosen];
        match rng.u8(..7) {
            0 => production.source = vertex,
            1 => production.target = vertex,
            2 => production.index = index,
            3 => production.symbol = Symbol::at(rng.usize(..=self.certificate.symbols.len())),
            4 => drop(parts.pop()),
            5 => parts.push(any_part),
            _ => rng.choice(parts.iter_mut()).into_iter().for_each(|part| *part = any_part),
        }
        // Without its users, a production can be false and still be in no one's way.
        all.truncate(if rng.bool() { chosen + 1 } else { all.len() });
        self.certificate.claim = Claim::Answers(Vec::new());
        self.certificate.scheme = WalkScheme::default();
        for (production, parts) in all {
            self.certificate.scheme.push(production, parts);
        }
    }

    fn mutate_separator(&mut self) {
        let (vertex, index) = (self.any_vertex(), self.any_index());
        let rng = &mut self.rng;
        let Some(Separator::Compact(separator)) = &mut self.certificate.separator else { return };
        let any_set = SetId::at(rng.usize(..separator.sets.len()));
        let mut sets: Vec<_> =
            separator.sets.iter().map(|it| (it.0.to_vec(), it.1.to_vec())).collect();
        let (members, children) = rng.choice(sets.iter_mut()).unwrap();
        let rows = &mut rng.choice(separator.matrices.iter_mut()).unwrap().rows;
        rng.shuffle(members);
        match (rng.u8(..9), rows.last_mut()) {
            (0, _) => members.push(vertex),
            (1, _) => drop(children.pop()),
            (2, _) => children.push(any_set),
            (3, Some(row)) => row.set = any_set,
            (4, Some(row)) => row.source = vertex,
            (5, Some(row)) => row.index = index,
            (6, _) => drop(rows.pop()),
            _ => drop(members.pop()),
        }
        separator.sets = SetDag::default();
        for (members, children) in sets {
            separator.sets.push(members, children);
        }
    }
}

/// The number of selected pairs that are reachable, after confirming all that was verified.
fn confirm(instance: &Instance, certificate: &Certificate, verified: &Verified, case: &str) -> u64 {
    let facts = Facts::of(instance);
    for production in certificate.scheme.productions() {
        let vertex = |id: Vertex| instance.graph().vertex(certificate.vertices.name(id.0)).unwrap();
        let symbol = instance.grammar().find(certificate.symbols.name(production.symbol.0));
        let index =
            production.index.and_then(|it| instance.indexes().find(certificate.indexes.name(it.0)));
        let (source, target) = (vertex(production.source), vertex(production.target));
        assert!(facts.holds(symbol.unwrap(), index.map(Index), source, target), "{case}");
    }
    let matrices = Matrices::new(instance, certificate);
    assert!(matrices.are_closed(), "{case}");
    match verified.claim() {
        Claim::Answers(answers) => {
            assert!(answers.iter().all(|it| facts.reachable(it.query) == it.reachable), "{case}");
            0
        }
        Claim::NoPairMissing(Selection { sources, targets }) => {
            let has =
                |list: &Option<Vec<_>>, it| list.as_ref().is_none_or(|list| list.contains(&it));
            let row = |source| matrices.row(instance.grammar().start(), None, source);
            let bound = prover::vertices(instance).filter(|&it| has(sources, it)).flat_map(row);
            let bound = bound.filter(|&it| has(targets, it)).count() as u64;
            assert_eq!(verified.upper_bound(), Some(bound), "{case}");
            let mut pairs = facts.pairs();
            pairs.retain(|pair| has(sources, pair.source) && has(targets, pair.target));
            assert!(pairs.iter().all(|pair| row(pair.source).contains(&pair.target)), "{case}");
            pairs.len() as u64
        }
        _ => unreachable!(),
    }
}

#[test]
fn honest_certificates_verify_in_any_order_of_the_input() {
    for seed in 0..1000 {
        let mut case = Case::honest(seed);
        let instance = case.reordered().unwrap();
        let name = format!("seed {seed}\n{}", describe(&instance));
        let verified = verdict(&instance, &case.certificate);
        let verified = verified.unwrap_or_else(|why| panic!("{why}\n{name}"));
        let pairs = confirm(&instance, &case.certificate, &verified, &name);
        assert_eq!(verified.upper_bound().unwrap_or(0), pairs, "{name}");
    }
}

#[test]
fn processes_that_divide_the_rows_give_the_verdict_of_one() {
    let (mut accepted, mut rejected) = (0, 0);
    for (seed, processes) in (0..900).zip([2, 3, 4].into_iter().cycle()) {
        let case = Case::honest(seed);
        let mut edges = case.graph.edges().to_vec();
        let Some(&first) = edges.first() else { continue };
        edges.push(Edge { source: edges[edges.len() - 1].target, ..first });
        let Ok(instance) = Instance::new(case.with_edges(&edges), &case.grammar) else { continue };
        let alone = verdict(&instance, &case.certificate).ok();
        // The last process stays away on a second try, and then nothing is verified.
        for present in [processes, processes - 1] {
            let verdicts = as_team(processes, |team| {
                let mut options = Options::default();
                options.team = team;
                let run = || check(&instance, &case.certificate, &Expectation::default(), &options);
                (options.team.process() < present).then(run)
            });
            for shared in verdicts.into_iter().flatten() {
                match present == processes {
                    true => assert_eq!(shared.ok(), alone, "seed {seed}"),
                    false if alone.is_some() => {
                        assert_eq!(shared, Err(Failure::Limit(Limit::Team)))
                    }
                    false => assert!(shared.is_err(), "seed {seed}"),
                }
            }
        }
        *(if alone.is_some() { &mut accepted } else { &mut rejected }) += 1;
    }
    assert!(accepted > 100 && rejected > 50, "{accepted} accepted, {rejected} rejected");
}

fn survive(mutate: fn(&mut Case)) {
    let (mut accepted, mut rejected) = (0, 0);
    for seed in 0..500 {
        let mut case = Case::honest(seed);
        let honest = (case.graph.clone(), case.grammar.clone(), case.certificate.clone());
        for round in 0..12 {
            (case.graph, case.grammar, case.certificate) = honest.clone();
            mutate(&mut case);
            let Some(instance) = case.reordered() else { continue };
            let name = format!("seed {seed}, round {round}\n{}", describe(&instance));
            match verdict(&instance, &case.certificate) {
                Ok(verified) => {
                    confirm(&instance, &case.certificate, &verified, &name);
                    accepted += 1;
                }
                Err(Failure::Rejected(Rejection::NotClosed { .. })) => {
                    let matrices = Matrices::new(&instance, &case.certificate);
                    assert!(!matrices.are_closed(), "{name}");
                    rejected += 1;
                }
                Err(_) => rejected += 1,
            }
        }
    }
    assert!(accepted > 600 && rejected > 600, "{accepted} accepted, {rejected} rejected");
}

#[test]
fn no_change_to_the_instance_makes_a_false_claim_verify() {
    survive(Case::mutate_instance);
}

#[test]
fn no_change_to_the_claim_makes_a_false_one_verify() {
    survive(Case::mutate_claim);
}

#[test]
fn no_change_to_the_scheme_makes_a_false_production_verify() {
    survive(Case::mutate_scheme);
}

#[test]
fn a_changed_separator_verifies_exactly_if_it_is_closed() {
    survive(Case::mutate_separator);
}
