//! The integer products of a dense separator.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use certreach_model::dense::{BitRows, IntegerMatrix, Piece};
use certreach_model::{Certificate, Index, Instance, Limit, Separator, Symbol, Vertex};

use super::multiplier::Multiplier;
use crate::options::Options;

/// The rows that are multiplied at once, and then passed on.
const BAND: usize = 256;

/// The matrices of one symbol or product, by index. One without an index serves every index, and
/// one that is not there is zero.
type ByIndex<T> = BTreeMap<Option<Index>, T>;

/// The rows of a product, kept as the left factor of a longer one.
type Kept = Vec<(Vertex, Vec<u32>)>;

/// Passes the products that the rules need to `sink`, and stops at its first error.
///
/// `certificate` is what [`expand`](super::expand) gave for `instance`. Without a dense separator
/// there are no products. Work runs on the current rayon pool.
///
/// # Panics
/// If the certificate does not name each vertex, index and symbol of the instance.
pub fn products<E: From<Limit>>(
    instance: &Instance,
    certificate: &Certificate,
    options: &Options,
    mut sink: impl FnMut(Piece) -> Result<(), E>,
) -> Result<(), E> {
    let Some(factors) = Factors::of(instance, certificate) else { return Ok(()) };
    let grammar = instance.grammar();
    let bodies = grammar.rules().iter().map(|rule| &rule.body);
    let prefixes: BTreeSet<&[Symbol]> =
        bodies.flat_map(|body| (2..=body.len()).map(move |length| &body[..length])).collect();

    // In this order a prefix is followed by all that extend it, so those kept form a stack.
    let mut stack: Vec<ByIndex<Kept>> = Vec::new();
    let mut prefixes = prefixes.into_iter().peekable();
    while let Some(prefix) = prefixes.next() {
        let named: Vec<Symbol> = prefix.iter().map(|it| factors.named[it.position()]).collect();
        sink(Piece::Product(&named))?;
        let extended = prefixes.peek().is_some_and(|next| next.starts_with(prefix));
        let indexed = prefix.iter().any(|&symbol| grammar.symbol(symbol).indexed);
        let indexes = (0..certificate.indexes.len()).map(|index| Some(Index::at(index)));
        let indexes: Vec<Option<Index>> = if indexed { indexes.collect() } else { vec![None] };

        stack.truncate(prefix.len() - 2);
        let rights = &factors.by_symbol[prefix[prefix.len() - 1].position()];
        let shared = rights.get(&None).map(|right| Multiplier::new(&right.bits, options));
        let mut kept = ByIndex::new();
        for index in indexes {
            let left = match stack.last() {
                None => {
                    under(&factors.by_symbol[prefix[0].position()], index).map(|it| Left::Bits(it))
                }
                Some(product) => under(product, index).map(Left::Product),
            };
            let (Some(left), Some(right)) = (left, under(rights, index)) else { continue };
            let own = shared.is_none().then(|| Multiplier::new(&right.bits, options));
            let multiplier = shared.as_ref().or(own.as_ref()).expect("one of the two is made");
            for first in (0..left.rows()).step_by(BAND) {
                let rows = first..left.rows().min(first + BAND);
                let (sources, band) = left.band(rows, &right.sources, indexed);
                let product = multiplier.multiply(&band)?;
                for (row, source) in sources.into_iter().enumerate() {
                    let entries = product.row(row);
                    sink(Piece::Row { index, source, entries })?;
                    if extended {
                        let most = if prefix.len() > 2 { 1 } else { u32::MAX };
                        let entries = entries.iter().map(|&entry| entry.min(most)).collect();
                        kept.entry(index).or_insert_with(Kept::new).push((source, entries));
                    }
                }
            }
        }
        stack.push(kept);
    }
    Ok(())
}

fn under<T>(matrices: &ByIndex<T>, index: Option<Index>) -> Option<&T> {
    matrices.get(&None).or_else(|| matrices.get(&index))
}

enum Left<'a> {
    Bits(&'a BitRows),
    Product(&'a Kept),
}

impl Left<'_> {
    fn rows(&self) -> usize {
        match self {
            Self::Bits(rows) => rows.sources.len(),
            Self::Product(rows) => rows.len(),
        }
    }

    /// The given rows and columns, with the source of each row. An indexed product leaves out the
    /// rows that are zero there, since there may be n of them for each index.
    fn band(
        &self,
        rows: std::ops::Range<usize>,
        columns: &[Vertex],
        indexed: bool,
    ) -> (Vec<Vertex>, IntegerMatrix) {
        let (mut sources, mut entries) =
            (Vec::new(), Vec::with_capacity(rows.len() * columns.len()));
        for row in rows {
            let (start, columns) = (entries.len(), columns.iter().map(|column| column.position()));
            let source = match self {
                Self::Bits(BitRows { sources, bits }) => {
                    let words = bits.row(row);
                    entries
                        .extend(columns.map(|at| u32::from(words[at / 64] >> (at % 64) & 1 == 1)));
                    sources[row]
                }
                Self::Product(rows) => {
                    entries.extend(columns.map(|at| rows[row].1[at]));
                    rows[row].0
                }
            };
            if indexed && entries[start..].iter().all(|&entry| entry == 0) {
                entries.truncate(start);
            } else {
                sources.push(source);
            }
        }
        let band = IntegerMatrix::from_entries(sources.len(), columns.len(), entries);
        (sources, band.expect("each source has a row"))
    }
}

/// The Boolean matrices by the grammar's symbols, with rows and columns as in the certificate.
struct Factors<'a> {
    by_symbol: Vec<ByIndex<Cow<'a, BitRows>>>,
    /// The certificate's number for each symbol.
    named: Vec<Symbol>,
}

impl<'a> Factors<'a> {
    fn of(instance: &Instance, certificate: &'a Certificate) -> Option<Self> {
        const NAMED: &str = "an expanded certificate names all that the instance has";
        let Some(Separator::Dense(separator)) = &certificate.separator else { return None };
        let (grammar, size) = (instance.grammar(), certificate.vertices.len());
        let mut by_symbol = vec![ByIndex::new(); grammar.symbols().len()];
        for matrix in &separator.matrices {
            if let Some(symbol) = grammar.find(certificate.symbols.name(matrix.symbol.0)) {
                by_symbol[symbol.position()].insert(matrix.index, Cow::Borrowed(&matrix.rows));
            }
        }

        let vertex = |name| Vertex(certificate.vertices.find(name).expect(NAMED));
        let vertices: Vec<Vertex> = instance.graph().vertices().iter().map(vertex).collect();
        let terminals = grammar.symbols().filter(|(_, info)| info.is_terminal() && !info.indexed);
        let mut edges: BTreeMap<_, Vec<[Vertex; 2]>> =
            terminals.map(|(terminal, _)| ((terminal, None), Vec::new())).collect();
        for edge in instance.terminal_edges() {
            let ends = [edge.source, edge.target].map(|end| vertices[end.position()]);
            edges.entry((edge.terminal, edge.index)).or_default().push(ends);
        }
        for ((terminal, index), edges) in edges {
            let sources: BTreeSet<Vertex> = match index {
                None => (0..size).map(Vertex::at).collect(),
                Some(_) => edges.iter().map(|[source, _]| *source).collect(),
            };
            let mut rows = BitRows::zero(sources.into_iter().collect(), size);
            for [source, target] in edges {
                let row = rows.find(source).expect("each source of an edge has a row");
                rows.bits.set(row, target.position(), true);
            }
            let name = index.map(|index| instance.indexes().name(index.0));
            let index = name.map(|name| Index(certificate.indexes.find(name).expect(NAMED)));
            by_symbol[terminal.position()].insert(index, Cow::Owned(rows));
        }
        let names = grammar.symbols().map(|(_, info)| certificate.symbols.find(&info.name));
        Some(Self { by_symbol, named: names.map(|id| Symbol(id.expect(NAMED))).collect() })
    }
}
