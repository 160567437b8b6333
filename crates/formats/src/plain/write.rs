//! Writing the plain format.

use std::io::{self, Write};

use certreach_model::{Instance, SymbolKind};

use super::syntax::{ESCAPES, GRAMMAR, GRAPH, VERSION};

/// Writes `graph.tsv`: each vertex, and each edge as the terminals walk it. Pass a buffered writer.
pub fn write_graph(instance: &Instance, mut out: impl Write) -> io::Result<()> {
    let (graph, grammar) = (instance.graph(), instance.grammar());
    record(&mut out, GRAPH, [VERSION])?;
    graph.vertices().iter().try_for_each(|name| record(&mut out, "vertex", [name]))?;
    let mut edges: Vec<_> = instance.terminal_edges().collect();
    edges.sort_unstable_by_key(|edge| (edge.source, edge.target, edge.terminal, edge.index));
    edges.dedup();
    for edge in edges {
        let terminal = &*grammar.symbol(edge.terminal).name;
        let names = [graph.name(edge.source), graph.name(edge.target), terminal];
        let index = edge.index.map(|index| instance.indexes().name(index.0));
        record(&mut out, "edge", names.into_iter().chain(index))?;
    }
    let mut unused = graph.edges().to_vec();
    unused.retain(|edge| instance.readings(edge.label).is_empty());
    unused.sort_unstable();
    unused.dedup();
    for edge in unused {
        let (label, column) = graph.label(edge.label);
        let names = [graph.name(edge.source), graph.name(edge.target), label];
        record(&mut out, "unused", names.into_iter().chain(column))?;
    }
    record(&mut out, "end", []).and_then(|()| out.flush())
}

/// Writes `grammar.tsv`: each symbol, each expanded rule, and the start symbol.
pub fn write_grammar(instance: &Instance, mut out: impl Write) -> io::Result<()> {
    let grammar = instance.grammar();
    let name = |&symbol| &*grammar.symbol(symbol).name;
    record(&mut out, GRAMMAR, [VERSION])?;
    for (_, info) in grammar.symbols() {
        let kind = match info.kind {
            _ if info.is_terminal() => "terminal",
            SymbolKind::Helper => "helper",
            _ => "nonterminal",
        };
        record(&mut out, kind, [&*info.name, if info.indexed { "indexed" } else { "plain" }])?;
    }
    for rule in grammar.rules() {
        record(&mut out, "rule", [&rule.head].into_iter().chain(&rule.body).map(name))?;
    }
    record(&mut out, "start", [name(&grammar.start())])?;
    record(&mut out, "end", []).and_then(|()| out.flush())
}

fn record<'a>(
    out: &mut impl Write,
    keyword: &str,
    fields: impl IntoIterator<Item = &'a str>,
) -> io::Result<()> {
    out.write_all(keyword.as_bytes())?;
    for mut field in fields {
        out.write_all(b"\t")?;
        let escape = |(at, c)| Some((at, ESCAPES.iter().find(|(raw, _)| *raw == c)?.1));
        while let Some((at, letter)) = field.char_indices().find_map(escape) {
            write!(out, "{}\\{letter}", &field[..at])?;
            field = &field[at + 1..];
        }
        out.write_all(field.as_bytes())?;
    }
    out.write_all(b"\n")
}
