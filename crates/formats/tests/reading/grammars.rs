use certreach_formats::{
    Source, builtin_grammar, builtin_grammars, grammar_source, parse_grammar, parse_instance,
    read_grammar,
};
use certreach_model::Body;

use crate::{assert_fails, pairs};

/// The start symbol, then each rule with all its structure in brackets.
fn structure(text: &str) -> String {
    fn spell(body: &Body) -> String {
        let join = |parts: &[Body], with| parts.iter().map(spell).collect::<Vec<_>>().join(with);
        match body {
            Body::Word(word) => {
                let quote = if word.quoted { "'" } else { "" };
                format!("{}{quote}{}{quote}", if word.reversed { "^" } else { "" }, word.text)
            }
            Body::Sequence(parts) => format!("[{}]", join(parts, " ")),
            Body::Choice(parts) => format!("{{{}}}", join(parts, ",")),
            Body::Star(inner) => spell(inner) + "*",
            Body::Plus(inner) => spell(inner) + "+",
            Body::Optional(inner) => spell(inner) + "?",
            _ => unreachable!(),
        }
    }
    let grammar = parse_grammar(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    let rules = grammar.rules.iter().map(|rule| format!("; {}={}", rule.head, spell(&rule.body)));
    grammar.start_symbol().unwrap().to_owned() + &rules.collect::<String>()
}

fn jflap(rules: &[(&str, &str)]) -> String {
    let rule = |(left, right): &(&str, &str)| {
        format!("<production>&#13;<left>{left}</left><right>{right}</right></production>\n")
    };
    let rules: String = rules.iter().map(rule).collect();
    format!("<?xml version='1.0'?><structure><type>grammar</type>\n{rules}</structure>")
}

#[test]
fn every_line_that_is_no_rule_is_accounted_for() {
    let skipped = |text| {
        let source = Source::memory("g", text);
        let all = read_grammar(&source).unwrap().skipped.into_iter();
        let all = all.map(|it| format!("{} {} at {}", it.count, it.reason, it.line.unwrap()));
        let warnings = source.take_warnings().into_iter().map(|it| it.message().to_owned());
        all.chain(warnings).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(
        skipped("# c\n1\nS a\n\nInsert:\nS\n \n"),
        "1 comment at 1, 2 blank line at 4, 2 hint for another solver at 5, 1 count of rules at 2"
    );
    assert_eq!(skipped("3\nS a"), "1 count of rules at 1, the file announces 3 rules, and has 1");
    assert_eq!(
        skipped("Terminal:\na\nProductions:\nS -> a;"),
        "2 list of symbols at 1, 1 heading at 3"
    );
}

#[test]
fn rules_have_their_structure() {
    let cases = [
        ("S -> a S b | eps", "S; S={[a S b],[]}"),
        ("A→a|ε\nS::=A epsilon b|", "S; A={a,[]}; S={[A b],[]}"),
        ("x ->\nY -> x", "x; x=[]; Y=x"),
        ("S->a b*(c|d)+ ^e?", "S; S=[a b* {c,d}+ ^e?]"),
        ("S -> '(' \"'\" 'it''s' ^'-1' 'eps' ‘)’", "S; S=['(' ''' 'it's' ^'-1' 'eps' ')']"),
        ("S' -> -a op--1 a#b '#' # c -> d", "S'; S'=[-a op--1 a#b '#']"),
        ("S -> a\n\n  | b c\n  |", "S; S=a; S=[b c]; S=[]"),
        ("<e> ::= <x:a(1)?b>_r <e>", "<e>; <e>=[<x:a(1)?b>_r <e>]"),
        (r#""VAR:d" -> "TER:John" "VAR:d" 'TER:x'"#, "d; d=['John' d 'TER:x']"),
        ("start: T\nS -> a\nT -> b", "T; S=a; T=b"),
        ("S -> a\nT -> b\nCount:\nT", "T; S=a; T=b"),
        ("# A -> B\nS\tA\t-d\t\nA  (\nA\n\nCount:\nA", "A; S=[A -d]; A=(; A=[]"),
        ("Production:\nM a\nInsert:\nV,\tA, B, C\nFollow:\nM\nCount:\nM,", "M; M=a"),
        ("S a S b\nS", "S; S=[a S b]; S=[]"),
        ("# rules\n2\nN a b\nN 2", "N; N=[a b]; N=2"),
        ("1\nN -> a", "N; N=a"),
        ("1\nN 1 a\nN b", "1; 1=[]; N=[1 a]; N=b"),
        ("% start T\nS -> a\nT -> b", "T; S=a; T=b"),
        ("a(b|c)* # all", "<expression>; <expression>=[a {b,c}*]"),
        ("A* a\nS A*", "S; A*=a; S=A*"),
        ("Productions ::= a;", "Productions; Productions=a;"),
        (
            "Start:\n V\nTerminal:\n a b\nProductions:\n F -> ( a V ? ) *; V -> F\n b |\n epsilon;",
            "V; F=[a V?]*; V={[F b],[]}",
        ),
        ("Start: T\nProductions: S -> ';'\nT -> b", "T; S=';'; T=b"),
        (&jflap(&[("T", "(S&lt;"), ("S", "")]), "T; T=['(' S '<']; S=[]"),
    ];
    for (text, expected) in cases {
        assert_eq!(structure(text), expected);
    }
}

#[test]
fn a_malformed_grammar_is_named() {
    let cases = [
        ("# nothing", 0, "no rules"),
        ("S -> a\nS b", 2, "`S b` has no arrow"),
        ("S T -> a", 1, "exactly one unquoted symbol"),
        ("S -> a; T -> b", 1, "second arrow\n --> <grammar>:1:11"),
        ("S → é (a", 1, "`(` is never closed\n --> <grammar>:1:7"),
        ("S -> a )", 1, "`)` closes no group"),
        ("S -> a | * b", 1, "follows nothing to repeat"),
        ("S -> ^(a b)", 1, "`^` must stand before a terminal"),
        ("S -> a ^", 1, "`^` must stand before a terminal"),
        ("S -> 'a", 1, "quote is never closed"),
        ("S -> ''", 1, "hold nothing"),
        ("S -> 'a'_i", 1, "no index"),
        ("| a\nS -> b", 1, "continues no rule"),
        ("eps -> a", 1, "cannot be a head"),
        ("start: S\nS -> a\nstart: T", 3, "declared twice"),
        ("S -> a\nCount:", 2, "before it names the start symbol"),
        ("S = a", 1, "`=` is not an arrow"),
        ("x*y\nx|y", 1, "may be a regular expression or the head of a rule"),
        ("Productions:\nS -> f_i g_j;", 2, "`g_j` has an index other than `_i`"),
        ("Productions:\nS -> a;\nb c;", 3, "has no arrow"),
        ("<structure>\n<type>fa</type></structure>", 2, "no grammar of JFLAP"),
        ("<?xml version='1.0'?>\n<structure>", 2, "the XML is malformed"),
        (&jflap(&[("S", "a"), ("aS", "b")]), 3, "`aS` is not one variable"),
        ("S,a,b", 1, "cannot be the head"),
        ("S a\nCount:\nS\nS a b", 4, "expected the start symbol"),
        ("S a\nCount:\n", 2, "no start symbol follows"),
        ("S -> a\nT -> ^S", 2, "`S` is a nonterminal"),
        ("Path -> a\nstart: path", 2, "did you mean `Path`?"),
    ];
    for (text, line, cause) in cases {
        assert_fails(parse_instance("0 1 a", text), line, cause);
    }
}

#[test]
fn built_in_grammars_answer_their_questions() {
    let proper = |name, graph: &str| {
        let instance = parse_instance(&graph.replace(',', "\n"), builtin_grammar(name).unwrap());
        let mut pairs = pairs(&instance.unwrap());
        pairs.retain(|pair| pair.split_once('|').is_some_and(|(u, v)| u != v));
        pairs.join(" ")
    };
    assert_eq!(proper("dyck2", "0 1 (,1 2 [,2 3 ],3 4 ),3 5 ]"), "0|4 1|3");
    assert_eq!(proper("value-flow", "0 1 call_1,1 2 a,2 3 ret_1,2 4 ret_2"), "0|3 1|2");
    assert_eq!(proper("c-alias", "p q a,p *p d,q *q d,r *r d"), "*p|*q *q|*p");
    assert_eq!(proper("same-generation", "0 1 type,0 2 type,0 3 subClassOf"), "1|2 2|1");
    let heap = "b o alloc,z p alloc,b z store_1,y b load_1,b y store_2,x b load_2,w b load_3";
    assert_eq!(proper("java-points-to", heap), "b|o x|p y|p z|p");
    for name in builtin_grammars() {
        assert_eq!(read_grammar(&grammar_source(name).unwrap()).unwrap().name, name);
    }
    assert_fails(
        grammar_source("value_flow"),
        0,
        "did you mean the built-in grammar `value-flow`?",
    );
}
