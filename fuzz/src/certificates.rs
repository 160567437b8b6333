//! Whatever a checker verifies, the naive reference must confirm.
//!
//! The question is part of the input, so it is mutated as well as the certificate. Chance seldom
//! makes a claim false and leaves the rest well formed, so nearby claims are tried too.

use certreach_check::dense::{IntegerCheck, Method};
use certreach_check::{Expectation, Options, PairList, Verified};
use certreach_formats::dense::read_with_products;
use certreach_formats::{Source, automaton, parse_instance, pushdown};
use certreach_model::automaton::{Outcome, Question};
use certreach_model::{Answer, Certificate, Claim, Instance, Query, Vertex};
use certreach_reference::{Facts, walks};

use crate::files;

/// The references are slow, so a question is kept short.
fn short_text(file: &[u8]) -> Option<&str> {
    str::from_utf8(file).ok().filter(|text| text.len() <= 600)
}

/// A grammar, a graph, and a certificate with a separator in any form.
pub fn graph_certificate(input: &[u8]) {
    let [grammar, graph, file] = files(input);
    let (Some(grammar), Some(graph)) = (short_text(grammar), short_text(graph)) else { return };
    let Ok(instance) = parse_instance(graph, grammar) else { return };
    let Ok((certificate, products)) = read_with_products(file, |_, _| ()) else { return };
    let (facts, anything, options) =
        (Facts::of(&instance), Expectation::default(), Options::default());
    let lies = false_answers(&instance, &facts, &certificate, input.len());
    let claims = lies.into_iter().map(|answer| Claim::Answers(vec![answer]));
    for claim in claims.chain([certificate.claim.clone()]) {
        let certificate = Certificate { claim, ..certificate.clone() };
        let mut verdicts =
            vec![certreach_check::check(&instance, &certificate, &anything, &options)];
        if products.is_some() {
            for method in [Method::Deterministic, Method::Randomized] {
                let read = read_with_products(file, |_, products| {
                    let mut check = IntegerCheck::new(&instance, &certificate, method, &options)?;
                    products.try_for_each(|piece| check.take(piece))?;
                    check.finish(&anything)
                });
                verdicts.extend(read.unwrap().1);
            }
        }
        verdicts.iter().flatten().for_each(|it| confirm(&instance, &facts, &certificate, it));
    }
}

/// A wrong "no" and a wrong "yes" for the certificate's argument to be tried on, chosen by `seed`.
fn false_answers(
    instance: &Instance,
    facts: &Facts,
    certificate: &Certificate,
    seed: usize,
) -> Vec<Answer> {
    let (graph, names) = (instance.graph(), &certificate.vertices);
    let inward = |vertex| names.find(graph.name(vertex)).map(Vertex);
    let mentioned =
        |it: Query| Some(Query { source: inward(it.source)?, target: inward(it.target)? });
    let reachable: Vec<Query> = facts.pairs().into_iter().filter_map(mentioned).collect();
    let derived = certificate.scheme.productions().iter();
    let derived = derived.map(|it| Query { source: it.source, target: it.target });
    let unreachable: Vec<Query> = derived.filter(|it| !reachable.contains(it)).collect();
    let pick = |(pairs, reachable): (Vec<Query>, bool)| {
        Some(Answer { query: pairs[seed.checked_rem(pairs.len())?], reachable })
    };
    [(reachable, false), (unreachable, true)].into_iter().filter_map(pick).collect()
}

fn confirm(instance: &Instance, facts: &Facts, certificate: &Certificate, verified: &Verified) {
    match verified.claim() {
        Claim::Answers(answers) => {
            assert!(answers.iter().all(|it| facts.reachable(it.query) == it.reachable));
        }
        Claim::NoPairMissing(ends) | Claim::Exact(ends) => {
            let has =
                |list: &Option<Vec<Vertex>>, it| list.as_ref().is_none_or(|l| l.contains(&it));
            let mut pairs = facts.pairs();
            pairs.retain(|it| has(&ends.sources, it.source) && has(&ends.targets, it.target));
            assert!(pairs.len() as u64 <= verified.upper_bound().unwrap());
            assert!(verified.exact_count().is_none_or(|count| count == pairs.len() as u64));
            // Without any one of the reachable pairs, the list of all pairs must be rejected.
            let count = instance.graph().vertices().len();
            let all = (0..count * count)
                .map(|it| Query { source: Vertex::at(it / count), target: Vertex::at(it % count) });
            let (anything, options) = (Expectation::default(), Options::default());
            for &left_out in pairs.iter().step_by(pairs.len() / 8 + 1) {
                let mut list = PairList::new(instance, certificate, &anything, &options).unwrap();
                all.clone().filter(|&pair| pair != left_out).for_each(|pair| list.insert(pair));
                assert!(list.finish().is_err());
            }
        }
        Claim::Slice(ends, _) => {
            let kept = verified.slice().unwrap();
            assert!(walks::slice(instance, ends).iter().all(|edge| kept.contains(edge)));
        }
        claim => panic!("the reference cannot confirm {claim:?}"),
    }
}

/// A pushdown system, its target configurations, and a certificate.
pub fn pushdown_certificate(input: &[u8]) {
    let [system, to, file] = files(input);
    let (Some(system), Some(to)) = (short_text(system), short_text(to)) else { return };
    if let Ok(certificate) = pushdown::read_certificate(file)
        && let Ok(instance) = pushdown::parse_instance(system, None, Some(to))
    {
        for method in [Method::Deterministic, Method::Randomized] {
            let options = Options::default();
            let verdict =
                certreach_check::pushdown::check_with(&instance, &certificate, &options, method);
            if let Ok(verified) = verdict {
                assert_eq!(
                    verified.reachable(),
                    certreach_reference::pushdown::reachable(&instance)
                );
            }
        }
    }
}

/// A machine, a word, and a certificate about that word or about the machine's language.
pub fn machine_certificate(input: &[u8]) {
    let [machine, word, file] = files(input);
    let (Some(machine), Some(word)) = (short_text(machine), short_text(word)) else { return };
    let Ok(certificate) = automaton::read_certificate(file) else { return };
    let Ok(machine) = automaton::read_machine(&Source::memory("machine", machine), None) else {
        return;
    };
    let word: String = word.chars().take(16).collect();
    let words = [word.chars().skip(1).collect(), word.chars().rev().collect(), word];
    let about_words = words.iter().map(|word| (&**word, Question::acceptance(&machine, word)));
    let about_language = Question::emptiness(&machine).ok().map(|question| ("", question));
    for (word, question) in about_words.chain(about_language) {
        use certreach_reference::automaton::{accepts, accepts_some_word};
        let verdict =
            certreach_check::automaton::check(&question, &certificate, &Options::default());
        match verdict.map(|verified| verified.outcome()) {
            Ok(Outcome::Accepted) => assert!(accepts(&machine, word)),
            Ok(Outcome::Rejected) => assert!(!accepts(&machine, word)),
            Ok(Outcome::Nonempty) => assert!(accepts_some_word(&machine)),
            Ok(Outcome::Empty) => assert!(!accepts_some_word(&machine)),
            Ok(other) => panic!("the reference cannot judge {other}"),
            Err(_) => {}
        }
    }
}
