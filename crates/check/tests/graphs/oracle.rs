//! What a separator means, computed straight from the definition.

use std::collections::{BTreeMap, BTreeSet};

use certreach_model::{Certificate, Instance, Separator, Symbol, Vertex};

use crate::prover::vertices;

type Members = BTreeSet<Vertex>;

/// The entries of every symbol's matrix, by the name of their index.
pub struct Matrices<'a> {
    instance: &'a Instance,
    entries: BTreeMap<(Symbol, Option<&'a str>, Vertex), Members>,
}

impl<'a> Matrices<'a> {
    /// The certificate must be well formed.
    pub fn new(instance: &'a Instance, certificate: &'a Certificate) -> Self {
        let Some(Separator::Compact(separator)) = &certificate.separator else { unreachable!() };
        let vertex = |id: &Vertex| instance.graph().vertex(certificate.vertices.name(id.0));
        let mut sets: Vec<Members> = Vec::new();
        for (members, children) in separator.sets.iter() {
            let inherited = children.iter().flat_map(|child| &sets[child.position()]).copied();
            sets.push(members.iter().filter_map(vertex).chain(inherited).collect());
        }
        let mut entries = BTreeMap::<_, Members>::new();
        for matrix in &separator.matrices {
            let symbol = instance.grammar().find(certificate.symbols.name(matrix.symbol.0));
            let symbol = symbol.filter(|&it| !instance.grammar().symbol(it).is_terminal());
            for row in &matrix.rows {
                let index = row.index.map(|index| certificate.indexes.name(index.0));
                let carried = index.is_none_or(|index| instance.indexes().find(index).is_some());
                if let (Some(symbol), Some(source), true) = (symbol, vertex(&row.source), carried) {
                    entries.insert((symbol, index, source), sets[row.set.position()].clone());
                }
            }
        }
        for edge in instance.terminal_edges() {
            let index = edge.index.map(|index| instance.indexes().name(index.0));
            entries.entry((edge.terminal, index, edge.source)).or_default().insert(edge.target);
        }
        Self { instance, entries }
    }

    pub fn row(&self, symbol: Symbol, index: Option<&str>, source: Vertex) -> Members {
        match [None, index].map(|index| self.entries.get(&(symbol, index, source))) {
            [None, None] if !self.instance.grammar().symbol(symbol).is_terminal() => {
                vertices(self.instance).collect()
            }
            entries => entries.into_iter().flatten().flatten().copied().collect(),
        }
    }

    pub fn are_closed(&self) -> bool {
        let indexes = || self.instance.indexes().iter().map(Some).chain([None]);
        let rows =
            || indexes().flat_map(|index| vertices(self.instance).map(move |it| (index, it)));
        self.instance.grammar().rules().iter().all(|rule| {
            rows().all(|(index, source)| {
                let reached = rule.body.iter().fold(Members::from([source]), |reached, &symbol| {
                    reached.iter().flat_map(|&it| self.row(symbol, index, it)).collect()
                });
                reached.is_subset(&self.row(rule.head, index, source))
            })
        })
    }
}
