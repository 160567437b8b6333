use certreach_formats::{Diagnostic, Source, build_instance, read_grammar};

use crate::{assert_fails, read};

fn warnings(command: &str, graph: &str, grammar: &str) -> Result<Vec<String>, Diagnostic> {
    let grammar = read_grammar(&Source::memory("g.cfg", grammar))?;
    let (_, warnings) = build_instance(read(command, graph)?.0, &grammar)?;
    Ok(warnings.iter().map(Diagnostic::to_string).collect())
}

#[test]
fn a_warning_names_the_place_and_the_fix() {
    assert_eq!(
        warnings("g", "0 1 type", "S -> type_r S? type").unwrap(),
        ["warning: the terminal `type_r` matches no edge\n --> g.cfg:1:6\n  \
          = help: the graph has `type`; pass --add-reverse, or write `^type`"]
    );
}

#[test]
fn each_likely_mistake_gets_its_one_warning() {
    let cases = [
        ("0 1 f_7", "S -> fbar_i", "pass --add-reverse=bar, or write `^f_i`"),
        ("0 1 a", "S -> -a", "the graph has `a`; write `^a`"),
        ("0 1 call_7", "S -> call", "write `call_i`"),
        ("0 1 call", "S -> call_i", "drop the `_i`"),
        ("0 1 call_7", "S -> 'call_i'", "drop the quotes"),
        ("0 1 a", "S -> a | Eps", "the empty word is written `eps`"),
        ("0 1 a", "S -> a $", "`$` is read as `eps`"),
        ("0 1 a\n1 2 b", "S -> aSb | ab", "`aSb` is read as `a S b`"),
        ("0 1 a\n1 2 b", "S -> ab", "for several symbols, write `a b`"),
        ("0 1 in\n1 2 out", "S -> inSout | in", "for several symbols, write `in S out`"),
        ("0 1 f_1", "S -> f_i_r", "write `^f_i`, or pass --add-reverse and write `f_r_i`"),
        ("0 1 f_1\n1 2 g_1", "S -> f g", "`f` is read as `f_i`"),
        ("0 1 a", "T -> U a\nU -> S\nS -> a", "and not the first head, `T`"),
        ("0 1 a", "S -> a;", "did you mean `a`?"),
        ("0 1 subClassOf", "S -> subclassof ^subclassof", "did you mean `subClassOf`?"),
        ("0 1 a", "S -> Pth\nPath -> a", "did you mean `Path`?"),
        ("0 1 a\n1 2 f--3", "S -> x", "the graph's labels are `a`, `f_i`"),
        ("0 1 a", "S -> a S | S a", "the start symbol `S` derives nothing"),
        ("0 1 a", "S -> T+\nT -> a T", "no rule ends the recursion of `T`"),
        ("0 1 f_1", "S -> (f_i S)*", "`f_i` has the same index in every repetition"),
        ("0 1 (\n1 2 )", "S -> ( S ) | eps", "quote the brackets"),
        ("0 1 a\n1 2 eps", "S -> a | eps", "write 'eps' for those edges"),
        ("from,to,label,n\n0,1,f_i,7", "S -> f_i", "an edge labelled `f_i` has no index"),
        ("0,1,f_i,7\n1,2,f_i,7.0", "S -> f_i", "`7.0` and `7` are different indexes"),
        ("0 1 a\n1 2 A\n2 3 A", "S -> a", "label `A`\n --> g:2\n  = help: it is much like `a`"),
        ("0 1 f_1\n1 2 f_4\u{200b}", "S -> f_i", r"the label `f_4\u{200b}`"),
        ("0 1 a\n1 2 \u{1b}[31ma", "S -> a", "it holds an invisible character"),
    ];
    for (graph, grammar, cause) in cases {
        let warnings = warnings("g", graph, grammar).unwrap();
        assert!(matches!(&warnings[..], [only] if only.contains(cause)), "{grammar}: {warnings:?}");
    }
}

#[test]
fn a_sound_instance_gets_none_and_a_hopeless_one_few() {
    for (graph, grammar) in [
        ("0 1 f_1", "S -> T*\nT -> f_i?"),
        ("0 1 a", "S -> a | $"),
        ("0 1 a", "T -> S a\nS -> a | T"),
        ("0 1 a", "T -> S a\nS -> a\nstart: S"),
        ("0 1 f_1\n1 2 g_2\n2 3 a", "S -> f_i g_i\ng_3 -> a"),
        ("0 1 S\n1 2 a", "S -> S a"),
        ("0 1 a\n1 0 -a\n0 1 A", "S -> a A"),
        ("0 1 f_1\n1 2 f_2", "S -> f_1"),
    ] {
        assert_eq!(warnings("g", graph, grammar).unwrap(), [""; 0]);
    }
    let many: String = (0..1000).map(|n| format!("S -> x{n}\n")).collect();
    let warnings = warnings("g", "0 1 a", &many).unwrap();
    assert!(warnings.len() == 11 && warnings[10].contains("1000 terminals in all"));
}

#[test]
fn a_start_symbol_that_no_rule_has_is_named_with_its_line() {
    for (grammar, line) in [("S a\nCount:\nT", 3), ("S -> a\nstart: T", 2)] {
        assert_fails(warnings("g", "0 1 a", grammar), line, "`T` is not the head");
    }
}

#[test]
fn labels_in_the_second_column_are_not_misread() {
    let cases = [
        ("g", "0 a 1\n1 other 2", "S -> a b"),
        ("g --flip --add-reverse", "x a y", "S -> a_r a"),
        ("g", "0 f_i 1 7", "S -> f_i"),
    ];
    for (command, graph, grammar) in cases {
        assert_fails(warnings(command, graph, grammar), 0, "--columns u,label,v");
    }
    assert_eq!(warnings("g --columns u,v,label", "0 a 1", "S -> a").unwrap().len(), 1);
    assert_eq!(warnings("g", "a b x\nb a x", "S -> a b").unwrap().len(), 2);
}
