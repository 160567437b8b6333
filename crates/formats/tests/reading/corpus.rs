//! Real files with known answers, read from the folder that `CERTREACH_CORPUS` names.

use std::fs;
use std::path::Path;

use certreach_formats::{
    Diagnostic, Source, build_instance, grammar_source, parse_instance, read_grammar, read_graph,
    read_queries,
};
use certreach_model::Instance;
use certreach_reference::Facts;
use certreach_reference::{corpus, corpus_test};

use crate::{assert_fails, options, pairs};

fn instance(graph: &Path, grammar: &Path, flags: &str) -> Result<Instance, Diagnostic> {
    let source = Source::path(graph);
    let graph = read_graph(&source, &options(flags))?;
    assert_eq!(source.take_warnings(), []);
    let mut file = read_grammar(&grammar_source(grammar)?)?;
    if let Some(start) = flags.strip_prefix("--start ") {
        file.grammar.start = Some(start.to_owned());
    }
    Ok(build_instance(graph, &file)?.0)
}

fn count(instance: &Instance) -> u64 {
    Facts::of(instance).pairs().len() as u64
}

fn rows(table: &Path) -> Vec<Vec<String>> {
    let text = fs::read_to_string(table).unwrap();
    text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

#[corpus_test]
fn every_format_gives_its_count() {
    let corpus = corpus();
    for row in rows(&corpus.join("expected-formats.tsv")) {
        let instance = instance(&corpus.join(&row[0]), &corpus.join(&row[1]), &row[2]).unwrap();
        // The command's tests count every row with the engine. The reference takes the quick ones.
        if row[3].parse::<u64>().unwrap() < 20_000 {
            assert_eq!(count(&instance).to_string(), row[3], "{row:?}");
        }
    }
    let legacy = corpus.join("formats/legacy/wine.txt");
    assert_fails(instance(&legacy, &corpus.join("grammars/g1_legacy.txt"), ""), 0, "--columns");
}

#[corpus_test]
fn the_exact_cases_give_their_pairs() {
    let corpus = corpus();
    for row in rows(&corpus.join("expected.tsv")).iter().filter(|row| row[0].starts_with("exact/"))
    {
        let graph = corpus.join(&row[0]);
        let instance = instance(&graph, &corpus.join(&row[1]), &row[2]).unwrap();
        let list = Source::path(graph.with_file_name("expected_all_pairs_reachability.txt"));
        let name = |vertex| instance.graph().name(vertex);
        let listed = read_queries(&list, instance.graph()).unwrap().into_iter();
        let mut listed: Vec<_> = listed.map(|(u, v)| format!("{}|{}", name(u), name(v))).collect();
        listed.sort();
        assert_eq!(pairs(&instance), listed, "{row:?}");
    }
    for line in fs::read_to_string(corpus.join("cases.jsonl")).unwrap().lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let join = |list: &serde_json::Value, with| {
            serde_json::from_value::<Vec<String>>(list.clone()).unwrap().join(with)
        };
        let instance = parse_instance(&join(&case["edges"], "\n"), &join(&case["grammar"], "\n"));
        let listed: Vec<_> =
            case["pairs"].as_array().unwrap().iter().map(|it| join(it, "|")).collect();
        assert_eq!(pairs(&instance.unwrap()), listed, "{line}");
    }
}

#[corpus_test]
fn built_in_grammars_give_the_published_counts() {
    let corpus = corpus();
    let rows = rows(&corpus.join("expected.tsv"));
    let cases = [("rdf/wine.csv", "same-generation"), ("c-alias/bzip.csv", "c-alias")];
    for (graph, grammar) in cases {
        let published = &rows.iter().find(|row| row[0] == graph).unwrap()[3];
        let instance = instance(&corpus.join(graph), Path::new(grammar), "").unwrap();
        assert_eq!(&count(&instance).to_string(), published, "{grammar}");
    }
}
