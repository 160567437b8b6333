//! One matrix for each symbol: a terminal's from the graph, a nonterminal's from the separator.

use certreach_model::{CompactSeparator, Index, Lists, SetId, Vertex};
use foldhash::HashMap;

use super::dictionary::{Dictionary, Places};
use crate::naming::defined;
use crate::sets::{Entry, Set, Sets, Table, read_sets};
use crate::verdict::{Failure, Rejection};

pub(super) struct Matrix {
    /// The places of the rows that have an entry of either kind, in order.
    pub sources: Vec<u32>,
    /// Each row under an index for which it has no entry.
    pub rows: Table<Set>,
    /// The same in order of place, if every other row is empty.
    pub nonempty: Option<Vec<Entry>>,
    /// For each row, the indexes for which it has an entry, as a set of their numbers.
    pub indexes: Table<Set>,
    /// For each index, the whole rows that have an entry for it, in order of place.
    pub by_index: HashMap<u32, Vec<Entry>>,
}

impl Matrix {
    #[inline]
    pub fn rows_of(&self, index: u32) -> &[Entry] {
        self.by_index.get(&index).map_or(&[], Vec::as_slice)
    }

    /// The row of `source` under `index`.
    #[inline]
    pub fn row(&self, source: u32, index: u32) -> Set {
        Entry::get(self.rows_of(index), source).unwrap_or_else(|| self.rows.get(source))
    }
}

/// An edge of a terminal with its target's place, or a row of the separator with its set's number.
#[derive(Clone, Copy, Default)]
struct Given {
    source: u32,
    index: Option<Index>,
    to: u32,
}

/// Puts `given` in order of source and then of index, by counting if it has most sources.
fn sort(given: &mut [Given], places: usize) {
    if given.len() > places / 8 {
        let by_source = given.iter().map(|&it| (it.source as usize, it));
        let grouped = Lists::grouped(places, by_source);
        given.copy_from_slice(grouped.items());
    } else {
        given.sort_unstable_by_key(|it| it.source);
    }
    let runs = given.chunk_by_mut(|a, b| a.source == b.source);
    runs.for_each(|run| run.sort_unstable_by_key(|it| it.index));
}

/// The matrices, by symbol. A terminal's rows are its edges at the places below `horizon`, and ⊤
/// at the others. A nonterminal's rows are ⊤ where none is given.
pub(super) fn read(
    names: &Dictionary,
    places: &Places,
    separator: &CompactSeparator,
    horizon: u32,
    sets: &mut Sets,
) -> Result<Vec<Matrix>, Failure> {
    let mut given = given_rows(names, places, separator)?;
    let wanted: Vec<SetId> = given.iter().flatten().map(|row| SetId(row.to)).collect();
    let place = |member: Vertex| Ok(names.vertices.find(member.0)?.map(|it| places.of(it)));
    let (numbered, ()) = rayon::join(
        || read_sets(sets, &separator.sets, wanted, place),
        || {
            add_edges(names, places, horizon, &mut given);
            given.iter_mut().for_each(|given| sort(given, places.len()));
        },
    );
    let (numbered, mut matrices) = (numbered?, Vec::new());
    let (mut parts, mut met) = (Vec::new(), Vec::new());
    for ((symbol, info), given) in names.instance.grammar().symbols().zip(given) {
        let whole = info.is_terminal() && horizon as usize == places.len();
        let mut rows = Table::new(if whole { Set::EMPTY } else { Set::ALL });
        if info.is_terminal() && !whole {
            (0..horizon).for_each(|near| rows.insert(near, Set::EMPTY));
        }
        let (sources, by_index) = Default::default();
        let (nonempty, indexes) = (whole.then(Vec::new), Table::new(Set::EMPTY));
        let mut matrix = Matrix { sources, rows, nonempty, indexes, by_index };
        for row in given.chunk_by(|a, b| a.source == b.source) {
            let (key, mut shared) = (row[0].source, Set::EMPTY);
            for entry in row.chunk_by(|a, b| a.index == b.index) {
                if info.is_terminal() {
                    parts.extend(entry.iter().map(|edge| Set::single(edge.to)));
                } else if let [only] = entry {
                    parts.push(numbered[only.to as usize]);
                } else {
                    let (symbol, row) =
                        (names.symbol_name(symbol), names.vertex_name(places.vertex(key)));
                    return Err(Rejection::RepeatedRow { symbol, row }.into());
                }
                // An entry for one index adds to the one for every index, which sorts before it.
                let set = sets.union(&mut parts).and_then(|own| sets.union_of([shared, own]))?;
                if let Some(Index(index)) = entry[0].index {
                    matrix.by_index.entry(index).or_default().push(Entry { key, set });
                    met.push(Set::single(index));
                } else {
                    shared = set;
                    matrix.rows.insert(key, set);
                    matrix.nonempty.iter_mut().for_each(|rows| rows.push(Entry { key, set }));
                }
            }
            matrix.sources.push(key);
            if !met.is_empty() {
                matrix.indexes.insert(key, sets.union(&mut met)?);
            }
        }
        matrices.push(matrix);
    }
    Ok(matrices)
}

/// Gives each terminal its edges that leave the places below `horizon`.
fn add_edges(names: &Dictionary, places: &Places, horizon: u32, given: &mut [Vec<Given>]) {
    names.edges().for_each(|edge| {
        let source = places.of(edge.source);
        if source < horizon {
            let (index, to) = (edge.index, places.of(edge.target));
            given[edge.terminal.position()].push(Given { source, index, to });
        }
    });
}

/// The separator's rows for each symbol. Tests S2, but for repeated rows.
///
/// Whatever it says about a terminal, or about a vertex, an index or a symbol that the instance
/// lacks, is left out. That is sound because S3 is checked on what remains.
fn given_rows(
    names: &Dictionary,
    places: &Places,
    separator: &CompactSeparator,
) -> Result<Vec<Vec<Given>>, Failure> {
    let grammar = names.instance.grammar();
    let mut given: Vec<Option<Vec<Given>>> = vec![None; grammar.symbols().len()];
    for matrix in &separator.matrices {
        let mut rows = Vec::with_capacity(matrix.rows.len());
        for row in &matrix.rows {
            defined("set", row.set.0, separator.sets.len())?;
            let index = row.index.map(|index| names.indexes.find(index.0)).transpose()?;
            let source = names.vertices.find(row.source.0)?;
            if let (Some(source), None | Some(Some(_))) = (source, index) {
                rows.push(Given {
                    source: places.of(source),
                    index: index.flatten(),
                    to: row.set.0,
                });
            }
        }
        let Some(symbol) = names.symbols.find(matrix.symbol.0)? else { continue };
        let info = grammar.symbol(symbol);
        if !info.indexed && matrix.rows.iter().any(|row| row.index.is_some()) {
            return Err(Rejection::NotIndexed(info.name.clone()).into());
        }
        if !info.is_terminal() && given[symbol.position()].replace(rows).is_some() {
            return Err(Rejection::RepeatedMatrix(info.name.clone()).into());
        }
    }
    Ok(given.into_iter().map(Option::unwrap_or_default).collect())
}
