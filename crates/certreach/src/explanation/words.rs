//! How symbols, labels and numbers are spelt for a person.

use certreach_formats::escape_controls;
use certreach_model::{Index, Instance, Label, Symbol, SymbolKind, TerminalEdge};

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

/// The graph's own text for `label`, with `^` if `edge` walks it backwards. An index that has a
/// column of its own joins the text, as in [`spell`].
pub fn edge_label(instance: &Instance, edge: TerminalEdge, label: Label) -> String {
    match (instance.graph().label(label), &instance.grammar().symbol(edge.terminal).kind) {
        ((text, None), SymbolKind::Terminal { reversed: true, .. }) => format!("^{text}"),
        ((text, None), _) => text.to_owned(),
        _ => spell(instance, edge.terminal, index_name(instance.indexes(), edge.index)),
    }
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
