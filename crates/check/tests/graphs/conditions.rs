//! For each condition, a certificate that fails it alone, beside one that passes.

use certreach_check::{Expectation, Failure, Options, PairList, Verified, check};
use certreach_model::{Budget, Instance, Limit, Query, Selection};
use certreach_reference::instance;

use crate::draft::draft;
use crate::verdict;

/// A verdict must match whole, so that it claims no more. A rejection must hold the reason.
#[track_caller]
pub fn assert_outcome(case: &str, outcome: Result<Verified, Failure>, expected: &str) {
    match (outcome, expected.strip_prefix("verified: ")) {
        (Ok(verified), Some(claim)) => assert_eq!(verified.to_string(), claim, "{case}"),
        (Err(Failure::Rejected(why)), None) if why.to_string().contains(expected) => {}
        (outcome, _) => panic!("{case}\nexpected {expected}\nfound {outcome:?}"),
    }
}

#[track_caller]
fn assert_cases(instance: &Instance, prelude: &str, cases: &[(&str, &str)]) {
    for (case, expected) in cases {
        assert_outcome(case, verdict(instance, &draft(&format!("{prelude}; {case}"))), expected);
    }
}

fn brackets() -> Instance {
    instance("s u a; u t b", "S -> a S b | eps; T -> a")
}

const WALK: &str = "walk a s u; walk S u u; walk b u t; walk S s t 0 1 2";
const ROWS: &str = "set s t; set u; set t; rows S s=0 u=1 t=2";

#[test]
fn a_walk_scheme_follows_the_graph_and_the_grammar() {
    let cases = [
        ("walk S s t 0 1 2; yes s t", "verified: t is reachable from s"),
        ("walk S s t 0 1 2; yes s u", "no walk of `S` from s to u"),
        ("walk S s t 0 1 2; yes u t", "no walk of `S` from u to t"),
        ("walk S s t 0 1 2; yes s t; yes t s", "no walk of `S` from t to s"),
        ("walk T s u 0; yes s u", "no walk of `S` from s to u"),
        ("walk S s t 0 3 2", "production 3 uses production 3, which does not come before"),
        ("walk S s t 0 4 2; walk S u u", "production 3 uses production 4"),
        ("walk S s t 0 2", "production 3: the grammar has no rule `S -> a b`"),
        ("walk S s u 0", "no rule `S -> a`"),
        ("walk T u u", "no rule `T -> eps`"),
        ("walk a s u 0", "no rule `a -> a`"),
        ("walk S u t 0 1 2", "the parts of `S -> a S b` do not join up: u is not s"),
        ("walk S s u 0 1 2", "do not join up: t is not u"),
        ("walk S t t; walk S s t 0 3 2", "do not join up: u is not t"),
        ("walk S s t", "the parts of `S -> eps` do not join up: s is not t"),
        ("walk a u s", "production 3: the graph has no edge u s a"),
        ("walk a s t; walk b s u", "production 3: the graph has no edge s t a"),
        ("walk b s u", "no edge s u b"),
        ("walk S w w; yes w w", "the graph has no vertex `w`"),
        ("walk a w u", "the graph has no vertex `w`"),
        ("walk a s w", "the graph has no vertex `w`"),
        ("walk Z s s", "the grammar has no symbol `Z`"),
        ("walk S/1 s s", "`S` takes no index"),
        ("walk a/1 s u", "`a` takes no index"),
        ("walk S @3 s", "refers to vertex 3"),
        ("walk @3 s s", "refers to symbol 3"),
        ("walk S/@0 s s", "refers to index 0"),
        ("yes s @9", "refers to vertex 9"),
        ("no s t", "needs a separator"),
        ("pairs * *", "needs a separator"),
    ];
    assert_cases(&brackets(), "walk a s u; walk S u u; walk b u t", &cases);
}

#[test]
fn a_production_has_one_index() {
    let calls = instance(
        "s u call_i 1; u t ret_i 1; u w ret_i 2",
        "S -> call_i X_i; X_i -> ret_i | eps | X_i X_i",
    );
    let cases = [
        ("walk X_i/1 u t 1; walk S s t 0 3; yes s t", "verified: t is reachable from s"),
        ("walk X_i u u; walk S s u 0 3; yes s u", "verified: u is reachable from s"),
        (
            "walk X_i/9 u u; walk X_i/9 u u 3 3",
            "verified: 0 answers are right (0 reachable, 0 unreachable)",
        ),
        ("walk X_i/2 u w 2; walk S s w 0 3", "`S -> call_i X_i` do not share one index"),
        ("walk X_i/1 u w 2", "`X_i -> ret_i` do not share one index"),
        ("walk X_i u w 2", "`X_i -> ret_i` do not share one index"),
        ("walk ret_i/1 u w", "the graph has no edge u w ret_i 1"),
        ("walk ret_i/9 u w", "the graph has no edge u w ret_i 9"),
        ("walk ret_i u w", "the graph has no edge u w ret_i"),
    ];
    assert_cases(&calls, "walk call_i/1 s u; walk ret_i/1 u t; walk ret_i/2 u w", &cases);
}

#[test]
fn a_separator_is_well_formed_and_separates() {
    let cases = [
        ("rows S s=0 u=1; no s u", "verified: u is unreachable from s"),
        ("rows S s=0 u=1; no s t", "matrix of `S` has the pair s t"),
        ("rows S s=0 u=1; no s u; no u u", "matrix of `S` has the pair u u"),
        ("rows S s=0 u=1; no t s", "does not bound row t of `S`"),
        ("rows S s=0 u=1; no s w", "the graph has no vertex `w`"),
        ("rows S s=0 u=1; no w s", "the graph has no vertex `w`"),
        ("rows T s=1; no s t", "does not bound row s of `S`"),
        ("rows S s=0 u=1; pairs * *", "does not bound row t of `S`"),
        ("rows S s=0 u=1; pairs s,w *", "the graph has no vertex `w`"),
        ("rows S s=0 u=1; pairs s w", "the graph has no vertex `w`"),
        (
            "rows S s=0 u=1; pairs s,u,s *",
            "verified: no pair from s, u, s is missing (at most 3 pairs are reachable)",
        ),
        (
            "rows S s=0 u=1; pairs s,u t",
            "verified: no pair from s, u to t is missing (at most 1 pair is reachable)",
        ),
        (
            "rows S s=0 u=1 t=2; pairs * *",
            "verified: no pair is missing (at most 4 pairs are reachable)",
        ),
        ("rows S s=0 u=1 s=0", "gives row s of `S` twice"),
        ("rows S s=0; rows S u=1", "two matrices for `S`"),
        ("rows S s/1=0", "`S` takes no index"),
        ("set #3", "set 3 includes set 3, which does not come before it"),
        ("set #4; set", "set 3 includes set 4"),
        ("set @7", "refers to vertex 7"),
        ("set @7; rows T s=3", "refers to vertex 7"),
        ("rows Z w=3", "refers to set 3"),
        ("rows S w/1=0", "`S` takes no index"),
        ("rows a s/1=0", "`a` takes no index"),
        ("rows S s=0 u=1 w=0 w=0; no s u", "verified: u is unreachable from s"),
        ("rows S @7=0", "refers to vertex 7"),
        ("rows S s=3", "refers to set 3"),
        ("rows S s/@0=0", "refers to index 0"),
        ("rows @4 s=0", "refers to symbol 4"),
    ];
    assert_cases(&brackets(), "set s t; set u; set t", &cases);
}

#[test]
fn a_separator_is_closed_under_every_rule() {
    let cases = [
        (
            "set s; set u; rows S s=0 u=1",
            "not closed under `S -> a S b`: the body leads from s to t",
        ),
        ("set t; set u; rows S s=0 u=1", "not closed under `S -> eps`: the body leads from s to s"),
        ("set; rows T s=0", "not closed under `T -> a`: the body leads from s to u"),
        // The row of u is ⊤, and only the edges b narrow it down again.
        ("set s t; rows S s=0; no s u", "verified: u is unreachable from s"),
        ("set s; rows S s=0; no s t", "the body leads from s to t"),
        // A separator does not say what the edges are.
        ("set s; set; rows S s=0; rows a s=1; rows b u=1; no s t", "the body leads from s to t"),
        (
            "set s t; set u; rows S s=0 u=1; rows b u=1 u=1; no s u",
            "verified: u is unreachable from s",
        ),
        // What is said about a vertex or symbol that has been deleted does no harm.
        (
            "set s t w; set u; rows S s=0 u=1 w=1; rows Z s=1; no s u",
            "verified: u is unreachable from s",
        ),
        ("set s w; set u; rows S s=0 u=1; no s t", "the body leads from s to t"),
    ];
    assert_cases(&brackets(), "", &cases);

    let chain = instance("x y a; y z a; w", "S -> S S | a");
    let cases = [
        ("set y #1; rows S x=2 y=1 z=0; no x x", "verified: x is unreachable from x"),
        ("set y; rows S x=2 y=1 z=0", "not closed under `S -> S S`: the body leads from x to z"),
        ("set x y #1; rows S x=2 y=1", "not closed under `S -> S S`: the body leads from x to w"),
    ];
    assert_cases(&chain, "set; set z", &cases);
}

#[test]
fn a_small_separator_answers_for_the_edges_that_it_does_not_name() {
    let others: String = (0..100).map(|other| format!("; {other}")).collect();
    let edges = format!("s u a; u t b; x y c_i 1; y z d_i 1; t w e; w x f{others}");
    let large = instance(&edges, "S -> a b | c_i d_i | e T f; T -> eps");
    let cases = [
        ("set t; rows S s=1; no s s", "verified: s is unreachable from s"),
        ("rows S s=0; no s t", "`S -> a b`: the body leads from s to t"),
        ("set u; rows S s=0; no s t", "`S -> a b`: the body leads from s to t"),
        ("set z; rows S x=1; no x x", "verified: x is unreachable from x"),
        ("rows S x=0; no x z", "with the index 1: the body leads from x to z"),
        ("set x; rows S t=1; no t t", "verified: t is unreachable from t"),
        ("rows S t=0; no t x", "`S -> e T f`: the body leads from t to x"),
        ("rows S z=0; no z s", "verified: s is unreachable from z"),
    ];
    assert_cases(&large, "set", &cases);
}

#[test]
fn a_separator_is_closed_under_every_index() {
    let calls = instance(
        "s u call_i 1; u t ret_i 1; u w ret_i 2",
        "S -> call_i X_i; X_i -> Y_i ret_i; Y_i -> eps",
    );
    let no = "verified: w is unreachable from s";
    let cases = [
        ("rows S s=2; rows X_i u=0 u/1=2 u/2=3; rows Y_i u=1; no s w", no),
        ("rows S s=2; rows X_i u/1=2; rows Y_i u/1=1; no s w", no),
        ("rows S s=2; rows X_i u/1=2 u/9=0; rows Y_i u=1; no s w", no),
        ("rows X_i u=2 u/2=3; rows Y_i u=1 u/2=0; rows S s=2; no s w", no),
        (
            "rows S s=0; rows X_i u/1=2",
            "`S -> call_i X_i` with the index 1: the body leads from s to t",
        ),
        (
            "rows S s=2; rows X_i u/2=3",
            "`S -> call_i X_i` with the index 1: the body leads from s to u",
        ),
        (
            "rows S s=2; rows X_i u=3 u/1=2",
            "`S -> call_i X_i` with the index 1: the body leads from s to w",
        ),
        (
            "rows X_i u=0 u/1=2; rows Y_i u=1",
            "`X_i -> Y_i ret_i` with the index 2: the body leads from u to w",
        ),
        (
            "rows X_i u/1=3; rows Y_i u=1",
            "`X_i -> Y_i ret_i` with the index 1: the body leads from u to t",
        ),
        ("rows Y_i u=0 u/1=1 u/2=1", "`Y_i -> eps`: the body leads from u to u"),
        ("rows Y_i u/1=1 u/1=1", "gives row u of `Y_i` twice"),
    ];
    assert_cases(&calls, "set; set u; set t; set w", &cases);
}

/// Each row of `X_i` is ⊤ but for one index, and a body gets to it under every index.
#[test]
fn a_row_may_be_bounded_for_some_indexes_alone() {
    let graph = instance(
        "s u a; s w a; u t b; t x c_i 1; y z c_i 1",
        "S -> T_i; T_i -> a X_i c_i; X_i -> b",
    );
    let cases = [
        (
            "rows X_i u/1=1 w/1=0; rows T_i s=2; rows S s=2; no s z",
            "verified: z is unreachable from s",
        ),
        ("rows X_i u/1=1; rows T_i s=2", "with the index 1: the body leads from s to z"),
        ("rows X_i u/1=1 w/1=0; rows T_i s=0", "with the index 1: the body leads from s to x"),
    ];
    assert_cases(&graph, "set; set t; set x", &cases);
}

#[test]
fn a_wide_set_has_its_own_image_under_each_symbol_and_index() {
    let fan = |k| format!("; m {k} a; {k} t x_i 1; {k} u x_i 2; {k} w y_i 1");
    let edges = format!("s m c_i 1; s m c_i 2{}", (0..20).map(fan).collect::<String>());
    let cases = [
        ("set t u w; rows S s=0; no s s", "verified: s is unreachable from s"),
        ("set t w; rows S s=0", "with the index 2: the body leads from s to u"),
        ("set t u; rows S s=0", "`S -> c_i a y_i` with the index 1: the body leads from s to w"),
    ];
    assert_cases(&instance(&edges, "S -> c_i a x_i | c_i a y_i"), "", &cases);

    let cases = [
        ("rows X_i u=1 w=0; rows S s=1; no s s", "verified: s is unreachable from s"),
        ("rows X_i u/1=1 w/1=0; rows S s=1; no s s", "verified: s is unreachable from s"),
        ("rows X_i u=1 w=0; rows S s=0", "with the index 1: the body leads from s to t"),
    ];
    let shared = instance("s m c_i 1; m u a; m w a; u t b", "S -> c_i a X_i; X_i -> b");
    assert_cases(&shared, "set; set t", &cases);
}

#[test]
fn the_claim_is_the_expected_one() {
    let brackets = brackets();
    let list = |names: &str| {
        let vertices = names.split(',').map(|name| brackets.graph().vertex(name).unwrap());
        (!names.is_empty()).then(|| vertices.collect())
    };
    let (yes, other) = ("verified: t is reachable from s", "not make the expected claim");
    let cases = [
        ("yes s t", "s", "t", Some(true), yes),
        ("yes s t", "s", "", None, yes),
        ("yes s t", "u", "t", None, "it claims that t is reachable from s"),
        ("yes s t", "s", "u", None, other),
        ("yes s t", "s,u", "t", None, other),
        ("yes s t", "", "", Some(false), other),
        ("no s u", "s", "u", Some(true), "it claims that u is unreachable from s"),
        ("yes s t; no s u", "", "", Some(true), other),
        ("yes s t; no s u", "s", "t", None, other),
        (
            "yes s t; no s u",
            "s",
            "",
            None,
            "verified: 2 answers are right (1 reachable, 1 unreachable)",
        ),
        ("no s u; no u t", "s,u", "u,t", Some(false), other),
        ("no s u; no s u; no u t; no u t", "s,u", "u,t", Some(false), other),
        (
            "no t s; no t u",
            "t",
            "s,u",
            Some(false),
            "verified: 2 answers are right (0 reachable, 2 unreachable)",
        ),
        ("pairs s u", "s", "", None, "it claims that no pair from s to u is missing"),
        ("pairs s u", "", "u", None, other),
        ("pairs s u", "s", "t", None, other),
        ("", "s", "t", None, other),
        ("", "", "", Some(true), other),
        (
            "pairs u *",
            "u",
            "",
            None,
            "verified: no pair from u is missing (at most 1 pair is reachable)",
        ),
        ("pairs u *", "s", "", None, other),
        ("pairs * *", "s", "t", None, other),
        ("pairs s t", "s", "t", Some(false), "it claims that no pair from s to t is missing"),
    ];
    for (claim, sources, targets, reachable, expected) in cases {
        let selection = Selection { sources: list(sources), targets: list(targets) };
        let certificate = draft(&format!("{WALK}; {ROWS}; {claim}"));
        let expectation = Expectation { selection, reachable };
        let outcome = check(&brackets, &certificate, &expectation, &Options::default());
        assert_outcome(claim, outcome, expected);
    }
}

fn listed(claim: &str, pairs: &str, options: &Options) -> Result<Verified, Failure> {
    let (brackets, certificate) = (brackets(), draft(&format!("{ROWS}; {claim}")));
    let mut list = PairList::new(&brackets, &certificate, &Expectation::default(), options)?;
    for pair in pairs.split_whitespace() {
        let [source, target] =
            [&pair[..1], &pair[1..]].map(|it| brackets.graph().vertex(it).unwrap());
        list.insert(Query { source, target });
    }
    list.finish()
}

#[test]
fn a_list_has_every_pair_of_the_bound() {
    let complete = "verified: no pair is missing from the list (at most 4 pairs are reachable)";
    let cases = [
        ("pairs * *", "st uu tt ss", complete),
        ("pairs * *", "st st ts uu tt ss ss", complete),
        ("pairs * *", "ss uu tt", "lacks the pair s t"),
        ("pairs * *", "ss ss uu tt", "lacks the pair s t"),
        ("pairs * *", "ss su uu tt", "lacks the pair s t"),
        ("pairs * *", "ss st uu", "lacks the pair t t"),
        ("pairs * t", "ss tt", "lacks the pair s t"),
        (
            "pairs s t",
            "st",
            "verified: no pair from s to t is missing from the list (at most 1 pair is reachable)",
        ),
        ("no s u", "", "it claims that u is unreachable from s"),
        ("pairs , *", "", "no source or no target"),
        ("pairs * ,", "st uu tt ss", "no source or no target"),
        ("pairs s ,", "", "no source or no target"),
        ("pairs , ,", "", "no source or no target"),
        ("", "", "it claims that 0 answers are right"),
    ];
    for (claim, pairs, expected) in cases {
        assert_outcome(pairs, listed(claim, pairs, &Options::default()), expected);
    }
}

#[test]
fn a_caller_may_ask_about_no_source() {
    let (brackets, certificate) = (brackets(), draft(&format!("{ROWS}; pairs , *")));
    let mut expectation = Expectation::default();
    expectation.selection.sources = Some(Vec::new());
    let list = PairList::new(&brackets, &certificate, &expectation, &Options::default());
    assert_eq!(list.unwrap().finish().unwrap().upper_bound(), Some(0));
}

#[test]
fn a_limit_is_never_a_verdict() {
    let options = Options::from(Budget::default());
    let (brackets, any) = (brackets(), Expectation::default());
    let list = PairList::new(&brackets, &draft(&format!("{ROWS}; pairs u s")), &any, &options);
    options.budget.exhaust(Limit::Time);
    assert_eq!(list.unwrap().finish(), Err(Limit::Time.into()));
    // The faulty ones show that the work stops before it finds the fault.
    for statements in ["", WALK, ROWS, "walk S s t", "set; rows S s=0"] {
        assert_eq!(check(&brackets, &draft(statements), &any, &options), Err(Limit::Time.into()));
    }
}

#[test]
fn names_cannot_steer_a_terminal() {
    let hostile = instance("\u{1b}[2J", "S -> eps");
    let cases = [
        ("walk S \u{1b}[2J @0; yes @0 @0", r"verified: \u{1b}[2J is reachable from \u{1b}[2J"),
        ("yes \u{7} \u{7}", r"no vertex `\u{7}`"),
    ];
    assert_cases(&hostile, "", &cases);
}
