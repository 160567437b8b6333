//! "Unreachable": the matrices are a saturated automaton, and the rules are the moves.
//!
//! A vertex has a row for each [`Pop`] that it has a move for. With `K[p]` the vertex `p` and its
//! row of [`Pop::Nothing`], the matrix of the symbol `A` has the rows
//!
//! ```text
//! M^A[p] = ⋃ { row(t, A) ∪ row(t, any) : t ∈ K[p] }
//! ```
//!
//! A row that the certificate does not give is ⊤. Nothing need be shown about it, and no other
//! condition may rest on it. A vertex's place is its own number.

use certreach_model::pushdown::{Pop, Saturation};
use certreach_model::{Lists, Vertex};

use super::dictionary::{Checked, Dictionary};
use super::initial::check_none_accepted;
use super::moves::{Move, Moves};
use crate::closure::first_gap;
use crate::naming::defined;
use crate::sets::{Entry, Images, Set, Sets, read_sets};
use crate::verdict::pushdown::Rejection;

/// The table that unites the rows of all symbols.
const SYMBOLS: usize = 0;

/// The table of the rows for `pop`.
fn table(pop: Pop) -> usize {
    match pop {
        Pop::Nothing => 1,
        Pop::Any => 2,
        Pop::Symbol(symbol) => 3 + symbol.position(),
    }
}

pub(super) fn check(moves: &Moves, names: &Dictionary, saturation: &Saturation) -> Checked {
    // Moves with one top symbol read the same few tables, which then stay in the cache.
    let mut by_table = vec![Vec::new(); 3 + moves.instance.system().symbols().len()];
    moves.iter().for_each(|rule| by_table[table(rule.pop)].push(rule));
    let (rows, mut images) = Rows::read(moves, &by_table, names, saturation)?;
    for rule in by_table.into_iter().flatten() {
        moves.budget.check()?;
        rows.check_saturated(&mut images, rule)?;
    }
    check_none_accepted(moves, &mut images, |images, set, pop| rows.times(images, set, pop, None))
}

struct Rows<'a> {
    moves: &'a Moves<'a>,
    /// The rows of each table, in order of place.
    tables: Lists<Entry>,
}

impl<'a> Rows<'a> {
    /// Names that the question lacks have no moves, so leaving them out changes no condition.
    fn read(
        moves: &'a Moves,
        by_table: &[Vec<Move>],
        names: &Dictionary,
        saturation: &Saturation,
    ) -> Checked<(Self, Images<usize>)> {
        let with_any = moves.instance.initial().edges.iter().any(|edge| edge.pop == Pop::Any);
        let (mut tables, mut sources) = (Lists::default(), Vec::new());
        for at in 0..by_table.len() {
            let own = if at == SYMBOLS && with_any { &by_table[3..] } else { &by_table[at..=at] };
            sources.extend(own.iter().flatten().map(|rule| rule.from.0));
            sources.sort_unstable();
            sources.dedup();
            tables.push(sources.drain(..).map(|key| Entry { key, set: Set::ALL }));
        }

        let mut given = Vec::new();
        for row in &saturation.rows {
            defined("set", row.targets.0, saturation.sets.len())?;
            let pop = match row.pop {
                Pop::Symbol(symbol) => names.symbols.find(symbol.0)?.map(Pop::Symbol),
                wildcard => Some(wildcard),
            };
            if let (Some(source), Some(pop)) = (names.vertices.find(row.source.0)?, pop) {
                let at = Entry::find(tables.get(table(pop)), source.0);
                given.extend(at.map(|at| (pop, at, row.targets)));
            }
        }
        let mut sets = Sets::new(moves.vertex_count(), moves.budget.clone())?;
        let place = |member: Vertex| Ok(names.vertices.find(member.0)?.map(|it| it.0));
        let numbered = read_sets(&mut sets, &saturation.sets, given.iter().map(|it| it.2), place)?;
        for (pop, at, set) in given {
            let row = &mut tables.get_mut(table(pop))[at];
            if std::mem::replace(&mut row.set, numbered[set.position()]) != Set::ALL {
                return Err(Rejection::RepeatedRow(moves.head(Vertex(row.key), pop)).into());
            }
        }
        if with_any {
            let mut all: Vec<Entry> = tables.iter().skip(3).flatten().copied().collect();
            all.sort_unstable_by_key(|row| row.key);
            for (row, run) in
                tables.get_mut(SYMBOLS).iter_mut().zip(all.chunk_by(|a, b| a.key == b.key))
            {
                row.set = sets.union(&mut run.iter().map(|row| row.set).collect())?;
            }
        }
        Ok((Self { moves, tables }, Images::new(sets)))
    }

    /// `p<A> --> q<B₁ … Bₙ>` requires row `q` of `M^B₁ ⋯ M^Bₙ` to lie in `row(p, A)`.
    /// `p<*> --> q<B₁ … Bₙ *>` requires row `q` of `M^B₁ ⋯ M^Bₙ K` to lie in `K[p]`.
    fn check_saturated(&self, images: &mut Images<usize>, rule: Move) -> Checked {
        let rows = self.tables.get(table(rule.pop));
        let mut bound = Entry::get(rows, rule.from.0).expect("each move has a row");
        if bound == Set::ALL {
            return Ok(());
        }
        let keeps = rule.pop == Pop::Nothing;
        if keeps {
            bound = images.sets.union_of([bound, Set::single(rule.from.0)])?;
        }
        let word = rule.push.iter().copied().map(Pop::Symbol).chain(keeps.then_some(Pop::Nothing));
        let times = |images: &mut Images<_>, set, pop| self.times(images, set, pop, Some(rule));
        match first_gap(images, (Set::single(rule.to.0), word, bound), times)? {
            Some(to) => {
                let (rule, to) = (self.moves.text(rule), self.moves.name(Vertex(to)));
                Err(Rejection::NotSaturated { rule, to }.into())
            }
            None => Ok(()),
        }
    }

    /// `set · M^A` over the symbols `A` that `pop` matches, or `set · K` for [`Pop::Nothing`]. It is
    /// needed `by` a move, or else by the initial set.
    fn times(
        &self,
        images: &mut Images<usize>,
        set: Set,
        pop: Pop,
        by: Option<Move>,
    ) -> Checked<Set> {
        let image = |images: &mut Images<usize>, set, table: usize, pop| -> Checked<Set> {
            let rows = self.tables.get(table);
            let image = images.under_rows(set, table, rows)?;
            if image != Set::ALL {
                return Ok(image);
            }
            let is_top = |&place: &u32| Entry::get(rows, place) == Some(Set::ALL);
            let source = images.sets.members(set).into_iter().find(is_top);
            let row = self.moves.head(Vertex(source.expect("only a row that is ⊤ gives ⊤")), pop);
            let by = by.map_or_else(|| "the initial set".to_owned(), |rule| self.moves.text(rule));
            Err(Rejection::Unbounded { row, by }.into())
        };
        let shared = image(images, set, table(Pop::Nothing), Pop::Nothing)?;
        let set = images.sets.union_of([set, shared])?;
        let named = match pop {
            Pop::Nothing => return Ok(set),
            Pop::Any => image(images, set, SYMBOLS, pop)?,
            Pop::Symbol(_) => image(images, set, table(pop), pop)?,
        };
        let wild = image(images, set, table(Pop::Any), Pop::Any)?;
        Ok(images.sets.union_of([named, wild])?)
    }
}
