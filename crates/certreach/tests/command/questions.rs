//! Sets of ends, sanitizers, shortest walks, slices and findings.

use serde_json::json;

use crate::sandbox::Sandbox;

const POLICY: &str = "flow.txt -g taint --from-file sources --to-file sinks";

fn with_policy(sources: &str, sinks: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("sources", sources);
    sandbox.write("sinks", sinks);
    sandbox
}

#[test]
fn a_no_between_sets_is_about_just_those_sets() {
    let sandbox = with_policy("password\nkey\n", "log\nname\n");
    sandbox.run(&format!("reach {POLICY} --cert c")).exits(0).prints("unreachable\n");
    assert_eq!(sandbox.read("c")[8], 1, "the format version");
    let verdict = "verified: each of 2 targets is unreachable from each of 2 sources\n";
    sandbox.run(&format!("check {POLICY} c --expect unreachable")).prints(verdict);
    sandbox.run(&format!("check {POLICY} c --expect reachable")).rejects("expected claim");
    sandbox
        .run(&format!("check {POLICY} c --to hash --expect unreachable"))
        .rejects("expected claim");
    assert!(sandbox.run(&format!("show {POLICY} c")).stdout.contains("result --ret_1--> name"));
    assert_eq!(
        sandbox.run(&format!("show {POLICY} c --format sarif")).json()["runs"][0]["results"],
        json!([])
    );

    // A bound that leaves a pair is no "no", and neither is one "no" among the pairs.
    sandbox
        .run(&format!("pairs {POLICY} --to hash --cert bound"))
        .exits(0)
        .prints("password\thash\nkey\thash\n");
    sandbox
        .run(&format!("check {POLICY} --to hash bound --expect unreachable"))
        .rejects("at most 2");
    sandbox.run("show flow.txt -g taint bound --format sarif").fails(2, "SARIF lists walks");
    sandbox.run("reach flow.txt -g taint --from key --to log --cert one").exits(0);
    sandbox
        .run(&format!("check {POLICY} one --expect unreachable"))
        .rejects("log is unreachable from key");
}

#[test]
fn a_no_about_one_pair_passes_for_no_wider_question() {
    let sandbox = with_policy("input\n", "log\nhash\n");
    sandbox.run("reach flow.txt -g taint --from input --to hash --cert c").prints("unreachable\n");
    let one_side = "flow.txt -g taint --from-file sources c";
    sandbox
        .run(&format!("check {one_side} --expect unreachable"))
        .rejects("hash is unreachable from input");
    sandbox.run(&format!("check {one_side} --to hash --expect unreachable")).exits(0);
    sandbox.run(&format!("show {POLICY} c -o log.sarif")).rejects("hash is unreachable from input");
    assert!(!sandbox.path("log.sarif").exists());
}

#[test]
fn a_yes_between_sets_names_a_pair_of_them() {
    let sandbox = with_policy("input\npassword\nname\n", "hash\nlog\n");
    let object = sandbox.run(&format!("reach {POLICY} --shortest --json --cert c")).json();
    assert_eq!(
        object,
        json!({ "answer": "reachable", "source": "name", "target": "log", "verified": true })
    );
    sandbox.run(&format!("check {POLICY} c --expect reachable")).exits(0);
    sandbox
        .run(&format!("check {POLICY} c --expect unreachable"))
        .rejects("log is reachable from name");
    sandbox.run("check flow.txt -g taint c --from input --to-file sinks").rejects("expected claim");
}

#[test]
fn an_unknown_name_or_an_empty_list_is_bad_input() {
    let sandbox = with_policy("input\n", "log\nlgo\n");
    sandbox.write("none", "# nothing\n");
    sandbox.run(&format!("reach {POLICY}")).fails(2, "sinks:2").says("did you mean `log`?");
    sandbox.run("pairs flow.txt -g taint --avoid-file sinks").fails(2, "sinks:2");
    sandbox.run("slice flow.txt -g taint --avoid txet").fails(2, "--avoid");
    sandbox.run("reach flow.txt -g taint --from input --to-file none").fails(2, "has no vertex");
    sandbox
        .run("reach flow.txt -g taint --from input --to log --avoid-file none")
        .prints("reachable\n");
    sandbox
        .run("reach flow.txt -g taint --from-file sources --to log --cert sources")
        .fails(2, "an input");
}

#[test]
fn no_walk_touches_an_avoided_vertex_and_no_certificate_sets_one() {
    let sandbox = Sandbox::new();
    let ask = "flow.txt -g taint --from input --to log";
    sandbox.run(&format!("reach {ask} --avoid result --cert c")).prints("unreachable\n");
    sandbox.run(&format!("check {ask} --avoid result c")).exits(0);
    sandbox.run(&format!("check {ask} c")).rejects("is not closed");
    sandbox.run(&format!("reach {ask} --cert walk")).prints("reachable\n");
    sandbox.run(&format!("check {ask} --avoid result walk")).rejects("no vertex `result`");
    sandbox.run("export flow.txt -g taint --avoid result -o plain").exits(0);
    sandbox
        .run("check plain/graph.tsv -g plain/grammar.tsv c")
        .prints("verified: log is unreachable from input\n");

    let itself = "flow.txt -g taint --from text --to text";
    sandbox.run(&format!("reach {itself} --avoid text --cert loop")).prints("unreachable\n");
    sandbox.run(&format!("check {itself} --avoid text loop --expect unreachable")).exits(0);
    sandbox.run(&format!("check {itself} --avoid text loop --expect reachable")).rejects("avoided");
    sandbox.run(&format!("check {itself} loop")).rejects("expected claim");
    assert!(
        !sandbox
            .run("pairs flow.txt -g taint --avoid text --exact")
            .exits(0)
            .stdout
            .contains("text")
    );
    let queries =
        sandbox.pipe("text text\nname log\n", "reach flow.txt -g taint --avoid text --queries -");
    queries.prints("text\ttext\tunreachable\nname\tlog\treachable\n");
}

#[test]
fn taint_has_unmatched_returns_and_then_unmatched_calls() {
    let sandbox = Sandbox::new();
    sandbox.write("g", "x y ret_1\ny z call_1\nz w ret_2\n");
    sandbox.run("pairs g -g taint --from x").prints("x\tx\nx\ty\nx\tz\n");
    sandbox.run("pairs g -g value-flow --from x").prints("x\tx\n");
    sandbox.write("taint", "S -> ret_i");
    sandbox.run("pairs g -g taint --from x").prints("x\ty\n").says("is the file");
}

#[test]
fn a_slice_has_each_edge_once_as_it_was_written() {
    let sandbox = Sandbox::new();
    let edges = "s f call_i 1\ns f call_i 1\nt f back\nf u ret--1\nf v ret--2\nu t a\n";
    sandbox.write("g", edges);
    sandbox.write("rules", "S -> call_i ret_i a | call_i ^back");
    let slice = "s\tf\tcall_i\t1\nt\tf\tback\nf\tu\tret--1\nu\tt\ta\n";
    sandbox.run("slice g -g rules --to t --cert c").exits(0).prints(slice);
    assert_eq!(
        sandbox.run("slice g -g rules --json").json()["edges"][0],
        json!(["s", "f", "call_i", "1"])
    );
    sandbox
        .run("check g -g rules c --to t")
        .prints("verified: no walk to t leaves the slice of 4 edges\n");
    sandbox.run("check g -g rules c --to t --expect unreachable").rejects("expected claim");
    assert_eq!(sandbox.run("show g -g rules c --format dot").stdout.matches(" -> ").count(), 4);
    sandbox.run("export g -g rules -o plain").exits(0);
    sandbox.run("check plain/graph.tsv -g plain/grammar.tsv c").exits(0);
    sandbox.write("g", format!("{edges}f v ret--1\nv t a\n"));
    sandbox.run("check g -g rules c").rejects("two copies");
}

#[test]
fn a_negated_label_is_shown_and_exported_as_the_edge_that_it_took() {
    let sandbox = Sandbox::new();
    sandbox.write("g", "s m x\nt m y 7\nt u x\n");
    sandbox.write("rules", "S -> !y !^x");
    sandbox.run("reach g -g rules --from s --to t --strict --cert yes").prints("reachable\n");
    assert!(sandbox.run("show g -g rules yes").stdout.contains("m --^y_7--> t"));
    sandbox.run("reach g -g rules --from s --to u --cert no").prints("unreachable\n");
    assert!(sandbox.run("show g -g rules no").stdout.contains("t --x--> u"));
    sandbox.run("export g -g rules -o plain").exits(0);
    sandbox.run("check plain/graph.tsv -g plain/grammar.tsv yes").exits(0);
}

#[test]
fn sarif_has_a_code_flow_for_each_reachable_answer() {
    let sandbox = Sandbox::new();
    sandbox.write("table", "input\t[a](b) {0}\u{1b}\tsrc/a b.c\t3\nlog\tsink\n");
    sandbox
        .pipe("input log\nkey log\nkey hash\n", "reach flow.txt -g taint --queries - --cert c")
        .exits(0);
    let log = sandbox.run("show flow.txt -g taint c --describe table --format sarif").json();
    let results = log["runs"][0]["results"].as_array().unwrap();
    let steps = results[0]["codeFlows"][0]["threadFlows"][0]["locations"].as_array().unwrap();
    assert_eq!((results.len(), steps.len()), (2, 5));
    let place =
        json!({ "artifactLocation": { "uri": "src/a%20b.c" }, "region": { "startLine": 3 } });
    assert_eq!(steps[0]["location"]["physicalLocation"], place);
    let text = steps[0]["location"]["message"]["text"].as_str().unwrap();
    assert!(text.contains(r"\[a\](b) {{0}}") && !text.contains('\u{1b}'), "{text}");
    assert_eq!(steps[4]["location"]["message"]["text"], "name --a--> log (sink)");
}

#[test]
fn the_lightest_run_needs_weights_that_are_not_negative() {
    let sandbox = Sandbox::new();
    let system = |weight| {
        json!({ "pda": { "states": {
        "p": { "a": [{ "to": "r", "swap": "a", "weight": 5 }, { "to": "q", "swap": "a", "weight": weight }] },
        "q": { "a": { "to": "r", "swap": "a" } },
    }}}).to_string()
    };
    let ask = "--from p<a> --to r<a>";
    for (weight, least, steps) in [(4, "4", "2 steps"), (6, "5", "1 step")] {
        sandbox.write("s.json", system(weight));
        assert_eq!(
            sandbox.run(&format!("pds reach s.json {ask} --shortest --cert c --json")).json()["weight"],
            least
        );
        assert!(sandbox.run(&format!("pds show s.json c {ask}")).stdout.contains(steps));
    }
    sandbox.write("s.json", system(-1));
    sandbox
        .run(&format!("pds reach s.json {ask} --shortest"))
        .fails(2, "negative")
        .says("s.json:1");
    sandbox.run(&format!("pds reach s.json {ask}")).prints("reachable\n");
}
