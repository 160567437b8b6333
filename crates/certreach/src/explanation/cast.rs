//! What a person is told of each vertex: its name, and any description.

use certreach_formats::{Description, Descriptions};
use certreach_model::{Graph, Query, Selection, Vertex};

#[derive(Clone, Copy)]
pub struct Cast<'a> {
    pub graph: &'a Graph,
    pub descriptions: Option<&'a Descriptions>,
}

impl<'a> Cast<'a> {
    pub fn name(self, vertex: Vertex) -> &'a str {
        self.graph.name(vertex)
    }

    pub fn description(self, vertex: Vertex) -> Option<&'a Description> {
        self.descriptions?
            .get(self.name(vertex))
            .filter(|it| !it.text.is_empty() || it.file.is_some())
    }

    /// Such as `main.c:12: argv[1]`.
    pub fn note(self, vertex: Vertex) -> Option<String> {
        let description = self.description(vertex)?;
        let parts = [place(description), description.text.clone()];
        Some(Vec::from_iter(parts.into_iter().filter(|it| !it.is_empty())).join(": "))
    }

    /// Such as `7 (main.c:12: argv[1])`.
    pub fn full(self, vertex: Vertex) -> String {
        let name = self.name(vertex);
        self.note(vertex).map_or_else(|| name.to_owned(), |note| format!("{name} ({note})"))
    }

    /// An edge, with what its target stands for.
    pub fn arrow(self, source: Vertex, label: &str, target: Vertex) -> String {
        format!("{} --{label}--> {}", self.name(source), self.full(target))
    }
}

/// Such as `main.c:12`, or nothing.
pub fn place(Description { file, line, .. }: &Description) -> String {
    match (file, line) {
        (Some(file), Some(line)) => format!("{file}:{line}"),
        (None, Some(line)) => format!("line {line}"),
        (file, None) => file.clone().unwrap_or_default(),
    }
}

/// The sources and the targets that are asked about, sorted. A side that is every vertex is empty.
#[derive(Clone)]
pub struct Ends {
    pub sources: Vec<Vertex>,
    pub targets: Vec<Vertex>,
}

impl Ends {
    pub fn has(&self, vertex: Vertex) -> bool {
        self.sources.binary_search(&vertex).is_ok() || self.targets.binary_search(&vertex).is_ok()
    }

    /// The source and the target, where there is just one.
    pub fn only(&self) -> [Option<Vertex>; 2] {
        [&self.sources, &self.targets].map(|side| side.first().copied().filter(|_| side.len() == 1))
    }

    /// What a sentence calls the two sides.
    pub fn words(&self, cast: Cast) -> [String; 2] {
        let [source, target] = self.only().map(|it| it.map(|it| cast.name(it).to_owned()));
        [
            source.unwrap_or_else(|| "the sources".into()),
            target.unwrap_or_else(|| "a target".into()),
        ]
    }
}

impl From<Query> for Ends {
    fn from(Query { source, target }: Query) -> Self {
        Self { sources: vec![source], targets: vec![target] }
    }
}

impl From<&Selection> for Ends {
    fn from(selection: &Selection) -> Self {
        let [sources, targets] = [&selection.sources, &selection.targets].map(|side| {
            Vec::from_iter(std::collections::BTreeSet::from_iter(side.iter().flatten().copied()))
        });
        Self { sources, targets }
    }
}
