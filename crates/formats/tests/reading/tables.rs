use certreach_formats::{Columns, GraphFormat, parse_graph, write_edge_list};
use certreach_model::Graph;
use fastrand::Rng;

use crate::{assert_fails, assert_reads, assert_warns, built, edges, read};

#[test]
fn separators_headers_and_titles_change_nothing() {
    let spellings = [
        "0 1 a\n1 2 f_i 7",
        "# comment\n\n  0   1\ta  # why\n1 2 f_i 7 #why\n\n",
        "0\t1\ta\t\n1\t2\tf_i\t7\t\n",
        "0\t1\ta # why\n1\t2\tf_i 7\n",
        "0,1,a,\n,,,\n1,2,f_i,7\n",
        "0, 1, a\n1 , 2 , f_i , 7\n",
        "sep=;\n0;1;a;;\n1;2;f_i;7;\n",
        "\"0\",\"1\",\"a\",\"\"\n\"1\",\"2\",\"f_i\",\"7\"\n",
        "u v label\n0 1 a\n1 2 f_i 7\n",
        "LABEL,Index,To,From\na,,1,0\nf_i,7,2,1\n",
        "Calls from main to exit, by type\n,,\nSource Node;Target Node;Edge Label;Index\n0;1;a\n1;2;f_i;7\n",
        ",source,target,label,index\n0,0,1,a,\n1,1,2,f_i,7\n",
        "Source\tTarget\tType\tLabel\tField\n0\t1\tDirected\ta\n1\t2\tDirected\tf_i\t7\n",
        "src,dst,label,i,note\n0,1,a,,\"two\n\"\"lines\"\", or\n# three\"\n1,2,f_i,7\n",
        "from,to,label,index\n0,1,a\n\u{feff}from,to,label,index\n1,2,f_i,7\n",
    ];
    for text in spellings {
        assert_reads("g", text, &["0|1|a", "1|2|f_i|7"]);
    }
}

#[test]
fn names_keep_their_spaces_and_marks() {
    let cases = [
        ("g", "New York\tSan José\troad", "New York|San José|road"),
        ("g.csv", "New York,San José,road", "New York|San José|road"),
        ("g", "\"New York\" \"a \"\"b\"\"\" road", "New York|a \"b\"|road"),
        ("g", "\"Paris, TX\",\"#1\",road", "Paris, TX|#1|road"),
        ("g", "a,b;c,d;e", "a,b|c,d|e"),
        ("g.csv", "(0,1) (0,2) a", "(0,1)|(0,2)|a"),
        ("g", "007 7 #", "007|7|#"),
        ("g", "0 1 ,", "0|1|,"),
        ("g", "p->next q a", "p->next|q|a"),
        ("g", "graph node edge", "graph|node|edge"),
        ("g", "<init> <clinit> call", "<init>|<clinit>|call"),
        ("g", "s t a", "s|t|a"),
        ("g", "u v type", "u|v|type"),
        ("g", "4000000000 99999999999999999999 a", "4000000000|99999999999999999999|a"),
    ];
    for (name, text, edge) in cases {
        assert_reads(name, text, &[edge]);
    }
    assert_reads("g", "u v p\ns t type\nx y z", &["u|v|p", "s|t|type", "x|y|z"]);
    assert_reads("g", "start end type\nend x type", &["start|end|type", "end|x|type"]);
}

#[test]
fn quotes_and_separators_follow_the_evidence() {
    assert_reads("g", "'0' 'a b' 'x'\n'a b' 'it''s' 'f' 7", &["0|a b|x", "a b|it's|f|7"]);
    assert_reads("g", "source,target,label\n0,1,'x'\n", &["0|1|x"]);
    assert_reads("g", "'a' a x\n'b' a x", &["'a'|a|x", "'b'|a|x"]);
    assert_reads("g.csv", "La/A;,La/B;,x", &["La/A;|La/B;|x"]);
    assert_reads("g.csv", "A;.f,B;.g,x\nB;.g,C;.h,x", &["A;.f|B;.g|x", "B;.g|C;.h|x"]);
    assert_reads(
        "g.csv",
        "Doe, J;Roe, R;x\nRoe, R;Poe, P;x",
        &["Doe, J|Roe, R|x", "Roe, R|Poe, P|x"],
    );
    assert_fails(built("g.csv", "A;.f,B;.g,x", "S -> x"), 1, "pass --delimiter comma");
    assert_fails(read("a.csv --graph-format per-label", "A;f,B"), 1, "pass --delimiter comma");
}

#[test]
fn networkx_writes_a_dictionary() {
    let cases = [
        ("0 1 {'label': 'x'}", "0|1|x"),
        (
            "# made by NetworkX\n\n0,1,{'weight': 0.5, 'at': (1, [2]), 'label': \"it's, }\"}",
            "0|1|it's, }",
        ),
        ("0\t1\t{\"type\": \"call\", \"site\": 7}", "0|1|call|7"),
        ("(0, 1) (0, 2) {'how': np.str_('\\xe9\\\\')}", "(0, 1)|(0, 2)|é\\"),
        ("0 1 {'kind': 'old', 'label': 'f_i 7', 'index': None}", "0|1|f_i|7"),
    ];
    for (text, edge) in cases {
        assert_reads("g", text, &[edge]);
    }
    assert_reads("g --columns u=u,v=v,label=op", "0 1 {'op': 'x', 'label': 'y'}", &["0|1|x"]);
    assert_fails(read("g", "0 1 {'label': 'x'}\n1 2 {}"), 2, "no attribute `label`");
    assert_fails(read("g", "0 1 {}\n1 2 {'label': 'x'}"), 1, "no attribute `label`");
    assert_fails(read("g --columns u=u,v=v,label=op", "0 1 {'how': 'x'}"), 1, "no attribute");
    for flag in ["g --header yes", "g --columns u=v,v=u,label=label"] {
        assert_fails(read(flag, "0 1 {'label': 'x'}"), 0, "each line starts `u v`");
    }
    let indexes = "0 1 {'label': 'f', 'index': 0, 'site': 7}";
    assert_fails(built("g", indexes, "S -> f_i"), 1, "different indexes in two attributes");
    assert_reads("g", "0 1 {'label': 'f', 'site': None, 'field': 7}", &["0|1|f|7"]);
    assert_fails(read("g", "0 1 {'weight': 3}"), 1, "no attribute `label`");
    assert_fails(read("g", "0 1 {'label': 'x'}\n1 2 3 {'label': 'x'}"), 2, "expected `u v {…}`");
    assert_fails(built("g", "0 1 {'label': 'x', 'kind': 'y'}", "S -> y"), 1, "that is not read");
}

#[test]
fn options_change_the_reading() {
    assert_reads("g --columns u,label,v", "0 a 1\n1 f_i 2 7", &["0|1|a", "1|2|f_i|7"]);
    assert_reads("g --columns _,v,u,label", "9,1,0,a", &["0|1|a"]);
    assert_reads("g --columns u,label,v", "from label to\n0 a 1", &["0|1|a"]);
    assert_reads("g --columns u=Von,v=Nach,label=Art", "art;von;nach\na;0;1", &["0|1|a"]);
    assert_reads("g --flip --add-reverse", "0 1 f_i 7", &["1|0|f_i|7", "0|1|f_i_r|7"]);
    assert_reads("g --graph-format edge-list", "von nach art\n0 1 a", &["von|nach|art", "0|1|a"]);
    assert_fails(read("g --columns u=a,v=b,label=c", "0 1 a"), 1, "no header has all the names");
    assert_fails(read("g --columns u,v", "0 1 a"), 0, "names no label column");
    let bad =
        [("u,v,x", "`x` is not"), ("u,u,v", "twice"), ("u,label", "missing"), ("u=a,v", "both")];
    for (columns, cause) in bad {
        assert!(columns.parse::<Columns>().unwrap_err().message().contains(cause), "{columns}");
    }
    for &format in GraphFormat::ALL {
        assert_eq!(format.name().parse(), Ok(format));
    }
}

#[test]
fn a_guess_is_reported() {
    assert_warns("g", "a b,c d,e", &["a b|c d|e"], "commas are assumed");
    assert_warns("g", "0 1 a\n1 2 a\n2,3,b", &["0|1|a", "1|2|a", "2|3|b"], "split at commas");
    assert_warns("g", "s p o\n0 a 1", &["0|1|a"], "`s p o` is read as a header");
    assert_warns("g", "My call graph\nfrom to label\n0 1 a", &["0|1|a"], "read as a title");
    assert_warns("g", "von;nach;art\nx;y;a", &["von|nach|art", "x|y|a"], "shares no name");
    assert_warns("g --columns v,u,label", "from to label\n0 1 a", &["1|0|a"], "overrides");
    for number in ["1000.0", "1E+03", "1.000", "1,000", "1\u{a0}000"] {
        let edge = format!("1000|{number}|a");
        assert_warns("g", edge.replace('|', ";"), &[&edge], "and `1000` are different vertices");
    }
    assert_warns("g", "// my graph\n", &["//|my|graph"], "`//` is read as a vertex");
    assert_warns("g", "# nothing\n", &[], "the graph is empty");
}

#[test]
fn a_malformed_row_is_named() {
    let cases = [
        ("0 1 a\n\n1 2\n", 3, "`1 2` has 2 fields"),
        ("0 1 a\n1 2 a 3 4\n", 2, "has 5 fields"),
        ("New York,San José,road\nNew York,San José\n", 2, "has 2 fields"),
        ("from,to,label\n0,1,a\nTotal 1 edge\n", 3, "has 1 field"),
        ("from,to,label\n0,1,a,b\n", 2, "has 4 fields"),
        ("#N/A,1,a\n1,2,a\n", 1, "the source is the spreadsheet error `#N/A`"),
        ("0\t1\tf_i\t#REF!\n", 1, "the index is the spreadsheet error"),
        ("0,1,a\n1,,a\n", 2, "the target is empty"),
        ("0,1,a\n\"1,2,a\n2,3,a\n", 2, "never closed"),
        ("0,1,a\n0,1,a\n\"1,2,a\n2\",3,a\n", 3, "the source spans several lines"),
        ("0 1 a\n\"1\"2 3 a\n", 2, "text follows a closing quote"),
        ("# ids\ncaller,callee,how\n0,1,a\n", 2, "looks like a header"),
        ("source,target,weight\nx,y,3\n", 1, "looks like a header"),
        ("0 1 a\nfrom to label\n1 2 a\n", 1, "stands above the header"),
        ("{\"a\": 1, \"b\": 2}", 0, "JSON"),
    ];
    for (text, line, cause) in cases {
        assert_fails(read("g", text), line, cause);
    }
    assert_fails(read("g", "10 11 a\n".repeat(50_000) + "1 2\n"), 50_001, "has 2 fields");
}

fn random_graph(rng: &mut Rng, edges: usize, words: &[&str]) -> Graph {
    let mut name = || match rng.u32(0..14) {
        digits @ 0..10 => rng.u64(0..10_u64.pow(digits + 1)).to_string(),
        _ => (*rng.choice(words).unwrap()).to_owned(),
    };
    let mut graph = Graph::default();
    for edge in 0..edges {
        let index = (edge % 3 == 1).then(&mut name);
        graph.add_edge(&name(), &name(), &name(), index.as_deref());
    }
    graph
}

#[test]
fn long_lists_are_read_exactly_with_every_separator() {
    let words =
        ["a", "00", "07", "1x", "x1", "9:", "/", "é", "a#", "a_label_of_more_than_sixteen_bytes"];
    let graph = random_graph(&mut Rng::with_seed(1), 20_000, &words);
    for separator in [" ", "\t", ",", ";", "  "] {
        let lines = edges(&graph).join("\n").replace('|', separator);
        for header in [String::new(), ["u", "v", "label", "index\n"].join(separator)] {
            let copy = parse_graph(&(header + &lines)).unwrap();
            assert!(edges(&copy) == edges(&graph) && copy.vertices() == graph.vertices());
        }
    }
}

#[test]
fn what_is_written_reads_back() {
    let words = [
        "s",
        "t",
        "u",
        "v",
        "from",
        "to",
        "label",
        "type",
        "(",
        "[",
        "{",
        "a b",
        " a",
        "a,b",
        "a;b",
        "a\tb",
        "\"",
        "#",
        "#a",
        "->",
        "digraph",
        "<a>",
        ".",
        "@prefix",
        "sep=,",
        "é",
        "a # b",
        "base",
        "'",
        "'a'",
        "0",
        "1",
        "2",
        "{'a':",
        "1}",
        "certreach-graph",
    ];
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        let mut graph = Graph::default();
        for _ in 0..rng.usize(1..4) {
            let [u, v, label, index] = [(); 4].map(|()| *rng.choice(&words).unwrap());
            graph.add_edge(u, v, label, rng.bool().then_some(index));
        }
        let mut text = Vec::new();
        write_edge_list(&graph, &mut text).unwrap();
        assert_reads("g", text, &edges(&graph).iter().map(String::as_str).collect::<Vec<_>>());
    }
    let refused = [
        ("a\nb", "c", None, "one line"),
        ("#NULL!", "c", None, "spreadsheet error"),
        ("u", "f_i 7", None, "misread"),
        ("u", "label", Some("index"), "misread"),
    ];
    for (source, label, index, cause) in refused {
        let mut graph = Graph::default();
        graph.add_edge(source, "v", label, index);
        assert!(write_edge_list(&graph, Vec::new()).unwrap_err().to_string().contains(cause));
    }
}
