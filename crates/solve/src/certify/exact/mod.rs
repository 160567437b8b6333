//! Row schemes, read from a finished product.
//!
//! `states` makes the automaton symbols and lemmas, by way of `prefixes`. `points` makes the product
//! nodes and links. `replay` adds the summaries to those in the order in which they were found, and
//! before each writes the steps that prove the member it rests on.

mod lemmas;
mod points;
mod prefixes;
mod replay;
mod states;

use certreach_model::exact::RowScheme;
use certreach_model::{Budget, Index, Limit, PlainGrammar, Symbol, Vertex};

use self::lemmas::Lemmas;
use self::points::{Points, Summary};
use self::replay::Replay;
use self::states::States;
use crate::ids::{Class, NodeId};
use crate::product::Product;
use crate::rewrite::Rewritten;

/// A saturated product, made for [`Purpose::Exact`](crate::rewrite::Purpose::Exact).
#[derive(Clone, Copy)]
pub(crate) struct Finished<'a> {
    pub rewritten: &'a Rewritten,
    pub product: &'a Product<'a>,
    /// The set of each node, where that is known.
    pub set_of: &'a [Class],
    /// Each source with its node.
    pub roots: &'a [(Vertex, NodeId)],
}

/// The certificate's ids, by those of the instance.
pub(super) struct Ids {
    /// For those that the product visits.
    pub vertices: Vec<Vertex>,
    pub symbols: Vec<Symbol>,
    pub first_node: usize,
}

pub(super) fn row_scheme(
    grammar: &PlainGrammar,
    finished: Finished,
    ids: Ids,
    index: impl FnMut(Option<Index>) -> Option<Index>,
    budget: &Budget,
) -> Result<RowScheme, Limit> {
    let mut lemmas = Lemmas::new(grammar, ids.symbols.clone());
    let states = States::new(finished.rewritten, &mut lemmas);
    let mut points = Points::new(finished, &states, &ids, index);
    let summaries = points.summaries();
    let mut replay = Replay::new(points, &summaries, budget);
    for same_time in summaries.chunk_by(|a, b| a.time == b.time) {
        same_time.iter().try_for_each(|summary| replay.prove_member(summary))?;
        same_time.iter().for_each(|&Summary { from, to, .. }| replay.add(from, to));
    }
    let start = ids.symbols[grammar.start().position()];
    finished.roots.iter().try_for_each(|&root| replay.prove_row(root, start, states.start))?;
    let mut scheme = replay.finish();
    (scheme.definitions, scheme.lemmas) = (lemmas.definitions, lemmas.all);
    Ok(scheme)
}
