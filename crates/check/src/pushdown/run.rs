//! "Reachable": the facts are runs that take one symbol off the stack, and the rules are the moves.

use certreach_model::pushdown::{Pop, RunScheme};
use certreach_model::{Symbol, Vertex};
use foldhash::HashSet;

use super::dictionary::{Checked, Dictionary};
use super::initial::check_initial;
use super::moves::{Move, Moves};
use crate::naming::defined;
use crate::scheme::{Fact, earlier, join, join_to};
use crate::verdict::pushdown::Rejection;

/// Moves lead from `source` to `target` and take just `symbol` off the stack.
type Triple = Fact<Vertex, Symbol>;

/// The triples of an initial stack join up from its state to a vertex that accepts.
pub(super) fn check(moves: &Moves, names: &Dictionary, run: &RunScheme) -> Checked {
    let triples = check_triples(moves, names, run)?;
    let start = names.vertices.require(run.start.0)?;
    let stack =
        run.stack.iter().map(|id| defined("production", id.0, triples.len()).map(|at| triples[at]));
    let stack: Vec<Triple> = stack.collect::<Result<_, _>>()?;
    let end = join(start, stack.iter().copied()).map_err(|(reached, part)| {
        Rejection::StackNotJoined { reached: moves.name(reached), needed: moves.name(part.source) }
    })?;
    check_initial(moves, start, &stack.iter().map(|part| part.symbol).collect::<Vec<_>>())?;
    if !moves.accepts(end) {
        return Err(Rejection::NotInTarget(moves.name(end)).into());
    }
    Ok(())
}

/// `(p, A, s)` holds if a move turns `p<A>` into `q<B₁ … Bₙ>`, and earlier triples
/// `(q, B₁, _) … (_, Bₙ, s)` join up.
fn check_triples(moves: &Moves, names: &Dictionary, run: &RunScheme) -> Checked<Vec<Triple>> {
    let mut triples = Vec::new();
    for (production, written) in run.scheme.productions().iter().enumerate() {
        if written.index.is_some() {
            return Err(Rejection::Indexed { production }.into());
        }
        triples.push(Triple {
            source: names.vertices.require(written.source.0)?,
            symbol: names.symbols.require(written.symbol.0)?,
            target: names.vertices.require(written.target.0)?,
        });
    }
    // The moves that could start one of the triples are usually few of the system's.
    let heads: HashSet<_> = triples.iter().map(|it| (it.source, Pop::Symbol(it.symbol))).collect();
    let useful =
        |it: &Move| !matches!(it.pop, Pop::Symbol(_)) || heads.contains(&(it.from, it.pop));
    let known: HashSet<Move> = moves.iter().filter(useful).collect();

    let mut push = Vec::new();
    for (production, ((_, parts), triple)) in run.scheme.iter().zip(&triples).enumerate() {
        moves.budget.check()?;
        let parts = earlier(&triples[..production], parts)?;
        let to = parts.clone().next().map_or(triple.target, |first| first.source);
        join_to(to, parts.clone(), triple.target).map_err(|gap| {
            let [reached, needed] = gap.map(|it| moves.name(it));
            Rejection::NotJoined { production, reached, needed }
        })?;
        push.clear();
        push.extend(parts.map(|part| part.symbol));
        let exact = Move { from: triple.source, pop: Pop::Symbol(triple.symbol), to, push: &push };
        let kept = push.strip_suffix(&[triple.symbol]);
        if !(known.contains(&exact)
            || known.contains(&Move { pop: Pop::Any, ..exact })
            || kept.is_some_and(|push| known.contains(&Move { pop: Pop::Nothing, push, ..exact })))
        {
            return Err(Rejection::NoSuchMove { production, rule: moves.text(exact) }.into());
        }
    }
    Ok(triples)
}
