use std::fmt::Write;

use certreach_check::dense::Method;
use certreach_check::pushdown::check_with;
use certreach_formats::Source;
use certreach_formats::certificate::CertificateFormat;
use certreach_formats::pushdown::{
    parse_instance, read_certificate, read_instance, write_certificate,
};
use certreach_model::pushdown::{DenseSaturation, Pop, State};
use certreach_model::{SetDag, SetId, Symbol, Vertex, WalkScheme, narrow};
use certreach_reference::pushdown::{
    Configuration, accepts, lightest, moves, random, reachable, search, successors,
};
use certreach_reference::{corpus, corpus_test};
use fastrand::Rng;

use super::*;

/// The answer that the checker verifies, if any.
fn verdict(instance: &Instance, certificate: &Certificate, method: Method) -> Option<bool> {
    let options = certreach_check::Options::default();
    check_with(instance, certificate, &options, method).ok().map(|verified| verified.reachable())
}

fn every_form(instance: &Instance) -> [Certificate; 3] {
    let options = Options::default();
    let compact = certify(instance, &options).unwrap();
    let dense = |form| expand(instance, compact.clone(), form, &options).unwrap();
    [compact.clone(), dense(DenseForm::Boolean), dense(DenseForm::Integer)]
}

fn stored(certificate: &Certificate, format: CertificateFormat) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_certificate(certificate, format, &mut bytes).unwrap();
    bytes
}

fn assert_proved(instance: &Instance, expected: bool, name: &str) {
    assert_eq!(answer(instance, &Options::default()), Ok(expected), "{name}");
    for certificate in every_form(instance) {
        for method in [Method::Deterministic, Method::Randomized] {
            let verified = check_with(instance, &certificate, &Default::default(), method);
            assert_eq!(verified.map(|verified| verified.reachable()), Ok(expected), "{name}");
        }
        for format in [CertificateFormat::Binary, CertificateFormat::Json] {
            assert_eq!(read_certificate(&*stored(&certificate, format)).unwrap(), certificate);
        }
        if let Proof::Dense(DenseSaturation { matrices, products: Some(all) }) = &certificate.proof
        {
            let stages = all.iter().flat_map(|products| &products.stages);
            let bytes = stages.map(|stage| size_of_val(stage.entries())).sum::<usize>()
                + matrices.iter().map(|bits| bits.rows() * size_of_val(bits.row(0))).sum::<usize>();
            assert!(bytes as u64 <= DenseSize::of(instance, DenseForm::Integer).bytes, "{name}");
        }
        if let Some(run) = Run::new(&certificate) {
            assert_is_a_run(instance, run, name);
        }
    }
}

fn assert_is_a_run(instance: &Instance, mut run: Run, name: &str) {
    let system = instance.system();
    let current = |run: &Run| -> Configuration {
        let stack = run.stack().map(|symbol| Symbol(system.symbols().find(symbol).unwrap()));
        (State(system.states().find(run.state()).unwrap()), stack.collect())
    };
    let (mut last, mut steps) = (current(&run), 0);
    assert!(accepts(instance.initial(), &last), "{name}");
    while run.advance() {
        assert!(successors(system, &last).contains(&current(&run)), "{name}");
        (last, steps) = (current(&run), steps + 1);
    }
    assert!(accepts(instance.target(), &last), "{name}");
    assert_eq!(run.steps(), Some(steps), "{name}");
}

#[corpus_test]
fn the_corpus_has_its_answers_in_every_form() {
    let corpus = corpus();
    let folder = corpus.join("pushdown");
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let rows: Vec<_> = table.lines().skip(1).map(|row| row.split_once('\t').unwrap()).collect();
    assert!(rows.len() > 100);
    for (file, expected) in rows {
        let read = read_instance(&Source::path(folder.join(file)), None, None).unwrap();
        assert_proved(&read.instance, expected == "reachable", file);
    }
}

#[test]
fn the_sample_files_still_verify() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/src/pushdown/samples");
    let cases = [("run", "p<b a>"), ("compact", "q<>"), ("boolean", "q<>"), ("integer", "q<>")];
    for (name, to) in cases {
        let instance = parse_instance(include_str!("samples/system.pds"), None, Some(to)).unwrap();
        let [binary, json] = ["cert", "json"].map(|extension| {
            let bytes = std::fs::read(format!("{folder}/{name}-v1.{extension}")).unwrap();
            read_certificate(&*bytes).unwrap()
        });
        assert_eq!(binary, json, "{name}");
        assert_eq!(verdict(&instance, &binary, Method::Deterministic), Some(name == "run"));
    }
}

#[test]
fn random_questions_agree_with_textbook_saturation_and_explicit_search() {
    const SEEDS: u64 = 2000;
    let (mut yes, mut found) = (0, 0);
    for seed in 0..SEEDS {
        let instance = random(&mut Rng::with_seed(seed)).instance();
        let expected = reachable(&instance);
        assert_proved(&instance, expected, &format!("seed {seed}"));
        let explicit = search(&instance, 4);
        assert!(expected || !explicit, "seed {seed}");
        (yes, found) = (yes + u64::from(expected), found + u64::from(explicit));
    }
    assert!((SEEDS / 4..3 * SEEDS / 4).contains(&yes), "{yes}");
    assert!(found > yes * 3 / 4, "{found} of {yes}");
}

/// Changes one thing, and mostly keeps the ids in range so that the mathematics must decide.
fn mutate(certificate: &mut Certificate, rng: &mut Rng) {
    let side = certificate.states.len() + certificate.nodes.len();
    let vertex = Vertex::at(rng.usize(..side));
    let symbol = Symbol::at(rng.usize(..certificate.symbols.len()));
    match &mut certificate.proof {
        Proof::Run(run) => {
            let chosen = rng.usize(..=run.scheme.productions().len());
            let mut scheme = WalkScheme::default();
            for (position, (mut production, mut parts)) in run.scheme.iter().enumerate() {
                match (position == chosen).then(|| rng.u8(..4)) {
                    Some(0) => production.source = vertex,
                    Some(1) => production.target = vertex,
                    Some(2) => production.symbol = symbol,
                    Some(_) => parts = &parts[..rng.usize(..=parts.len())],
                    None => {}
                }
                scheme.push(production, parts.iter().copied());
            }
            if scheme == run.scheme {
                if rng.bool() { run.start = vertex } else { _ = run.stack.pop() }
            }
            run.scheme = scheme;
        }
        Proof::Compact(saturation) if saturation.rows.is_empty() => {}
        Proof::Compact(saturation) => {
            let row = rng.usize(..saturation.rows.len());
            let set = SetId(rng.u32(..narrow(saturation.sets.len())));
            match rng.u8(..5) {
                0 => _ = saturation.rows.swap_remove(row),
                1 => saturation.rows[row].targets = set,
                2 => saturation.rows[row].source = vertex,
                3 => {
                    saturation.rows[row].pop =
                        [Pop::Symbol(symbol), Pop::Any, Pop::Nothing][rng.usize(..3)]
                }
                _ => {
                    let mut sets = SetDag::default();
                    for (members, children) in saturation.sets.iter() {
                        let members = members.iter().copied().filter(|&member| member != vertex);
                        sets.push(members, children.iter().copied());
                    }
                    saturation.sets = sets;
                }
            }
        }
        Proof::Dense(saturation) => {
            let (row, column) = (vertex.position(), rng.usize(..side));
            match saturation.products.as_mut().filter(|all| !all.is_empty() && rng.bool()) {
                Some(all) => {
                    let chosen = rng.usize(..all.len());
                    all[chosen].stages.last_mut().unwrap().row_mut(row)[column] = rng.u32(..2);
                }
                None => saturation.matrices[symbol.position()].set(row, column, rng.bool()),
            }
        }
        _ => unreachable!(),
    }
}

/// A certificate that suits a question is the best start for a forgery about a neighbouring one.
#[test]
fn no_mutation_gets_a_false_claim_verified() {
    let (mut false_claims, mut survivors) = (0, 0);
    for seed in 0..1000 {
        let rng = &mut Rng::with_seed(seed);
        let sketch = random(rng);
        let certificates = every_form(&sketch.instance());
        for _ in 0..10 {
            let mut changed = sketch.clone();
            (0..rng.u8(1..4)).for_each(|_| changed.mutate(rng));
            let instance = changed.instance();
            let truth = reachable(&instance);
            for mut certificate in certificates.clone() {
                let lies = certificate.claims_reachable() != truth;
                for _ in 0..if lies { 8 } else { 2 } {
                    let method = [Method::Deterministic, Method::Randomized][rng.usize(..2)];
                    let verified = verdict(&instance, &certificate, method);
                    assert_ne!(verified, Some(!truth), "seed {seed}");
                    false_claims += u32::from(lies);
                    survivors += u32::from(verified.is_some());
                    mutate(&mut certificate, rng);
                }
            }
        }
    }
    assert!(false_claims > 10_000 && survivors > 10_000, "{false_claims} {survivors}");
}

/// Each certificate is tried on a question that has the other answer.
#[test]
fn no_damaged_file_gets_a_false_claim_verified() {
    let system = "(p<a .>) p<a> --> q<b a> q<b> --> r<> r<*> --> p<c *> p<c> --> s<> s<a> --> t<>";
    let [yes, no] = ["t<b>", "t<b b>"].map(|to| parse_instance(system, None, Some(to)).unwrap());
    let mut rng = Rng::with_seed(3);
    for (proved, other, truth) in [(&yes, &no, false), (&no, &yes, true)] {
        for certificate in every_form(proved) {
            let bytes = stored(&certificate, CertificateFormat::Binary);
            for length in 0..bytes.len() {
                assert!(read_certificate(&bytes[..length]).is_err());
            }
            for _ in 0..3000 {
                let mut bytes = bytes.clone();
                let position = rng.usize(..bytes.len());
                bytes[position] = if rng.bool() { rng.u8(..8) } else { rng.u8(..) };
                if let Ok(damaged) = read_certificate(&*bytes) {
                    assert_ne!(verdict(other, &damaged, Method::Deterministic), Some(!truth));
                }
            }
        }
    }
}

#[test]
fn a_certificate_does_not_depend_on_the_order_of_the_rules() {
    let rules = ["p<a> --> q<b a>", "q<b> --> r<>", "r<*> --> s<c *>", "s<c> --> t<d>"];
    let reversed: Vec<_> = rules.into_iter().rev().collect();
    for (to, expected) in [("t<d .*>", true), ("t<a>", false)] {
        let read =
            |rules: &[&str]| parse_instance(&rules.join("\n"), Some("p<a>"), Some(to)).unwrap();
        for certificate in every_form(&read(&rules)) {
            assert_eq!(
                verdict(&read(&reversed), &certificate, Method::Deterministic),
                Some(expected)
            );
        }
    }
}

fn certified(system: &str, from: &str, to: &str, expected: bool) -> Certificate {
    let instance = parse_instance(system, Some(from), Some(to)).unwrap();
    let certificate = certify(&instance, &Options::default()).unwrap();
    assert_eq!(verdict(&instance, &certificate, Method::Deterministic), Some(expected));
    certificate
}

fn lines(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (0..count).fold(String::new(), |mut text, k| {
        writeln!(text, "{}", line(k, k + 1)).unwrap();
        text
    })
}

#[test]
fn an_exponential_run_has_a_small_certificate_and_replays_lazily() {
    let system = lines(200, |k, up| format!("p<a{up}> --> p<a{k} a{k}>")) + "p<a0> --> p<>";
    let certificate = certified(&system, "p<a100>", "p<>", true);
    let Proof::Run(proof) = &certificate.proof else { unreachable!() };
    assert_eq!(proof.scheme.productions().len(), 101);
    let mut run = Run::new(&certificate).unwrap();
    assert_eq!(run.steps(), Some((1 << 101) - 1));
    assert!((0..100).all(|_| run.advance()));
    assert_eq!((run.stack().next(), run.stack().len()), (Some("a0"), 101));
    assert_eq!(Run::new(&certified(&system, "p<a200>", "p<>", true)).unwrap().steps(), None);
}

#[test]
fn depth_needs_no_recursion() {
    const DEPTH: usize = 20_000;
    let calls = lines(DEPTH, |k, next| format!("p<a{k}> --> p<a{next} r>"));
    let system = format!("{calls} p<a{DEPTH}> --> q<> q<r> --> q<>");
    let certificate = certified(&system, "p<a0>", "q<>", true);
    assert_eq!(Run::new(&certificate).unwrap().steps(), Some(2 * DEPTH as u128 + 1));
    certified(&system, "p<a0>", "p<>", false);
    let stack = "r ".repeat(DEPTH);
    certified(&format!("p<a> --> q<{stack}> q<r> --> q<>"), &format!("p<a {stack}>"), "q<>", true);
}

#[test]
fn wildcards_are_not_expanded_for_each_symbol() {
    const SIZE: usize = 2000;
    let chain = lines(SIZE, |k, next| format!("p{k}<*> --> p{next}<*>"));
    let symbols = lines(SIZE, |k, _| format!("s<a> --> p0<b{k}>"));
    let system = format!("{chain}{symbols} p{SIZE}<*> --> t<>");
    let Proof::Compact(proof) = certified(&system, "s<a>", "t<a>", false).proof else {
        unreachable!()
    };
    assert!(proof.rows.len() < 2 * SIZE, "{}", proof.rows.len());
    certified(&system, "s<a>", "t<>", true);
}

#[test]
fn a_wildcard_has_a_symbol_to_match_where_none_is_named() {
    let instance = parse_instance("p<*> --> q<>", Some("p<.>"), Some("q<>")).unwrap();
    assert_proved(&instance, true, "no symbols");
}

#[test]
fn a_rule_that_keeps_the_top_and_leads_nowhere_still_has_a_row() {
    let instance = parse_instance("(p<a>) p<*> --> q<b *>", None, Some("q<>")).unwrap();
    assert_proved(&instance, false, "a dead end");
}

#[test]
fn an_exhausted_budget_gives_no_answer() {
    let options = Options::default();
    options.budget.exhaust(Limit::Time);
    let instance = parse_instance("(p<a>) p<a> --> q<>", None, Some("q<>")).unwrap();
    assert_eq!(certify(&instance, &options), Err(Limit::Time));
}

#[test]
fn the_lightest_run_weighs_what_a_search_finds() {
    const HEIGHT: usize = 6;
    let mut compared = 0;
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let instance = random(rng).instance();
        let (system, most) = (instance.system(), [1, 3, 50][rng.usize(..3)]);
        let weights = Vec::from_iter(system.rules().map(|_| rng.u64(u64::from(most == 1)..=most)));
        let (certificate, weight) =
            certify_lightest(&instance, &weights, &Options::default()).unwrap();
        assert_eq!(
            verdict(&instance, &certificate, Method::Deterministic),
            Some(reachable(&instance))
        );
        let Some(mut run) = Run::new(&certificate) else { continue };
        let current = |run: &Run| -> Configuration {
            let stack = run.stack().map(|symbol| Symbol(system.symbols().find(symbol).unwrap()));
            (State(system.states().find(run.state()).unwrap()), stack.collect())
        };
        let (mut last, mut total, mut height) = (current(&run), 0, run.stack().len());
        while run.advance() {
            let rules = moves(system, &last).into_iter().filter(|it| it.1 == current(&run));
            total += rules.map(|it| weights[it.0]).min().unwrap();
            (last, height) = (current(&run), height.max(run.stack().len()));
        }
        assert_eq!(weight, Some(total.into()), "seed {seed}");
        let least = lightest(&instance, HEIGHT, |rule| weights[rule]);
        assert!(
            least.is_none_or(|least| total <= least) && (height > HEIGHT || least == Some(total)),
            "seed {seed}"
        );
        compared += usize::from(total > 0 && height <= HEIGHT);
    }
    assert!(compared > 30, "{compared}");
}
