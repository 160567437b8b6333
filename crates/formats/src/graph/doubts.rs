//! Lines that may be edges or not. They wait for the evidence: first the whole graph, and then
//! the grammar. One that the grammar has no use for changes no answer, whichever it is.

use certreach_model::Graph;
use foldhash::HashMap;

use crate::table::{Look, Role};
use crate::{Diagnostic, Source, excerpt, undecided};

/// How many values of the columns that are passed over are shown to the grammar.
pub(super) const DOUBTED: usize = 1000;

/// A diagnostic that is raised only if it matters to the grammar.
#[derive(Clone, Debug)]
pub(crate) struct Doubt {
    pub(crate) label: String,
    pub(crate) index: Option<String>,
    pub(crate) when: When,
    pub(crate) diagnostic: Diagnostic,
}

/// What makes a doubt matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum When {
    /// A terminal matches its label.
    Used,
    /// An indexed terminal does.
    Indexed,
    /// A terminal does, which matches no edge of the graph.
    Missed,
}

/// A row that was left out, with the edge that it would be.
#[derive(Clone, Debug)]
pub(super) struct Held {
    pub(super) source: Source,
    pub(super) line: u64,
    pub(super) ends: [String; 2],
    pub(super) label: String,
    /// Whether the label stands in the row, and not in the file's name.
    pub(super) labelled: bool,
    pub(super) index: Option<String>,
    pub(super) undirected: bool,
    pub(super) seems: Seems,
}

/// What a held row is, if it is no edge.
#[derive(Clone, Copy, Debug)]
pub(super) enum Seems {
    Comment,
    Header(Look),
    /// Counts, or the numbers that a data frame gives to columns without names.
    Numbers,
}

const HEADER_OR_EDGE: [(&str, &str); 2] =
    [("a header", "pass --header yes"), ("an edge", "pass --header no")];
const COMMENT_OR_EDGE: [(&str, &str); 2] =
    [("a comment", "put a space after the `#`"), ("an edge", "put the name in double quotes")];

impl Held {
    /// Whether the row is an edge, and what to say of it if the grammar uses its label.
    pub(super) fn judge(
        &self,
        marked_edge: bool,
        known: [bool; 2],
        label_recurs: bool,
        graph: &Graph,
    ) -> Result<(bool, Option<Diagnostic>), Diagnostic> {
        let text = self.ends.iter().chain(self.labelled.then_some(&self.label));
        let text = excerpt(&text.map(String::as_str).collect::<Vec<_>>().join(" "));
        let stop =
            |readings| undecided(&text, readings).in_file(self.source.name()).at_line(self.line);
        let taken = |readings: [(&'static str, &'static str); 2], choice: usize| {
            let warning = Diagnostic::warning(format!("{text} is read as {}", readings[choice].0));
            let help = stop(readings).help().unwrap_or_default().to_owned();
            warning.in_file(self.source.name()).at_line(self.line).with_help(help)
        };
        let (some, both) = (known.contains(&true), known == [true; 2]);
        Ok(match self.seems {
            Seems::Comment => {
                let unmarked = self.ends[0].strip_prefix('#');
                let commented_out = unmarked.is_some_and(|name| graph.vertex(name).is_some());
                if marked_edge && commented_out {
                    (false, Some(stop(COMMENT_OR_EDGE)))
                } else {
                    let is_prose = self.ends[0].starts_with("# ")
                        || !(known[1] || self.labelled) && Role::named(&self.ends[1]).is_some();
                    let likely = !marked_edge && !commented_out && !is_prose;
                    (marked_edge, likely.then(|| taken(COMMENT_OR_EDGE, 0)))
                }
            }
            Seems::Header(look) if some && !look.says_label && label_recurs => match look.idle {
                true => (true, None),
                false => return Err(stop(HEADER_OR_EDGE)),
            },
            Seems::Header(look) if look.is_strong() => {
                let firm = look.customary && look.tabular;
                let doubt = match (some, both || self.labelled) {
                    (true, true) => Some(stop(HEADER_OR_EDGE)),
                    (false, _) if firm => None,
                    _ => Some(taken(HEADER_OR_EDGE, 0)),
                };
                (false, doubt)
            }
            Seems::Header(look) if some && look.idle => (true, None),
            Seems::Header(_) if some => return Err(stop(HEADER_OR_EDGE)),
            Seems::Header(look) if look.customary || look.tabular => {
                (false, Some(taken(HEADER_OR_EDGE, 0)))
            }
            Seems::Header(_) => (false, Some(stop(HEADER_OR_EDGE))),
            Seems::Numbers if label_recurs || (some && !self.labelled) => (true, None),
            Seems::Numbers => {
                let is_header =
                    !some && self.ends == ["0", "1"] && (!self.labelled || self.label == "2");
                self.source.warn(taken(HEADER_OR_EDGE, usize::from(!is_header)));
                (!is_header, (is_header && self.labelled).then(|| stop(HEADER_OR_EDGE)))
            }
        })
    }
}

/// Which of the rows that start with `#` start with a vertex: one of the graph, or the end of
/// another such row. A row whose two ends are both like `#7` is taken to.
pub(super) fn marked_edges(held: &[Held], graph: &Graph) -> Vec<bool> {
    let marked =
        |name: &str| name.strip_prefix('#').is_some_and(|it| it.starts_with(char::is_alphanumeric));
    let mut by_mark: HashMap<&str, Vec<usize>> = HashMap::default();
    let mut vertices = Vec::new();
    for (position, row) in held.iter().enumerate() {
        let Some(mark) = row.ends.iter().find(|end| end.starts_with('#')) else { continue };
        by_mark.entry(mark).or_default().push(position);
        if graph.vertex(mark).is_some() || row.ends.iter().all(|end| marked(end)) {
            vertices.push(mark.as_str());
        }
    }
    let mut is_edge = vec![false; held.len()];
    while let Some(vertex) = vertices.pop() {
        for position in by_mark.remove(vertex).unwrap_or_default() {
            is_edge[position] = true;
            vertices.extend(held[position].ends.iter().map(String::as_str));
        }
    }
    is_edge
}
