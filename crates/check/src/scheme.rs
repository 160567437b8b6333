//! The argument for "yes": a list of facts, each of which follows by a rule from earlier ones.
//!
//! Each kind of question has its own rules. By induction on its number, every fact is true.

use certreach_model::{ProductionId, narrow};

use crate::verdict::Fault;

/// "`symbol` leads from `source` to `target`."
#[derive(Clone, Copy)]
pub(crate) struct Fact<V, S> {
    pub symbol: S,
    pub source: V,
    pub target: V,
}

/// W4: a fact's parts come before it.
pub(crate) fn earlier<'a, F: Copy>(
    facts: &'a [F],
    parts: &'a [ProductionId],
) -> Result<impl Iterator<Item = F> + Clone, Fault> {
    match parts.iter().find(|part| part.position() >= facts.len()) {
        Some(part) => Err(Fault::LatePart { production: narrow(facts.len()), part: part.0 }),
        None => Ok(parts.iter().map(|part| facts[part.position()])),
    }
}

/// W7: each part starts where the one before it ends, and the first at `source`.
///
/// Gives where the last one ends, or else the first part that is out of place and where it should
/// start.
pub(crate) fn join<V: Eq, S>(
    source: V,
    mut parts: impl Iterator<Item = Fact<V, S>>,
) -> Result<V, (V, Fact<V, S>)> {
    parts.try_fold(
        source,
        |at, part| if part.source == at { Ok(part.target) } else { Err((at, part)) },
    )
}

/// [`join`], for parts that must end at `target`. The error is where they get to, and where they
/// need to be.
pub(crate) fn join_to<V: Eq, S>(
    source: V,
    parts: impl Iterator<Item = Fact<V, S>>,
    target: V,
) -> Result<(), [V; 2]> {
    let end = join(source, parts).map_err(|(reached, part)| [reached, part.source])?;
    if end == target { Ok(()) } else { Err([end, target]) }
}
