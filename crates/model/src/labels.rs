//! Which indexed symbols an edge label matches.
//!
//! | label | stem | index |
//! |---|---|---|
//! | `load_i 12`, `load 12`, `load_12`, `load_i_12`, `load--12` | `load` | `12` |
//! | the reversal of any of these, which has `_r` after the label | `load_r` | `12` |
//! | `load_i` with no index column | `load` | the empty text |
//!
//! In `load_12` the index must be digits, so that `load_i` does not match `load_all`. The suffix of
//! [`Graph::add_reverse`] works as `_r` does.

use std::borrow::Cow;
use std::cell::LazyCell;

use foldhash::HashSet;

use crate::{Edge, Grammar, GrammarError, Graph, Label, Lists};

/// For each label, the ways to read it as `stem_i` with an index, as pairs of stem and index.
pub(crate) fn indexed_readings<'a>(
    graph: &'a Graph,
    grammar: &Grammar,
) -> Result<Lists<(Cow<'a, str>, &'a str)>, GrammarError> {
    let words = LazyCell::new(|| grammar.words());
    let twins = LazyCell::new(|| Twins::of(graph));
    let uses = |stem: &str| words.contains(&*format!("{stem}_i"));
    let readings = |(label, text, column): (Label, &'a str, Option<&'a str>)| {
        let forward = split(text, column).map(|(stem, index)| (Cow::Borrowed(stem), index));
        let reversal = graph.reverse_suffix().into_iter().chain(["_r"]).find_map(|suffix| {
            let base = text.strip_suffix(suffix)?;
            split(base, column)
                .map(|(stem, index)| (base, suffix, Cow::from(format!("{stem}{suffix}")), index))
        });
        let own = match (forward, reversal) {
            (forward, None) => forward,
            // `load--my_r` is the load of `my_r`, or the reversal of the load of `my`.
            (Some(forward), Some((base, suffix, stem, index)))
                if !(suffix.is_empty() || (base.ends_with("_i") && column.is_some())) =>
            {
                let base = graph.find_label(base, column);
                let is_reversed = graph.find_label(&format!("{text}{suffix}"), column).is_some();
                let is_reversal = match base {
                    // Nothing but `add_reverse` has made this label.
                    Some(_) if graph.reverse_suffix() == Some(suffix) && !is_reversed => true,
                    Some(_)
                        if is_number(index)
                            && !is_reversed
                            && (uses(&stem) || !uses(&forward.0)) =>
                    {
                        true
                    }
                    Some(base) if is_number(index) && twins.turned(label, base).all(|it| it) => {
                        true
                    }
                    Some(base) if twins.mirror(label, base) => true,
                    Some(base) if is_reversed && twins.turned(label, base).any(|found| found) => {
                        let matters = uses(&stem) || uses(&forward.0);
                        return if matters {
                            Err(undecided(text, index))
                        } else {
                            Ok([None, None])
                        };
                    }
                    _ if is_reversed || !uses(&stem) => false,
                    _ if is_number(index) || !uses(&forward.0) => true,
                    _ => return Err(undecided(text, index)),
                };
                Some(if is_reversal { (stem, index) } else { forward })
            }
            (_, Some((_, _, stem, index))) => Some((stem, index)),
        };
        let by_column = column.filter(|_| !text.ends_with("_i")).map(|it| (text.into(), it));
        Ok([own, by_column])
    };
    graph.labels().map(|label| Ok(readings(label)?.into_iter().flatten())).collect()
}

fn undecided(label: &str, index: &str) -> GrammarError {
    GrammarError::UndecidedLabel { label: label.to_owned(), index: index.to_owned() }
}

/// The stem and index of a label that shows by its text that it has an index.
fn split<'a>(text: &'a str, column: Option<&'a str>) -> Option<(&'a str, &'a str)> {
    if let Some((stem, index)) = text.split_once(' ').filter(|(_, it)| !it.trim().is_empty()) {
        let stem = stem.strip_suffix("_i").unwrap_or(stem);
        // In `load--a b`, the space is part of the index.
        if at_dashes(stem).is_none() && !stem.contains("_i_") {
            return Some((stem, index.trim_start()));
        }
    }
    if let Some(stem) =
        text.strip_suffix("_i").filter(|stem| column.is_some() || at_dashes(stem).is_none())
    {
        return Some((stem, column.unwrap_or("")));
    }
    at_dashes(text)
        .or_else(|| text.rsplit_once("_i_"))
        .or_else(|| text.rsplit_once('_').filter(|(_, index)| is_number(index)))
}

/// `text.split_once("--")`, without the set-up that a search in a short text does not repay.
fn at_dashes(text: &str) -> Option<(&str, &str)> {
    let at = text.as_bytes().windows(2).position(|pair| pair == b"--")?;
    Some((&text[..at], &text[at + 2..]))
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The edges by label, to tell whether those of one label are those of another, turned round.
struct Twins {
    by_label: Lists<Edge>,
    all: HashSet<Edge>,
}

impl Twins {
    fn of(graph: &Graph) -> Self {
        let mut by_label = vec![Vec::new(); graph.labels().len()];
        graph.edges().iter().for_each(|edge| by_label[edge.label.position()].push(*edge));
        Self {
            by_label: by_label.into_iter().collect(),
            all: graph.edges().iter().copied().collect(),
        }
    }

    /// For each edge of `one`, whether `other` has its reverse.
    fn turned(&self, one: Label, other: Label) -> impl Iterator<Item = bool> {
        self.by_label.get(one.position()).iter().map(move |edge| {
            self.all.contains(&Edge { source: edge.target, target: edge.source, label: other })
        })
    }

    fn mirror(&self, one: Label, other: Label) -> bool {
        self.turned(one, other).chain(self.turned(other, one)).all(|found| found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Body, WrittenRule};

    /// The first reading of the first label, for edges `u|v|label[|index]` and these terminals.
    fn reading(edges: &str, suffix: Option<&str>, terminals: &str) -> Result<String, GrammarError> {
        let mut graph = Graph::default();
        for edge in edges.split(',').map(|edge| edge.split('|').collect::<Vec<_>>()) {
            graph.add_edge(edge[0], edge[1], edge[2], edge.get(3).copied());
        }
        suffix.into_iter().for_each(|suffix| graph.add_reverse(suffix));
        let body = Body::Sequence(terminals.split(' ').map(Body::symbol).collect());
        let rules = vec![WrittenRule { head: "S".to_owned(), body, line: 0 }];
        let readings = indexed_readings(&graph, &Grammar { rules, start: None })?;
        Ok(readings
            .get(0)
            .first()
            .map_or_else(String::new, |(stem, index)| format!("{stem} {index}")))
    }

    #[test]
    fn each_spelling_has_one_reading() {
        let cases = [
            ("load_i|12 load|12 load_12 load_i_12 load--12 load_12|7", "load 12"),
            ("load_r_i|12 load_i_r|12 load_r_i_12 load_12_r load_i_12_r load--12_r", "load_r 12"),
            ("load---1", "load -1"),
            ("load--my_i", "load my_i"),
            ("load_i", "load "),
            ("load_all load_r load_", ""),
        ];
        for (labels, expected) in cases {
            for label in labels.split(' ') {
                let found = reading(&format!("0|1|{label}"), None, "load_i load_r_i");
                assert_eq!(found.unwrap(), expected, "{label}");
            }
        }
        assert_eq!(reading("0|1|f_12bar", Some("bar"), "f_i").unwrap(), "fbar 12");
        assert_eq!(reading("0|1|load 12", None, "load_i").unwrap(), "load 12");
        assert_eq!(reading("0|1|load--a b", None, "load_i").unwrap(), "load a b");
    }

    #[test]
    fn the_evidence_decides_whether_an_index_ends_in_the_suffix() {
        let cases = [
            ("0|1|f--my_r", None, "f_i", Some("f my_r")),
            ("0|1|f_i_my_r,2|3|f_i_my", None, "f_i", Some("f my_r")),
            ("0|1|f_i_r", None, "f_i", Some("f r")),
            ("0|1|f--7_r", None, "f_i", Some("f 7_r")),
            ("0|1|f--7_r,2|3|f--7", None, "f_i", Some("f 7_r")),
            ("0|1|f--7_r,2|3|f--7", None, "f_i f_r_i", Some("f_r 7")),
            ("0|1|f--7_r,1|0|f--7,2|3|f--7", None, "f_i", Some("f_r 7")),
            ("0|1|f--foobar", Some("bar"), "f_i fbar_i", Some("f foobar")),
            ("0|1|f--my_r", Some("_r"), "f_i f_r_i", Some("f my_r")),
            ("0|1|f--my_r,1|0|f--my_r_r", None, "f_i f_r_i", Some("f my_r")),
            ("0|1|f--my_r", None, "f_r_i", Some("f_r my")),
            ("0|1|f--my_r,1|0|f--my", None, "f_i", Some("f_r my")),
            ("0|1|f--my_r,1|0|f--my", None, "f_i f_r_i", Some("f_r my")),
            ("0|1|f--my_r", None, "f_i f_r_i", None),
            ("0|1|f--my_r,2|3|f--my", Some("_r"), "f_i", None),
        ];
        for (edges, suffix, terminals, expected) in cases {
            let expected = expected.map(str::to_owned).ok_or_else(|| undecided("f--my_r", "my"));
            assert_eq!(reading(edges, suffix, terminals), expected, "{edges} {terminals}");
        }
        let merged = reading("0|1|f--7_r,2|3|f--7", Some("_r"), "f_i f_r_i");
        assert_eq!(merged, Err(undecided("f--7_r", "7")));
    }
}
