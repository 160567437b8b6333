//! Grammars whose reading the graph's labels decide.

use certreach_formats::{build_instance, parse_grammar, parse_instance};
use certreach_model::Instance;

use crate::{assert_fails, pairs, read};

/// The path that spells `word`.
fn path(word: &str) -> String {
    (0..).zip(word.split(' ')).map(|(at, label)| format!("{at} {} \"{label}\"\n", at + 1)).collect()
}

/// Goes by way of the bare grammar, which must be enough to settle it.
fn instance(command: &str, graph: &str, grammar: &str) -> Instance {
    let graph = read(command, graph).unwrap().0;
    let built = build_instance(graph, &parse_grammar(grammar).unwrap().into());
    built.unwrap_or_else(|error| panic!("{grammar}\n{error}")).0
}

#[test]
fn a_notation_is_read_as_its_plain_spelling() {
    let cases = [
        ("x y", "S -> x S y | $", "S -> x S y | eps"),
        ("x y", "S -> λ | x (ɛ | y) | Є", "S -> eps | x (eps | y) | eps"),
        ("x y", "S x S y\nS $", "S -> x S y | eps"),
        ("x y", "S -> ((x.y)|(x.(S.y))|$)", "S -> x y | x S y | eps"),
        ("x y", "S -> (x.y)* x.y* | (x)*.(^y.z)", "S -> (x y)* x y* | x* ^y z"),
        ("f_1 g_1", "S -> f_i.S.g_i", "S -> f_i S g_i"),
        ("x y", "S -> 'x' S 'y' [0.25] | x S[.5] | [1]", "S -> x S y | x S | eps"),
        ("x y", "S -> x [S | y] {x [y]}", "S -> x (S | y)? (x y?)*"),
        ("x (", "S -> '(' [ S ] {'x'}", "S -> '(' S? x*"),
        ("x y", "S -> xSy* | xy | λ", "S -> x S y* | x y | eps"),
        ("[ ]", "S -> [S]S | ε", "S -> '[' S ']' S | eps"),
        ("x y", "S (x S y)* | y\nS x", "S -> (x S y)* | y | x"),
        ("x y", "x(x|y)y?", "<expression> -> x (x|y) y?"),
        ("x y", "xy*", "<expression> -> x y*"),
        ("x y", "x.y", "<expression> -> x y"),
        ("x y", "x (x | y)*", "<expression> -> x (x|y)*"),
        ("f_0 g_0", "S\tf\tg\n\nCount:\nS", "S -> f_i g_i"),
        ("f_0 g_0", "S T_i g\nT_i f", "S -> T_i g_i\nT_i -> f_i"),
        // The evidence is for the words as they stand.
        ("x $", "S -> x | $", "S -> x | '$'"),
        ("x y", "S -> xy | x.z | lambda", "S -> 'xy' | 'x.z' | 'lambda'"),
        ("x y x.y", "S -> x.y | y.x", "S -> 'x.y' | 'y.x'"),
        ("x y", "S -> x S | xS", "S -> x S | 'xS'"),
        ("( )", "S -> '(' S ')' | [ S ]", "S -> '(' S ')' | '[' S ']'"),
        ("n +", "E E + E\nE E * E\nE n", "E -> E '+' E | E '*' E | n"),
        ("x", "S -> x [1]", "S -> x '[1]'"),
        ("f_1 g_1", "S -> f_i g_i | f g", "S -> f_i g_i | 'f' 'g'"),
        ("n e", "n n e", "n -> n e"),
    ];
    let rules = |graph: &str, grammar| {
        let instance = instance("g", graph, grammar);
        let grammar = instance.grammar();
        grammar.rules().iter().map(|rule| grammar.spell(rule)).collect::<Vec<_>>()
    };
    for (word, grammar, plain) in cases {
        assert_eq!(rules(&path(word), grammar), rules(&path(word), plain), "{grammar}");
    }
}

#[test]
fn an_indexed_terminal_keeps_its_punctuation() {
    let cases = [("[_1 ]_1 a", "S -> [_i ]_i | {_i }_i"), ("a.b_1 a", "S -> a.b_i a")];
    for (word, grammar) in cases {
        assert_eq!(pairs(&instance("g", &path(word), grammar)), ["0|2"], "{grammar}");
    }
}

#[test]
fn a_reversed_index_is_shared_in_either_order() {
    for graph in ["0 1 f_3\n2 1 f_3\n3 1 f_4", "0 1 f_i 3\n2 1 f_i 3\n3 1 f_i 4"] {
        let instance = instance("g --add-reverse", graph, "S -> f_i f_i_r");
        assert_eq!(pairs(&instance), ["0|0", "0|2", "2|0", "2|2", "3|3"]);
    }
}

#[test]
fn a_fixed_index_is_a_member_of_its_family() {
    let cases = [
        ("f_1 g_0 a", "S -> f_i g_i\ng_1 -> g_0 a", "0|3"),
        ("f_2 g_0 a", "S -> f_i g_i\ng_1 -> g_0 a", ""),
        ("f--1 a f--2 a", "S -> T_i g_i\nT_i -> f_i\ng_2 -> a", "2|4"),
        ("a f_1 a f_2", "T_i -> g_i f_i\ng_1 -> a", "0|2"),
        ("a f_1 a f_2", "S -> T_2\nT_i -> a f_i", "2|4"),
        ("f--0 f--1", "S -> f_0 f_i", "0|2"),
        ("f_1 a", "S -> ^f_i f_i g_i\ng_1 -> a", "1|2"),
    ];
    for (word, grammar, expected) in cases {
        assert_eq!(pairs(&instance("g", &path(word), grammar)).join(" "), expected, "{grammar}");
    }
    let grammar = "S -> f_i g_i\ng_1 -> a";
    assert_fails(parse_instance("0 1 f_i 1\n1 2 a", grammar), 2, "has in a column");
    assert_fails(parse_instance("0 1 a", "S -> ^g_i\ng_1 -> a"), 2, "but `g_1` has rules");
}

#[test]
fn two_readings_stop_until_one_is_written() {
    let cases = [
        (
            "n + n",
            "E -> E + E | n",
            "`+` may be the label of edges or an operator",
            "E -> E+ E | n",
        ),
        ("n * n", "E -> E*E | n", "`*` may be the label", "E -> E '*' E | n *"),
        ("n ^ n", "E -> n ^ n", "`^` may be the label", "E -> n ^n"),
        ("x # y", "S -> x S y | #", "`#` may be the label of edges or a comment", "S -> x # so"),
        ("x #a y", "S x #a y", "`#a` may be the label", "S -> x '#a' y"),
        ("x y", "S -> x [ S ] y", "`[` may be EBNF or a label", "S -> x '[' S ']' y"),
        ("x y", "S -> x . y", "`.` may be concatenation", "S -> x y"),
        ("x y a.b", "S -> x.y", "`x.y` may be concatenation", "S -> 'x.y'"),
        ("x y", "S -> x.*y", "a dot does not stand for any edge", "S -> x (x|y)* y"),
        ("x y", "S x S y | x y", "`|` may be an operator", "S -> x S y | x y"),
        ("x y", "x y", "may be a regular expression or a rule", "x -> y"),
        ("x y", "z y*", "may be a regular expression or a rule", "S -> z y*"),
        ("f_1 g_1", "S T g\nT f", "`g` may be the indexed labels", "S T_i g\nT_i f"),
    ];
    for (word, grammar, cause, mended) in cases {
        assert_fails(parse_instance(&path(word), grammar), 1, cause);
        parse_instance(&path(word), mended).unwrap();
    }
}

#[test]
fn a_lone_line_of_terminals_is_not_taken_for_a_rule() {
    for (word, grammar) in [("x y", "xy"), ("x y", "knows"), ("f_1 g_1", "f_i g_i")] {
        let outcome = crate::built("g", &path(word), grammar);
        assert_fails(outcome, 1, "may be a regular expression or a rule");
    }
}

#[test]
fn a_family_that_only_rules_fill_gets_no_warning() {
    let (_, warnings) = crate::built("g", &path("f_1 a"), "S -> f_i g_i\ng_1 -> a").unwrap();
    assert_eq!(warnings, "");
}
