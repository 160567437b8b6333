//! For each condition of an exact answer, a certificate that fails it alone, beside one that passes.

use certreach_check::{Expectation, Options, PairList};
use certreach_model::{Instance, Query, Selection};
use certreach_reference::instance;

use crate::conditions::assert_outcome;
use crate::draft::draft;
use crate::row_draft::exact;
use crate::verdict;

/// A separator and a claim that need no step, so that only the scheme's own conditions decide.
const NOTHING: &str = "set; pairs , *";
const SOUND: &str = "verified: exactly 0 pairs are reachable from 0 chosen vertices";

#[track_caller]
fn assert_cases(instance: &Instance, separator: &str, prelude: &str, cases: &[(&str, &str)]) {
    for (case, expected) in cases {
        let certificate = exact(separator, &format!("{prelude}; {case}"));
        assert_outcome(case, verdict(instance, &certificate), expected);
    }
}

fn brackets() -> Instance {
    instance("s u a; u t b", "S -> a S b | eps; T -> a")
}

const NAMES: &str = "names s u t : S T a b";
const RULES: &str = "names s u t : S T a b; lemma empty : < S; lemma nest : a S b < S;
    lemma T : a < T; lemma b : b < b";
/// Proves the three rows of [`brackets`]: `sS` stands for `s·S`, and `uSb` for `u·S·b`.
const NODES: &str = "node sS s S; node uS u S; node tS t S; node uSb uS b; node ub u b";
const STEPS: &str = "step uS>u=empty; step tS>t=empty; step sS>s=empty sS>uSb=nest uSb>ub ub>t=b";
const ROWS: &str = "set s t; set u; set t; rows S s=0 u=1 t=2";

#[test]
fn names_and_ids_are_defined_before_they_are_used() {
    let cases = [
        ("names s : S; define H : ? < S; lemma L : H < S; node n s H; node m n S", SOUND),
        ("names s w : S", "the graph has no vertex `w`"),
        ("names s : S Z", "the grammar has no symbol `Z`"),
        ("names s : S; define H : ? < @1", "refers to symbol 1"),
        ("names s : S; define H : @1 ? < S", "refers to symbol 1"),
        ("names s : S; define H : ? @2 < S; define G", "refers to symbol 2"),
        ("names s : S; lemma L : @1 < @1", "refers to symbol 1"),
        ("names s : S; lemma L : < @1", "refers to symbol 1"),
        ("names s : S; lemma L : S < S : @0 0 @0", "refers to earlier lemma 0"),
        ("names s : S; lemma K : S < S; lemma L : S < S : K 0 @1", "earlier lemma 1"),
        ("names s : S; define H : ? < S; lemma L : S < H : fit @1; lemma M : S < S", "lemma 1"),
        ("names s : S; node n @1 S", "refers to earlier node 1"),
        ("names s : S; node n s @1", "refers to symbol 1"),
        ("names s : S; node n s S/@0", "refers to index 0"),
        ("names s : S; lemma L : < S; node n s S; step n>@2=L", "refers to node 2"),
        ("names s : S; lemma L : < S; node n s S; step @2>s=L", "refers to node 2"),
        ("names s : S; lemma L : < S; node n s S; step n>s=@1", "refers to lemma 1"),
        ("names s : S; lemma L : < S; node n s S; step n>s=L/@0", "refers to index 0"),
    ];
    assert_cases(&brackets(), NOTHING, "", &cases);
}

#[test]
fn a_given_lemma_is_an_equality_a_rule_or_a_bound() {
    let cases = [
        ("lemma L : a H < a H; lemma M : a S b < S; lemma N : < S", SOUND),
        ("lemma L : a H b < S; lemma M : H < T T", SOUND),
        ("lemma L : a b < S", "lemma 0 is neither a rule of the grammar nor a bound"),
        ("lemma L : S < a S b", "lemma 0 is neither"),
        ("lemma L : < T", "lemma 0 is neither"),
        ("lemma L : < H", "lemma 0 is neither"),
        ("lemma L : H < S", "lemma 0 is neither"),
        ("lemma L : a H b < T T", "lemma 0 is neither"),
        ("lemma L : a S b < S S", "lemma 0 is neither"),
        ("define G; lemma L : a G b < S", "lemma 0 is neither"),
    ];
    assert_cases(&brackets(), NOTHING, &format!("{NAMES}; define H : a ? b < S : ? < T T"), &cases);
}

#[test]
fn a_rewritten_lemma_replaces_a_part_by_something_larger() {
    let fault = "lemma 4 does not follow from its premises by rewriting";
    let cases = [
        ("lemma L : a b < S : empty 1 nest; lemma M : a a b b < S : L 1 nest", SOUND),
        ("lemma L : a b < S : empty 0 nest", fault),
        ("lemma L : a b < S : empty 3 nest", fault),
        ("lemma L : a b < T : empty 1 nest", fault),
        ("lemma L : a b b < S : empty 1 nest", fault),
        ("lemma L : b b < S : empty 1 nest", fault),
        ("lemma L : a b b b b < S : nest 1 nest", fault),
        ("lemma L : T S b < S : T 0 nest", fault),
    ];
    assert_cases(&brackets(), NOTHING, RULES, &cases);
}

#[test]
fn a_fitted_lemma_meets_every_bound() {
    let fault = "lemma 5: its premises are not the bounds of a defined symbol";
    let cases = [
        ("lemma L : S < H : fit nest same; define Any; lemma M : b a < Any : fit", SOUND),
        ("lemma L : S < H : fit nest", fault),
        ("lemma L : S < H : fit nest same same", fault),
        ("lemma L : S < H : fit same nest", fault),
        ("lemma L : T < H : fit nest same", fault),
        ("lemma L : S < H H : fit nest same", fault),
        ("lemma L : S < T : fit", fault),
        ("define G : a ? b < T; lemma L : S < G : fit nest", fault),
    ];
    let prelude = format!("{RULES}; lemma same : S < S; define H : a ? b < S : ? < S");
    assert_cases(&brackets(), NOTHING, &prelude, &cases);
}

#[test]
fn a_link_by_a_lemma_follows_its_word_and_the_edges() {
    let fault = "step 0: link 0 does not follow from lemma";
    let cases = [
        ("step sS>uSb=nest; step uS>u=empty; step ub>t=b", SOUND),
        ("lemma L : S b < S b; step uSb>uSb=L", fault),
        ("step uS>t=empty", fault),
        ("step u>u=empty", fault),
        ("step ub>u=empty", fault),
        ("step ub>s=b", fault),
        ("node sb s b; step sb>u=b", fault),
        ("step tS>uSb=nest", fault),
        ("step sS>ub=nest", fault),
        ("step sS>uS=nest", fault),
        ("node uSa uS a; step sS>uSa=nest", fault),
        // An edge joins vertices, and not the nodes whose rows hold them.
        ("step uSb>t=b", fault),
        ("step ub>tS=b", fault),
    ];
    assert_cases(&brackets(), NOTHING, &format!("{RULES}; {NODES}"), &cases);
}

#[test]
fn a_link_by_a_member_rests_on_earlier_steps() {
    let fault = "does not follow from a member that earlier steps proved";
    let cases = [
        ("step uS>u=empty; step uSb>ub", SOUND),
        ("step uSb>ub", fault),
        ("step uS>u=empty uSb>ub", fault),
        ("step uS>u=empty; step ub>uSb", fault),
        ("step uS>u=empty; node tb t b; step uSb>tb", fault),
        ("step uS>u=empty; node ua u a; step uSb>ua", fault),
        ("step uS>u=empty; step uSb>u", fault),
        ("step u>u", fault),
    ];
    assert_cases(&brackets(), NOTHING, &format!("{RULES}; {NODES}"), &cases);
}

#[test]
fn a_link_has_one_index() {
    let calls = instance("s u c_i 1; u t r_i 1; u w r_i 2", "S -> c_i X_i; X_i -> r_i | eps");
    let prelude = "names s u t w : S X_i c_i r_i; lemma call : c_i X_i < S; lemma ret : r_i < X_i;
        lemma empty : < X_i; node sS s S; node one u X_i/1; node two u X_i/2; node none u X_i";
    let (lemma, member) = ("does not follow from lemma", "does not follow from a member");
    let cases = [
        ("step sS>one=call/1 one>t=ret/1; step two>w=ret/2; step none>u=empty", SOUND),
        ("node other u X_i/9; step other>u=empty/9", SOUND),
        ("step sS>two=call/1", lemma),
        ("step sS>two=call/2", lemma),
        ("step sS>none=call", lemma),
        ("step one>w=ret/1", lemma),
        ("step one>w=ret/2", lemma),
        ("step none>t=ret", lemma),
        ("node other u X_i/9; step other>t=ret/9", lemma),
        ("node again u X_i/1; step one>again/1", SOUND),
        ("step one>two/1", member),
        ("step one>two/2", member),
        // A defined symbol is indexed if any symbol of its bounds is.
        ("define H : ? < S; node h u H/1; node g u H/2; step h>g", SOUND),
        ("define H : ? < X_i; node h u H/1; node g u H/2; step h>g/1", member),
        ("define H : c_i ? < S; node h u H/1; node g u H/2; step h>g/1", member),
        ("define G : ? r_i < S; define H : ? < G; node h u H/1; node g u H/2; step h>g/1", member),
    ];
    assert_cases(&calls, NOTHING, prelude, &cases);
}

fn cycle() -> Instance {
    instance("s u a; u s a; u t a", "S -> a S | eps")
}

const CYCLE: &str = "names s u t : S a; lemma go : a S < S; lemma stay : < S;
    node sS s S; node uS u S; node tS t S";

#[test]
fn a_step_meets_a_class_before_it_uses_it_and_joins_only_cycles() {
    let whole = "verified: exactly 7 pairs are reachable";
    let cases = [
        ("step sS>uS=go uS>tS=go sS>s=stay uS>u=stay tS>t=stay uS>sS=go; step tS>t=stay", whole),
        ("step sS>uS=go uS>sS=go; step tS>t=stay; step; step uS>tS=go sS>s=stay uS>u=stay", whole),
        ("step tS>t=stay uS>u=stay", "step 0: link 1 is from a class that the step has not met"),
        ("step sS>uS=go; step tS>t=stay uS>u=stay", "step 1: link 1 is from a class"),
        // Without the link back, `uS` is met but gains nothing.
        ("step sS>uS=go uS>tS=go sS>s=stay uS>u=stay tS>t=stay; step tS>t=stay", "the pair u s"),
    ];
    let rows = "set s u t; set t; rows S s=0 u=0 t=1; pairs * *";
    assert_cases(&cycle(), rows, CYCLE, &cases);
}

#[test]
fn a_cycle_does_not_justify_itself() {
    let ring = instance("s u a; u s a; t", "S -> a S | S S");
    let prelude = "names s u t : S a; lemma go : a S < S; lemma twice : S S < S;
        node sS s S; node uS u S; node sSS sS S; node tS t S";
    let cases = [
        ("step sS>uS=go uS>sS=go", "the pair s t, which the row scheme does not prove"),
        ("step sS>sSS=twice sSS>tS", "link 1 does not follow from a member"),
    ];
    assert_cases(&ring, "set t; set; rows S s=0 u=0 t=1; pairs s *", prelude, &cases);
}

#[test]
fn each_pair_of_the_separator_is_proved() {
    let proof = format!("{RULES}; {NODES}; {STEPS}");
    let every = "set s u t; rows S s=0 u=0 t=0";
    let cases = [
        (format!("{ROWS}; pairs * *"), "", "verified: exactly 4 pairs are reachable"),
        (
            format!("{ROWS}; pairs s,u t"),
            "",
            "verified: exactly 1 pairs are reachable from s, u to t",
        ),
        (format!("{every}; pairs * *"), "", "the pair s u, which the row scheme does not prove"),
        (
            format!("{every}; pairs s s,t"),
            "",
            "verified: exactly 2 pairs are reachable from s to s, t",
        ),
        (format!("{ROWS}; pairs * *"), "node later u S", "the pair u u"),
        (
            format!("{ROWS}; pairs * *"),
            "node of_node uS S",
            "verified: exactly 4 pairs are reachable",
        ),
        ("set s; set u; set t; rows S s=0 u=1 t=2; pairs * *".into(), "", "not closed"),
        ("pairs * *".into(), "", "needs a separator"),
        // The row of another symbol proves nothing.
        (format!("{every}; pairs s u"), "node sT s T; step sT>u=T", "the pair s u"),
    ];
    for (separator, more, expected) in cases {
        let certificate = exact(&separator, &format!("{proof}; {more}"));
        assert_outcome(&separator, verdict(&brackets(), &certificate), expected);
    }
}

#[test]
fn an_exact_list_has_each_pair_and_no_other() {
    let instance = brackets();
    let vertex = |name: &str| instance.graph().vertex(name).unwrap();
    let proof = |claim| exact(&format!("{ROWS}; {claim}"), &format!("{RULES}; {NODES}; {STEPS}"));
    let from_s = Selection { sources: Some(vec![vertex("s")]), targets: None };
    let all = Selection::default();
    let cases = [
        (proof("pairs * *"), &all, "tt st ss uu st", "verified: exactly 4 pairs are reachable"),
        (proof("pairs * *"), &all, "tt ss uu", "the pair s t is missing"),
        (proof("pairs * *"), &all, "tt st ss uu us", "the pair u s is spurious"),
        (proof("pairs s *"), &from_s, "ss st", "verified: exactly 2 pairs are reachable from s"),
        (proof("pairs s *"), &from_s, "ss st uu", "the pair u u is spurious"),
        (proof("pairs s *"), &all, "ss st", "does not make the expected claim"),
        (
            draft(&format!("{ROWS}; pairs * *")),
            &all,
            "tt st ss uu",
            "claims that no pair is missing",
        ),
    ];
    for (certificate, selection, pairs, expected) in cases {
        let (anything, options) = (Expectation::default(), Options::default());
        let mut list = PairList::new(&instance, &certificate, &anything, &options).unwrap();
        for (source, target) in pairs.split(' ').map(|pair| pair.split_at(1)) {
            list.insert(Query { source: vertex(source), target: vertex(target) });
        }
        assert_outcome(pairs, list.finish_exact(selection), expected);
    }
}
