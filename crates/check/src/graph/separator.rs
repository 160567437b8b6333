//! Compact separators: matrices that are closed under every rule bound what is reachable.

use std::ops::Range;

use certreach_model::{CompactSeparator, Limit, Rule, Symbol, narrow};

use super::dictionary::{Dictionary, Places};
use super::matrices::{self, Matrix};
use super::start_rows::StartRows;
use crate::closure::first_gap;
use crate::options::Options;
use crate::sets::{Images, Set, Sets};
use crate::verdict::{Failure, Rejection};

/// Checks S1 to S3. Each process takes a slab of the rows, and any that is not reported closed.
pub(super) fn check_compact(
    names: &Dictionary,
    separator: &CompactSeparator,
    options: &Options,
) -> Result<StartRows, Failure> {
    let (team, all) = (&options.team, names.vertex_count());
    let (named, width) = (names.named_vertices().count(), all.div_ceil(team.processes()));
    let rows = |slab: usize| narrow(slab * width)..narrow((slab + 1) * width);
    let check_slab = |slab| {
        // A small separator seldom needs the edges that leave the vertices it does not name. To
        // take those rows for ⊤ only adds edges, so if it is closed even then, it is closed.
        let within = |horizon| check_rows(names, separator, rows(slab), narrow(horizon), options);
        let small = named.saturating_mul(names.instance.grammar().symbols().len()) < all;
        if small { within(named).or_else(|_| within(all)) } else { within(all) }
    };
    let closed = |slab| vec![rows(slab).start.into(), rows(slab).end.into()];
    let own = check_slab(team.process());
    let reports = team.gather(if own.is_ok() { closed(team.process()) } else { Vec::new() })?;
    let own = own?;
    for slab in (0..team.processes()).filter(|&it| reports.get(it) != Some(&closed(it))) {
        check_slab(slab)?;
    }
    Ok(own)
}

/// Checks every rule on the rows at the places `rows`, with the edges from those below `horizon`.
fn check_rows(
    names: &Dictionary,
    separator: &CompactSeparator,
    rows: Range<u32>,
    horizon: u32,
    options: &Options,
) -> Result<StartRows, Failure> {
    let (grammar, places) = (names.instance.grammar(), Places::new(names));
    let mut sets = Sets::new(places.len(), options.budget.clone())?;
    let mut matrices = matrices::read(names, &places, separator, horizon, &mut sets)?;
    let mut images = Images::new(sets);
    for rule in grammar.rules() {
        // A body that starts with a terminal leads nowhere from a vertex without such an edge. Each
        // row that the head bounds is named, and so lies within the horizon.
        let first = rule.body.first().filter(|&&first| grammar.symbol(first).is_terminal());
        let sources = &matrices[first.unwrap_or(&rule.head).position()].sources;
        for &source in sources.iter().filter(|source| rows.contains(source)) {
            if let Some((target, index)) = gap_in_row(&matrices, &mut images, rule, source)? {
                let [from, to] = [source, target].map(|it| names.vertex_name(places.vertex(it)));
                let index = index.map(|it| names.instance.indexes().name(it).to_owned());
                return Err(
                    Rejection::NotClosed { rule: grammar.spell(rule), index, from, to }.into()
                );
            }
        }
    }
    let rows = matrices.swap_remove(grammar.start().position()).rows;
    Ok(StartRows { places, sets: images.sets, rows })
}

/// S3: `A -> X₁ … Xₙ` requires `M_X₁ ⋯ M_Xₙ ≤ M_A` under each index. Gives a target and, unless all
/// fail, an index for which row `source` does not meet that.
///
/// The body is followed once under an index that has no entry anywhere. Any other index goes the
/// same way, to a bound that is no smaller, unless it meets an entry of its own. Only those that
/// do are followed by themselves.
fn gap_in_row(
    matrices: &[Matrix],
    images: &mut Images<Name>,
    rule: &Rule,
    source: u32,
) -> Result<Option<(u32, Option<u32>)>, Limit> {
    let (head, from) = (&matrices[rule.head.position()], Set::single(source));
    let (bound, mut met) = (head.rows.get(source), Set::EMPTY);
    if bound == Set::ALL {
        // ⊤ holds everything, so only the indexes under which the row is bounded matter.
        met = head.indexes.get(source);
    } else if let Some(target) = first_gap(images, (from, &rule.body, bound), |images, set, &x| {
        let matrix = &matrices[x.position()];
        if !matrix.by_index.is_empty() {
            let more = images.under(set, Name::Indexes(x), |place| matrix.indexes.get(place))?;
            met = images.sets.union_of([met, more])?;
        }
        times(images, matrix, set, x)
    })? {
        return Ok(Some((target, None)));
    }
    for index in images.sets.members(met) {
        let row = (from, &rule.body, head.row(source, index));
        let gap = first_gap(images, row, |images, set, &x| {
            times_under(images, &matrices[x.position()], set, x, index)
        })?;
        if let Some(target) = gap {
            return Ok(Some((target, Some(index))));
        }
    }
    Ok(None)
}

/// The matrices that images are taken under.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    /// `M_X` under an index that has no entry.
    Plain(Symbol),
    /// `M_X` under this index.
    Under(Symbol, u32),
    /// Just the rows of that which have an entry for the index.
    Entries(Symbol, u32),
    /// From each row of `M_X` to the indexes for which it has an entry.
    Indexes(Symbol),
}

/// `set · M_X`, under an index that has no entry.
#[inline]
fn times(images: &mut Images<Name>, matrix: &Matrix, set: Set, x: Symbol) -> Result<Set, Limit> {
    match matrix.nonempty.as_deref().filter(|rows| images.are_few(rows)) {
        Some(rows) => images.under_rows(set, Name::Plain(x), rows),
        None => images.under(set, Name::Plain(x), |place| matrix.rows.get(place)),
    }
}

/// `set · M_X`, under `index`.
#[inline]
fn times_under(
    images: &mut Images<Name>,
    matrix: &Matrix,
    set: Set,
    x: Symbol,
    index: u32,
) -> Result<Set, Limit> {
    if matrix.by_index.is_empty() {
        return times(images, matrix, set, x);
    }
    // An entry only adds to a row, unless that is ⊤. Most of the image then serves all indexes.
    if set.as_union().is_ok() {
        let plain = times(images, matrix, set, x)?;
        if plain != Set::ALL {
            let own = images.under_rows(set, Name::Entries(x, index), matrix.rows_of(index))?;
            return images.sets.union_of([plain, own]);
        }
    }
    images.under(set, Name::Under(x, index), |place| matrix.row(place, index))
}
