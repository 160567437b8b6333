//! Directed multigraphs with labelled edges.

use foldhash::{HashMap, HashSet};

use crate::part::Sieve;
use crate::{Label, Names, Part, Vertex};

/// A labelled edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    /// Where it starts.
    pub source: Vertex,
    /// Where it ends.
    pub target: Vertex,
    /// Its label and index column.
    pub label: Label,
}

/// A label's text and index column.
type Words = (u32, Option<u32>);

const NO_LABEL: Label = Label(u32::MAX);

/// A directed multigraph. Vertices and labels are text, numbered in order of first mention.
///
/// An edge may be stored more than once; it means the same as once.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    vertices: Names,
    edges: Vec<Edge>,
    /// The texts of labels and of index columns.
    words: Names,
    labels: Vec<Words>,
    /// For each word, the first few labels that end in it. Any more are in `label_ids`. An index
    /// has few labels, and a file tends to name them together, so this keeps look-ups local.
    first_labels: Vec<[Label; 4]>,
    label_ids: HashMap<Words, Label>,
    reverse_suffix: Option<String>,
    sieve: Option<Sieve>,
}

impl Graph {
    /// The vertex called `name`, which is added if it is new.
    #[inline]
    pub fn add_vertex(&mut self, name: &str) -> Vertex {
        Vertex(self.vertices.intern(name))
    }

    /// The label with this text and index column, which is added if it is new.
    pub fn add_label(&mut self, text: &str, column: Option<&str>) -> Label {
        let key = (self.words.intern(text), column.map(|column| self.words.intern(column)));
        self.first_labels.resize(self.words.len(), [NO_LABEL; 4]);
        self.label_of(key).unwrap_or_else(|| {
            let label = Label::at(self.labels.len());
            self.labels.push(key);
            let first = &mut self.first_labels[key.1.unwrap_or(key.0) as usize];
            match first.iter_mut().find(|it| **it == NO_LABEL) {
                Some(free) => *free = label,
                None => _ = self.label_ids.insert(key, label),
            }
            label
        })
    }

    #[inline]
    fn label_of(&self, key: Words) -> Option<Label> {
        let mut first = self.first_labels[key.1.unwrap_or(key.0) as usize].into_iter();
        match first.find(|&it| it == NO_LABEL || self.labels[it.position()] == key) {
            Some(label) => (label != NO_LABEL).then_some(label),
            None => self.label_ids.get(&key).copied(),
        }
    }

    /// Adds an edge between vertices of this graph, with a label of this graph.
    #[inline]
    pub fn push_edge(&mut self, edge: Edge) {
        self.edges.push(edge);
    }

    /// Adds an edge by its names.
    pub fn add_edge(&mut self, source: &str, target: &str, label: &str, column: Option<&str>) {
        let (source, target) = (self.add_vertex(source), self.add_vertex(target));
        let label = self.add_label(label, column);
        self.push_edge(Edge { source, target, label });
    }

    /// Turns every edge round.
    pub fn flip(&mut self) {
        for edge in &mut self.edges {
            std::mem::swap(&mut edge.source, &mut edge.target);
        }
        self.sieve.iter_mut().for_each(|sieve| sieve.mix(u64::MAX));
    }

    /// Adds `v u x<suffix>` for each edge `u v x`.
    pub fn add_reverse(&mut self, suffix: &str) {
        let texts: Vec<(String, Option<String>)> = self
            .labels()
            .map(|(_, text, column)| (format!("{text}{suffix}"), column.map(str::to_owned)))
            .collect();
        let reversed: Vec<Label> =
            texts.iter().map(|(text, column)| self.add_label(text, column.as_deref())).collect();
        let count = self.edges.len();
        self.edges.extend_from_within(..);
        for edge in &mut self.edges[count..] {
            let label = reversed[edge.label.position()];
            *edge = Edge { source: edge.target, target: edge.source, label };
        }
        self.reverse_suffix = Some(suffix.to_owned());
    }

    /// Whether the two have the same vertices, labels and edges, with the same ids.
    #[doc(hidden)]
    pub fn is_same(&self, other: &Self) -> bool {
        self.vertices == other.vertices
            && self.edges == other.edges
            && self.labels().eq(other.labels())
    }

    /// The graph without some vertices and their edges. The labels keep their ids.
    pub(crate) fn without(&self, avoided: &[Vertex]) -> Self {
        let avoided: HashSet<&str> = avoided.iter().map(|&vertex| self.name(vertex)).collect();
        let mut rest = Self { vertices: Names::default(), edges: Vec::new(), ..self.clone() };
        let kept = |name| (!avoided.contains(name)).then(|| rest.add_vertex(name));
        let kept: Vec<Option<Vertex>> = self.vertices.iter().map(kept).collect();
        rest.edges.extend(self.edges.iter().filter_map(|&Edge { source, target, label }| {
            Some(Edge { source: kept[source.position()]?, target: kept[target.position()]?, label })
        }));
        rest
    }

    /// Drops those of the edges added since the last call that have no end in `part`.
    #[doc(hidden)]
    pub fn keep_part(&mut self, part: Part) {
        self.sieve.get_or_insert_default().sift(&mut self.edges, part);
    }

    pub(crate) fn hollow(&mut self, vertices: Names) -> Names {
        let sieve = Some(Sieve::default());
        std::mem::replace(self, Self { vertices, sieve, ..Self::default() }).vertices
    }

    /// If the graph keeps only a part: a checksum of all the edges that it was given.
    #[doc(hidden)]
    pub fn checksum_of_whole(&self) -> Option<u128> {
        self.sieve.as_ref().map(|sieve| sieve.checksum)
    }

    /// The number of edges, with those that [`Graph::keep_part`] has dropped.
    #[inline]
    #[doc(hidden)]
    pub fn edges_given(&self) -> usize {
        self.edges.len() + self.sieve.as_ref().map_or(0, |sieve| sieve.dropped)
    }

    /// The suffix that [`Graph::add_reverse`] was given, if it was called.
    pub fn reverse_suffix(&self) -> Option<&str> {
        self.reverse_suffix.as_deref()
    }

    /// The names of the vertices.
    #[inline]
    pub fn vertices(&self) -> &Names {
        &self.vertices
    }

    /// The vertex called `name`.
    #[inline]
    pub fn vertex(&self, name: &str) -> Option<Vertex> {
        self.vertices.find(name).map(Vertex)
    }

    /// A shortcut to the vertex whose name is the numeral `value`. It may miss one that exists.
    #[inline]
    #[doc(hidden)]
    pub fn numbered_vertex(&self, value: usize) -> Option<Vertex> {
        self.vertices.find_numeral(value).map(Vertex)
    }

    /// The name of a vertex.
    #[inline]
    pub fn name(&self, vertex: Vertex) -> &str {
        self.vertices.name(vertex.0)
    }

    /// The edges, in the order in which they were added.
    #[inline]
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// A label's text and index column.
    pub fn label(&self, label: Label) -> (&str, Option<&str>) {
        let (text, column) = self.labels[label.position()];
        (self.words.name(text), column.map(|column| self.words.name(column)))
    }

    /// The label with this text and index column, if there is one.
    #[doc(hidden)]
    pub fn find_label(&self, text: &str, column: Option<&str>) -> Option<Label> {
        let column = column.map_or(Some(None), |column| self.words.find(column).map(Some))?;
        self.label_of((self.words.find(text)?, column))
    }

    /// Tells whether some label has a given text.
    pub(crate) fn label_texts(&self) -> impl Fn(&str) -> bool {
        let mut is_text = vec![false; self.words.len()];
        self.labels.iter().for_each(|&(text, _)| is_text[text as usize] = true);
        move |text| self.words.find(text).is_some_and(|word| is_text[word as usize])
    }

    /// Every label, with its text and index column.
    pub fn labels(&self) -> impl ExactSizeIterator<Item = (Label, &str, Option<&str>)> {
        (0..self.labels.len()).map(Label::at).map(|label| {
            let (text, column) = self.label(label);
            (label, text, column)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_label_has_one_id_however_many_share_a_word() {
        let words = ["a", "b", "c", "d", "e", "f", "7"];
        let columns = || words.map(Some).into_iter().chain([None]);
        let all: Vec<_> = words.iter().flat_map(|it| columns().map(move |at| (*it, at))).collect();
        let mut graph = Graph::default();
        for (id, &(text, column)) in all.iter().enumerate() {
            assert_eq!(graph.find_label(text, column), None);
            assert_eq!(graph.add_label(text, column), Label::at(id));
        }
        for (id, &(text, column)) in all.iter().enumerate() {
            assert_eq!(graph.find_label(text, column), Some(Label::at(id)));
            assert_eq!(graph.add_label(text, column), Label::at(id));
        }
        graph.add_label("a", Some("index"));
        assert_eq!(["a", "7", "index", "g"].map(graph.label_texts()), [true, true, false, false]);
    }
}
