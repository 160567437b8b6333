//! Each condition on a separator, broken alone.

use std::num::NonZeroU16;

use certreach::dense::{Family, IntegerCheck, Method, Piece};
use certreach_check::{Expectation, Failure, Options};
use certreach_model::dense::{BitMatrix, BitRows, DenseMatrix, IntegerMatrix};
use certreach_model::{
    Budget, Certificate, Claim, Index, Instance, Limit, Selection, Symbol, Vertex,
};
use certreach_reference::matrices::product;
use fastrand::Rng;

use crate::definition::*;

const EDGES: &str = "s a (\na b )\nb c [\nc d ]\nt s (";

/// The paper's conditions, in its order.
const TEN: [&str; 10] = [
    "I ≤ M[S]",
    "A['('] · M[S] = M['(' S]",
    "A['['] · M[S] = M['[' S]",
    "M[S] · M[S] = M[S S]",
    "M['(' S] · A[')'] = M['(' S ')']",
    "M['[' S] · A[']'] = M['[' S ']']",
    "bool(M[S S]) ≤ M[S]",
    "bool(M['(' S ')']) ≤ M[S]",
    "bool(M['[' S ']']) ≤ M[S]",
    "M[S](source, target) = 0",
];

#[derive(Clone)]
struct Case {
    instance: Instance,
    certificate: Certificate,
    products: Vec<Product>,
}

impl Case {
    /// A valid proof that `t` is unreachable from `s`.
    fn new(instance: Instance) -> Self {
        let certificate = least(&instance, unreachable(query(&instance, "s", "t")));
        Self { products: products_of(&instance, &certificate), instance, certificate }
    }

    fn at(&self, vertex: &str) -> usize {
        self.instance.graph().vertex(vertex).unwrap().position()
    }

    /// Flips an entry of `M[S]`, and keeps the products right.
    fn flip(mut self, source: &str, target: &str) -> Self {
        let (row, column) = (self.at(source), self.at(target));
        let bits = &mut matrices(&mut self.certificate)[0].rows.bits;
        bits.set(row, column, !bits.get(row, column));
        Self { products: products_of(&self.instance, &self.certificate), ..self }
    }

    fn set(mut self, word: &str, source: &str, target: &str, entry: u32) -> Self {
        let (product, row, column) = (self.place(word), self.at(source), self.at(target));
        self.products[product].rows[row].2[column] = entry;
        self
    }

    fn word(&self, word: &str) -> Vec<Symbol> {
        word.split(' ').map(|name| self.instance.grammar().find(name).unwrap()).collect()
    }

    fn place(&self, word: &str) -> usize {
        self.products.iter().position(|product| product.factors == self.word(word)).unwrap()
    }

    fn matrix(&self, word: &str) -> IntegerMatrix {
        if let [symbol] = self.word(word)[..] {
            return matrix(&self.instance, &self.certificate, symbol, None);
        }
        let rows = &self.products[self.place(word)].rows;
        let entries = rows.iter().flat_map(|row| row.2.clone()).collect();
        IntegerMatrix::from_entries(rows.len(), rows.len(), entries).unwrap()
    }

    /// Those of [`TEN`] that fail.
    fn failing(&self) -> Vec<&'static str> {
        let m = |word: &str| self.matrix(word);
        let equal = |left, right| product(&m(left), &m(right)) == m(&format!("{left} {right}"));
        let below = |word| bool_is_below(&m(word), &m("S"));
        let holds = [
            (0..m("S").rows()).all(|vertex| m("S").row(vertex)[vertex] == 1),
            equal("'('", "S"),
            equal("'['", "S"),
            equal("S", "S"),
            equal("'(' S", "')'"),
            equal("'[' S", "']'"),
            below("S S"),
            below("'(' S ')'"),
            below("'[' S ']'"),
            m("S").row(self.at("s"))[self.at("t")] == 0,
        ];
        TEN.into_iter().zip(holds).filter_map(|(name, holds)| (!holds).then_some(name)).collect()
    }

    fn check(&self, method: Method) -> Result<certreach_check::Verified, Failure> {
        check_integer(&self.instance, &self.certificate, &self.products, method)
    }

    #[track_caller]
    fn is_rejected(&self, reason: &str) {
        METHODS.into_iter().for_each(|method| assert_rejects(self.check(method), reason));
    }
}

#[test]
fn the_valid_separator_has_six_matrices_and_passes() {
    let mut case = Case::new(dyck2(EDGES));
    assert_eq!((matrices(&mut case.certificate).len(), case.products.len()), (1, 5));
    assert_eq!(case.failing(), [""; 0]);
    let bounds = ["", " (error probability at most 2^-60)", " (error probability at most 2^-50)"];
    for (method, bound) in METHODS.into_iter().zip(bounds) {
        assert_eq!(
            case.check(method).unwrap().to_string(),
            format!("t is unreachable from s{bound}")
        );
    }
}

#[test]
fn each_of_the_ten_conditions_fails_alone_and_is_named() {
    let valid = || Case::new(dyck2(EDGES));
    let cases = [
        (valid().flip("t", "t"), "t"),
        (valid().set("'(' S", "s", "t", 1), "s"),
        (valid().set("'[' S", "d", "t", 1), "d"),
        (valid().set("S S", "s", "d", 2), "s"),
        (valid().set("'(' S ')'", "s", "b", 2), "s"),
        (valid().set("'[' S ']'", "b", "d", 0), "b"),
        (valid().flip("s", "d"), "s"),
        (valid().flip("s", "b"), "s"),
        (valid().flip("b", "d"), "b"),
        (valid().flip("s", "t"), "s"),
    ];
    for ((case, row), condition) in cases.into_iter().zip(TEN) {
        assert_eq!(case.failing(), [condition]);
        let reason = format!("the condition {condition} fails in row {row}");
        case.is_rejected(&reason);
        let boolean = check_boolean(&case.instance, &case.certificate);
        if condition.contains('·') {
            boolean.unwrap();
        } else {
            assert_rejects(boolean, &reason);
        }
    }
}

#[test]
fn an_entry_is_at_most_the_square_of_the_size() {
    let with = |entry| Case::new(dyck2(EDGES)).set("S S", "s", "d", entry);
    with(36).is_rejected(TEN[3]);
    with(37).is_rejected("M[S S] has the entry 37 in row s, column d, outside the range 0 to 36");
    with(u32::MAX).is_rejected("outside the range");
}

#[test]
fn every_wrong_entry_of_every_product_is_caught() {
    let valid = Case::new(dyck2(EDGES));
    for (product, name) in [(0, 3), (1, 1), (2, 2), (3, 4), (4, 5)] {
        for entry in 0..36 {
            let mut case = valid.clone();
            case.products[product].rows[entry / 6].2[entry % 6] ^= 1;
            case.is_rejected(TEN[name]);
        }
    }
}

/// Each trial is caught with probability 1/2, so the bounds are 6.3 standard deviations away.
#[test]
fn one_round_catches_a_wrong_entry_half_the_time_and_never_a_right_one() {
    let mut edges = Vec::new();
    Family::Bipartite { density: 0.9, seed: 1 }.write(12, &mut edges).unwrap();
    let valid = Case::new(dyck2(str::from_utf8(&edges).unwrap()));
    let one_round = Method::Rounds(NonZeroU16::MIN);
    let mut caught = 0;
    for seed in 0..1000 {
        valid.check(one_round).unwrap();
        // A larger entry of a whole body's product, where it is not zero, breaks nothing else.
        let (mut case, mut rng) = (valid.clone(), Rng::with_seed(seed));
        let product = case.place(["S S", "'(' S ')'", "'[' S ']'"][rng.usize(..3)]);
        let entries = case.products[product].rows.iter_mut().flat_map(|row| &mut row.2);
        *rng.choice(entries.filter(|entry| **entry > 0).collect::<Vec<_>>()).unwrap() += 1;
        if let verdict @ Err(_) = case.check(one_round) {
            assert_rejects(verdict, " · ");
            caught += 1;
        }
    }
    assert!((400..=600).contains(&caught), "{caught} of 1000");
}

#[test]
fn a_misshapen_separator_is_rejected() {
    type Fault = fn(&mut Case);
    let faults: [(Fault, &str); 21] = [
        (|it| drop(it.products[4].rows.remove(2)), "= M['[' S ']'] fails in row b"),
        (|it| it.products[4].rows.clear(), "= M['[' S ']'] fails in row b"),
        (|it| _ = matrices(&mut it.certificate)[0].rows.sources.pop(), "one entry for each"),
        (|it| drop(it.products.pop()), "lacks the product M['[' S ']']"),
        (|it| it.products.reverse(), "M['[' S ']'] is given twice, or before its left factor"),
        (|it| it.products.push(it.products[0].clone()), "M[S S] is given twice"),
        (|it| it.products[0].factors[0] = Symbol(99), "symbol 99, which it does not define"),
        (|it| drop(it.products[0].rows.remove(0)), "M[S S] fails in row s"),
        (|it| drop(it.products[0].rows.pop()), "M[S S] fails in row t"),
        (|it| it.products[0].rows[1].1 = Vertex(0), "M[S S] is misshapen: its rows do not ascend"),
        (|it| it.products[0].rows[5].1 = Vertex(6), "vertex 6, which it does not define"),
        (|it| it.products[0].rows[0].0 = Some(Index(0)), "it takes no index"),
        (|it| it.products[0].rows[0].2.push(0), "a row needs one entry for each vertex"),
        (|it| it.certificate.separator = None, "has products, but no Boolean matrices"),
        (|it| matrices(&mut it.certificate).clear(), "I ≤ M[S]"),
        (|it| matrices(&mut it.certificate).extend_from_within(..), "two matrices for `S`"),
        (
            |it| matrices(&mut it.certificate)[0].rows.sources.swap(0, 1),
            "M[S] is misshapen: its rows",
        ),
        (|it| matrices(&mut it.certificate)[0].rows.sources[5].0 = 9, "vertex 9, which"),
        (
            |it| matrices(&mut it.certificate)[0].rows.bits = BitMatrix::zero(6, 5),
            "one entry for each",
        ),
        (|it| it.instance = dyck2(&format!("{EDGES}\nd new (")), "leaves out the vertex `new`"),
        (
            |it| (0..1 << 16).for_each(|v| _ = it.certificate.vertices.intern(&v.to_string())),
            "at most 65535",
        ),
    ];
    for (fault, reason) in faults {
        let mut case = Case::new(dyck2(EDGES));
        fault(&mut case);
        case.is_rejected(reason);
    }
}

#[test]
fn a_failure_stands_even_if_the_caller_goes_on() {
    let Case { instance, certificate, products } = Case::new(dyck2(EDGES));
    let start = |options| IntegerCheck::new(&instance, &certificate, Method::Randomized, options);
    let options = Options::default();
    let mut check = start(&options).unwrap();
    let _ = check.take(Piece::Row { index: None, source: Vertex(0), entries: &[0; 6] });
    replay(&products, |piece| Ok::<_, ()>(_ = check.take(piece))).unwrap();
    assert_rejects(check.finish(&Expectation::default()), "a row that belongs to no product");

    let options = Options::from(Budget::default());
    let mut check = start(&options).unwrap();
    replay(&products, |piece| check.take(piece)).unwrap();
    options.budget.exhaust(Limit::Time);
    assert_eq!(check.finish(&Expectation::default()), Err(Failure::Limit(Limit::Time)));
}

#[test]
fn a_separator_outlives_an_edit_that_leaves_its_argument() {
    let valid = Case::new(dyck2(&format!("{EDGES}\nx y other")));
    let reordered: Vec<&str> = EDGES.lines().rev().collect();
    let fewer_rules = "S -> eps | '[' S ']' | '(' S ')'";
    let instance = certreach_formats::parse_instance(&reordered.join("\n"), fewer_rules).unwrap();
    let edited = Case { instance, ..valid.clone() };
    METHODS.into_iter().for_each(|method| drop(edited.check(method).unwrap()));

    let joined = Case { instance: dyck2(&format!("{EDGES}\na t )")), ..valid };
    joined.is_rejected(TEN[4]);
    assert_rejects(check_boolean(&joined.instance, &joined.certificate), TEN[7]);
}

/// The vertices `x` and `y` and the index `0` come first in the certificate, and have no row.
#[test]
fn names_that_the_graph_lacks_are_left_out() {
    let rules = "S -> call_i X_i | S S\nX_i -> a ret_i";
    let instance = |edges: &str| certreach_formats::parse_instance(edges, rules).unwrap();
    let edges = "s m call_1\nm n a\nn u ret_1\nn t ret_2";
    let mut case = Case::new(instance(&format!("x y ret_0\n{edges}")));
    for DenseMatrix { rows, .. } in matrices(&mut case.certificate) {
        let kept = (0..rows.sources.len()).filter(|&row| rows.sources[row].0 >= 2);
        let kept: Vec<usize> = kept.collect();
        let words = kept.iter().flat_map(|&row| rows.bits.row(row)).copied().collect();
        rows.bits = BitMatrix::from_words(kept.len(), rows.bits.columns(), words).unwrap();
        rows.sources.retain(|source| source.0 >= 2);
    }
    case.instance = instance(edges);
    METHODS.into_iter().for_each(|method| drop(case.check(method).unwrap()));
    case.certificate.claim = Claim::NoPairMissing(Selection::default());
    assert_eq!(check_boolean(&case.instance, &case.certificate).unwrap().upper_bound(), Some(1));

    case.instance = instance(&format!("{edges}\ns m call_2"));
    case.is_rejected("= M[call_i X_i] fails in row s");
    let reason = "≤ M[S] fails in row s, column t, under the index 2";
    assert_rejects(check_boolean(&case.instance, &case.certificate), reason);
}

#[test]
fn a_separator_does_not_say_what_the_edges_are() {
    let mut case = Case::new(dyck2(EDGES));
    case.instance = dyck2(&format!("{EDGES}\na t )"));
    let symbol = case.word("')'")[0];
    let rows = BitRows::zero(Vec::new(), 6);
    matrices(&mut case.certificate).push(DenseMatrix { symbol, index: None, rows });
    assert_rejects(check_boolean(&case.instance, &case.certificate), TEN[7]);
}

#[test]
fn every_index_has_its_conditions() {
    let instance = |edges, rules| certreach_formats::parse_instance(edges, rules).unwrap();
    let rules = "S -> call_i ret_i";
    let mut case = Case::new(instance("s m call_1\nm t ret_2", rules));
    case.check(Method::Deterministic).unwrap();
    for (index, reason) in [(None, "it needs an index"), (Some(Index(2)), "refers to index 2")] {
        let mut case = case.clone();
        case.products[0].rows[0].0 = index;
        case.is_rejected(reason);
    }
    case.instance = instance("s m call_1\nm t ret_2\ns m call_2", rules);
    case.is_rejected("= M[call_i ret_i] fails in row s");
    assert_rejects(check_boolean(&case.instance, &case.certificate), "column t, under the index 2");
    case.instance = instance("s m call_3\nm t ret_3", rules);
    case.is_rejected("leaves out the index `3`");

    // A plain body holds under each index of its head.
    let plain = instance("s m call_1\ns m call_2\nm t a", "S -> call_i X_i\nX_i -> a");
    let mut certificate = least(&plain, Claim::NoPairMissing(Selection::default()));
    matrices(&mut certificate).retain(|matrix| matrix.index != Some(Index(1)));
    let reason = "A[a] ≤ M[X_i] fails in row m, column t, under the index 2";
    assert_rejects(check_boolean(&plain, &certificate), reason);

    // With no index at all, an indexed nonterminal still derives its plain bodies.
    let instance = instance("s t a", "S -> X_i\nX_i -> a");
    let mut certificate = least(&instance, Claim::NoPairMissing(Selection::default()));
    matrices(&mut certificate).clear();
    certificate.indexes = Default::default();
    assert_rejects(check_boolean(&instance, &certificate), "A[a] ≤ M[X_i]");
}
