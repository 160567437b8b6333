//! `--hosts`: real processes, on loopback.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};
use std::sync::atomic::{AtomicU16, Ordering};

use certreach_reference::{corpus, corpus_test};

use crate::sandbox::{Run, Sandbox};

const ASK: &str = "flow.txt -g flow.cfg";

/// Writes the file `hosts`. The ports lie below those that systems give to outgoing connections.
fn write_hosts(sandbox: &Sandbox, processes: usize) -> Vec<String> {
    static TAKEN: AtomicU16 = AtomicU16::new(0);
    let first = 10_000 + u16::try_from(std::process::id() % 100).unwrap() * 200;
    let next = || format!("127.0.0.1:{}", first + TAKEN.fetch_add(1, Ordering::Relaxed));
    let free = std::iter::repeat_with(next).filter(|address| TcpListener::bind(address).is_ok());
    let hosts: Vec<String> = free.take(processes).collect();
    sandbox.write("hosts", hosts.join("\n"));
    hosts
}

fn start(sandbox: &Sandbox, line: &str, process: usize) -> Child {
    let threads = 1 + process % 2;
    let line = format!("{line} --hosts hosts --process {process} --threads {threads}");
    sandbox.command(&line).stdin(Stdio::piped()).spawn().unwrap()
}

fn finish(child: Child) -> Run {
    child.wait_with_output().unwrap().into()
}

/// Runs one process for each line.
fn run_each(sandbox: &Sandbox, lines: &[&str]) -> Vec<Run> {
    write_hosts(sandbox, lines.len());
    let children: Vec<Child> = (0..lines.len()).map(|it| start(sandbox, lines[it], it)).collect();
    children.into_iter().map(finish).collect()
}

/// The run of process 0. The others print nothing, and end as it does.
#[track_caller]
fn together(sandbox: &Sandbox, line: &str, processes: usize) -> Run {
    let mut runs = run_each(sandbox, &vec![line; processes]);
    let first = runs.remove(0);
    runs.into_iter().for_each(|run| drop(run.prints("").exits(first.code.unwrap())));
    first
}

#[track_caller]
fn same_as_alone(sandbox: &Sandbox, line: &str, processes: usize) {
    let alone = sandbox.run(line).exits(0);
    let shared = together(sandbox, line, processes).exits(0);
    assert!(shared.stdout == alone.stdout, "{line} differs on {processes} processes");
}

/// Processes that divide the graph list and count what one does, and prove the same bound.
#[track_caller]
fn compare_divided(sandbox: &Sandbox, question: &str, processes: usize) {
    same_as_alone(sandbox, &format!("pairs {question}"), processes);
    let count = sandbox.run(&format!("pairs {question} --count")).stdout;
    for format in ["binary", "json"] {
        let line = format!("pairs {question} --count --cert {format} --cert-format {format}");
        together(sandbox, &line, processes).exits(0).prints(&count);
        let verdict = sandbox.run(&format!("check {question} {format}")).exits(0).stdout;
        assert!(verdict.contains(&format!("at most {} pair", count.trim())), "{verdict}");
    }
}

/// Every command gives what it gives alone, and the ordinary checker accepts each certificate.
fn compare(sandbox: &Sandbox, instance: &str, processes: usize) {
    compare_divided(sandbox, instance, processes);
    same_as_alone(sandbox, &format!("pairs {instance} --count --verify --cert all"), processes);
    sandbox.run(&format!("check {instance} all")).exits(0);
    same_as_alone(sandbox, &format!("check {instance} all"), processes);
    same_as_alone(sandbox, &format!("pairs {instance} --verify"), processes);

    let pairs = sandbox.run(&format!("pairs {instance}")).stdout;
    sandbox.write("pairs", &pairs);
    same_as_alone(sandbox, &format!("check {instance} all --pairs pairs"), processes);
    let some = pairs.lines().step_by(pairs.lines().count() / 20 + 1);
    let both_ways = |(u, v)| format!("{u} {v}\n{v} {u}\n");
    sandbox.write(
        "asked",
        String::from_iter(some.filter_map(|it| it.split_once('\t')).map(both_ways)),
    );
    same_as_alone(sandbox, &format!("reach {instance} --queries asked --cert some"), processes);
    sandbox.run(&format!("check {instance} some")).exits(0);
}

#[test]
fn random_instances_give_the_same_answers_on_two_three_and_four_processes() {
    let sandbox = Sandbox::new();
    for processes in 2..=4 {
        let family = format!("random --size 2500 --density 0.0006 --seed {processes}");
        sandbox.run(&format!("generate {family} -o g")).exits(0);
        compare(&sandbox, "g -g dyck2", processes);
    }
    let count = sandbox.run("pairs g -g dyck2 --count").stdout;
    let whole = together(&sandbox, "pairs g -g dyck2 --count --whole-graph --stats", 2);
    assert!(!whole.prints(&count).stderr.contains("divide the graph"));
    same_as_alone(&sandbox, "pairs g -g dyck2 --count --separator boolean --cert dense", 2);
    same_as_alone(&sandbox, &format!("reach {ASK} --from input --to log"), 1);
    same_as_alone(
        &sandbox,
        &format!("reach {ASK} --from password --to log --separator integer"),
        2,
    );
}

#[test]
fn processes_that_repeat_each_other_start_again_on_the_whole_graph() {
    let sandbox = Sandbox::new();
    let parents =
        |at: u64| [1, 2].map(|k| format!("{at} {} a\n", ((at * 2_654_435_761 * k) >> 7) % at));
    let graph = String::from_iter((1..4000).flat_map(parents));
    sandbox.write("g", &graph);
    sandbox.write("level.cfg", "S -> a S? ^a");
    let count = sandbox.run("pairs g -g level.cfg --count").stdout;
    let run =
        together(&sandbox, "pairs g -g level.cfg --count --cert c", 4).exits(0).prints(&count);
    assert!(run.stderr.contains("so they start again as with --whole-graph"), "{}", run.stderr);
    assert!(sandbox.run("check g -g level.cfg c").exits(0).stdout.contains(count.trim()));

    write_hosts(&sandbox, 4);
    let mut children = [0, 1, 2, 3].map(|it| start(&sandbox, "pairs - -g level.cfg --count", it));
    for child in &mut children {
        child.stdin.take().unwrap().write_all(graph.as_bytes()).unwrap();
    }
    let runs = children.map(|child| finish(child).exits(3).prints(""));
    assert!(runs.iter().any(|it| it.stderr.contains("cannot be read again: pass --whole-graph")));
}

#[test]
fn a_divided_graph_is_read_and_asked_as_a_whole_one_is() {
    let sandbox = Sandbox::new();
    sandbox.write("back.cfg", "S -> S S | ^a | a_r | ^ret_i S ^call_i | eps");
    sandbox.write(
        "counted",
        format!(
            "200 199\n{}",
            (0..199).map(|at| format!("{at} {} a\n", at + 1)).collect::<String>()
        ),
    );
    sandbox.write("g.dot", "digraph { u -> v [label=a]; v -> w [label=a]; x -> u [label=a]; y }");
    sandbox.run(&format!("export {ASK} -o plain")).exits(0);
    for question in [
        format!("{ASK} --from input --from password"),
        format!("{ASK} --to log"),
        format!("{ASK} --flip"),
        format!("{ASK} --avoid password"),
        "flow.txt -g back.cfg --add-reverse".to_owned(),
        "counted -g flow.cfg".to_owned(),
        "g.dot -g flow.cfg".to_owned(),
        "plain/graph.tsv -g plain/grammar.tsv".to_owned(),
    ] {
        compare_divided(&sandbox, &question, 3);
    }
    sandbox.write("titled", "this that kind\n1 2 a\n2 3 a\n");
    // The first to refuse it ends the others.
    let runs = run_each(&sandbox, &["pairs titled -g flow.cfg"; 3]);
    assert!(runs.iter().all(|run| run.stdout.is_empty() && run.code >= Some(2)));
    assert!(runs.iter().any(|run| run.stderr.contains("looks like a header")));
}

#[test]
fn no_process_keeps_much_more_than_its_part_of_the_edges() {
    let sandbox = Sandbox::new();
    sandbox.write("g", (0..40_000).map(|at| format!("u{at} v{at} a\n")).collect::<String>());
    for run in run_each(&sandbox, &["pairs g -g value-flow --count --stats"; 4]) {
        let (_, after) = run.stderr.split_once("80000 vertices, ").unwrap();
        let edges: usize = after.split(' ').next().unwrap().parse().unwrap();
        assert!((9_000..11_000).contains(&edges), "{}", run.stderr);
    }
}

#[corpus_test]
fn corpus_instances_give_the_same_answers_on_two_three_and_four_processes() {
    let corpus = corpus();
    let cases =
        [("alias/xz.dig", "aa.cfg"), ("valueflow/xz.dig", "vf.cfg"), ("alias/nab.dig", "aa.cfg")];
    for ((graph, grammar), processes) in cases.into_iter().zip(2..) {
        let sandbox = Sandbox::new();
        std::fs::copy(corpus.join(graph), sandbox.path("g")).unwrap();
        std::fs::copy(corpus.join("grammars").join(grammar), sandbox.path("rules")).unwrap();
        compare(&sandbox, "g -g rules", processes);
    }
}

#[test]
fn a_gap_in_any_slab_is_rejected_by_every_process() {
    let sandbox = Sandbox::new();
    let edges: String = (0..4).map(|at| format!("u{at} v{at} a\n")).collect();
    sandbox.write("g", &edges);
    sandbox.run("pairs g -g value-flow --count --cert c").exits(0);
    for at in 0..4 {
        sandbox.write("g", format!("{edges}v{at} u{at} a\n"));
        together(&sandbox, "check g -g value-flow c", 4).rejects(&format!("v{at}"));
    }
}

#[test]
fn a_list_that_the_first_process_rejects_is_rejected_by_every_process() {
    let sandbox = Sandbox::new();
    sandbox.write("short", "input log\n");
    sandbox.run(&format!("pairs {ASK} --count --cert all")).exits(0);
    sandbox.run(&format!("reach {ASK} --from input --to log --cert yes")).exits(0);
    for (certificate, reason) in [("all", "the list lacks"), ("yes", "the expected claim")] {
        together(&sandbox, &format!("check {ASK} {certificate} --pairs short"), 3).rejects(reason);
    }
}

#[test]
fn grammars_that_are_spelt_alike_are_told_apart() {
    let sandbox = Sandbox::new();
    let cases = [
        (r#"S -> '(' ')'"#, r#"S -> "(' ')""#, r#"U -> '(' | ')' | "(' ')""#),
        ("S -> '+_i'", "S -> \"+_i\" ", ""),
    ];
    for ((one, other, rest), differ) in cases.into_iter().zip([true, false]) {
        sandbox.write("one", format!("{rest}\n{one}"));
        sandbox.write("other", format!("# the lines differ too\n{rest}\n{other}"));
        for run in run_each(&sandbox, &["pairs flow.txt -g one", "pairs flow.txt -g other"]) {
            if differ {
                run.fails(2, "their grammars")
            } else {
                run.exits(0)
            };
        }
    }
}

#[test]
fn processes_with_different_inputs_notice() {
    let sandbox = Sandbox::new();
    sandbox.write("more.txt", sandbox.text("flow.txt") + "secret log a\n");
    sandbox.write("turned.txt", sandbox.text("flow.txt") + "log log a\n");
    sandbox.run(&format!("pairs {ASK} --count --cert all")).exits(0);
    sandbox.run(&format!("pairs {ASK} --count --from input --cert few")).exits(0);
    let (pairs, check) = (format!("pairs {ASK}"), format!("check {ASK} all"));
    let cases = [
        (&pairs, "pairs more.txt -g flow.cfg".to_owned(), "their graphs"),
        (&pairs, "pairs turned.txt -g flow.cfg".to_owned(), "their graphs"),
        (&pairs, format!("{pairs} --flip"), "their graphs"),
        (&pairs, "pairs flow.txt -g dyck2".to_owned(), "their grammars"),
        (&pairs, format!("{pairs} --from input"), "their commands or questions"),
        (&pairs, format!("{pairs} --cert c"), "their commands or questions"),
        (&pairs, check.clone(), "their commands or questions"),
        (&check, format!("check {ASK} few"), "their certificates"),
    ];
    for (usual, odd, cause) in cases {
        for run in run_each(&sandbox, &[usual, usual, &odd]) {
            run.fails(2, cause);
        }
    }
}

/// Plays process 0 for one caller, up to the greeting.
fn greet(listener: &TcpListener, greeting: &str) -> TcpStream {
    let (mut stream, _) = listener.accept().unwrap();
    stream.read_exact(&mut [0; 96]).unwrap();
    stream.write_all(format!("{greeting:96}").as_bytes()).unwrap();
    stream
}

#[test]
fn a_process_that_differs_or_falls_silent_is_named() {
    let (sandbox, version) = (Sandbox::new(), env!("CARGO_PKG_VERSION"));
    let listener = TcpListener::bind(&write_hosts(&sandbox, 2)[0]).unwrap();
    let cases = [
        ("certreach 0.0.1 0 2".to_owned(), 2, "differ in their versions (0.0.1 and"),
        (format!("certreach {version} 0 3"), 2, "differ in their hosts"),
        (format!("certreach {version} 1 2"), 2, "two processes have the number 1"),
        (format!("certreach {version} 0 2"), 3, "has fallen silent"),
    ];
    for (greeting, code, cause) in cases {
        let child = start(&sandbox, &format!("pairs {ASK} --host-timeout 2"), 1);
        let _open = greet(&listener, &greeting);
        finish(child).fails(code, cause);
    }
    sandbox
        .run(&format!("pairs {ASK} --hosts hosts --process 0"))
        .fails(2, "cannot listen on 127.");
}

#[test]
fn a_process_that_never_joins_stops_the_others() {
    let sandbox = Sandbox::new();
    for (present, absent) in [(0, 1), (1, 0)] {
        let hosts = write_hosts(&sandbox, 2);
        let run =
            finish(start(&sandbox, &format!("pairs {ASK} --cert c --host-timeout 1"), present));
        run.fails(3, &format!("process {absent} ({}) did not join within 1 s", hosts[absent]));
    }
    assert!(!sandbox.path("c").exists());
}

#[test]
fn a_process_that_is_killed_midway_stops_the_others() {
    let sandbox = Sandbox::new();
    sandbox.write("c", "an earlier file");
    // Millions of rounds, each with an exchange, after more blank lines than a pipe holds.
    let cycles = sandbox.run("generate two-cycles --size 8001").exits(0).stdout;
    let graph = cycles + &"\n".repeat(1 << 20);
    for victim in [0, 2] {
        write_hosts(&sandbox, 3);
        let before = sandbox.files();
        let line = "pairs - -g dyck2 --count --cert c";
        let mut children: Vec<Child> = (0..3).map(|it| start(&sandbox, line, it)).collect();
        for child in &mut children {
            child.stdin.take().unwrap().write_all(graph.as_bytes()).unwrap();
        }
        std::thread::sleep(std::time::Duration::from_millis(300));
        let mut killed = children.remove(victim);
        killed.kill().unwrap();
        killed.wait().unwrap();
        children.into_iter().for_each(|child| drop(finish(child).fails(3, "has stopped")));
        assert_eq!(sandbox.text("c"), "an earlier file");
        assert!(victim == 0 || sandbox.files() == before);
    }
}

/// Starts three processes that have joined, and wait for the end of their graph.
#[cfg(unix)]
fn start_and_hold(sandbox: &Sandbox, flags: &str) -> Vec<Child> {
    let line = format!("pairs - -g flow.cfg --count --cert c {flags}");
    let mut children: Vec<Child> = (0..3).map(|it| start(sandbox, &line, it)).collect();
    // It is more than a pipe holds, and no process reads before it has joined.
    let graph = sandbox.text("flow.txt") + &"\n".repeat(1 << 20);
    for child in &mut children {
        child.stdin.as_mut().unwrap().write_all(graph.as_bytes()).unwrap();
    }
    std::thread::sleep(std::time::Duration::from_millis(100));
    children
}

#[cfg(unix)]
fn signal(child: &Child, name: &str) {
    let line = format!("kill -s {name} {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &line]).status().unwrap().success());
}

#[test]
#[cfg(unix)]
fn a_pause_of_any_process_is_survived() {
    let sandbox = Sandbox::new();
    write_hosts(&sandbox, 3);
    let mut children = start_and_hold(&sandbox, "");
    for child in &children {
        signal(child, "STOP");
        std::thread::sleep(std::time::Duration::from_millis(200));
        signal(child, "CONT");
    }
    children.iter_mut().for_each(|child| drop(child.stdin.take()));
    let printed: Vec<String> = children.into_iter().map(|it| finish(it).exits(0).stdout).collect();
    assert_eq!(printed, [&sandbox.run(&format!("pairs {ASK} --count")).stdout, "", ""]);
    sandbox.run(&format!("check {ASK} c")).exits(0);
}

#[test]
#[cfg(unix)]
fn every_process_names_the_one_that_is_lost_and_no_file_is_left() {
    let sandbox = Sandbox::new();
    for (name, fate) in [("STOP", "has fallen silent"), ("KILL", "has stopped")] {
        let hosts = write_hosts(&sandbox, 3);
        let before = sandbox.files();
        let mut children = start_and_hold(&sandbox, "--host-timeout 3");
        let mut lost = children.remove(1);
        signal(&lost, name);
        children.iter_mut().for_each(|child| drop(child.stdin.take()));
        let runs: Vec<Run> = children.into_iter().map(finish).collect();
        lost.kill().and_then(|()| lost.wait()).unwrap();
        for run in runs {
            run.fails(3, &format!("process 1 ({}) {fate}", hosts[1]));
        }
        assert_eq!(sandbox.files(), before);
    }
}

#[test]
fn a_process_that_is_busy_for_longer_than_the_timeout_is_not_taken_for_dead() {
    let sandbox = Sandbox::new();
    write_hosts(&sandbox, 2);
    let line = |graph| format!("reach {graph} -g flow.cfg --from input --to log --host-timeout 3");
    let (first, mut second) =
        (start(&sandbox, &line("flow.txt"), 0), start(&sandbox, &line("-"), 1));
    std::thread::sleep(std::time::Duration::from_secs(4));
    second.stdin.take().unwrap().write_all(&sandbox.read("flow.txt")).unwrap();
    finish(first).exits(0).prints("reachable\n");
    finish(second).exits(0);
}

#[test]
fn a_bad_list_of_hosts_is_refused_with_its_line() {
    let sandbox = Sandbox::new();
    let cases = [
        ("# none\n", "there is no host"),
        ("127.0.0.1:21001\n127.0.0.1\n", "hosts:2"),
        ("127.0.0.1:0\n", "is not `host:port`"),
        ("127.0.0.1:21001 127.0.0.1:21002\n", "is not `host:port`"),
        ("127.0.0.1:21001\n127.0.0.1:21001\n", "is listed twice"),
        ("127.0.0.1:21001\n", "--process is 1, but the last host is 0"),
    ];
    for (hosts, cause) in cases {
        sandbox.write("hosts", hosts);
        sandbox.run(&format!("pairs {ASK} --hosts hosts --process 1")).fails(2, cause);
    }
    sandbox.run(&format!("pairs {ASK} --hosts hosts")).fails(2, "--process");
}
