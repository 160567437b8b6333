//! Row schemes written by hand, on top of a [`draft`] whose claim becomes exact.
//!
//! | statement | meaning |
//! |---|---|
//! | `names s t : S a` | these vertices and symbols join the tables; it comes first |
//! | `define H : a ? b < S : ? < T` | a symbol with its bounds |
//! | `lemma L : a b < S` | a given lemma |
//! | `lemma L : a b < S : K 1 M` | a lemma rewritten by `K` at 1, and then `M` |
//! | `lemma L : a < H : fit K M` | a fitted lemma |
//! | `node n s X_i/7` | the node `s·X_i[7]` |
//! | `step n>m=L/7 m>k` | a link by a lemma under an index, and one by a member |

use certreach_model::exact::{Bound, Lemma, Link, Node, Reason};
use certreach_model::{Certificate, Claim, Index, Names, Symbol};

use crate::draft::draft;

fn id(names: &Names, word: &str) -> u32 {
    let find = || names.find(word).unwrap_or_else(|| panic!("`{word}` is not defined"));
    word.strip_prefix('@').map_or_else(find, |id| id.parse().unwrap())
}

fn with_index<'a>(indexes: &mut Names, word: &'a str) -> (&'a str, Option<Index>) {
    let Some((name, index)) = word.split_once('/') else { return (word, None) };
    let id =
        index.strip_prefix('@').map_or_else(|| indexes.intern(index), |it| it.parse().unwrap());
    (name, Some(Index(id)))
}

pub fn exact(separator: &str, statements: &str) -> Certificate {
    let mut it = draft(separator);
    let Claim::NoPairMissing(selection) = it.claim else { panic!("the claim is about pairs") };
    it.claim = Claim::Exact(selection);
    let [mut nodes, mut symbols, mut lemmas] = <[Names; 3]>::default();
    let rows = &mut it.scheme.rows;
    for statement in statements.split(';').filter(|it| !it.trim().is_empty()) {
        let word =
            |text: &str| text.split_whitespace().map(|it| Symbol(id(&symbols, it))).collect();
        let parts: Vec<&str> = statement.split(':').collect();
        match parts[0].split_whitespace().collect::<Vec<_>>()[..] {
            ["names", ref vertices @ ..] => {
                it.vertices = it.vertices.iter().chain(vertices.iter().copied()).collect();
                it.symbols = it.symbols.iter().chain(parts[1].split_whitespace()).collect();
                (nodes, symbols) = (it.vertices.clone(), it.symbols.clone());
            }
            ["define", name] => {
                let bound = |text: &&str| {
                    let [before, after, within] = text.split(['<', '?']).collect::<Vec<_>>()[..]
                    else {
                        panic!("`{text}` is not a bound")
                    };
                    Bound { before: word(before), after: word(after), within: word(within) }
                };
                rows.definitions.push(parts[1..].iter().map(bound).collect());
                symbols.intern(name);
            }
            ["lemma", name] => {
                let (left, right) = parts[1].split_once('<').unwrap();
                let reason = parts.get(2).map_or(Vec::new(), |it| it.split_whitespace().collect());
                let premise = |name: &&str| id(&lemmas, name);
                let reason = match &reason[..] {
                    [] => Reason::Given,
                    ["fit", premises @ ..] => {
                        Reason::Fitted(premises.iter().map(premise).collect())
                    }
                    [by, at, then] => Reason::Rewritten {
                        by: premise(by),
                        at: at.parse().unwrap(),
                        then: premise(then),
                    },
                    _ => panic!("`{statement}` has no reason"),
                };
                rows.lemmas.push(Lemma { word: word(left), within: word(right), reason });
                lemmas.intern(name);
            }
            ["node", name, base, symbol] => {
                let (symbol, index) = with_index(&mut it.indexes, symbol);
                let (base, symbol) = (id(&nodes, base), Symbol(id(&symbols, symbol)));
                rows.nodes.push(Node { base, symbol, index });
                nodes.intern(name);
            }
            ["step", ref links @ ..] => {
                rows.steps.push(links.iter().map(|link| {
                    let (link, index) = with_index(&mut it.indexes, link);
                    let ends: Vec<&str> = link.split(['>', '=']).collect();
                    let lemma = ends.get(2).map(|name| id(&lemmas, name));
                    Link::new(id(&nodes, ends[0]), id(&nodes, ends[1]), lemma, index)
                }));
            }
            _ => panic!("`{statement}` is not a statement"),
        }
    }
    it
}
