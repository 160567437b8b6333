use certreach_formats::Diagnostic;

use crate::{assert_fails, assert_reads, assert_warns, edges, read};

#[test]
fn statements_mean_what_they_do_to_graphviz() {
    let cases: [(&str, &[&str]); 14] = [
        ("1->2[label=\"op--5\"]\n2->-3[label=\"cp--5\"]", &["1|2|op--5", "2|-3|cp--5"]),
        ("a -> b -> c [label=x];", &["a|b|x", "b|c|x"]),
        (
            "/* c */ DiGraph \"g\" { // c\n# 1\n rankdir=LR; a:p:n -> b [x=1, label=y][label=z] }",
            &["a|b|z"],
        ),
        ("digraph { a [label=no]; node [label=no]; a -> b [label=\"f_i 7\"] }", &["a|b|f_i|7"]),
        (r#"digraph { "a \"b\"" -> "c\\" [label="x" + "y"] }"#, &[r#"a "b"|c\\|xy"#]),
        ("digraph { \"a\\\nb\" -> <<i>c</i>> [label=1.5] }", &["ab|<i>c</i>|1.5"]),
        ("digraph { a, b -> { c d } [label=x] }", &["a|c|x", "a|d|x", "b|c|x", "b|d|x"]),
        ("digraph { edge [label=x] { edge [label=y] a -> b } { b -> c } }", &["a|b|y", "b|c|x"]),
        ("digraph { subgraph s { { a } } c -> subgraph s { b } [label=x] }", &["c|a|x", "c|b|x"]),
        ("digraph { a -> b [label=x]; a -> b [label=y] }", &["a|b|x", "a|b|y"]),
        ("strict digraph { a -> b [label=x]; edge [label=y]; a -> b }", &["a|b|x"]),
        ("strict digraph { a -> b; a -> b [label=x]; a -> b }", &["a|b|x"]),
        (
            "digraph { p\u{a0}q -> r\u{3000}s [label=x\u{2009}y] }",
            &["p\u{a0}q|r\u{3000}s|x\u{2009}y"],
        ),
        ("digraph {\n\u{a0}\u{a0}a -> b [label=x]\u{a0}\n\"two\nlines\" }", &["a|b|x"]),
    ];
    for (text, edges) in cases {
        assert_reads("g", text, edges);
    }
    let (file, _) = read("g", "digraph { lone; a -> b [label=x] }").unwrap();
    assert!(file.graph.vertex("lone").is_some());
}

#[test]
fn what_has_no_direction_or_no_label_is_reported() {
    assert_warns("g", "graph { a -- b [label=x] }", &["a|b|x", "b|a|x"], "both ways");
    assert_warns("g", "strict graph { a -- b; b -- a [label=x] }", &["b|a|x", "a|b|x"], "both");
    assert_warns("g", "digraph {\ns -> a\na -> b [label=x] }", &["a|b|x"], "left out: 1");
    assert_warns("g", "digraph { \"\" -> a; a -> b [label=x] }", &["a|b|x"], "left out: 1");
    let unmarked = "strict digraph { a -> b; b -> c\nedge [label=x] a -> b; b -> c [label=y] }";
    assert_warns("g", unmarked, &["b|c|y"], "left out: 1");
}

/// Within a subgraph, no statement takes the quick way.
#[test]
fn plain_edges_mean_what_the_parser_makes_of_them() {
    let usual = ["a", "7", "\"b c\"", "\"f_i 1\"", "label", "x_1"];
    let odd = ["\"\"", "node", "-1", "1.5", "é", "a,b", "a:p", "\"a\"+\"b\"", "\"\\\"\"", "\"\n\""];
    let ends =
        ["[label=z]", ";[label=z]", "/* c */", "// c", "\u{a0}", ";;", "->d", "edge[label=e]"];
    let mut rng = fastrand::Rng::with_seed(1);
    let mut read_well = 0;
    for _ in 0..3000 {
        let mut pick = |usual: &[&'static str], odd: &[&'static str]| {
            *if rng.u8(..16) == 0 { rng.choice(odd) } else { rng.choice(usual) }.unwrap()
        };
        let mut body = String::new();
        for mark in ["->", "[", "label", "=", "]"].repeat(4) {
            body += if matches!(mark, "label" | "=") { "" } else { pick(&usual, &odd) };
            body.extend([pick(&["", " "], &["\t", "\n"]), mark, pick(&["", " "], &["\n", "#\n"])]);
            if mark == "]" {
                body.extend([pick(&["", ";"], &ends), pick(&["\n", "\n  "], &["", " "])]);
            }
        }
        let [quick, slow] = [["", ""], ["{", "}"]].map(|[open, close]| {
            let (file, warnings) = read("g.dot", format!("digraph {{{open}\n{body}\n{close}}}"))?;
            let (vertices, edges) = (file.graph.vertices().clone(), edges(&file.graph));
            Ok::<_, Diagnostic>((vertices, edges, file.skipped, warnings))
        });
        read_well += usize::from(quick.is_ok());
        let told = |error: Diagnostic| error.to_string();
        assert_eq!(quick.map_err(told), slow.map_err(told), "{body}");
    }
    assert!(read_well > 1000, "{read_well}");
}

#[test]
fn malformed_dot_is_named() {
    let cases = [
        ("# one\n# two\ndigraph {\na -> b [label=x]\n", 5, "expected `}`"),
        ("digraph {\na -> b }", 2, "the edge has no label"),
        ("1->2[label=\"a\"]\n2->3", 2, "the edge has no label"),
        ("1->2[label=\"a\"]\n2", 2, "expected `->`"),
        ("1->2[label=\"a\"]\n2->3[label=\"b", 2, "never closed"),
        ("digraph { a -- b }", 1, "expected `->`, but found `--`"),
        ("digraph { a -> b [label=(] }", 1, "`(` may stand only inside double quotes"),
        ("digraph { a -> node }", 1, "expected a vertex"),
        ("digraph { \"a\nb\" -> c [label=x] }", 1, "one line of text"),
        ("digraph { c -> { d \"\" } [label=x] }", 1, "one line of text"),
        ("digraph {\na\u{a0} -> b [label=x] }", 2, "a blank or part of a name"),
        ("digraph\u{a0}g { a -> b [label=x] }", 1, "a blank or part of a name"),
        ("digraph { a } /*", 1, "comment is never closed"),
        ("digraph { a }\ndigraph { b }", 2, "expected the end of the file"),
        ("strict digraph { a -> b [label=x]\na -> b [label=y] }", 2, "remove `strict`"),
    ];
    for (text, line, cause) in cases {
        assert_fails(read("g", text), line, cause);
    }
    assert_fails(read("g --columns u,v,label", "digraph {}"), 0, "--columns is for tables");
}
