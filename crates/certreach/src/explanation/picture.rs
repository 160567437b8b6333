//! The part of a graph that an explanation draws, and its spelling in DOT.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt::Write;

use certreach_formats::escape_controls;
use certreach_model::Vertex;

use super::cast::{Cast, Ends};
use super::words::counted;

/// The most characters of a label in DOT. Graphviz cannot lay out some thousands.
const LABEL: usize = 500;
/// So many characters of each end stand for a longer label.
const END: usize = 40;
/// The characters between two quotes, where Graphviz reads at most 16,384 bytes.
const PIECE: usize = 2000;

#[derive(Default)]
pub struct Picture {
    /// Each vertex once: the source, the ends of the arrows in order, and the target.
    pub nodes: Vec<Node>,
    pub arrows: Vec<Arrow>,
    /// How many edges matter but did not fit.
    pub omitted: usize,
}

pub struct Node {
    pub vertex: Vertex,
    /// Whether it is the source or the target of the question.
    pub asked: bool,
    /// Whether it is shaded as one that the source does reach.
    pub reached: bool,
}

#[derive(Clone)]
pub struct Arrow {
    pub source: Vertex,
    pub target: Vertex,
    pub label: String,
    pub kind: Kind,
}

#[derive(Clone, Copy)]
pub enum Kind {
    /// Walks from the source may take it.
    Open,
    /// No walk gets across it.
    Stuck,
    /// It leads on from a stuck edge to the target.
    Beyond,
}

impl Picture {
    pub fn new(
        asked: &Ends,
        arrows: Vec<Arrow>,
        omitted: usize,
        reached: impl Fn(Vertex) -> bool,
    ) -> Self {
        let mut seen = HashSet::new();
        let ends = arrows.iter().flat_map(|arrow| [arrow.source, arrow.target]);
        let node = |vertex| Node { vertex, asked: asked.has(vertex), reached: reached(vertex) };
        let [source, target] = asked.only();
        let vertices = source.into_iter().chain(ends).chain(target);
        let nodes = vertices.filter(|&vertex| seen.insert(vertex)).map(node).collect();
        Self { nodes, arrows, omitted }
    }

    /// What the picture leaves out, if anything.
    pub fn caveat(&self) -> Option<String> {
        let edges = counted(self.omitted, "more edge is", "more edges are");
        (self.omitted > 0).then(|| format!("{edges} not drawn"))
    }

    pub fn title(&self, verdict: &str) -> String {
        self.caveat().map_or_else(|| verdict.to_owned(), |caveat| format!("{verdict} ({caveat})"))
    }

    pub fn dot(&self, cast: Cast, verdict: &str) -> String {
        let mut title = escape_controls(&self.title(verdict)).into_owned();
        for Node { vertex, .. } in self.nodes.iter().filter(|node| node.asked) {
            let name = escape_controls(cast.name(*vertex));
            title = title.replace(&*name, &abridged(&name, LABEL));
        }
        let title = quoted(&abridged(&title, 3 * LABEL));
        let mut dot = format!("digraph explanation {{\n  label={title};\n  labelloc=t;\n");
        for Node { vertex, asked, reached } in &self.nodes {
            let border = if *asked { ", peripheries=2" } else { "" };
            let fill = if *reached { ", style=filled, fillcolor=palegreen" } else { "" };
            let name = labelled(cast.name(*vertex), cast.note(*vertex).as_deref());
            let _ = writeln!(dot, "  v{} [{name}{border}{fill}];", vertex.0);
        }
        for Arrow { source, target, label, kind } in &self.arrows {
            let style = match kind {
                Kind::Open => "",
                Kind::Stuck => ", style=dashed, color=red, fontcolor=red",
                Kind::Beyond => ", style=dotted",
            };
            let _ = writeln!(
                dot,
                "  v{} -> v{} [{}{style}];",
                source.0,
                target.0,
                labelled(label, None)
            );
        }
        dot + "}\n"
    }
}

/// The attributes that show `text`, with a `note` below. One that is too long to draw is whole under
/// the pointer.
fn labelled(text: &str, note: Option<&str>) -> String {
    let lines = Vec::from_iter([text].into_iter().chain(note).map(escape_controls));
    let short = Vec::from_iter(lines.iter().map(|line| abridged(line, LABEL))).join("\n");
    match lines.join("\n") {
        whole if whole == short => format!("label={}", quoted(&whole)),
        whole => format!("label={}, tooltip={}", quoted(&short), quoted(&whole)),
    }
}

/// `text`, or if it has more than `most` characters, its two ends.
fn abridged(text: &str, most: usize) -> Cow<'_, str> {
    let mut starts = text.char_indices().map(|(start, _)| start);
    match (starts.nth(END), starts.nth_back(END - 1)) {
        (Some(head), Some(tail)) if text.chars().nth(most).is_some() => {
            format!("{}…{}", &text[..head], &text[tail..]).into()
        }
        _ => text.into(),
    }
}

/// A DOT string that Graphviz shows as `text`. It would expand both `\N` and `&amp;`.
fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for (position, c) in text.chars().enumerate() {
        if position > 0 && position % PIECE == 0 {
            quoted += "\" + \"";
        }
        match c {
            '\\' | '"' => quoted.extend(['\\', c]),
            '\n' => quoted += "\\n",
            '&' => quoted += "&amp;",
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}
