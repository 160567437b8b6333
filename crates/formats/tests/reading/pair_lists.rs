use certreach_formats::{Diagnostic, Source, find_vertex, quote_field, read_pairs, read_queries};
use certreach_model::Graph;

use crate::assert_fails;
use crate::text::as_saved;

const NAMES: [&str; 12] =
    ["0", "1", "s", "t", "New York", "é", "#a", "\"x\"@en", "a,b", "x:/a#Wine", "a\tb", "#\"\t"];

fn graph() -> Graph {
    let mut graph = Graph::default();
    NAMES.iter().for_each(|name| graph.add_edge(name, name, "a", None));
    graph
}

fn queries(text: impl AsRef<[u8]>) -> Result<Vec<String>, Diagnostic> {
    let graph = graph();
    let pairs = read_queries(&Source::memory("q", text), &graph)?.into_iter();
    Ok(pairs.map(|(u, v)| format!("{}|{}", graph.name(u), graph.name(v))).collect())
}

#[test]
fn a_list_is_read_as_people_write_it() {
    let spellings = [
        "s t\n\n# c\n\"New York\"  é # c\n",
        "s\tt\t\nNew York\té",
        "s, t,\n,\nNew York, é\n",
        "Our queries\nTO;FROM;Note\nt;s;x\né;New York\n",
        "u v\ns t\n\"New York\" é\n",
    ];
    for bytes in spellings.into_iter().flat_map(as_saved) {
        assert_eq!(queries(bytes).unwrap(), ["s|t", "New York|é"]);
    }
}

#[test]
fn every_printed_list_reads_back() {
    let all: Vec<String> = NAMES.iter().flat_map(|u| NAMES.map(|v| format!("{u}|{v}"))).collect();
    let needs_quotes = |name: &str| name.contains('\t') || name.starts_with('"');
    let printed = |name| if needs_quotes(name) { quote_field(name) } else { name.into() };
    let line = |u, v| format!("{}\t{}\n", printed(u), printed(v));
    let lines: Vec<String> = NAMES.iter().flat_map(|u| NAMES.map(|v| line(u, v))).collect();
    for first in 0..all.len() {
        assert_eq!(queries(lines[first..].concat()).unwrap(), all[first..]);
    }
}

#[test]
fn a_name_is_taken_for_a_vertex_where_it_is_one() {
    assert_eq!(queries("\"x\"@en\t0").unwrap(), ["\"x\"@en|0"]);
    assert_eq!(queries("from,to\n#a,0\n#b,0\n").unwrap(), ["#a|0"]);
    let graph = certreach_formats::parse_graph("source sink a").unwrap();
    let source = Source::memory("q", "source,target\nsource,sink\n");
    assert_eq!(read_queries(&source, &graph).unwrap().len(), 1);
}

#[test]
fn a_bad_line_ends_the_list() {
    assert_fails(queries("s end\n0 1\n"), 1, "no vertex `end`");
    assert_fails(queries("u v\n"), 1, "no vertex `u`");
    assert_fails(queries("0 1\n0 1 1\n"), 2, "has 3 fields");
    assert_fails(queries("0 1\n".repeat(30_000) + "0 9"), 30_001, "the graph has no vertex `9`");
    let (source, graph) = (Source::memory("q", "0 1\n0 9\n1 0\n"), graph());
    let outcomes: Vec<bool> = read_pairs(&source, &graph).unwrap().map(|it| it.is_ok()).collect();
    assert_eq!(outcomes, [true, false]);
}

#[test]
fn an_unknown_vertex_gets_a_suggestion() {
    let cases =
        [("new york", "New York"), ("01", "1"), ("1.0", "1"), ("Wine", "x:/a#Wine"), ("<s>", "s")];
    for (name, meant) in cases {
        let error = find_vertex(&graph(), name).unwrap_err();
        assert_eq!(error.help().unwrap(), format!("did you mean `{meant}`?"));
    }
    assert_fails(queries("0 e\u{301}"), 1, "`é`, which looks the same");
}

#[test]
fn a_list_whose_every_line_has_a_mark_is_not_empty() {
    for text in ["#a,s", "#a;s\n", "# note\n#a s\n"] {
        assert_eq!(queries(text).unwrap(), ["#a|s"], "{text}");
    }
}

#[test]
fn a_query_is_neither_lost_nor_made_up_in_silence() {
    for text in ["s,t\n#a s\n", "s t\n#a s yes\n"] {
        assert_fails(queries(text), 2, "starts with the vertex `#a`, but is no pair");
    }
    let graph = certreach_formats::parse_graph("from to a\nto x a").unwrap();
    let source = Source::memory("q", "from,to\nto,x\n");
    assert_eq!(read_queries(&source, &graph).unwrap().len(), 2);
    assert!(matches!(&source.take_warnings()[..], [it] if it.message().contains("read as a pair")));
}
