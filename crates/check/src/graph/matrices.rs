//! One matrix for each symbol: a terminal's from the graph, a nonterminal's from the separator.

use std::cell::OnceCell;

use certreach_model::{CompactSeparator, Index, Lists, SetId, Vertex, narrow};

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
    /// For each place, its whole row under each index for which it has an entry.
    pub by_source: Runs,
    by_index: OnceCell<Runs>,
}

impl Matrix {
    /// The row of `source` under `index`.
    #[inline]
    pub fn row(&self, source: u32, index: u32) -> Set {
        let entries = self.by_source.get(source);
        Entry::find(entries, index).map_or_else(|| self.rows.get(source), |at| entries[at].set)
    }

    /// The rows that have an entry for `index`, in order of place.
    pub fn rows_of(&self, index: u32) -> &[Entry] {
        let turned =
            |&key| self.by_source.get(key).iter().map(move |it| (it.key, Entry { key, ..*it }));
        self.by_index
            .get_or_init(|| Runs::new(self.sources.iter().flat_map(turned).collect()))
            .get(index)
    }
}

/// A list of entries for each number.
pub(super) struct Runs {
    entries: Vec<Entry>,
    bounds: Table<(u32, u32)>,
}

impl Runs {
    /// Each list keeps the order that its entries have in `numbered`.
    fn new(mut numbered: Vec<(u32, Entry)>) -> Self {
        numbered.sort_by_key(|it| it.0);
        let (mut bounds, mut start) = (Table::new((0, 0)), 0);
        for run in numbered.chunk_by(|a, b| a.0 == b.0) {
            bounds.insert(run[0].0, (narrow(start), narrow(start + run.len())));
            start += run.len();
        }
        Self { entries: numbered.into_iter().map(|it| it.1).collect(), bounds }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    #[inline]
    pub fn get(&self, number: u32) -> &[Entry] {
        let (start, end) = self.bounds.get(number);
        &self.entries[start as usize..end as usize]
    }
}

/// An edge of a terminal with its target's place, or a row of the separator with its set's number.
#[derive(Clone, Copy, Default)]
struct Given {
    source: u32,
    /// One more than the index, or 0.
    index: u32,
    to: u32,
}

impl Given {
    #[inline]
    fn new(source: u32, index: Option<Index>, to: u32) -> Self {
        Self { source, index: index.map_or(0, |index| index.0 + 1), to }
    }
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
    let (numbered, mut matrices, mut parts) = (numbered?, Vec::new(), Vec::new());
    for ((symbol, info), given) in names.instance.grammar().symbols().zip(given) {
        let whole = info.is_terminal() && horizon as usize == places.len();
        let mut rows = Table::new(if whole { Set::EMPTY } else { Set::ALL });
        if info.is_terminal() && !whole {
            (0..horizon).for_each(|near| rows.insert(near, Set::EMPTY));
        }
        let (mut sources, mut nonempty, mut entries) =
            (Vec::new(), whole.then(Vec::new), Vec::new());
        for run in given.chunk_by(|a, b| (a.source, a.index) == (b.source, b.index)) {
            let Given { source, index, to } = run[0];
            if info.is_terminal() {
                parts.extend(run.iter().map(|edge| Set::single(edge.to)));
            } else if run.len() == 1 {
                parts.push(numbered[to as usize]);
            } else {
                let (symbol, row) = (names.symbol_name(symbol), places.vertex(source));
                return Err(Rejection::RepeatedRow { symbol, row: names.vertex_name(row) }.into());
            }
            // An entry for one index adds to the one for every index, which sorts before it.
            parts.extend(Some(rows.get(source)).filter(|&row| row != Set::ALL));
            let set = sets.union(&mut parts)?;
            if let Some(key) = index.checked_sub(1) {
                entries.push((source, Entry { key, set }));
            } else {
                rows.insert(source, set);
                nonempty.iter_mut().for_each(|rows| rows.push(Entry { key: source, set }));
            }
            sources.push(source);
        }
        sources.dedup();
        let by_source = Runs::new(entries);
        matrices.push(Matrix { sources, rows, nonempty, by_source, by_index: OnceCell::new() });
    }
    Ok(matrices)
}

/// Gives each terminal its edges that leave the places below `horizon`.
fn add_edges(names: &Dictionary, places: &Places, horizon: u32, given: &mut [Vec<Given>]) {
    names.instance.terminal_edges().for_each(|edge| {
        let source = places.of(edge.source);
        if source < horizon {
            let edges = &mut given[edge.terminal.position()];
            edges.push(Given::new(source, edge.index, places.of(edge.target)));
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
                rows.push(Given::new(places.of(source), index.flatten(), row.set.0));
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
