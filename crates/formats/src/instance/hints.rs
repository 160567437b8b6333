//! The likely fix for a terminal that matches no edge.

use certreach_model::{Grammar, Graph, Names};

use super::words::{as_terminal, means_empty_word, split_unspaced};
use crate::{closest, excerpt};

/// How many distinct labels are searched for a similar one.
const SEARCHED: usize = 10_000;

pub(super) struct Hints<'a> {
    /// The graph's labels as a grammar would write them: `load_i` for `load_12`.
    terminals: Names,
    graph: &'a Graph,
    grammar: &'a Grammar,
}

impl<'a> Hints<'a> {
    pub(super) fn new(graph: &'a Graph, grammar: &'a Grammar) -> Self {
        let terminals = graph.labels().map(|(_, text, _)| as_terminal(text)).collect();
        Self { terminals, graph, grammar }
    }

    pub(super) fn for_terminal(&self, text: &str, indexed: bool) -> String {
        let has = |terminal: &str| self.terminals.find(terminal).is_some();
        let (stem, tail) = text.split_at(text.len() - if indexed { "_i".len() } else { 0 });
        let labels = self.graph.labels().map(|(_, text, _)| text).take(SEARCHED);
        let heads = self.grammar.rules.iter().map(|rule| &*rule.head).take(SEARCHED);
        let known: Vec<&str> =
            self.terminals.iter().take(SEARCHED).chain(labels).chain(heads).collect();
        let trimmed = text.trim_matches([',', ';', '.', '"']);
        if let Some(forward) = text.strip_suffix("_i_r").filter(|it| has(&format!("{it}_i"))) {
            format!("write `^{forward}_i`, or pass --add-reverse and write `{forward}_r_i`")
        } else if let Some(fix) = self.reversal(stem, tail) {
            fix
        } else if indexed && has(stem) {
            format!("the graph has {} without an index; drop the `_i`", excerpt(stem))
        } else if !indexed && text.ends_with("_i") && has(text) {
            "a quoted terminal has no index; drop the quotes".to_owned()
        } else if !indexed && has(&format!("{text}_i")) {
            format!("the graph has it with an index; write {}", excerpt(&format!("{text}_i")))
        } else if means_empty_word(trimmed) {
            "the empty word is written `eps`".to_owned()
        } else if let Some(symbols) = split_unspaced(text, |it| known.contains(&it)) {
            format!("for several symbols, write {}", excerpt(&symbols.join(" ")))
        } else if text.starts_with(['[', '{']) {
            "for EBNF's `[x]` write `(x)?`, and for its `{x}` write `(x)*`".to_owned()
        } else if let Some(similar) = (known.iter().copied())
            .find(|name| *name != text && name.trim() == trimmed)
            .or_else(|| closest(text, known.iter().copied()))
        {
            format!("did you mean {}?", excerpt(similar))
        } else if self.terminals.is_empty() {
            "the graph has no edges".to_owned()
        } else {
            let some: Vec<String> = self.terminals.iter().take(8).map(excerpt).collect();
            let more = if self.terminals.len() > some.len() { " and more" } else { "" };
            format!("the graph's labels are {}{more}", some.join(", "))
        }
    }

    /// The fix for `x_r`, `xbar` or `-x` where the graph has only `x`.
    fn reversal(&self, stem: &str, tail: &str) -> Option<String> {
        let suffixed = ["_r", "_R", "_bar", "bar", "_inv", "_rev", "R"].into_iter();
        let forward = suffixed
            .filter_map(|suffix| Some((stem.strip_suffix(suffix)?, suffix)))
            .chain(stem.strip_prefix('-').map(|forward| (forward, "")));
        let (forward, suffix) = forward
            .map(|(forward, suffix)| (format!("{forward}{tail}"), suffix))
            .find(|(forward, _)| self.terminals.find(forward).is_some())?;
        let option = match suffix {
            _ if suffix.is_empty() || self.graph.reverse_suffix() == Some(suffix) => String::new(),
            "_r" => "pass --add-reverse, or ".to_owned(),
            _ => format!("pass --add-reverse={suffix}, or "),
        };
        let backwards = excerpt(&format!("^{forward}"));
        Some(format!("the graph has {}; {option}write {backwards}", excerpt(&forward)))
    }
}
