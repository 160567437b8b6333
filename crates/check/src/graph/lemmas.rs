//! The lemmas of a row scheme: inclusions between words, true under every index.

use certreach_model::exact::{Bound, Lemma, Reason};
use certreach_model::{Budget, Symbol, narrow};
use foldhash::HashSet;

use super::dictionary::Dictionary;
use crate::naming::defined;
use crate::verdict::{Failure, Rejection};

/// Checks E2 to E4, and what E1 says of symbols and lemmas. Gives whether each symbol is indexed.
pub(super) fn check_lemmas(names: &Dictionary, budget: &Budget) -> Result<Vec<bool>, Failure> {
    let (grammar, scheme) = (names.instance.grammar(), &names.certificate.scheme.rows);
    let own = 0..narrow(names.certificate.symbols.len());
    let own: Vec<Symbol> = own.map(|id| names.symbols.require(id)).collect::<Result<_, _>>()?;
    let mut indexed: Vec<bool> = own.iter().map(|&it| grammar.symbol(it).indexed).collect();
    let mut bounds = HashSet::default();
    for definition in &scheme.definitions {
        let (symbol, mut has_index) = ([Symbol::at(indexed.len())], false);
        for bound @ Bound { before, after, within } in definition {
            for used in before.iter().chain(after).chain(within) {
                has_index |= indexed[defined("symbol", used.0, indexed.len())?];
            }
            bounds.insert((around(bound, &symbol).collect::<Vec<_>>(), within));
        }
        indexed.push(has_index);
    }
    let rules: HashSet<_> = grammar.rules().iter().map(|it| (it.head, it.body.clone())).collect();
    let is_rule = |head: &Symbol, body: &[Symbol]| {
        let body = body.iter().map(|it| own.get(it.position()).copied()).collect();
        own.get(head.position()).copied().zip(body).is_some_and(|rule| rules.contains(&rule))
    };

    for (number, Lemma { word, within, reason }) in scheme.lemmas.iter().enumerate() {
        for used in word.iter().chain(within) {
            defined("symbol", used.0, indexed.len())?;
        }
        let premise = |id: u32| -> Result<&Lemma, Failure> {
            budget.check()?;
            Ok(&scheme.lemmas[defined("earlier lemma", id, number)?])
        };
        let lemma = narrow(number);
        let fault = match (reason, &within[..]) {
            // E2: nothing changes, or it is a bound or a rule.
            (Reason::Given, _) if word == within => None,
            (Reason::Given, _) if bounds.contains(&(word.clone(), within)) => None,
            (Reason::Given, [head]) if is_rule(head, word) => None,
            // E3: from σ ⊆ τ and γ τ δ ⊆ β follows γ σ δ ⊆ β.
            (&Reason::Rewritten { by, at, then }, _) => {
                let (by, then) = (premise(by)?, premise(then)?);
                let follows = word.split_at_checked(at as usize).is_some_and(|(before, rest)| {
                    let after = rest.strip_prefix(&by.word[..]);
                    after.is_some_and(|after| then.word == [before, &by.within, after].concat())
                });
                (!follows || then.within != *within).then_some(Rejection::NotRewritten { lemma })
            }
            // E4: what meets every bound lies within the greatest relation that does.
            (Reason::Fitted(premises), [symbol]) if symbol.position() >= own.len() => {
                let definition = &scheme.definitions[symbol.position() - own.len()];
                let mut fits = premises.len() == definition.len();
                for (bound, &id) in definition.iter().zip(premises) {
                    let met = premise(id)?;
                    fits &= met.within == bound.within
                        && met.word.iter().copied().eq(around(bound, word));
                }
                (!fits).then_some(Rejection::NotFitted { lemma })
            }
            (Reason::Fitted(_), _) => Some(Rejection::NotFitted { lemma }),
            _ => Some(Rejection::NotGiven { lemma }),
        };
        fault.map_or(Ok(()), Err)?;
    }
    Ok(indexed)
}

/// The left side of a bound, with `word` for the symbol that it defines.
fn around<'a>(bound: &'a Bound, word: &'a [Symbol]) -> impl Iterator<Item = Symbol> {
    bound.before.iter().chain(word).chain(&bound.after).copied()
}
