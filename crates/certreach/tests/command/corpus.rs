//! Real graphs with known answers, read in place from the folder that `CERTREACH_CORPUS` names.

use std::fs;
use std::path::{Path, PathBuf};

use certreach_reference::{corpus, corpus_test};
use serde_json::Value;

use crate::sandbox::{Run, Sandbox};

fn ask(sandbox: &Sandbox, line: &str, graph: &Path, grammar: &Path) -> Run {
    Run::of(sandbox.command(line).arg(graph).arg("-g").arg(grammar))
}

/// Each row of that size gives its count within 2 GiB, and its certificate bounds the same count.
/// So it is on the export of the row, with the same certificate, and there the count is proved exact.
fn count_rows(table: &str, size: &str) {
    let corpus = corpus();
    let sandbox = Sandbox::new();
    let text = fs::read_to_string(corpus.join(table)).unwrap();
    let rows = text.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    let rows: Vec<_> = rows.filter(|row| row[4] == size).collect();
    assert!(!rows.is_empty());
    let fault = |row: &Vec<&str>| {
        let (graph, grammar) = (corpus.join(row[0]), corpus.join(row[1]));
        let (flags, count) = (format!("{} --memory-limit 2G --json", row[2]), row[3].parse().ok());
        let number =
            |run: &Run, field| (run.code == Some(0)).then(|| run.json()[field].as_u64())?;
        let solved = ask(&sandbox, &format!("pairs --count --cert c {flags}"), &graph, &grammar);
        if number(&solved, "count") != count {
            return Some(format!("{row:?}: {solved:?}"));
        }
        let mut check = sandbox.command(&format!("check {flags}"));
        let checked = Run::of(check.arg(&graph).arg("-g").arg(&grammar).arg("c"));
        if number(&checked, "at_most") != count {
            return Some(format!("{row:?}: {checked:?}"));
        }
        let exported = ask(&sandbox, &format!("export -o plain {flags}"), &graph, &grammar);
        let plain = "plain/graph.tsv -g plain/grammar.tsv --memory-limit 2G --json --strict";
        let (solved, checked) = (
            sandbox.run(&format!("pairs --count {plain}")),
            sandbox.run(&format!("check {plain} c")),
        );
        if [number(&solved, "count"), number(&checked, "at_most")] != [count; 2] {
            return Some(format!("{row:?}: {exported:?}, {solved:?}, {checked:?}"));
        }
        let exact = sandbox.run(&format!("pairs --count --exact {plain}"));
        if number(&exact, "count") != count {
            return Some(format!("{row:?}: {exact:?}"));
        }
        // With few pairs, the names of the vertices alone outweigh them.
        let bits = 8 * sandbox.read("c").len() as u64;
        (size == "large" && Some(bits.div_ceil(4)) > count).then(|| format!("{row:?}: {bits} bits"))
    };
    let faults: Vec<String> = rows.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[corpus_test]
fn small_edge_lists_give_their_counts() {
    count_rows("expected.tsv", "small");
}

#[corpus_test]
fn small_files_of_other_formats_give_their_counts() {
    count_rows("expected-formats.tsv", "small");
}

#[cfg_attr(not(debug_assertions), corpus_test)]
#[cfg_attr(debug_assertions, test, ignore = "for release builds")]
fn large_graphs_give_their_counts_with_certificates_of_at_most_four_bits_a_pair() {
    count_rows("expected.tsv", "large");
    count_rows("expected-formats.tsv", "large");
}

#[corpus_test]
fn the_exact_cases_give_their_pairs() {
    let corpus = corpus();
    let sandbox = Sandbox::new();
    let entries = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let cases: Vec<PathBuf> = entries(&corpus.join("exact")).collect();
    assert!(!cases.is_empty());
    for case in cases {
        let file = |end| entries(&case).find(|path| path.extension().is_some_and(|own| own == end));
        let [graph, grammar, list] = ["g", "cnf", "txt"].map(|end| file(end).unwrap());
        let text = fs::read_to_string(&list).unwrap();
        let pair = |line: &str| line.split_whitespace().collect::<Vec<_>>().join("\t");
        let mut expected: Vec<String> =
            text.lines().map(pair).filter(|line| !line.is_empty()).collect();
        expected.sort_unstable();
        let run = ask(&sandbox, "pairs --exact", &graph, &grammar).exits(0);
        assert_eq!(run.sorted_lines(), expected, "{}", case.display());
    }
}

#[corpus_test]
fn the_reported_faults_of_other_solvers_are_absent() {
    let corpus = corpus();
    let sandbox = Sandbox::new();
    let cases = fs::read_to_string(corpus.join("cases.jsonl")).unwrap();
    assert!(!cases.is_empty());
    for case in cases.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let lines = |field| serde_json::from_value::<Vec<String>>(case[field].clone()).unwrap();
        let mut pairs: Vec<[String; 2]> = serde_json::from_value(case["pairs"].clone()).unwrap();
        pairs.sort_unstable();
        let (name, edges) = (case["name"].as_str().unwrap(), lines("edges"));
        sandbox.write("g", edges.join("\n"));
        sandbox.write("rules", lines("grammar").join("\n"));
        let run = sandbox.run("pairs g -g rules --verify").exits(0);
        assert_eq!(
            run.sorted_lines(),
            Vec::from_iter(pairs.iter().map(|pair| pair.join("\t"))),
            "{name}"
        );

        // Every pair on its own, so that each has a walk scheme or a separator.
        let vertices = || edges.iter().flat_map(|edge| edge.split(' ').take(2));
        let queries = vertices().flat_map(|source| vertices().map(move |target| [source, target]));
        let answer = |pair: [&str; 2]| {
            let word = if pairs.contains(&pair.map(String::from)) { "" } else { "un" };
            (format!("{}\n", pair.join(" ")), format!("{}\t{word}reachable\n", pair.join("\t")))
        };
        let (queries, answers): (String, String) = queries.map(answer).unzip();
        sandbox.pipe(queries, "reach g -g rules --queries -").exits(0).prints(&answers);

        match name {
            "empty-language" => drop(run.says("derives no")),
            "misspelt-empty-word" => drop(run.says("`Eps` matches no edge").says("`eps`")),
            "chosen-sources" => drop(sandbox.run("pairs g -g rules --from 1").prints("1\t3\n")),
            _ => {}
        }
    }
}
