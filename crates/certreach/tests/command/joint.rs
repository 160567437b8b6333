//! `--also`.

use certreach_reference::{corpus, corpus_test};

use crate::sandbox::{Run, Sandbox};

const BOTH: &str = "fields.txt -g flow-calls --also flow-fields";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("fields.txt", include_str!("../../../../examples/fields.txt"));
    sandbox
}

#[test]
fn the_stored_samples_verify_under_their_own_grammars() {
    let sandbox = sandbox();
    let samples = concat!(env!("CARGO_MANIFEST_DIR"), "/../formats/src/certificate/samples");
    let cases = [
        ("slice", "no walk from password to key leaves the slice of 4 edges"),
        ("chain", "log is unreachable from password"),
        ("walk", "key is reachable from password"),
    ];
    for ((name, claim), end) in cases.into_iter().flat_map(|it| [(it, "cert"), (it, "json")]) {
        sandbox.write(name, std::fs::read(format!("{samples}/{name}-v2.{end}")).unwrap());
        sandbox.run(&format!("check {BOTH} {name}")).prints(&format!("verified: {claim}\n"));
    }
    for name in ["chain", "walk"] {
        sandbox.run(&format!("check fields.txt -g flow-calls {name}")).rejects("the proof needs 2");
    }
    assert!(sandbox.run(&format!("show {BOTH} chain")).stdout.contains("Grammar 2 leaves 0 edges"));
    sandbox
        .run("reach fields.txt -g flow-calls --from password --to log --cert one")
        .prints("reachable\n");
    sandbox.run(&format!("check {BOTH} one")).rejects("one grammar alone");
    sandbox.run("pairs fields.txt -g flow-calls --exact --cert all").exits(0);
    sandbox.run(&format!("check {BOTH} all")).rejects("one grammar alone");
}

#[test]
fn an_unknown_answer_has_no_certificate_and_meets_no_expectation() {
    let sandbox = sandbox();
    sandbox.write("g", "s s a\ns s b\n");
    sandbox.write("A", "S -> a b");
    sandbox.write("B", "S -> b a");
    let ask = "g -g A --also B --from s --to s";
    sandbox.run(&format!("reach {ask} --cert c")).exits(0).prints("unknown\n");
    assert!(!sandbox.path("c").exists());
    assert_eq!(sandbox.run(&format!("reach {ask} --json")).json()["verified"], false);
    sandbox.run(&format!("reach {ask} --expect unreachable")).exits(1);
    let shown = sandbox.run(&format!("show {ask}")).exits(0).stdout;
    assert!(shown.starts_with("unknown: ") && shown.contains("grammar 2 has 2 edges"), "{shown}");

    // A witness that is no subset is believed by `pairs` alone, and only until `--verify`.
    sandbox.run(&format!("reach {ask} --witness-grammar A")).prints("unknown\n");
    sandbox.run(&format!("pairs {ask} --witness-grammar A")).prints("s\ts\treachable\n");
    sandbox.run(&format!("pairs {ask} --witness-grammar A --verify")).prints("s\ts\tunknown\n");
}

#[test]
fn sets_queries_and_sanitizers_work_under_several_grammars() {
    let sandbox = sandbox();
    sandbox.write("sinks", "log\nhash\n");
    let ask = format!("{BOTH} --also flow-calls --from password --to-file sinks");
    sandbox.run(&format!("reach {ask}")).prints("reachable\n");
    sandbox.run(&format!("reach {ask} --avoid key --cert c")).prints("unreachable\n");
    sandbox.run(&format!("check {ask} --avoid key c --expect unreachable")).exits(0);
    sandbox.run(&format!("check {ask} c")).rejects("is not closed");
    let queries = sandbox.pipe("password log\ninput log\n", &format!("reach {BOTH} --queries -"));
    queries.prints("password\tlog\tunreachable\ninput\tlog\treachable\n");
    sandbox.run(&format!("pairs {BOTH} --cert c")).fails(2, "cannot be used with");
    sandbox
        .run("pairs fields.txt -g flow-calls --also dyck-fields")
        .says("matches none of the graph's labels");
}

#[corpus_test]
fn small_taint_graphs_are_as_precise_as_published() {
    let table = std::fs::read_to_string(corpus().join("dyck/interleaved.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|line| Vec::from_iter(line.split('\t')));
    let small = Vec::from_iter(rows.filter(|row| row[1].parse::<u32>().unwrap() < 800));
    assert!(!small.is_empty());
    let grammars = "-g dyck-calls --also dyck-fields --witness-grammar dyck-nested";
    for (row, (options, column)) in
        small.iter().flat_map(|it| [(it, ("all", 2)), (it, ("pair --verify", 5))])
    {
        let mut command = Sandbox::new().command(&format!("pairs {grammars} --refine {options}"));
        let run = Run::of(command.current_dir(corpus()).arg(row[0])).exits(0);
        let pairs =
            run.stdout.lines().map(|it| Vec::from_iter(it.split('\t'))).filter(|it| it[0] != it[1]);
        let (known, unknown): (Vec<_>, Vec<_>) = pairs.partition(|it| it[2] == "reachable");
        assert!(
            known.len() >= row[1].parse().unwrap() && unknown.len() <= row[column].parse().unwrap(),
            "{row:?}"
        );
    }
}
