//! What is told of a part of the graph: a slice, a chain of them, or what they leave undecided.

use certreach_model::joint::Chain;
use certreach_model::{Certificate, Edge, Graph, Instance, TerminalEdge, Vertex};

use super::cast::{Cast, Ends};
use super::picture::{Arrow, Kind, Picture};
use super::text::{Paragraph, first_few};
use super::words::{counted, written_label};

/// Sentences, each with the edges that it introduces. The picture is of `drawn`.
pub struct Parts {
    ends: Ends,
    sentences: Vec<(String, Vec<Arrow>)>,
    drawn: usize,
}

fn arrow(graph: &Graph, edge: Edge, reversed: bool) -> Arrow {
    let (label, kind) = (written_label(graph, edge.label, reversed), Kind::Open);
    let (source, target) =
        if reversed { (edge.target, edge.source) } else { (edge.source, edge.target) };
    Arrow { source, target, label, kind }
}

impl Parts {
    pub fn of_slice(graph: &Graph, ends: Ends, edges: &[Edge]) -> Self {
        let sentence = match edges.len() {
            0 => "No walk takes any edge.".to_owned(),
            count => format!("The walks keep to {}:", counted(count, "edge", "edges")),
        };
        let arrows = edges.iter().map(|&edge| arrow(graph, edge, false)).collect();
        Self { ends, sentences: vec![(sentence, arrows)], drawn: 0 }
    }

    pub fn of_chain(
        instance: &Instance,
        ends: Ends,
        certificate: &Certificate,
        chain: &Chain,
    ) -> Self {
        let vertex = |id: Vertex| instance.graph().vertex(certificate.vertices.name(id.0));
        let arrow = |step: &TerminalEdge| {
            let name = certificate.symbols.name(step.terminal.0);
            let indexed = name.strip_suffix('i').zip(step.index);
            let label = indexed.map_or(name.into(), |(stem, it)| {
                format!("{stem}{}", certificate.indexes.name(it.0))
            });
            Some(Arrow {
                source: vertex(step.source)?,
                target: vertex(step.target)?,
                label,
                kind: Kind::Open,
            })
        };
        let first = "Each grammar in turn rules out the edges that its own walks cannot take.";
        let (mut sentences, mut drawn) = (vec![(first.to_owned(), Vec::new())], 0);
        let last = chain.slices.iter().rposition(|stage| !stage.edges.is_empty());
        for (at, stage) in chain.slices.iter().enumerate() {
            let arrows =
                Vec::from_iter(stage.edges.iter().filter(|_| Some(at) == last).filter_map(arrow));
            drawn = if arrows.is_empty() { drawn } else { sentences.len() };
            let (edges, end) = (
                counted(stage.edges.len(), "edge", "edges"),
                if arrows.is_empty() { '.' } else { ':' },
            );
            sentences.push((format!("Grammar {} leaves {edges}{end}", stage.grammar + 1), arrows));
        }
        sentences.push((
            format!("On what is left, grammar {} has no walk.", chain.grammar + 1),
            Vec::new(),
        ));
        Self { ends, sentences, drawn }
    }

    pub fn of_unknown(
        graph: &Graph,
        ends: Ends,
        edges: &[Edge],
        walks: &[Option<Vec<(Edge, bool)>>],
    ) -> Self {
        let mut sentences = vec![(
            "Each grammar has a walk, but none that was tried is a word of them all.".to_owned(),
            Vec::new(),
        )];
        for (number, walk) in
            (1..).zip(walks).filter_map(|(number, walk)| Some((number, walk.as_ref()?)))
        {
            let arrows =
                walk.iter().map(|&(edge, reversed)| arrow(graph, edge, reversed)).collect();
            sentences.push((
                format!(
                    "The shortest walk of grammar {number} has {}:",
                    counted(walk.len(), "edge", "edges")
                ),
                arrows,
            ));
        }
        let sentence =
            format!("A walk of them all would keep to {}:", counted(edges.len(), "edge", "edges"));
        sentences.push((sentence, edges.iter().map(|&edge| arrow(graph, edge, false)).collect()));
        Self { ends, drawn: sentences.len() - 1, sentences }
    }

    pub fn paragraphs(&self, cast: Cast, most: usize) -> Vec<Paragraph> {
        let paragraph = |(sentence, arrows): &(String, Vec<Arrow>)| Paragraph {
            sentence: sentence.clone(),
            entries: first_few(arrows, most, |it| cast.arrow(it.source, &it.label, it.target)),
        };
        self.sentences.iter().map(paragraph).collect()
    }

    pub fn picture(&self, most: usize) -> Picture {
        let all = &self.sentences[self.drawn].1;
        Picture::new(
            &self.ends,
            all.iter().take(most).cloned().collect(),
            all.len().saturating_sub(most),
            |_| false,
        )
    }
}
