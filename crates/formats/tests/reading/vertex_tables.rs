//! Lists of vertices, and their descriptions.

use certreach_formats::{Source, read_descriptions, read_vertices};
use certreach_model::Graph;

fn graph() -> Graph {
    let mut graph = Graph::default();
    ["a", "b", "7", "New York", "x,y", "#1", "sink"]
        .iter()
        .for_each(|name| _ = graph.add_vertex(name));
    graph
}

/// The names and the first warning, or the error.
fn listed(text: &str) -> String {
    let (source, graph) = (Source::memory("list", text), graph());
    match read_vertices(&source, &graph) {
        Ok(all) => {
            Vec::from_iter(all.iter().map(|&it| graph.name(it))).join("|")
                + if source.take_warnings().is_empty() { "" } else { " (warned)" }
        }
        Err(error) => format!("{}: {}", error.line().unwrap(), error.message()),
    }
}

#[test]
fn a_list_is_read_tolerantly_and_no_name_is_passed_over() {
    let cases = [
        ("\u{feff}a\r\n\r\n# note\r\n  b \r\n7", "a|b|7"),
        (
            "New York\n\"New York\"\nx,y\n\"x,y\",\n'a'\nb;;\na # why\n",
            "New York|New York|x,y|x,y|a|b|a",
        ),
        ("#1\nsink\n", "#1|sink"),
        ("sep=;\na;\n", "a"),
        ("Sources\na\n", "a (warned)"),
        ("why,vertex\nmuch,a\n\"a, b\",7\n", "a|7 (warned)"),
        ("sinc\na\n", "1: the graph has no vertex `sinc`"),
        ("a\nvertex\n", "2: the graph has no vertex `vertex`"),
        ("a\n#2\n", "2: the graph has no vertex `#2`"),
        ("a\n07\n", "2: the graph has no vertex `07`"),
        ("a b\n", "1: `a b` is more than a vertex"),
        ("a,b\n", "1: `a,b` is more than a vertex"),
        ("vertex,why\na,1\nc,2\n", "3: the graph has no vertex `c`"),
    ];
    for (text, expected) in cases {
        assert_eq!(listed(text), expected, "{text}");
    }
}

#[test]
fn a_mark_after_a_name_is_no_comment_where_names_have_one() {
    let mut graph = graph();
    graph.add_vertex("a #2");
    let error = read_vertices(&Source::memory("list", "a #2\na #3\n"), &graph).unwrap_err();
    assert_eq!((error.line(), error.message()), (Some(2), "`a #3` is more than a vertex"));
}

#[test]
fn descriptions_have_any_separator_and_order() {
    let described = |text: &str| {
        let source = Source::memory("table", text);
        let all = read_descriptions(&source, &graph())
            .map_err(|it| format!("{}: {}", it.line().unwrap(), it.message()))?;
        let warned =
            Vec::from_iter(source.take_warnings().iter().map(|it| it.message().to_owned()))
                .concat();
        Ok(format!(
            "{}|{}|{}{warned}",
            all["a"].text,
            all["a"].file.as_deref().unwrap_or("-"),
            all["a"].line.unwrap_or(0)
        ))
    };
    let cases = [
        ("a\tf(x, y); // #1\tm.c\t12\n", Ok("f(x, y); // #1|m.c|12")),
        ("# what\na\t\"hi\" + name\n", Ok("\"hi\" + name|-|0")),
        ("a,\"x; \"\"y\"\"\nz\",m.c,3.0\r\n", Ok("x; \"y\"\nz|m.c|3")),
        ("Line;Notes;File;Id;Text\n4;n;m.c;a;t\n", Ok("t|m.c|4")),
        ("a \"the key\" m.c 0\n", Ok("the key|m.c|0")),
        (
            "a,t\nc,u\nd,v\na,t\n",
            Ok("t|-|0the graph has no vertex `c`, nor 1 more that are described"),
        ),
        ("sep=;\nMy table\na;t;m.c;NaN\n", Ok("t|m.c|0the graph has no vertex `My`")),
        ("a,t\na,u\n", Err("2: `a` has another description above")),
        ("a,t,m.c,twelve\n", Err("1: `twelve` is no line number")),
        (
            "a,f(x, y),m.c,1\n",
            Err("1: expected `vertex description file line`, but there are 5 fields"),
        ),
        ("b,t\na,\"t\n", Err("2: a double quote is not closed at the end of its field")),
    ];
    for (text, expected) in cases {
        assert_eq!(described(text), expected.map(str::to_owned).map_err(str::to_owned), "{text}");
    }
}
