//! `reach`, `pairs`, `check`, `info` and `grammar`, and the conventions that they share.

use std::fmt::Write;

use serde_json::json;

use crate::sandbox::{Run, Sandbox, chain};

#[test]
fn an_answer_comes_with_a_certificate_in_either_format() {
    let sandbox = Sandbox::new();
    for format in ["binary", "json"] {
        for (source, answer) in [("input", "reachable"), ("password", "unreachable")] {
            let question = format!("flow.txt -g flow.cfg --from {source} --to log");
            let run = sandbox.run(&format!("reach {question} --cert c --cert-format {format}"));
            assert_eq!(run.exits(0).prints(&format!("{answer}\n")).stderr, "");
            assert_eq!(sandbox.read("c")[0] == b'{', format == "json");
            let verdict = format!("verified: log is {answer} from {source}\n");
            sandbox.run("check flow.txt -g flow.cfg c").exits(0).prints(&verdict);
            sandbox.run(&format!("check {question} c --expect {answer}")).exits(0).prints(&verdict);
        }
    }
}

#[test]
fn expect_decides_the_exit_code() {
    let sandbox = Sandbox::new();
    let ask =
        |flags| sandbox.run(&format!("reach flow.txt -g value-flow --from input --to log {flags}"));
    ask("--expect reachable").exits(0).prints("reachable\n");
    ask("--expect unreachable --cert c")
        .exits(1)
        .prints("reachable\n")
        .says("expected unreachable");
    ask("--expect maybe").fails(2, "maybe");
    sandbox.run("check flow.txt -g value-flow c").exits(0);
    let object =
        json!({"answer": "reachable", "source": "input", "target": "log", "verified": true});
    assert_eq!(ask("--json").json(), object);
    assert_eq!(ask("--json --no-verify").json()["verified"], false);
}

#[test]
fn check_rejects_another_claim_another_graph_and_a_broken_file() {
    let sandbox = Sandbox::new();
    sandbox.run("reach flow.txt -g flow.cfg --from password --to log --cert c").exits(0);
    for flags in ["--from input", "--to hash", "--expect reachable"] {
        let run = sandbox.run(&format!("check flow.txt -g flow.cfg c {flags}"));
        run.rejects("it claims that log is unreachable from password");
    }
    sandbox.write("leaky.txt", sandbox.text("flow.txt") + "key name a\n");
    sandbox.run("check leaky.txt -g flow.cfg c").rejects("not closed");

    let whole = sandbox.read("c");
    sandbox.pipe(&whole, "check flow.txt -g flow.cfg -").exits(0);
    sandbox.pipe(&whole[..whole.len() - 1], "check flow.txt -g flow.cfg -").rejects("cut off");
    sandbox.pipe("", "check flow.txt -g flow.cfg -").rejects("cut off");
    // A file is decoded while the graph is read, but a fault of the graph still comes first.
    sandbox.write("cut", &whole[..whole.len() - 1]);
    for threads in [1, 2] {
        let check = |files: &str| sandbox.run(&format!("check {files} --threads {threads}"));
        check("flow.txt -g flow.cfg c").exits(0);
        check("flow.txt -g flow.cfg cut").rejects("cut off");
        check("missing -g flow.cfg cut").fails(2, "no such file");
    }
    let object = sandbox.run("check flow.txt -g flow.cfg flow.txt --json").exits(1).json();
    assert_eq!(object, json!({"verdict": "rejected", "reason": "the file is not a certificate"}));
}

#[test]
fn a_certificate_outlives_a_reordering_and_a_harmless_edit() {
    let sandbox = Sandbox::new();
    sandbox.run("reach flow.txt -g flow.cfg --from password --to log --cert c").exits(0);
    let reversed: Vec<String> = sandbox.text("flow.txt").lines().rev().map(String::from).collect();
    sandbox.write("edited.txt", reversed.join("\n") + "\nconfig log a\n");
    sandbox.run("check edited.txt -g value-flow c --expect unreachable").exits(0);
}

#[test]
fn queries_are_answered_in_order_with_one_certificate() {
    let sandbox = Sandbox::new();
    sandbox.write("q", "password log\ninput log\npassword log\n");
    let lines = "password\tlog\tunreachable\ninput\tlog\treachable\npassword\tlog\tunreachable\n";
    let ask = |flags| sandbox.run(&format!("reach flow.txt -g flow.cfg --queries q {flags}"));
    ask("--cert c").exits(0).prints(lines);
    ask("--no-verify").exits(0).prints(lines);
    ask("--expect unreachable").exits(1).prints(lines).says("1 of 3");
    let answers = &ask("--json").json()["answers"];
    assert_eq!(answers[1], json!({"source": "input", "target": "log", "answer": "reachable"}));
    assert_eq!(&sandbox.run("check flow.txt -g flow.cfg c --json").json()["answers"], answers);
}

#[test]
fn pairs_are_selected_counted_and_proved_complete() {
    let sandbox = Sandbox::new();
    let pairs = |flags| sandbox.run(&format!("pairs flow.txt -g flow.cfg {flags}")).exits(0);
    assert_eq!(pairs("--from input").sorted_lines(), ["input\tinput", "input\tlog", "input\tname"]);
    pairs("--from input --from password --from input --to log").prints("input\tlog\n");
    pairs("--to hash --count").prints("3\n");
    pairs("--count --verify").prints("15\n").says("verified: no pair is missing");
    assert_eq!(pairs("--count --json").json(), json!({"count": 15, "verified": false}));
    let object = json!({"pairs": [["input", "log"]], "count": 1, "verified": true});
    assert_eq!(pairs("--from input --to log --verify --json").json(), object);
    assert_eq!(pairs("--from log --to input --json").json()["pairs"], json!([]));

    let list = pairs("--cert c").stdout;
    let check = "check flow.txt -g flow.cfg c --pairs -";
    assert!(sandbox.pipe(&list, check).exits(0).stdout.starts_with("verified: "));
    sandbox.pipe(list.replace("input\tlog\n", ""), check).rejects("lacks the pair input log");
    assert_eq!(sandbox.run("check flow.txt -g flow.cfg c --json").json()["at_most"], 15);
    sandbox.run("check flow.txt -g flow.cfg c --expect reachable").rejects("no pair is missing");
}

#[test]
fn a_printed_list_reads_back_whatever_the_names() {
    let sandbox = Sandbox::new();
    let names = ["\"#first\"", "\"New York\"", "\"a,b\"", "\"tab\there\"", "é", "-1", "source"];
    let edges: String =
        names.windows(2).map(|ends| format!("{},{},a\n", ends[0], ends[1])).collect();
    sandbox.write("g.csv", edges);
    sandbox.write("list", sandbox.run("pairs g.csv -g value-flow -q --cert c").exits(0).stdout);
    sandbox.run("check g.csv -g value-flow c --pairs list").exits(0);
    assert_eq!(sandbox.run("audit g.csv -g value-flow list --json").exits(0).json()["listed"], 28);
    sandbox.run("reach g.csv -g value-flow --from -1 --to source").prints("reachable\n");
}

#[test]
fn a_name_that_starts_with_a_quote_is_printed_as_csv_has_it() {
    let sandbox = Sandbox::new();
    sandbox.write("g.csv", "source,target,label\nx,\"\"\"open\",a\n");
    sandbox.write("rules", "S -> a");
    let list = sandbox.run("pairs g.csv -g rules").prints("x\t\"\"\"open\"\n").stdout;
    sandbox.pipe(list, "reach g.csv -g rules --queries -").prints("x\t\"\"\"open\"\treachable\n");
}

#[test]
fn reading_options_change_the_question_and_a_certificate_never_sets_them() {
    let sandbox = Sandbox::new();
    sandbox.write("g", "1 2 x\n");
    sandbox.write("swapped", "1 x 2\n");
    sandbox.write("rules", "S -> x\nR -> x_r\nB -> xbar\n");
    let cases = [
        ("g", "1\t2\n"),
        ("g --flip", "2\t1\n"),
        ("--add-reverse g --start R", "2\t1\n"),
        ("g --add-reverse=bar --start B", "2\t1\n"),
        ("g --flip --add-reverse --start R", "1\t2\n"),
        ("swapped --columns u,label,v --graph-format edge-list", "1\t2\n"),
    ];
    for (arguments, pairs) in cases {
        sandbox.run(&format!("pairs -g rules {arguments}")).exits(0).prints(pairs);
    }
    sandbox.run("reach g -g rules --flip --from 2 --to 1 --cert c").prints("reachable\n");
    sandbox.run("check g -g rules c --flip").exits(0);
    sandbox.run("check g -g rules c").rejects("no edge");
}

#[test]
fn results_do_not_depend_on_threads_or_simd() {
    let sandbox = Sandbox::new();
    let mut rng = fastrand::Rng::with_seed(1);
    let labels = ["a", "a", "call_1", "ret_1", "call_2", "ret_2"];
    let mut edge = || format!("{} {} {}\n", rng.u32(..700), rng.u32(..700), labels[rng.usize(..6)]);
    sandbox.write("g", (0..1500).map(|_| edge()).collect::<String>());
    let list = |threads, simd| {
        let mut command =
            sandbox.command(&format!("pairs g -g flow.cfg --verify --threads {threads}"));
        Run::of(command.env("CERTREACH_SIMD", simd))
    };
    let first = list(1, "portable").exits(0).stdout;
    assert!(first.lines().count() > 2000);
    for (threads, simd) in [(2, "avx2"), (3, "avx512"), (8, "")] {
        assert!(list(threads, simd).exits(0).stdout == first, "{threads} threads, {simd}");
    }
    list(1, "mmx").fails(2, "CERTREACH_SIMD");
}

#[test]
fn bad_input_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("short.txt", "0 1 a\n1 2 a\n2 3\n");
    sandbox.write("open.cfg", "S -> a\nS -> ( a\n");
    sandbox.write("q", "input log\ninput nowhere\n");
    sandbox.write("none", "# no query\n");
    let cases = [
        ("pairs short.txt -g flow.cfg", "short.txt:3"),
        ("pairs flow.txt -g open.cfg", "open.cfg:2"),
        ("pairs absent.txt -g flow.cfg", "absent.txt"),
        ("pairs flow.txt -g valueflow", "did you mean the built-in grammar `value-flow`"),
        ("pairs flow.txt -g flow.cfg --start Q", "`Q`"),
        ("pairs flow.txt -g flow.cfg --threads 0", "--threads"),
        ("pairs flow.txt -g flow.cfg --graph-format gml", "the formats are"),
        ("pairs flow.txt -g flow.cfg --encoding morse", "`morse`"),
        ("pairs - -g -", "only one input"),
        ("reach flow.txt -g flow.cfg --from pasword --to log", "did you mean `password`"),
        ("reach flow.txt -g flow.cfg --from input", "--to"),
        ("reach flow.txt -g flow.cfg --queries q", "q:2"),
        ("reach flow.txt -g flow.cfg --queries none", "no query"),
        ("check flow.txt -g flow.cfg absent.cert", "absent.cert"),
        ("check flow.txt -g flow.cfg flow.txt --to nowhere", "`nowhere`"),
        ("grammar dyck3", "dyck2"),
    ];
    for (line, cause) in cases {
        sandbox.run(line).fails(2, cause);
    }
}

#[test]
fn a_typo_gets_a_warning_unless_quiet_and_colour_only_where_wanted() {
    let sandbox = Sandbox::new();
    sandbox.write("typo.cfg", "S -> S S | calll_i S ret_i | a | eps\n");
    let line = "reach flow.txt -g typo.cfg --from input --to log";
    let run = sandbox.run(line).exits(0).prints("unreachable\n");
    run.says("warning: the terminal `calll_i` matches no edge").says("`call_");
    assert_eq!(sandbox.run(&format!("{line} --quiet")).prints("unreachable\n").stderr, "");
    Run::of(sandbox.command(line).env("CLICOLOR_FORCE", "1")).says("\x1b[");
    let plain = Run::of(sandbox.command(line).env("CLICOLOR_FORCE", "1").env("NO_COLOR", "1"));
    assert!(!plain.stderr.contains('\x1b'));
}

#[test]
fn info_says_what_was_read() {
    let sandbox = Sandbox::new();
    let edges = "From,To,Label\n1,2,call_7\n1,2,call_7\n2,3,a\n3,1,a\n";
    let object = sandbox.pipe(edges, "info - -g value-flow --json").exits(0).json();
    assert_eq!(object["graph"]["labels"], json!({"a": 2, "call_7": 1}));
    assert_eq!(object["graph"]["repeated_edges"], 1);
    assert_eq!(object["grammar"]["terminals"], json!({"a": 2, "call_i": 1, "ret_i": 0}));
    let text = sandbox.run("info flow.txt").exits(0).stdout;
    assert!(
        text.contains("format: edge-list\n") && text.contains("vertices: 8\nedges: 7\n"),
        "{text}"
    );
}

#[test]
fn a_printed_grammar_is_the_built_in_one() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("grammar").stdout.lines().count(), 12);
    let text = sandbox.run("grammar value-flow").exits(0).stdout;
    sandbox.pipe(text, "pairs flow.txt -g - --count").prints("15\n");
}

#[test]
fn help_completions_and_the_manual_cover_the_commands() {
    let sandbox = Sandbox::new();
    let (page, script) = (sandbox.run("man").exits(0), sandbox.run("completions bash").exits(0));
    for command in ["reach", "pairs", "check", "show", "audit", "info", "grammar"] {
        assert!(sandbox.run(&format!("{command} --help")).exits(0).stdout.contains("Example"));
        assert!(page.stdout.contains(&format!(".SS certreach {command}\n")));
        assert!(script.stdout.contains(&format!("certreach,{command})")));
    }
    for command in ["pds show", "pda empty", "reduce pda-to-dyck2", "hardest decode"] {
        assert!(sandbox.run(&format!("{command} --help")).exits(0).stdout.contains("Example"));
    }
}

/// A Dyck-2 graph whose only valid walk from `s{k}` to `t{k}` passes level `k - 1` twice.
///
/// The first pass is pushed as `(`, and the second as `[`.
pub fn doubling(levels: usize) -> String {
    let mut edges = "s0 m0 (\nm0 t0 )\n".to_owned();
    for (k, j) in (1..=levels).zip(0..) {
        writeln!(edges, "s{k} s{j} (\nt{j} m{k} )\nm{k} s{j} [\nt{j} t{k} ]").unwrap();
    }
    edges
}

/// A Dyck-2 graph whose walk from `0` to `2 * depth` nests so deeply.
pub fn nest(depth: usize) -> String {
    let bracket = |step| if step < depth { '(' } else { ')' };
    (0..2 * depth).map(|step| format!("{step} {} {}\n", step + 1, bracket(step))).collect()
}

#[test]
fn a_walk_of_more_than_2_to_the_200_edges_has_a_small_certificate() {
    let sandbox = Sandbox::new();
    sandbox.write("g", doubling(200));
    sandbox.run("reach g -g dyck2 --from s200 --to t200 --cert c").exits(0).prints("reachable\n");
    sandbox.run("check g -g dyck2 c").prints("verified: t200 is reachable from s200\n");
    assert!(sandbox.read("c").len() < 100_000);
}

#[test]
fn a_walk_scheme_100_000_levels_deep_overflows_no_stack() {
    let sandbox = Sandbox::new();
    for (edges, grammar) in [(nest(100_000), "dyck2"), (chain(200_000), "value-flow")] {
        sandbox.write("g", edges);
        let question = format!("g -g {grammar} --from 0 --to 200000");
        sandbox.run(&format!("reach {question} --cert c --cert-format json")).prints("reachable\n");
        sandbox.run(&format!("check {question} c --expect reachable")).exits(0);
    }
}

#[test]
fn a_certificate_of_some_pairs_is_not_taken_for_one_of_all() {
    let sandbox = Sandbox::new();
    let list = sandbox.run("pairs flow.txt -g flow.cfg --from input --cert c").exits(0).stdout;
    let check =
        |flags| sandbox.pipe(&list, &format!("check flow.txt -g flow.cfg c --pairs - {flags}"));
    check("").exits(0).says("covers only some sources or targets");
    assert_eq!(check("--from input").exits(0).stderr, "");
}
