//! The options about reading, `info`'s account, and `export`.

use serde_json::json;

use crate::sandbox::Sandbox;

const NOTED: &str = "# made by hand\nfrom,to,label\nx,y,a\n\ny,z,note\ny,z,load_7\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("g.csv", NOTED);
    sandbox.write("a.cfg", "S -> a");
    sandbox
}

#[test]
fn info_lists_what_is_skipped_and_what_is_unused() {
    let sandbox = sandbox();
    let text = sandbox.run("info g.csv -g a.cfg").exits(0).stdout;
    for line in ["skipped: 3", "1  header, at line 2", "unused labels: 2", "1  note"] {
        assert!(text.lines().any(|own| own.trim() == line), "{line} is not in\n{text}");
    }
    let object = sandbox.run("info g.csv -g a.cfg --json").json();
    let comment = json!({ "file": "g.csv", "reason": "comment", "count": 1, "line": 1 });
    assert!(object["graph"]["skipped"].as_array().unwrap().contains(&comment));
    assert_eq!(object["grammar"]["unused_labels"], json!({ "note": 1, "load_7": 1 }));
}

#[test]
fn strict_holds_on_every_command_that_reads() {
    let sandbox = sandbox();
    sandbox.run("reach g.csv -g a.cfg --from x --to z --cert c").exits(0);
    sandbox.write("list", "x y\n");
    for command in [
        "reach g.csv --from x --to z",
        "pairs g.csv",
        "check g.csv c",
        "show g.csv c",
        "audit g.csv list",
        "info g.csv",
        "export g.csv -o plain",
    ] {
        let line = format!("{command} -g a.cfg --strict --quiet --ignore-label load_i");
        sandbox.run(&line).fails(2, "the label `note`\n --> g.csv:5");
        sandbox.run(&format!("{line} --ignore-label note")).exits(0);
    }
    sandbox.write("system", "(p<a>) p<a> --> q<bbb>");
    sandbox.write("machine", include_str!("../../../../examples/machines/anbn.pda"));
    sandbox.write("queries", "x y\nx y\nx;z\n");
    for (command, cause) in [
        ("pds reach system --to q<bbbb>", "`bbbb`"),
        ("pda accepts machine ax", "no move reads 'x'"),
        (
            "reach g.csv -g a.cfg --queries queries --ignore-label note --ignore-label load",
            "queries:3",
        ),
    ] {
        sandbox.run(command).exits(0).says("warning").says(cause);
        sandbox.run(&format!("{command} --strict")).fails(2, cause);
    }
}

#[test]
fn header_replaces_the_guess() {
    let sandbox = sandbox();
    sandbox.write("g", "source sink a\nx y a\n");
    sandbox.run("pairs g -g a.cfg --count --header no").prints("2\n");
    sandbox.run("pairs g -g a.cfg --count --header yes").prints("1\n");
    sandbox.run("pairs g -g a.cfg --header maybe").fails(2, "maybe");
}

#[test]
fn an_export_takes_the_certificates_of_its_original() {
    let sandbox = sandbox();
    let (original, plain) = ("flow.txt -g flow.cfg --flip", "out/graph.tsv -g out/grammar.tsv");
    sandbox.write("flow.cfg", "S -> (^a | T)+\nT -> ^call_i S ^ret_i");
    sandbox
        .run(&format!("export {original} -o out"))
        .prints("exported: out/graph.tsv and out/grammar.tsv\n");
    for (source, answer) in [("input", "reachable"), ("password", "unreachable")] {
        let question = format!("--from {source} --to log --expect {answer}");
        sandbox.run(&format!("reach {original} {question} --cert c")).exits(0);
        sandbox.run(&format!("check {plain} c {question}")).exits(0);
        let shown = |instance| sandbox.run(&format!("show {instance} c")).exits(0).stdout;
        assert_eq!(shown(plain), shown(original));
    }
    sandbox.run(&format!("export {plain} -o out")).fails(2, "also an input");
    sandbox.run("export missing -g flow.cfg -o new").fails(2, "no such file");
    assert!(!sandbox.path("new").exists());
}

#[test]
fn swapped_files_get_a_hint() {
    let sandbox = sandbox();
    sandbox.run("pairs flow.cfg -g flow.txt").fails(2, "swap them");
    sandbox.write("g.cnf", "S a S\nS a a");
    sandbox.write("g.txt", "0 1 a\n1 2 a");
    sandbox.run("pairs g.cnf -g g.txt").exits(0).says("swap them");
    sandbox.run("pairs value-flow -g flow.txt").fails(2, "swap them");
}

#[test]
fn stats_go_to_standard_error_and_change_no_result() {
    let sandbox = sandbox();
    let run = sandbox.run("pairs flow.txt -g flow.cfg --count --verify --cert c --stats -q");
    let run = run.exits(0).prints("15\n").says("8 vertices, 7 edges").says("stats: check ");
    assert!(run.stderr.lines().all(|line| line.starts_with("stats: ")), "{run:?}");
    assert_eq!(run.stderr.contains("stats: peak memory"), cfg!(target_os = "linux"));
    sandbox.run("check flow.txt -g flow.cfg c --stats").exits(0).says("stats: read certificate");
    sandbox.write("system", "(p<a>) p<a> --> q<>");
    sandbox.run("pds reach system --to q<> --stats").prints("reachable\n").says("1 rules");
    assert_eq!(sandbox.run("pairs flow.txt -g flow.cfg --count").stderr, "");
}
