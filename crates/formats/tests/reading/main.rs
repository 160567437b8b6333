//! Graphs, grammars and pair lists, from their files to the model.

mod account;
mod corpus;
mod dot;
mod folders;
mod grammars;
mod graphml;
mod headers;
mod limits;
mod negation;
mod pair_lists;
mod plain;
mod rdf;
mod settling;
mod tables;
mod text;
mod vertex_tables;
mod warnings;

use certreach_formats::{
    Diagnostic, GraphFile, GraphOptions, Source, build_instance, read_grammar, read_graph,
};
use certreach_model::{Graph, Instance};
use certreach_reference::Facts;

/// Each edge as `u|v|label` or `u|v|label|index`.
fn edges(graph: &Graph) -> Vec<String> {
    let spelt = graph.edges().iter().map(|edge| {
        let (label, index) = graph.label(edge.label);
        let names = [graph.name(edge.source), graph.name(edge.target), label];
        names.into_iter().chain(index).collect::<Vec<_>>().join("|")
    });
    spelt.collect()
}

/// Each reachable pair as `u|v`, sorted.
fn pairs(instance: &Instance) -> Vec<String> {
    let name = |vertex| instance.graph().name(vertex);
    let pairs = Facts::of(instance).pairs().into_iter();
    let mut pairs: Vec<_> =
        pairs.map(|it| format!("{}|{}", name(it.source), name(it.target))).collect();
    pairs.sort();
    pairs
}

/// The options that a command line such as `--flip --columns u,label,v` gives.
fn options(flags: &str) -> GraphOptions {
    let mut options = GraphOptions::default();
    let mut words = flags.split_whitespace();
    while let Some(flag) = words.next() {
        match flag {
            "--flip" => options.flip = true,
            "--add-reverse" => options.add_reverse = Some("_r".to_owned()),
            "--columns" => options.columns = Some(words.next().unwrap().parse().unwrap()),
            "--graph-format" => options.format = Some(words.next().unwrap().parse().unwrap()),
            "--header" => options.header = Some(words.next() == Some("yes")),
            "--delimiter" => options.delimiter = Some(words.next().unwrap().parse().unwrap()),
            "--strict" => options.strict = true,
            "--ignore-label" => options.ignore_labels.extend(words.next().map(str::to_owned)),
            "--start" => drop(words.next()),
            _ => panic!("unknown flag {flag}"),
        }
    }
    options
}

/// Reads `content` as the file that `command` starts with, under the flags that follow it.
fn read(
    command: &str,
    content: impl AsRef<[u8]>,
) -> Result<(GraphFile, Vec<Diagnostic>), Diagnostic> {
    let (name, flags) = command.split_once(' ').unwrap_or((command, ""));
    let source = Source::memory(name, content);
    Ok((read_graph(&source, &options(flags))?, source.take_warnings()))
}

/// The edges of the instance, and every warning on the way to it.
fn built(command: &str, graph: &str, grammar: &str) -> Result<(Vec<String>, String), Diagnostic> {
    let (file, mut warnings) = read(command, graph)?;
    let (instance, more) = build_instance(file, &read_grammar(&Source::memory("g.cfg", grammar))?)?;
    warnings.extend(more);
    Ok((edges(instance.graph()), warnings.iter().map(ToString::to_string).collect()))
}

#[track_caller]
fn assert_reads(command: &str, content: impl AsRef<[u8]>, expected: &[&str]) {
    let shown = String::from_utf8_lossy(content.as_ref()).into_owned();
    let (file, warnings) =
        read(command, content).unwrap_or_else(|error| panic!("{shown}\n{error}"));
    assert_eq!(edges(&file.graph), expected, "{shown}");
    assert_eq!(warnings, [], "{shown}");
}

#[track_caller]
fn assert_warns(command: &str, content: impl AsRef<[u8]>, expected: &[&str], cause: &str) {
    let (file, warnings) = read(command, content).unwrap();
    assert_eq!(edges(&file.graph), expected);
    assert!(matches!(&warnings[..], [only] if only.to_string().contains(cause)), "{warnings:?}");
}

/// Line 0 means that the error names none.
#[track_caller]
fn assert_fails<T>(outcome: Result<T, Diagnostic>, line: u64, cause: &str) {
    let Err(error) = outcome else { panic!("accepted, where the cause should be: {cause}") };
    assert!(error.to_string().contains(cause), "expected {cause}, found\n{error}");
    assert_eq!(error.line().unwrap_or(0), line, "{error}");
    assert!(error.file().is_some(), "{error}");
}
