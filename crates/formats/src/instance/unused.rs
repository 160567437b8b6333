//! The labels that no terminal matches. Their edges count for nothing, so each is accounted for.

use certreach_model::{Graph, Instance, Label, SymbolKind};
use foldhash::{HashMap, HashSet};

use super::warnings::SHOWN;
use super::words::{as_terminal, means_empty_word};
use crate::diagnostic::is_hidden;
use crate::names::looks;
use crate::{Diagnostic, GraphFile, excerpt};

/// The labels that no terminal matches. A label and its added reversal count as one.
pub fn unused_labels(instance: &Instance) -> Vec<Label> {
    let graph = instance.graph();
    let is_unused = |label| instance.readings(label).is_empty();
    let unused = graph.labels().filter(|&(label, text, column)| {
        is_unused(label)
            && graph.reverse_suffix().is_none_or(|suffix| {
                let base = text.strip_suffix(suffix).filter(|_| !suffix.is_empty());
                base.and_then(|base| graph.find_label(base, column)).is_none()
                    && graph.find_label(&format!("{text}{suffix}"), column).is_none_or(is_unused)
            })
    });
    unused.map(|(label, ..)| label).collect()
}

/// Warnings of the labels that are probably meant to count. Under `strict`, that is all of them.
pub(super) fn warnings(instance: &Instance, file: &GraphFile) -> Vec<Diagnostic> {
    let graph = instance.graph();
    let ignored = |label| file.options.ignore_labels.iter().any(|it| names(it, graph.label(label)));
    let mut unused = unused_labels(instance);
    unused.retain(|&label| !ignored(label));
    let terminals: HashSet<&str> = (instance.grammar().symbols())
        .filter_map(|(_, info)| match &info.kind {
            SymbolKind::Terminal { text, .. } => Some(&**text),
            _ => None,
        })
        .collect();
    let mut warnings = Vec::from_iter(
        stray_field(instance, &terminals, ignored).map(|(label, it)| file.at_label(it, label)),
    );
    if unused.is_empty() {
        return warnings;
    }
    let used = graph.labels().filter(|&(label, ..)| !instance.readings(label).is_empty());
    let used: HashSet<&str> = used.map(|(_, text, _)| text).collect();
    let used: HashMap<String, &str> = used.into_iter().map(|text| (gist(text), text)).collect();
    let slip = |text: &str| match used
        .get(&gist(text))
        .or_else(|| used.get(&gist(&format!("{text}_i"))))
    {
        Some(_) if terminals.contains(&*format!("{text}_i")) => {
            Some("the edge has no index".into())
        }
        Some(similar) if as_terminal(similar) == as_terminal(text) => None,
        Some(similar) => {
            Some(format!("it is much like {}, which one does", excerpt(&as_terminal(similar))))
        }
        None if text.contains(is_hidden) => Some("it holds an invisible character".to_owned()),
        None if means_empty_word(text.trim_matches(['&', ';', '\\', '<', '>'])) => Some(format!(
            "an edge is never the empty word; write '{text}' for those edges where they may stand"
        )),
        None => (pieces(text)
            .find(|it| terminals.contains(it) || terminals.contains(&*as_terminal(it))))
        .filter(|piece| *piece != text)
        .map(|piece| format!("it holds {}, but a label is matched whole", excerpt(piece))),
    };
    let (mut texts, mut families) = (HashSet::default(), HashSet::default());
    let warn = |label| {
        let text = Some(graph.label(label).0).filter(|text| texts.insert(*text))?;
        let ignore = || format!("if that is meant, pass --ignore-label {}", as_terminal(text));
        let help = match slip(text) {
            Some(slip) => format!("{slip}; {}", ignore()),
            None => file.options.strict.then(ignore)?,
        };
        let warning =
            Diagnostic::warning(format!("no terminal matches the label {}", excerpt(text)));
        families.insert(gist(text)).then(|| file.at_label(warning.with_help(help), label))
    };
    warnings.extend(unused.into_iter().filter_map(warn).take(SHOWN));
    warnings
}

/// Whether the user's `name` is the label, or the family of indexed labels that it belongs to.
fn names(name: &str, (text, column): (&str, Option<&str>)) -> bool {
    let stem = name.strip_suffix("_i").unwrap_or(name);
    let family = text.strip_prefix(stem).is_some_and(|rest| {
        let has_index = ["--", "_i_", " "].iter().any(|mark| rest.starts_with(mark));
        has_index || as_terminal(rest) == "_i" || (rest.is_empty() && column.is_some())
    });
    let forward = name.strip_suffix("_r_i").zip(text.strip_suffix("_r"));
    name == text || family || forward.is_some_and(|(stem, text)| names(stem, (text, column)))
}

/// A label without its case, its invisible characters, its stray punctuation and its number.
fn gist(label: &str) -> String {
    let visible = looks(label).replace(is_hidden, "").to_lowercase();
    as_terminal(visible.trim_matches([' ', ',', ';', '.', '"', '\'']))
}

/// The words of a list, or of a label with Graphviz's line ends or HTML's tags.
fn pieces(label: &str) -> impl Iterator<Item = &str> {
    let untagged = label.split('<').enumerate().map(|(at, part)| match part.split_once('>') {
        Some((_, text)) if at > 0 => text,
        _ => part,
    });
    let lines = untagged.flat_map(|text| text.split("\\l")).flat_map(|text| text.split("\\n"));
    let lines = lines.flat_map(|text| text.split("\\r"));
    lines.flat_map(|line| line.split([',', ';', '|', '/', '&', '{', '}', ' ', '\t', '\n']))
}

/// A field that is read as an index, though no terminal takes one: a name with the separator in
/// it has probably pushed the other fields on. That shows if the field is itself a terminal, or if
/// most edges of the label have no such field.
fn stray_field(
    instance: &Instance,
    terminals: &HashSet<&str>,
    ignored: impl Fn(Label) -> bool,
) -> Option<(Label, Diagnostic)> {
    let graph = instance.graph();
    let idle: Vec<(Label, &str, &str)> = (graph.labels())
        .filter(|&(label, ..)| instance.readings(label).iter().all(|it| it.index.is_none()))
        .filter_map(|(label, text, column)| Some((label, text, column?)))
        .filter(|&(label, text, _)| !text.ends_with("_i") && !ignored(label))
        .collect();
    let is_terminal =
        |it: &&(Label, &str, &str)| terminals.contains(it.2) && it.2.parse::<u64>().is_err();
    let &(label, text, column) = idle.iter().find(is_terminal).or_else(|| {
        let mut bare = idle.iter().filter(|it| !instance.readings(it.0).is_empty());
        let surplus = bare
            .clone()
            .any(|it| graph.find_label(it.1, None).is_some())
            .then(|| surplus(graph))?;
        bare.find(|it| surplus[it.1] > 0)
    })?;
    let edge = graph.edges().iter().find(|edge| edge.label == label)?;
    let [u, v, text, column] =
        [graph.name(edge.source), graph.name(edge.target), text, column].map(excerpt);
    let message =
        format!("the edge {text} from {u} to {v} has the index {column}, which no terminal takes");
    let help = "put double quotes round a name that holds the separator, or pass --columns";
    Some((label, Diagnostic::warning(message).with_help(help)))
}

/// For each label's text, how many more of its edges lack an index column than have one.
fn surplus(graph: &Graph) -> HashMap<&str, i64> {
    let mut counts = vec![0; graph.labels().len()];
    graph.edges().iter().for_each(|edge| counts[edge.label.position()] += 1);
    let mut surplus = HashMap::default();
    for ((_, text, column), count) in graph.labels().zip(counts) {
        *surplus.entry(text).or_default() += if column.is_some() { -count } else { count };
    }
    surplus
}
