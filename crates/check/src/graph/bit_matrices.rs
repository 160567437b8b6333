//! The Boolean matrices: a terminal's from the graph, a nonterminal's from the separator.
//!
//! The certificate must name every vertex and index of the graph. Any other index is left out, and
//! so is any other vertex that has no row: no product passes through it. What is kept is numbered
//! in the certificate's order. A further vertex that is kept only adds to the conditions.

use std::borrow::Cow;
use std::collections::BTreeMap;

use certreach_model::dense::{BitRows, DenseSeparator, MOST_VERTICES};
use certreach_model::{Budget, Claim, Index, Names, Selection, Symbol, Vertex};
use foldhash::{HashMap, HashSet};

use super::dictionary::{Dictionary, Places};
use super::start_rows::StartRows;
use crate::products::{Layers, first_outside, under};
use crate::sets::{Set, Sets, Table};
use crate::verdict::{DenseRejection, Failure, Fault, Rejection};

/// What the rules ask of a sequence of symbols that starts some body.
#[derive(Default)]
pub(super) struct Prefix<'a> {
    /// The heads of the rules whose whole body it is.
    pub heads: Vec<Symbol>,
    /// The prefixes that are one symbol longer.
    pub longer: Vec<&'a [Symbol]>,
}

pub(super) struct Matrices<'a> {
    pub names: Dictionary<'a>,
    /// The certificate's id for each vertex that is kept, ascending.
    vertices: Vec<Vertex>,
    /// The same for each layer. An index that no edge carries derives no more than any other, so
    /// it has a layer only where there is no other.
    indexes: Vec<Index>,
    /// Each prefix comes before the longer ones, and they before any other.
    pub prefixes: BTreeMap<&'a [Symbol], Prefix<'a>>,
    by_symbol: Vec<Layers<'a>>,
}

impl<'a> Matrices<'a> {
    /// Reads the matrices, and checks the rules that need no product.
    pub fn new(names: Dictionary<'a>, separator: &'a DenseSeparator) -> Result<Self, Failure> {
        let mut kept: Vec<bool> = names.vertices.found().iter().map(Option::is_some).collect();
        if kept.len() > MOST_VERTICES {
            return Err(DenseRejection::TooLarge(kept.len()).into());
        }
        let width = kept.len();
        let whole = separator.matrices.iter().filter(|it| it.rows.bits.columns() == width);
        for source in whole.flat_map(|matrix| &matrix.rows.sources) {
            kept.get_mut(source.position()).into_iter().for_each(|kept| *kept = true);
        }
        let vertices = (0..kept.len()).filter(|&at| kept[at]).map(Vertex::at).collect();
        let carried = names.indexes.found().iter().enumerate().filter(|it| it.1.is_some());
        let mut indexes: Vec<Index> = carried.map(|(at, _)| Index::at(at)).collect();
        indexes.resize(indexes.len().max(1), Index(0));

        let grammar = names.instance.grammar();
        let mut prefixes: BTreeMap<&[Symbol], Prefix> = BTreeMap::new();
        for rule in grammar.rules() {
            for length in 1..=rule.body.len() {
                let prefix = &rule.body[..length];
                if !prefixes.contains_key(prefix) {
                    prefixes.insert(prefix, Prefix::default());
                    prefixes.entry(&prefix[..length - 1]).or_default().longer.push(prefix);
                }
            }
            prefixes.entry(&rule.body).or_default().heads.push(rule.head);
        }
        let mut matrices = Self { names, vertices, indexes, prefixes, by_symbol: Vec::new() };
        for (symbol, _) in grammar.symbols() {
            let zero = Cow::Owned(BitRows::zero(Vec::new(), matrices.size()));
            matrices.by_symbol.push(vec![zero; matrices.layer_count(&[symbol])]);
        }
        matrices.read_edges()?;
        matrices.read_separator(separator)?;
        for rule in grammar.rules() {
            match rule.body[..] {
                [] => matrices.require_identity(rule.head)?,
                [only] => matrices.require_closed(&rule.body, matrices.of(only))?,
                _ => {}
            }
        }
        Ok(matrices)
    }

    fn read_edges(&mut self) -> Result<(), DenseRejection> {
        let (instance, certificate) = (self.names.instance, self.names.certificate);
        let vertex = |name: &str| {
            self.vertices.binary_search(&Vertex(certificate.vertices.find(name)?)).ok()
        };
        let index =
            |name: &str| self.indexes.binary_search(&Index(certificate.indexes.find(name)?)).ok();
        let vertices = positions(instance.graph().vertices(), "vertex", vertex)?;
        let indexes = positions(instance.indexes(), "index", index)?;
        let edges = || {
            instance.terminal_edges().map(|edge| {
                let layer = edge.index.map_or(0, |index| indexes[index.position()]);
                let [source, target] = [edge.source, edge.target].map(|it| vertices[it.position()]);
                (edge.terminal, layer, Vertex::at(source), Vertex::at(target))
            })
        };
        // An indexed terminal has few rows under each index, and only those are kept.
        let mut sources: BTreeMap<(Symbol, usize), Vec<Vertex>> = BTreeMap::new();
        for (symbol, info) in instance.grammar().symbols() {
            if info.is_terminal() && !info.indexed {
                sources.insert((symbol, 0), (0..self.size()).map(Vertex::at).collect());
            }
        }
        for (terminal, layer, source, _) in edges().filter(|edge| self.indexed(&[edge.0])) {
            sources.entry((terminal, layer)).or_default().push(source);
        }
        for ((terminal, layer), mut sources) in sources {
            sources.sort_unstable();
            sources.dedup();
            self.by_symbol[terminal.position()][layer] =
                Cow::Owned(BitRows::zero(sources, self.size()));
        }
        for (terminal, layer, source, target) in edges() {
            let rows = self.by_symbol[terminal.position()][layer].to_mut();
            let row = rows.find(source).expect("each source of an edge has a row");
            rows.bits.set(row, target.position(), true);
        }
        Ok(())
    }

    /// A matrix for what is no nonterminal of the grammar is left out.
    fn read_separator(&mut self, separator: &'a DenseSeparator) -> Result<(), Failure> {
        let (grammar, mut seen) = (self.names.instance.grammar(), HashSet::default());
        for matrix in &separator.matrices {
            let symbol = self.names.symbols.find(matrix.symbol.0)?;
            let Some(symbol) = symbol.filter(|&it| !grammar.symbol(it).is_terminal()) else {
                continue;
            };
            let layer = self.layer(&[symbol], matrix.index)?;
            let BitRows { sources, bits } = &matrix.rows;
            if bits.columns() != self.names.certificate.vertices.len()
                || bits.rows() != sources.len()
            {
                return Err(self.misshapen(&[symbol], "a row needs one entry for each vertex"));
            }
            if !sources.is_sorted_by(|a, b| a < b) {
                return Err(self.misshapen(&[symbol], "its rows do not ascend"));
            }
            sources.last().map(|&last| self.vertex(last)).transpose()?;
            if !seen.insert((symbol, matrix.index)) {
                return Err(Rejection::RepeatedMatrix(self.names.symbol_name(symbol)).into());
            }
            if let Some(layer) = layer {
                self.by_symbol[symbol.position()][layer] = self.kept_rows(&matrix.rows);
            }
        }
        Ok(())
    }

    /// The number of vertices that are kept.
    pub fn size(&self) -> usize {
        self.vertices.len()
    }

    /// The vertex that the certificate means by `id`, unless it is left out.
    pub fn vertex(&self, id: Vertex) -> Result<Option<Vertex>, Fault> {
        self.names.vertices.find(id.0)?;
        Ok(self.vertices.binary_search(&id).ok().map(Vertex::at))
    }

    /// A matrix of the certificate without the columns that are left out.
    fn kept_rows(&self, rows: &'a BitRows) -> Cow<'a, BitRows> {
        if rows.bits.columns() == self.size() {
            return Cow::Borrowed(rows);
        }
        let sources = rows.sources.iter().map(|id| self.vertices.partition_point(|it| it < id));
        let mut kept = BitRows::zero(sources.map(Vertex::at).collect(), self.size());
        for row in 0..rows.sources.len() {
            for (column, id) in self.vertices.iter().enumerate() {
                kept.bits.set(row, column, rows.bits.get(row, id.position()));
            }
        }
        Cow::Owned(kept)
    }

    /// The same for a row of a product.
    pub fn kept_columns<'e>(&self, entries: &'e [u32]) -> Cow<'e, [u32]> {
        if entries.len() == self.size() {
            return Cow::Borrowed(entries);
        }
        self.vertices.iter().map(|id| entries[id.position()]).collect()
    }

    pub fn of(&self, symbol: Symbol) -> &Layers<'a> {
        &self.by_symbol[symbol.position()]
    }

    fn indexed(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().any(|&symbol| self.names.instance.grammar().symbol(symbol).indexed)
    }

    pub fn layer_count(&self, symbols: &[Symbol]) -> usize {
        if self.indexed(symbols) { self.indexes.len() } else { 1 }
    }

    /// The layer that the certificate means by `index`, unless it is left out.
    pub fn layer(
        &self,
        symbols: &[Symbol],
        index: Option<Index>,
    ) -> Result<Option<usize>, Failure> {
        match (index, self.indexed(symbols)) {
            (None, false) => Ok(Some(0)),
            (Some(index), true) => Ok(self
                .names
                .indexes
                .find(index.0)
                .map(|_| self.indexes.binary_search(&index).ok())?),
            (None, true) => Err(self.misshapen(symbols, "it needs an index")),
            (Some(_), false) => Err(self.misshapen(symbols, "it takes no index")),
        }
    }

    /// `A -> eps` requires `I ≤ M_A`.
    fn require_identity(&self, head: Symbol) -> Result<(), DenseRejection> {
        for (layer, rows) in self.of(head).iter().enumerate() {
            let has_loop = |at| rows.find(Vertex::at(at)).is_some_and(|row| rows.bits.get(row, at));
            if let Some(at) = (0..self.size()).find(|&at| !has_loop(at)) {
                let condition = format!("I ≤ {}", self.spell(&[head]));
                let place = self.place(&[head], layer, Vertex::at(at), Some(at));
                return Err(DenseRejection::Fails { condition, place });
            }
        }
        Ok(())
    }

    /// Each rule `A -> body` requires `bool(M_body) ≤ M_A`.
    pub fn require_closed(&self, body: &[Symbol], product: &Layers) -> Result<(), DenseRejection> {
        product.iter().enumerate().try_for_each(|(layer, rows)| {
            let mut sources = rows.sources.iter().enumerate();
            sources.try_for_each(|(row, &at)| self.require_row(body, layer, at, rows.bits.row(row)))
        })
    }

    /// [`Self::require_closed`], for one row.
    pub fn require_row(
        &self,
        body: &[Symbol],
        layer: usize,
        source: Vertex,
        words: &[u64],
    ) -> Result<(), DenseRejection> {
        if words.iter().all(|&word| word == 0) {
            return Ok(());
        }
        for &head in &self.prefixes[body].heads {
            let layers = if self.indexed(body) { layer..layer + 1 } else { 0..self.of(head).len() };
            for layer in layers {
                let rows = under(self.of(head), layer);
                let bound = rows.find(source).map_or(&[][..], |row| rows.bits.row(row));
                if let Some(target) = first_outside(words, bound) {
                    let condition = match (self.spell(body), self.spell(&[head])) {
                        (only, head) if body.len() == 1 => format!("{only} ≤ {head}"),
                        (product, head) => format!("bool({product}) ≤ {head}"),
                    };
                    let place = self.place(&[body, &[head]].concat(), layer, source, Some(target));
                    return Err(DenseRejection::Fails { condition, place });
                }
            }
        }
        Ok(())
    }

    /// The rows of the start symbol that the claim is about, as sets. It is for the caller to have
    /// checked every rule. "Unreachable" requires `M_S[s, t] = 0`.
    pub fn start_rows(&self, budget: &Budget) -> Result<StartRows, Failure> {
        let (names, start) = (&self.names, self.names.instance.grammar().start());
        let (rows, places) = (&self.of(start)[0], Places::new(names));
        let kept = |id: Vertex| Vertex::at(self.vertices.partition_point(|&it| it < id));
        names.claim()?;
        let mut sources = Vec::new();
        match &names.certificate.claim {
            Claim::Answers(answers) => {
                for query in answers.iter().filter(|it| !it.reachable).map(|it| it.query) {
                    let (source, target) = (kept(query.source), kept(query.target).position());
                    if rows.find(source).is_some_and(|row| rows.bits.get(row, target)) {
                        let condition = format!("{}(source, target) = 0", self.spell(&[start]));
                        let place = self.place(&[start], 0, source, Some(target));
                        return Err(DenseRejection::Fails { condition, place }.into());
                    }
                    sources.push(source);
                }
            }
            Claim::NoPairMissing(Selection { sources: Some(ids), .. }) => {
                sources.extend(ids.iter().copied().map(kept));
            }
            _ => sources.extend((0..self.size()).map(Vertex::at)),
        }
        sources.sort_unstable();
        sources.dedup();

        let place = |at: usize| {
            names.vertices.found()[self.vertices[at].position()].map(|it| places.of(it))
        };
        let (mut sets, mut bounded) =
            (Sets::new(places.len(), budget.clone())?, Table::new(Set::ALL));
        let mut known = HashMap::default();
        for source in sources {
            let Some(own) = place(source.position()) else { continue };
            let row = rows.find(source);
            let set = *known.entry(row.map(|row| rows.bits.row(row))).or_insert_with(|| {
                let members = row.into_iter().flat_map(|row| rows.bits.ones(row));
                sets.union(&mut members.filter_map(place).map(Set::single).collect())
            });
            bounded.insert(own, set?);
        }
        Ok(StartRows { places, sets, rows: bounded })
    }

    /// Such as `A[x]`, `M[S]` or `M[x S]`.
    pub fn spell(&self, symbols: &[Symbol]) -> String {
        let grammar = self.names.instance.grammar();
        let edges = matches!(symbols, &[only] if grammar.symbol(only).is_terminal());
        let names: Vec<&str> = symbols.iter().map(|&it| &*grammar.symbol(it).name).collect();
        format!("{}[{}]", if edges { 'A' } else { 'M' }, names.join(" "))
    }

    /// Such as `in row u, column v, under the index 7`.
    pub fn place(
        &self,
        symbols: &[Symbol],
        layer: usize,
        source: Vertex,
        column: Option<usize>,
    ) -> String {
        let (vertices, indexes) =
            (&self.names.certificate.vertices, &self.names.certificate.indexes);
        let name = |vertex: usize| vertices.name(self.vertices[vertex].0);
        let mut place = format!("in row {}", name(source.position()));
        place.extend(column.map(|column| format!(", column {}", name(column))));
        let index =
            indexes.iter().nth(self.indexes[layer].position()).filter(|_| self.indexed(symbols));
        place.extend(index.map(|index| format!(", under the index {index}")));
        place
    }

    pub fn misshapen(&self, symbols: &[Symbol], cause: &'static str) -> Failure {
        DenseRejection::Misshapen { matrix: self.spell(symbols), cause }.into()
    }
}

/// Where `find` has each name of the graph.
fn positions(
    graph: &Names,
    table: &'static str,
    find: impl Fn(&str) -> Option<usize>,
) -> Result<Vec<usize>, DenseRejection> {
    let left_out = |name: &str| DenseRejection::LeftOut { table, name: name.to_owned() };
    graph.iter().map(|name| find(name).ok_or_else(|| left_out(name))).collect()
}
