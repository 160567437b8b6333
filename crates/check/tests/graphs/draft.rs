//! Certificates written by hand, one statement after another.
//!
//! | statement | meaning |
//! |---|---|
//! | `yes u v`, `no u v` | an answer |
//! | `pairs u,v *` | no pair is missing from these sources to these targets; `*` is all, `,` none |
//! | `walk S u v 0 1` | a production with its parts; `X_i/7` has the index 7 |
//! | `set u v #0` | a set with its members and children |
//! | `rows S u=0 v/7=1` | a matrix; the row of `v` has the set 1 for the index 7 |
//!
//! `@9` is the id 9, whether or not its table has such a name.

use certreach_model::{
    Answer, Certificate, Claim, CompactSeparator, Index, Matrix, Names, Production, ProductionId,
    Query, Row, Selection, Separator, SetId, Symbol, Vertex, WalkScheme,
};

fn id(names: &mut Names, word: &str) -> u32 {
    word.strip_prefix('@').map_or_else(|| names.intern(word), number)
}

fn number(word: &str) -> u32 {
    word.parse().unwrap()
}

pub fn draft(statements: &str) -> Certificate {
    let [mut vertices, mut symbols, mut indexes] = <[Names; 3]>::default();
    let mut vertex = |word: &str| Vertex(id(&mut vertices, word));
    let mut with_index = |word: &str| match word.split_once('/') {
        Some((name, index)) => (name.to_owned(), Some(Index(id(&mut indexes, index)))),
        None => (word.to_owned(), None),
    };
    let (mut answers, mut selection) = (Vec::new(), None);
    let (mut scheme, mut separator) = (WalkScheme::default(), None::<CompactSeparator>);
    for statement in statements.split(';') {
        match statement.split_whitespace().collect::<Vec<_>>()[..] {
            [] => {}
            [answer @ ("yes" | "no"), source, target] => {
                let query = Query { source: vertex(source), target: vertex(target) };
                answers.push(Answer { query, reachable: answer == "yes" });
            }
            ["pairs", sources, targets] => {
                let [sources, targets] = [sources, targets].map(|list| {
                    (list != "*").then(|| {
                        list.split(',').filter(|it| !it.is_empty()).map(&mut vertex).collect()
                    })
                });
                selection = Some(Selection { sources, targets });
            }
            ["walk", symbol, source, target, ref parts @ ..] => {
                let (symbol, index) = with_index(symbol);
                let symbol = Symbol(id(&mut symbols, &symbol));
                let (source, target) = (vertex(source), vertex(target));
                let parts = parts.iter().map(|part| ProductionId(number(part)));
                scheme.push(Production { symbol, index, source, target }, parts);
            }
            ["set", ref parts @ ..] => {
                let members = parts.iter().filter(|it| !it.starts_with('#')).map(|it| vertex(it));
                let children = parts.iter().filter_map(|it| it.strip_prefix('#')).map(number);
                separator.get_or_insert_default().sets.push(members, children.map(SetId));
            }
            ["rows", symbol, ref rows @ ..] => {
                let rows = rows.iter().map(|row| {
                    let (source, set) = row.split_once('=').unwrap();
                    let (source, index) = with_index(source);
                    Row { index, source: vertex(&source), set: SetId(number(set)) }
                });
                let matrix =
                    Matrix { symbol: Symbol(id(&mut symbols, symbol)), rows: rows.collect() };
                separator.get_or_insert_default().matrices.push(matrix);
            }
            _ => panic!("`{statement}` is not a statement"),
        }
    }
    let claim = selection.map_or(Claim::Answers(answers), Claim::NoPairMissing);
    let separator = separator.map(Separator::Compact);
    Certificate { vertices, symbols, indexes, claim, scheme, separator }
}
