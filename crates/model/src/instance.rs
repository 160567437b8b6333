//! A graph and a grammar, with every label matched to the terminals that it stands for.

use foldhash::{HashMap, HashSet};

use crate::expansion::is_indexed;
use crate::labels::indexed_readings;
use crate::{
    Edge, Grammar, GrammarError, Graph, Index, Label, Lists, Names, PlainGrammar, Symbol,
    SymbolKind, Vertex,
};

/// Everything that a reachability question is about.
#[derive(Clone, Debug)]
pub struct Instance {
    graph: Graph,
    grammar: PlainGrammar,
    indexes: Names,
    readings: Lists<Reading>,
}

/// One terminal that a label matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reading {
    /// The terminal.
    pub terminal: Symbol,
    /// The index, exactly when the terminal is indexed.
    pub index: Option<Index>,
    /// Whether the terminal walks the edge backwards.
    pub reversed: bool,
}

/// An edge as a terminal walks it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TerminalEdge {
    /// The terminal.
    pub terminal: Symbol,
    /// The index, exactly when the terminal is indexed.
    pub index: Option<Index>,
    /// Where the step starts.
    pub source: Vertex,
    /// Where it ends.
    pub target: Vertex,
}

impl Instance {
    /// Expands the grammar and matches its terminals to the graph's labels.
    pub fn new(graph: Graph, grammar: &Grammar) -> Result<Self, GrammarError> {
        let indexed = indexed_readings(&graph, grammar)?;
        let mut stems = HashSet::default();
        indexed.items().iter().for_each(|(stem, _)| _ = stems.insert(&**stem));
        let texts = graph.label_texts();
        let grammar = PlainGrammar::new(grammar, |head| {
            if is_indexed(head) { stems.contains(stem_of(head)) } else { texts(head) }
        })?;

        let mut terminals: HashMap<(&str, bool), Vec<(Symbol, bool)>> = HashMap::default();
        let mut negations = Vec::new();
        for (symbol, info) in grammar.symbols() {
            if let SymbolKind::Terminal { text, reversed } = &info.kind {
                let key = if info.indexed { stem_of(text) } else { text };
                terminals.entry((key, info.indexed)).or_default().push((symbol, *reversed));
            } else if let SymbolKind::Except { terminals, reversed } = &info.kind {
                let reading = Reading { terminal: symbol, index: None, reversed: *reversed };
                negations.push((terminals, reading));
            }
        }
        drop(texts);
        let mut indexes = Names::default();
        let mut readings = Lists::default();
        let mut matched = Vec::new();
        for (label, text, _) in graph.labels() {
            let with_index = indexed.get(label.position()).iter();
            let keys = with_index.map(|(stem, index)| (&**stem, Some(*index)));
            for (key, index) in keys.chain([(text, None)]) {
                for &(terminal, reversed) in
                    terminals.get(&(key, index.is_some())).into_iter().flatten()
                {
                    let index = index.map(|index| Index(indexes.intern(index)));
                    matched.push(Reading { terminal, index, reversed });
                }
            }
            for &(excepted, reading) in &negations {
                if !matched.iter().any(|it| excepted.contains(&it.terminal)) {
                    matched.push(reading);
                }
            }
            readings.push(matched.drain(..));
        }
        Ok(Self { graph, grammar, indexes, readings })
    }

    /// The instance in which each label is the name of a terminal, with an index column exactly
    /// when that is indexed. Fails with a label that is not.
    #[doc(hidden)]
    pub fn of_plain(graph: Graph, grammar: PlainGrammar) -> Result<Self, (Label, String)> {
        let mut indexes = Names::default();
        let reading = |(label, name, column): (Label, &str, Option<&str>)| {
            let fits = |&it: &Symbol| {
                grammar.symbol(it).is_terminal() && grammar.symbol(it).indexed == column.is_some()
            };
            let terminal = grammar.find(name).filter(fits).ok_or((label, name.to_owned()))?;
            let index = column.map(|index| Index(indexes.intern(index)));
            Ok([Reading { terminal, index, reversed: false }])
        };
        let readings = graph.labels().map(reading).collect::<Result<_, _>>()?;
        Ok(Self { graph, grammar, indexes, readings })
    }

    /// The graph.
    #[inline]
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The grammar, with its regular bodies expanded.
    #[inline]
    pub fn grammar(&self) -> &PlainGrammar {
        &self.grammar
    }

    /// The indexes that some terminal's edges carry.
    pub fn indexes(&self) -> &Names {
        &self.indexes
    }

    /// The terminals that `label` matches.
    #[inline]
    pub fn readings(&self, label: Label) -> &[Reading] {
        self.readings.get(label.position())
    }

    /// Every edge, once for each terminal that matches it.
    #[inline]
    pub fn terminal_edges(&self) -> impl Iterator<Item = TerminalEdge> + Clone {
        // On a part of a graph, the checker would verify what is false of the whole.
        assert!(self.graph.checksum_of_whole().is_none(), "the graph is whole");
        self.graph.edges().iter().flat_map(|&edge| self.steps_of(edge))
    }

    /// An edge, once for each terminal that matches it.
    #[inline]
    pub fn steps_of(&self, edge: Edge) -> impl Iterator<Item = TerminalEdge> + Clone {
        self.readings(edge.label).iter().map(move |&Reading { terminal, index, reversed }| {
            let (source, target) =
                if reversed { (edge.target, edge.source) } else { (edge.source, edge.target) };
            TerminalEdge { terminal, index, source, target }
        })
    }

    /// Replaces the graph by a part that has `vertices` and no edge, and returns the old vertices.
    #[doc(hidden)]
    pub fn hollow(&mut self, vertices: Names) -> Names {
        self.readings = Lists::default();
        self.graph.hollow(vertices)
    }

    /// The instance whose walks do not touch the `avoided` vertices. It lacks them, so the others
    /// have new ids.
    #[must_use]
    pub fn avoiding(&self, avoided: &[Vertex]) -> Self {
        let (grammar, indexes) = (self.grammar.clone(), self.indexes.clone());
        Self {
            graph: self.graph.without(avoided),
            grammar,
            indexes,
            readings: self.readings.clone(),
        }
    }
}

/// `load` for `load_i`.
fn stem_of(indexed: &str) -> &str {
    &indexed[..indexed.len() - "_i".len()]
}
