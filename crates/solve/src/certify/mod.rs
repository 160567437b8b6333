//! Certificates, in terms of the user's own grammar and names.

mod demand;
mod derive;
mod exact;
mod search;
mod sections;
mod slices;
mod walks;
mod word;

use certreach_model::{
    Answer, Budget, Certificate, Claim, CompactSeparator, Index, Instance, Limit, Matrix, Names,
    Production, ProductionId, Query, Row, Selection, Separator, SetDag, SetId, Stats, Symbol,
    Vertex, WalkScheme,
};

pub(crate) use demand::{Bound, bounds, demand};
pub(crate) use derive::{Deriver, Read};
pub(crate) use exact::Finished;
pub(crate) use sections::write_sections;
pub(crate) use walks::Walks;

use crate::cut::Cut;
use crate::dag::EMPTY;
use crate::sets::Sets;

const PHASE: &str = "build the certificate";

/// Builds a certificate from parts that use the instance's ids.
pub(crate) struct Writer<'a> {
    instance: &'a Instance,
    stats: &'a Stats,
    pub numbering: Numbering,
    vertices: Table,
    symbols: Table,
    indexes: Table,
    scheme: WalkScheme,
    separator: Option<Separator>,
}

/// What the vertices of the parts that are being added stand for.
#[derive(Clone, Copy)]
pub(crate) enum Numbering {
    Graph,
    /// The vertex `v` of the graph is `2v` and `2v + 1`.
    TwoCopies,
    /// The numbers of steps along a walk.
    Line,
}

/// The names that a certificate mentions, in order of first mention.
struct Table {
    /// One more than the certificate's id for each id of the instance, or 0.
    ids: Vec<u32>,
    names: Names,
}

impl Table {
    fn new(count: usize) -> Self {
        Self { ids: vec![0; count], names: Names::default() }
    }

    #[inline]
    fn id<'a>(&mut self, position: usize, name: impl FnOnce() -> &'a str) -> u32 {
        if self.ids[position] == 0 {
            self.ids[position] = self.names.intern(name()) + 1;
        }
        self.ids[position] - 1
    }
}

impl<'a> Writer<'a> {
    pub fn new(instance: &'a Instance, stats: &'a Stats) -> Self {
        Self {
            instance,
            stats,
            numbering: Numbering::Graph,
            vertices: Table::new(instance.graph().vertices().len()),
            symbols: Table::new(instance.grammar().symbols().len()),
            indexes: Table::new(instance.indexes().len()),
            scheme: WalkScheme::default(),
            separator: None,
        }
    }

    #[inline]
    fn vertex(&mut self, vertex: Vertex) -> Vertex {
        let graph = self.instance.graph();
        let mut id = |vertex: Vertex| self.vertices.id(vertex.position(), || graph.name(vertex));
        match self.numbering {
            Numbering::Graph => Vertex(id(vertex)),
            Numbering::TwoCopies => Vertex(2 * id(Vertex(vertex.0 / 2)) + vertex.0 % 2),
            Numbering::Line => vertex,
        }
    }

    fn symbol(&mut self, symbol: Symbol) -> Symbol {
        Symbol(self.symbols.id(symbol.position(), || &self.instance.grammar().symbol(symbol).name))
    }

    fn index(&mut self, index: Option<Index>) -> Option<Index> {
        let name = |index: Index| self.instance.indexes().name(index.0);
        index.map(|index| Index(self.indexes.id(index.position(), || name(index))))
    }

    /// Adds a separator. It comes first, so that its sets decide the order of the vertices.
    ///
    /// If the rows are those of a `cut` graph, the empty set gets the dead vertices, and every other
    /// set includes it.
    pub fn separator(
        &mut self,
        sets: &Sets,
        rows: impl ExactSizeIterator<Item = Bound>,
        cut: Option<&Cut>,
    ) {
        let mut phase = self.stats.start(PHASE);
        phase.count("rows", rows.len());
        let mut dag = SetDag::default();
        let mut members = Vec::new();
        let dead = cut.map_or(&[][..], |cut| &cut.dead);
        for (own, mut children) in sets.members.iter().zip(sets.children.iter()) {
            let own = if dag.is_empty() { dead } else { own };
            if cut.is_some() && !dag.is_empty() && children.is_empty() {
                children = &[EMPTY];
            }
            members.extend(own.iter().map(|&member| self.vertex(member)));
            members.sort_unstable();
            members.dedup();
            dag.push(members.drain(..), children.iter().map(|child| SetId(child.0)));
        }
        let mut by_symbol = vec![Vec::new(); self.instance.grammar().symbols().len()];
        for (symbol, _) in self.instance.grammar().symbols().filter(|it| !it.1.is_terminal()) {
            let row =
                |&source| Row { index: None, source: self.vertex(source), set: SetId(EMPTY.0) };
            by_symbol[symbol.position()].extend(dead.iter().map(row));
        }
        for row in rows.filter(|row| cut.is_none_or(|cut| cut.live[row.source.position()])) {
            let (index, source) = (self.index(row.index), self.vertex(row.source));
            let set = SetId(row.set.0);
            by_symbol[row.symbol.position()].push(Row { index, source, set });
        }
        let bounded = by_symbol.into_iter().enumerate().filter(|(_, rows)| !rows.is_empty());
        let matrices = bounded
            .map(|(at, rows)| Matrix { symbol: self.symbol(Symbol::at(at)), rows })
            .collect();
        self.separator = Some(Separator::Compact(CompactSeparator { sets: dag, matrices }));
    }

    /// Adds the productions that `roots` need.
    pub fn scheme(&mut self, scheme: &WalkScheme, roots: &[ProductionId]) {
        let mut phase = self.stats.start(PHASE);
        let mut needed = vec![false; scheme.productions().len()];
        roots.iter().for_each(|root| needed[root.position()] = true);
        for at in (0..needed.len()).rev() {
            if needed[at] {
                let parts = scheme.parts(ProductionId::at(at));
                parts.iter().for_each(|part| needed[part.position()] = true);
            }
        }
        let mut renamed = vec![ProductionId(0); needed.len()];
        for (at, (production, parts)) in scheme.iter().enumerate().filter(|&(at, _)| needed[at]) {
            let production = Production {
                symbol: self.symbol(production.symbol),
                index: self.index(production.index),
                source: self.vertex(production.source),
                target: self.vertex(production.target),
            };
            let parts = parts.iter().map(|part| renamed[part.position()]);
            renamed[at] = self.scheme.push(production, parts);
        }
        phase.count("productions", self.scheme.productions().len());
    }

    pub fn claim_answers(mut self, queries: &[Query], reachable: &[bool]) -> Certificate {
        let answers = queries.iter().zip(reachable).map(|(query, &reachable)| Answer {
            query: Query { source: self.vertex(query.source), target: self.vertex(query.target) },
            reachable,
        });
        let claim = Claim::Answers(answers.collect());
        self.finish(claim)
    }

    pub fn claim_no_pair_missing(mut self, selection: &Selection) -> Certificate {
        let claim = Claim::NoPairMissing(self.selection(selection));
        self.finish(claim)
    }

    /// Adds the row scheme, whose own ids come after those of every name.
    pub fn claim_exact(
        mut self,
        selection: &Selection,
        finished: Finished,
        budget: &Budget,
    ) -> Result<Certificate, Limit> {
        let (instance, claim) = (self.instance, Claim::Exact(self.selection(selection)));
        let mut phase = self.stats.start("build the row scheme");
        let vertices = (0..instance.graph().vertices().len()).map(Vertex::at);
        let visited = |it| if finished.product.visits(it) { self.vertex(it) } else { it };
        let vertices: Vec<Vertex> = vertices.map(visited).collect();
        let symbols = instance.grammar().symbols().map(|(it, _)| self.symbol(it)).collect();
        let first_node = self.vertices.names.len();
        let names = exact::Ids { vertices, symbols, first_node };
        let index = |index| self.index(index);
        let rows = exact::row_scheme(instance.grammar(), finished, names, index, budget)?;
        phase.count("lemmas", rows.lemmas.len());
        phase.count("nodes", rows.nodes.len());
        phase.count("steps", rows.steps.len());
        phase.count("links", rows.steps.items().len());
        self.scheme.rows = rows;
        Ok(self.finish(claim))
    }

    fn selection(&mut self, selection: &Selection) -> Selection {
        let mut rename = |side: &Option<Vec<Vertex>>| {
            Some(side.as_ref()?.iter().map(|&vertex| self.vertex(vertex)).collect())
        };
        Selection { sources: rename(&selection.sources), targets: rename(&selection.targets) }
    }

    fn finish(self, claim: Claim) -> Certificate {
        Certificate {
            vertices: self.vertices.names,
            symbols: self.symbols.names,
            indexes: self.indexes.names,
            claim,
            scheme: self.scheme,
            separator: self.separator,
        }
    }
}
