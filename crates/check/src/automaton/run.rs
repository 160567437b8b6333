//! Run schemes: the facts are runs, and the rules are the machine's moves.

use certreach_model::Budget;
use certreach_model::automaton::{Point, Question, RunScheme, StackSymbol, Surface};

use super::dictionary::{Checked, Dictionary};
use crate::scheme::{Fact, earlier, join};
use crate::verdict::automaton::Rejection;

/// A run from `source` pops `symbol` and is then at `target`, or accepts if that is `None`.
type Run = Fact<Option<Point>, StackSymbol>;

/// Succeeds only if some run from the start accepts.
pub(super) fn check(
    question: &Question<'_>,
    names: &Dictionary,
    scheme: &RunScheme,
    budget: &Budget,
) -> Checked {
    let mut runs: Vec<Run> = Vec::with_capacity(scheme.segments().len());
    for (number, (segment, ids)) in scheme.iter().enumerate() {
        budget.check()?;
        let start = names.surface(segment.start)?;
        let target = if let Some(first) = segment.first {
            let parts = earlier(&runs, ids)?;
            let (next, pushed) = (names.point(first.next)?, parts.clone().map(|part| part.symbol));
            if !question.moves(start).any(|(_, transition, point)| {
                (transition.letter, point) == (first.letter, next)
                    && pushed.clone().eq(transition.push.iter().copied())
            }) {
                return Err(Rejection::NoSuchMove(number, names.spell(start)).into());
            }
            join(Some(next), parts).map_err(|(_, part)| {
                let point = part.source.expect("a run starts somewhere");
                Rejection::Gap(number, names.spell(Surface { point, top: part.symbol }))
            })?
        } else if question.is_accepting(start) && ids.is_empty() {
            None
        } else {
            return Err(Rejection::NotAccepting(number, names.spell(start)).into());
        };
        runs.push(Run { symbol: start.top, source: Some(start.point), target });
    }
    let start = question.start();
    match runs.last().map(|run| (run.source, run.symbol, run.target)) {
        Some(run) if run == (Some(start.point), start.top, None) => Ok(()),
        _ => Err(Rejection::WrongStart(names.spell(start)).into()),
    }
}
