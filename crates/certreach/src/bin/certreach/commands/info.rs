//! `certreach info`.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::PathBuf;

use certreach_formats::{
    GrammarFile, GrammarStyle, GraphFile, Skipped, escape_controls, unused_labels,
};
use certreach_model::{Graph, Instance, Label, SymbolKind};
use serde_json::{Value, json};

use crate::instance::GraphArgs;
use crate::outcome::{Outcome, Status};
use crate::session::Session;

/// The most entries of a list in the text. The JSON object has them all.
const SHOWN: usize = 20;

/// Say what was read and as which format, and what was skipped or is unused
#[derive(clap::Args)]
#[command(after_help = "Example:\n  certreach info flow.txt -g value-flow")]
pub struct Args {
    #[command(flatten)]
    graph: GraphArgs,
    /// A grammar to match against the graph: a file, or a built-in name
    #[arg(long, short)]
    grammar: Option<PathBuf>,
    /// The start symbol [default: the declared one, else S, else the first head]
    #[arg(long, value_name = "SYMBOL", requires = "grammar")]
    start: Option<String>,
}

pub fn run(args: Args, session: &Session) -> Outcome {
    let (mut lines, mut object) = (Lines::default(), json!({}));
    if let Some(path) = &args.grammar {
        let mut grammar = None;
        let instance =
            args.graph.read_with(session, (path, args.start.as_deref()), |graph, rules| {
                object["graph"] = describe_graph(graph, &mut lines);
                grammar = Some(rules.clone());
            })?;
        let grammar = grammar.expect("a grammar that was matched was read");
        object["grammar"] = describe_grammar(&grammar, instance, &mut lines);
    } else {
        object["graph"] = describe_graph(&args.graph.read(session)?, &mut lines);
    }
    session.report(lines.0.join("\n"), object)?;
    Ok(Status::Done)
}

#[derive(Default)]
struct Lines(Vec<String>);

impl Lines {
    fn field(&mut self, name: &str, value: impl ToString) {
        self.0.push(format!("{name}: {}", escape_controls(&value.to_string())));
    }

    /// Lists names with their numbers of edges, the commonest first, and returns them as JSON.
    fn tally(&mut self, name: &str, mut counts: Vec<(&str, usize)>) -> Value {
        counts.sort_unstable_by_key(|&(name, count)| (Reverse(count), name));
        self.field(name, counts.len());
        for (name, count) in counts.iter().take(SHOWN) {
            self.0.push(format!("{count:>10}  {}", escape_controls(name)));
        }
        if counts.len() > SHOWN {
            self.0.push(format!("{:>10}  and {} more", "", counts.len() - SHOWN));
        }
        counts.into_iter().collect()
    }

    /// Lists what was skipped in the file or folder `name`, and returns it as JSON.
    fn skipped(&mut self, name: &str, skipped: &[Skipped]) -> Value {
        if !skipped.is_empty() {
            self.field("skipped", skipped.iter().map(|it| it.count).sum::<u64>());
        }
        for Skipped { file, reason, count, line, .. } in skipped {
            let file = (file != name).then(|| format!(" in {}", escape_controls(file)));
            let line = line
                .map(|line| format!(", {} line {line}", if *count > 1 { "from" } else { "at" }));
            let (file, line) = (file.unwrap_or_default(), line.unwrap_or_default());
            self.0.push(format!("{count:>10}  {reason}{file}{line}"));
        }
        let entry = |it: &Skipped| json!({ "file": it.file, "reason": it.reason, "count": it.count, "line": it.line });
        skipped.iter().map(entry).collect()
    }
}

fn describe_graph(file: &GraphFile, lines: &mut Lines) -> Value {
    let graph = &file.graph;
    lines.field("graph", &file.name);
    lines.field("format", file.format);
    file.details.iter().for_each(|(name, value)| lines.field(name, value));
    let labels = edges_by_label(graph, |_| true);
    let edges: usize = labels.iter().map(|(_, count)| count).sum();
    let repeated = graph.edges().len() - edges;
    lines.field("vertices", graph.vertices().len());
    lines.field("edges", edges);
    if repeated > 0 {
        lines.field("repeated edges, not counted", repeated);
    }
    json!({
        "file": file.name,
        "format": file.format.to_string(),
        "details": file.details.iter().cloned().collect::<Value>(),
        "vertices": graph.vertices().len(),
        "edges": edges,
        "repeated_edges": repeated,
        "labels": lines.tally("labels", labels),
        "skipped": lines.skipped(&file.name, &file.skipped),
    })
}

fn edges_by_label(graph: &Graph, wanted: impl Fn(Label) -> bool) -> Vec<(&str, usize)> {
    let mut counts = HashMap::new();
    let mut edges: Vec<_> = graph.edges().iter().map(|e| (e.label, e.source, e.target)).collect();
    edges.retain(|&(label, ..)| wanted(label));
    edges.sort_unstable();
    edges.dedup();
    for run in edges.chunk_by(|one, other| one.0 == other.0) {
        *counts.entry(graph.label(run[0].0).0).or_default() += run.len();
    }
    counts.into_iter().collect()
}

fn describe_grammar(file: &GrammarFile, instance: &Instance, lines: &mut Lines) -> Value {
    let grammar = instance.grammar();
    let style = match file.style {
        GrammarStyle::Arrowless => "arrowless",
        GrammarStyle::Jflap => "jflap",
        GrammarStyle::Plain => "plain",
        _ => "arrows",
    };
    let start = file.grammar.start_symbol().unwrap_or_default();
    let nonterminals: Vec<&str> = (grammar.symbols())
        .filter(|(_, info)| info.kind == SymbolKind::Nonterminal)
        .map(|(_, info)| &*info.name)
        .collect();
    let mut edges: Vec<_> = instance.terminal_edges().collect();
    edges.sort_unstable();
    edges.dedup();
    let mut matches = vec![0; grammar.symbols().len()];
    edges.iter().for_each(|edge| matches[edge.terminal.position()] += 1);
    let terminals = (grammar.symbols().filter(|(_, info)| info.is_terminal()))
        .map(|(symbol, info)| (&*info.name, matches[symbol.position()]))
        .collect();
    let unused = unused_labels(instance);
    let unused = edges_by_label(instance.graph(), |label| unused.binary_search(&label).is_ok());

    lines.field("grammar", &file.name);
    lines.field("style", style);
    lines.field("start", start);
    lines.field("nonterminals", nonterminals.len());
    lines.field("indexes", instance.indexes().len());
    json!({
        "file": file.name,
        "style": style,
        "start": start,
        "nonterminals": nonterminals,
        "indexes": instance.indexes().len(),
        "terminals": lines.tally("terminals", terminals),
        "skipped": lines.skipped(&file.name, &file.skipped),
        "unused_labels": if unused.is_empty() { json!({}) } else { lines.tally("unused labels", unused) },
    })
}
