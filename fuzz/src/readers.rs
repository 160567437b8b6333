//! A reader gives a result or an error that names the file and is safe to print.

use std::collections::BTreeSet;
use std::fs;

use certreach_formats::automaton::{Acceptance, read_machine, write_machine};
use certreach_formats::pushdown::read_instance;
use certreach_formats::{
    Diagnostic, GraphFile, GraphFormat, GraphOptions, Source, build_instance, parse_graph, plain,
    read_descriptions, read_grammar, read_graph, read_hosts, read_queries, read_vertices, write_edge_list,
};
use certreach_model::{Graph, Instance};

use crate::files;

/// Text and tables. The first byte chooses the reader.
pub fn table(input: &[u8]) {
    match input {
        [b'x', rest @ ..] => text(rest),
        [b'e', rest @ ..] => edge_list(rest),
        [b'f', rest @ ..] => folder(rest),
        [b'p', rest @ ..] => pair_list(rest),
        [b'v', rest @ ..] => vertex_tables(rest),
        [b'h', rest @ ..] => drop(read(&Source::memory("hosts", rest), read_hosts)),
        _ => {}
    }
}

/// DOT, GraphML, RDF/XML and Turtle. The first byte chooses the reader.
pub fn document(input: &[u8]) {
    let (format, file) = match input {
        [b'd', rest @ ..] => (GraphFormat::Dot, rest),
        [b'g', rest @ ..] => (GraphFormat::GraphMl, rest),
        [b'x', rest @ ..] => (GraphFormat::RdfXml, rest),
        [b't', rest @ ..] => (GraphFormat::Turtle, rest),
        _ => return,
    };
    graph(&Source::memory("graph", file), Some(format));
}

/// Grammars, pushdown systems and machines. The first byte chooses the reader.
pub fn rules(input: &[u8]) {
    match input {
        [b'g', rest @ ..] => grammar(rest),
        [b'p', rest @ ..] => pushdown(rest),
        [b'm', rest @ ..] => machine(rest),
        _ => {}
    }
}

fn assert_fit_to_print(diagnostic: &Diagnostic) {
    let shown = diagnostic.to_string();
    assert!(diagnostic.file().is_some(), "no file is named: {shown}");
    assert!(shown.lines().count() <= 3 && !shown.contains(|c: char| c.is_control() && c != '\n'));
}

fn read<T>(source: &Source, reader: impl FnOnce(&Source) -> Result<T, Diagnostic>) -> Option<T> {
    let outcome = reader(source);
    source.take_warnings().iter().for_each(assert_fit_to_print);
    outcome.inspect_err(assert_fit_to_print).ok()
}

type SpeltEdge<'a> = (&'a str, &'a str, (&'a str, Option<&'a str>));

fn edges(graph: &Graph) -> Vec<SpeltEdge<'_>> {
    let spelt = graph.edges().iter();
    spelt.map(|it| (graph.name(it.source), graph.name(it.target), graph.label(it.label))).collect()
}

fn graph(source: &Source, format: Option<GraphFormat>) -> Option<GraphFile> {
    let mut options = GraphOptions::default();
    options.format = format;
    graph_with(source, &options)
}

/// Reads a graph, and requires that it survives being written as an edge list.
fn graph_with(source: &Source, options: &GraphOptions) -> Option<GraphFile> {
    let file = read(source, |source| read_graph(source, options))?;
    let mut list = Vec::new();
    if write_edge_list(&file.graph, &mut list).is_ok() {
        let copy = parse_graph(&String::from_utf8(list).unwrap()).unwrap();
        assert_eq!(edges(&copy), edges(&file.graph));
    }
    Some(file)
}

/// Compression, encodings and line ends. Reading whole and reading by lines must agree.
fn text(input: &[u8]) {
    let source = Source::memory("text", input);
    if let Some(whole) = read(&source, |source| source.open_text()?.into_string(1 << 20)) {
        assert!(!whole.contains(['\r', '\0']));
        let mut reader = source.open_text().unwrap();
        for line in (1..).zip(whole.lines()) {
            assert_eq!(reader.next_line().unwrap(), Some(line));
        }
        assert_eq!(reader.next_line().unwrap(), None);
    }
}

/// The options that the words of `flags` stand for. Any other word is tried as each argument.
fn options(flags: &[u8]) -> GraphOptions {
    let mut options = GraphOptions::default();
    for word in String::from_utf8_lossy(flags).split_whitespace() {
        match word {
            "yes" | "no" => options.header = Some(word == "yes"),
            "flip" => options.flip = true,
            "strict" => options.strict = true,
            "_r" | "bar" => options.add_reverse = Some(word.to_owned()),
            _ => {
                options.columns = word.parse().ok().or(options.columns);
                options.delimiter = word.parse().ok().or(options.delimiter);
                options.ignore_labels.push(word.to_owned());
            }
        }
    }
    options
}

/// Format detection and tables, with options.
fn edge_list(input: &[u8]) {
    let [file, flags] = files(input);
    graph_with(&Source::memory("graph", file), &options(flags));
}

/// A CSV file, a MatrixMarket file, a file of facts and a list of vertices, in a folder.
fn folder(input: &[u8]) {
    let folder = std::env::temp_dir().join(format!("certreach-fuzz-{}", std::process::id()));
    fs::create_dir(&folder).unwrap();
    for (name, file) in ["a.csv", "b.mtx", "c.facts", "nodes.csv"].iter().zip(files::<4>(input)) {
        if !file.is_empty() {
            fs::write(folder.join(name), file).unwrap();
        }
    }
    graph(&Source::path(&folder), None);
    fs::remove_dir_all(folder).unwrap();
}

/// A grammar on a graph, with options. Their export must read back, and export as itself.
fn grammar(input: &[u8]) {
    let [rules, edges, flags] = files(input);
    let Some(first) = instance(rules, edges, &options(flags)) else { return };
    let [rules, edges] = export(&first);
    let copy = instance(rules.as_bytes(), edges.as_bytes(), &GraphOptions::default()).unwrap();
    let sorted = |text: &str| -> BTreeSet<String> {
        text.lines().filter(|line| !line.starts_with("unused\t")).map(str::to_owned).collect()
    };
    assert_eq!(export(&copy).map(|it| sorted(&it)), [sorted(&rules), sorted(&edges)]);
}

fn instance(rules: &[u8], edges: &[u8], options: &GraphOptions) -> Option<Instance> {
    let grammar = read(&Source::memory("grammar", rules), read_grammar)?;
    let graph = read(&Source::memory("graph", edges), |source| read_graph(source, options))?;
    let built = build_instance(graph, &grammar);
    let (instance, warnings) = built.inspect_err(assert_fit_to_print).ok()?;
    warnings.iter().for_each(assert_fit_to_print);
    Some(instance)
}

fn export(instance: &Instance) -> [String; 2] {
    let (mut rules, mut edges) = (Vec::new(), Vec::new());
    plain::write_grammar(instance, &mut rules).unwrap();
    plain::write_graph(instance, &mut edges).unwrap();
    [rules, edges].map(|bytes| String::from_utf8(bytes).unwrap())
}

/// A list of pairs, and its graph.
fn pair_list(input: &[u8]) {
    let [pairs, edges] = files(input);
    if let Some(file) = graph(&Source::memory("graph", edges), None) {
        read(&Source::memory("pairs", pairs), |source| read_queries(source, &file.graph));
    }
}

/// A pushdown system, and its two sets of configurations.
fn pushdown(input: &[u8]) {
    let [system, from, to] = files(input);
    let given = |file: &[u8]| (!file.is_empty()).then(|| Source::memory("configurations", file));
    let (from, to) = (given(from), given(to));
    read(&Source::memory("system", system), |it| read_instance(it, from.as_ref(), to.as_ref()));
}

/// A machine file or a JFLAP file. The machine must survive being written.
fn machine(input: &[u8]) {
    for acceptance in [None, Some(Acceptance::EmptyStack)] {
        let source = Source::memory("machine", input);
        let Some(machine) = read(&source, |it| read_machine(it, acceptance)) else { continue };
        let mut text = Vec::new();
        if write_machine(&machine, &mut text).is_ok() {
            let copy = read_machine(&Source::memory("copy", text), None).unwrap();
            assert_eq!(copy.transitions().len(), machine.transitions().len());
            assert_eq!(copy.alphabet(), machine.alphabet());
        }
    }
}

fn vertex_tables(file: &[u8]) {
    let graph = parse_graph("0 é a\n\"x y\" #1 a\n").unwrap();
    read(&Source::memory("list", file), |it| read_vertices(it, &graph));
    read(&Source::memory("table", file), |it| read_descriptions(it, &graph));
}
