//! How symbols, labels and numbers are spelt for a person.

use std::collections::{HashMap, HashSet};

use certreach_formats::escape_controls;
use certreach_model::{
    Certificate, Graph, Index, Instance, Label, Symbol, SymbolKind, TerminalEdge, Vertex,
};

/// A symbol as a person reads it: `call_7` for `call_i` with the index 7, and `(` for `'('`.
pub fn spell(instance: &Instance, symbol: Symbol, index: Option<&str>) -> String {
    let info = instance.grammar().symbol(symbol);
    let (mark, text) = match &info.kind {
        SymbolKind::Terminal { text, reversed } => (if *reversed { "^" } else { "" }, text),
        _ => ("", &info.name),
    };
    match (text.strip_suffix("_i"), index) {
        (Some(stem), Some(index)) if !index.is_empty() => format!("{mark}{stem}_{index}"),
        _ => format!("{mark}{text}"),
    }
}

/// The graph's own text for `label`, with `^` if it is walked backwards. An index that has a column of
/// its own joins the text, as in [`spell`].
pub fn written_label(graph: &Graph, label: Label, reversed: bool) -> String {
    let mark = if reversed { "^" } else { "" };
    match graph.label(label) {
        (text, None) => format!("{mark}{text}"),
        (text, Some(column)) => {
            format!("{mark}{}_{column}", text.strip_suffix("_i").unwrap_or(text))
        }
    }
}

/// The same as `edge` reads it, which may make no use of the column.
pub fn edge_label(instance: &Instance, edge: TerminalEdge, label: Label) -> String {
    match (instance.graph().label(label), &instance.grammar().symbol(edge.terminal).kind) {
        ((_, None), SymbolKind::Terminal { reversed, .. })
        | (_, SymbolKind::Except { reversed, .. }) => {
            written_label(instance.graph(), label, *reversed)
        }
        _ => spell(instance, edge.terminal, index_name(instance.indexes(), edge.index)),
    }
}

/// The label behind each edge of a certificate's walk scheme.
pub fn labels_of_leaves(
    instance: &Instance,
    certificate: &Certificate,
) -> HashMap<TerminalEdge, Label> {
    let vertex = |own: Vertex| instance.graph().vertex(certificate.vertices.name(own.0));
    let sources = certificate.scheme.productions().iter().filter_map(|it| vertex(it.source));
    let (sources, mut labels) = (HashSet::<_>::from_iter(sources), HashMap::new());
    for (edge, label) in
        labelled_terminal_edges(instance).filter(|it| sources.contains(&it.0.source))
    {
        labels.entry(edge).or_insert(label);
    }
    labels
}

/// [`Instance::terminal_edges`], each with the label that it reads.
pub fn labelled_terminal_edges(instance: &Instance) -> impl Iterator<Item = (TerminalEdge, Label)> {
    let labels = instance.graph().edges().iter().map(|edge| edge.label);
    let labels = labels.flat_map(|label| instance.readings(label).iter().map(move |_| label));
    instance.terminal_edges().zip(labels)
}

pub fn index_name(indexes: &certreach_model::Names, index: Option<Index>) -> Option<&str> {
    index.map(|index| indexes.name(index.0))
}

/// `1 edge` or `2 edges`.
pub fn counted(count: impl ToString, one: &str, many: &str) -> String {
    let count = count.to_string();
    format!("{count} {}", if count == "1" { one } else { many })
}

/// `text` as the content of an element. XML forbids U+FFFE and U+FFFF.
pub fn escaped(text: &str) -> String {
    let text = escape_controls(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
