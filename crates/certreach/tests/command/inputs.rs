//! One small case for each kind of reading fault that public files and reports have shown.
//!
//! A line of `inputs.jsonl` has the `files` to write, the command's `args`, and what to `expect`.
//! The cases are model-labelled.

use std::fs;

use base64::prelude::{BASE64_STANDARD, Engine};
use certreach_reference::{corpus, corpus_test};
use serde_json::Value;

use crate::sandbox::{Run, Sandbox};

/// What is wrong with the outcome of a case, if anything.
fn fault(case: &Value) -> Option<String> {
    let (sandbox, expect) = (Sandbox::new(), &case["expect"]);
    let files = case["files"].as_object().unwrap();
    for (name, content) in files {
        fs::create_dir_all(sandbox.path(name).parent().unwrap()).unwrap();
        let decoded = || BASE64_STANDARD.decode(content["base64"].as_str().unwrap()).unwrap();
        sandbox.write(name, content.as_str().map_or_else(decoded, Vec::from));
    }
    let args = case["args"].as_array().unwrap().iter().map(|arg| arg.as_str().unwrap());
    let run = Run::of(sandbox.command("").args(args));
    let is_met = |field: &str, holds: &dyn Fn(&Value) -> bool| expect.get(field).is_none_or(holds);
    let is_right = expect["exit"] == Value::from(run.code)
        && is_met("stdout", &|text| *text == run.stdout)
        && is_met("stdout_lines_sorted", &|lines| *lines == Value::from(run.sorted_lines()))
        && is_met("stderr_has", &|text| run.stderr.contains(text.as_str().unwrap()));
    let is_refused = run.code == Some(2)
        && run.stdout.is_empty()
        && files.keys().any(|name| run.stderr.contains(&format!("--> {name}")));
    let passes = is_right || (is_refused && expect["or_refusal"] == true);
    (!passes).then(|| format!("{}: {run:?}", case["name"]))
}

fn assert_all_pass(cases: &str) {
    let cases: Vec<Value> = cases.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let faults: Vec<String> = cases.iter().filter_map(fault).collect();
    assert!(!cases.is_empty() && faults.is_empty(), "{}", faults.join("\n"));
}

/// Each of these has its one outcome: an answer, or a refusal with its cause.
#[test]
fn each_kind_of_input_is_read_as_meant_or_refused() {
    assert_all_pass(include_str!("inputs.jsonl"));
}

#[corpus_test]
fn the_inputs_of_the_corpus_are_read_as_meant_or_refused() {
    assert_all_pass(&fs::read_to_string(corpus().join("inputs.jsonl")).unwrap());
}
