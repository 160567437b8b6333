//! Systems of products, such as `E -> E E | O O` and `O -> E O | O E`, as left recursion.
//!
//! Suppose that with each `X -> Y Z` and `Z -> U V`, a system has some `X -> W V` and `W -> Y U`. Then
//! any derivation can be rotated until no product is the right part of another. So `X -> Y Z` needs only
//! the rules of `Z` that are no products. The words stay the same, though not their derivations.

use certreach_model::{Lists, PlainGrammar, Rule, Symbol, SymbolKind};
use foldhash::{HashMap, HashSet};

use crate::dag::cycles;

/// A larger system is left as it is, since the test takes cubic time.
const MOST_PRODUCTS: usize = 256;

/// The grammar with those systems rewritten, if it has any. Its symbols keep their ids.
pub(crate) fn left_deep(grammar: &PlainGrammar) -> Option<PlainGrammar> {
    let is_plain = |&it: &Symbol| !grammar.symbol(it).is_terminal() && !grammar.symbol(it).indexed;
    let product = |rule: &Rule| match rule.body[..] {
        [left, right] => Some([rule.head, left, right]).filter(|it| it.iter().all(is_plain)),
        _ => None,
    };
    let all = Vec::from_iter(grammar.rules().iter().filter_map(product));
    let parts = all.iter().flat_map(|[head, parts @ ..]| parts.map(|it| (head.position(), it.0)));
    let systems = cycles(&Lists::grouped(grammar.symbols().len(), parts));
    let mut system_of = vec![None; grammar.symbols().len()];
    for (number, members) in systems.iter().enumerate().filter(|it| it.1.len() > 1) {
        members.iter().for_each(|&it| system_of[it as usize] = Some(number));
    }
    let own = all.iter().filter_map(|rule| {
        let [head, left, right] = rule.map(|it| system_of[it.position()]);
        Some((head?, *rule)).filter(|_| left == head && right == head)
    });
    let own = Lists::grouped(systems.len(), own);
    let rotated = HashSet::from_iter(own.iter().filter(|it| can_rotate(it)).flatten());
    if rotated.is_empty() {
        return None;
    }

    let (mut new, mut atoms) = (PlainGrammar::default(), HashMap::default());
    for (symbol, info) in grammar.symbols() {
        new.declare(&symbol.0.to_string(), info.indexed, info.kind.clone())?;
    }
    let is_rotated = |rule: &Rule| product(rule).is_some_and(|it| rotated.contains(&it));
    for &right in grammar.rules().iter().filter(|it| is_rotated(it)).map(|it| &it.body[1]) {
        atoms.entry(right).or_insert_with(|| {
            new.declare(&format!("atoms {}", right.0), false, SymbolKind::Helper)
        });
    }
    for rule in grammar.rules() {
        if is_rotated(rule) {
            new.add_rule(Rule { body: vec![rule.body[0], atoms[&rule.body[1]]?], ..*rule }).ok()?;
            continue;
        }
        for head in
            [Some(rule.head), atoms.get(&rule.head).copied().flatten()].into_iter().flatten()
        {
            new.add_rule(Rule { head, ..rule.clone() }).ok()?;
        }
    }
    new.starting_at(&grammar.start().0.to_string())
}

fn can_rotate(products: &[[Symbol; 3]]) -> bool {
    let known = HashSet::from_iter(products.iter().copied());
    let rotates = |[x, y, z]: [Symbol; 3], [head, u, v]: [Symbol; 3]| {
        head != z
            || products
                .iter()
                .any(|&[top, w, last]| [top, last] == [x, v] && known.contains(&[w, y, u]))
    };
    products.len() <= MOST_PRODUCTS
        && products.iter().all(|&outer| products.iter().all(|&inner| rotates(outer, inner)))
}
