//! A graph certificate's ids in the terms of the instance.

use certreach_model::{
    Answer, Certificate, Claim, Graph, Index, Instance, Query, Selection, Symbol, TerminalEdge,
    Vertex, narrow,
};

use crate::naming::Naming;
use crate::verdict::{Failure, Fault, Rejection};

#[derive(Clone)]
pub(super) struct Dictionary<'a> {
    pub instance: &'a Instance,
    pub certificate: &'a Certificate,
    pub vertices: Naming<'a, Vertex>,
    pub symbols: Naming<'a, Symbol>,
    pub indexes: Naming<'a, Index>,
    /// The same graph under each further grammar that a walk must spell a word of.
    pub others: &'a [&'a Instance],
    /// What a proof is about, if that is not the instance's graph.
    pub stand_in: Option<StandIn>,
}

/// A graph that the checker makes from the instance's.
#[derive(Clone)]
pub(super) struct StandIn {
    pub vertices: usize,
    pub edges: Vec<TerminalEdge>,
    /// What a message calls a vertex.
    pub name: fn(&Graph, Vertex) -> String,
}

impl<'a> Dictionary<'a> {
    pub fn new(instance: &'a Instance, certificate: &'a Certificate) -> Self {
        let Certificate { vertices, symbols, indexes, .. } = certificate;
        Self {
            instance,
            certificate,
            vertices: Naming::new("vertex", "vertex", vertices, |it| instance.graph().vertex(it)),
            symbols: Naming::new("symbol", "symbol", symbols, |it| instance.grammar().find(it)),
            indexes: Naming::new("index", "index", indexes, |it| {
                instance.indexes().find(it).map(Index)
            }),
            others: &[],
            stand_in: None,
        }
    }

    /// The same for the grammar that has this number, from 0.
    pub fn under(&self, grammar: u32) -> Result<Self, Rejection> {
        let mut all = [&self.instance].into_iter().chain(self.others);
        let (needed, given) = (grammar as usize + 1, self.others.len() + 1);
        let instance = all.nth(grammar as usize).ok_or(Rejection::Grammars { needed, given })?;
        Ok(Self::new(instance, self.certificate))
    }

    pub fn vertex_count(&self) -> usize {
        self.stand_in.as_ref().map_or(self.instance.graph().vertices().len(), |it| it.vertices)
    }

    #[inline]
    pub fn edges(&self) -> impl Iterator<Item = TerminalEdge> {
        let own = self.stand_in.is_none().then(|| self.instance.terminal_edges());
        own.into_iter().flatten().chain(self.stand_in.iter().flat_map(|it| &it.edges).copied())
    }

    /// The graph's vertices that the certificate names, in the certificate's order.
    pub fn named_vertices(&self) -> impl Iterator<Item = Vertex> {
        self.vertices.found().iter().flatten().copied()
    }

    /// The claim, about the graph's vertices.
    pub fn claim(&self) -> Result<Claim, Failure> {
        let vertex = |id: &Vertex| self.vertices.require(id.0);
        let answer = |&Answer { query, reachable }: &Answer| {
            let (source, target) = (vertex(&query.source)?, vertex(&query.target)?);
            Ok(Answer { query: Query { source, target }, reachable })
        };
        let list = |ids: &Option<Vec<Vertex>>| {
            ids.as_ref().map(|ids| ids.iter().map(vertex).collect()).transpose()
        };
        let ends = |Selection { sources, targets }: &Selection| -> Result<_, Fault> {
            Ok(Selection { sources: list(sources)?, targets: list(targets)? })
        };
        Ok(match &self.certificate.claim {
            Claim::Answers(answers) => {
                Claim::Answers(answers.iter().map(answer).collect::<Result<_, Fault>>()?)
            }
            Claim::NoPairMissing(selection) => Claim::NoPairMissing(ends(selection)?),
            Claim::Exact(selection) => Claim::Exact(ends(selection)?),
            Claim::Slice(selection, steps) => Claim::Slice(ends(selection)?, self.steps(steps)?),
            _ => return Err(Rejection::Unsupported("claim").into()),
        })
    }

    /// The steps of a slice. Those with a name that the instance lacks are left out.
    pub fn steps(&self, steps: &[TerminalEdge]) -> Result<Vec<TerminalEdge>, Fault> {
        let mut found = Vec::with_capacity(steps.len());
        for step in steps {
            let index = step.index.map(|it| self.indexes.find(it.0)).transpose()?;
            let ends = (self.vertices.find(step.source.0)?, self.vertices.find(step.target.0)?);
            if let (Some(terminal), None | Some(Some(_)), (Some(source), Some(target))) =
                (self.symbols.find(step.terminal.0)?, index, ends)
            {
                found.push(TerminalEdge { terminal, index: index.flatten(), source, target });
            }
        }
        Ok(found)
    }

    /// The name of a vertex of the graph.
    pub fn vertex_name(&self, vertex: Vertex) -> String {
        let graph = self.instance.graph();
        self.stand_in
            .as_ref()
            .map_or_else(|| graph.name(vertex).into(), |it| (it.name)(graph, vertex))
    }

    /// The name of a symbol of the grammar.
    pub fn symbol_name(&self, symbol: Symbol) -> String {
        self.instance.grammar().symbol(symbol).name.clone()
    }

    /// The name of the start symbol.
    pub fn start_name(&self) -> String {
        self.symbol_name(self.instance.grammar().start())
    }
}

/// The graph's vertices in the certificate's order, which keeps the members of a set close
/// together. Those that the certificate does not name come last.
pub(super) struct Places {
    of_vertex: Vec<u32>,
    vertices: Vec<Vertex>,
}

impl Places {
    pub fn new(names: &Dictionary) -> Self {
        let count = names.vertex_count();
        let mut places =
            Self { of_vertex: vec![u32::MAX; count], vertices: Vec::with_capacity(count) };
        for vertex in names.named_vertices().chain((0..count).map(Vertex::at)) {
            if places.of(vertex) == u32::MAX {
                places.of_vertex[vertex.position()] = narrow(places.vertices.len());
                places.vertices.push(vertex);
            }
        }
        places
    }

    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    #[inline]
    pub fn of(&self, vertex: Vertex) -> u32 {
        self.of_vertex[vertex.position()]
    }

    pub fn vertex(&self, place: u32) -> Vertex {
        self.vertices[place as usize]
    }
}
