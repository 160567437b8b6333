use certreach_formats::{GraphFormat, Source, build_instance, read_grammar};

use crate::{assert_fails, assert_reads, assert_warns, pairs, read};

/// A directed graph whose keys are on line 2 and whose body starts on line 4.
fn document(keys: &str, body: &str) -> String {
    format!("<graphml>\n{keys}\n<graph edgedefault='directed'>\n{body}</graph></graphml>")
}

/// An edge from `p` to `q` for each list of `key=value`. No key is declared.
fn with_data(edges: &[&str]) -> String {
    let data = |pair: &str| format!("<data key='{}</data>", pair.replace('=', "'>"));
    let edge = |pairs: &&str| {
        format!(
            "<edge source='p' target='q'>{}</edge>\n",
            String::from_iter(pairs.split_whitespace().map(data))
        )
    };
    document("", &String::from_iter(edges.iter().map(edge)))
}

#[test]
fn each_tool_has_its_place_for_the_label() {
    let cases = [
        ("<key id='d0' for='edge' attr.name='label'/>", "<data key='d0'>\n x&amp;y </data>"),
        (
            "<key id='l' for='edge' attr.name='label'/><key id='l' for='node' attr.name='n'/>",
            "<data key='l'><![CDATA[x&]]><!-- c -->y</data>",
        ),
        (
            "<key id='edgelabel' for='edge' attr.name='Edge Label'/>",
            "<data key='edgelabel'>x&#38;y</data><data key='weight'>1.0</data>",
        ),
        (
            "<key id='e' attr.name='labelE'/>",
            "<data key='e'>x&amp;y</data><data key='VARIABLE'>v</data>",
        ),
        (
            "<key id='k' for='all' attr.name='kind'><desc>d</desc><default>x&amp;y</default></key>",
            "",
        ),
        (
            "<key id='d9' for='edge' yfiles.type='edgegraphics'/>",
            "<data key='d9'>\n<y:PolyLineEdge><y:EdgeLabel hasText='false'/><y:EdgeLabel>x&amp;y<y:LabelModel>\n\
             <y:SmartEdgeLabelModel/></y:LabelModel></y:EdgeLabel></y:PolyLineEdge></data>",
        ),
        (
            "",
            "<data key='d'><x:List><y:Label><y:Label.Text>x&amp;y</y:Label.Text></y:Label></x:List></data>",
        ),
        ("", "<data key='d'><x:List><y:Label Text='x&amp;y'/></x:List></data>"),
        ("", "<data key='op'>x&amp;y</data><data key='weight'>2</data><data key='id'>e0</data>"),
    ];
    for (keys, data) in cases {
        let node = "<node id='p'><data key='labelV'>no</data><data key='d'><y:Label>no</y:Label></data></node>";
        let text =
            document(keys, &format!("{node}<edge id='e0' source='p' target='q'>{data}</edge>"));
        assert_reads("g", &text, &["p|q|x&y"]);
        assert_eq!(read("g", &text).unwrap().0.format, GraphFormat::GraphMl);
    }
    assert_reads("g", document("", "<edge source='p' target='q' label='x'/>"), &["p|q|x"]);
}

#[test]
fn graphs_nest_and_edges_have_their_own_directions() {
    let keys = "<key id='label'><default>x</default></key>";
    let body = "<node id='lone'><port name='n'/></node><node id='g'><graph edgedefault='undirected'>\n\
        <edge source='a' target='b'/><edge source='b' target='c' directed='true'/></graph></node>\
        <edge source='c' target='d'/><edge source='d' target='e' directed='0'/>\
        <edge source='e' target='f' type='undirected'/>";
    let expected = ["a|b|x", "b|a|x", "b|c|x", "c|d|x", "d|e|x", "e|d|x", "e|f|x", "f|e|x"];
    assert_warns("g", document(keys, body), &expected, "both ways, from this one on\n --> g:5");
    assert!(read("g", document(keys, body)).unwrap().0.graph.vertex("lone").is_some());
}

#[test]
fn attributes_give_the_label_and_the_index() {
    let indexed = with_data(&["label=call_i index=7", "label=load field=f", "labelE=a label=a"]);
    assert_reads("g", indexed, &["p|q|call_i|7", "p|q|load|f", "p|q|a"]);
    assert_warns("g", with_data(&["label=a", "weight=2"]), &["p|q|a"], "left out: 1");
    let rivals = with_data(&["type=a kind=a n=1", "type=a kind=b n=2"]);
    assert_fails(read("g", &rivals), 5, "may be `type` or `kind`");
    assert_reads(
        "g --columns u=source,v=target,label=Kind,index=n",
        &rivals,
        &["p|q|a|1", "p|q|b|2"],
    );
    assert_fails(read("g --columns u=source,v=target,label=sort", &rivals), 4, "no edge has");
    assert_fails(read("g --columns u,v,label", &rivals), 4, "only the label and the index");
    assert_fails(read("g", with_data(&["op=a note=b"])), 4, "one of `op`, `note`");
    assert_fails(read("g", with_data(&["label=a label=b"])), 4, "both `a` and `b`");
}

#[test]
fn a_label_that_stands_only_in_a_rival_attribute_is_not_missed() {
    let answer = |grammar: &str| {
        let grammar = read_grammar(&Source::memory("grammar", grammar))?;
        let file = read("g", with_data(&["label=a type=b"]))?.0;
        build_instance(file, &grammar).map(|(instance, _)| pairs(&instance))
    };
    assert_eq!(answer("S -> a").unwrap(), ["p|q"]);
    assert_fails(answer("S -> b"), 4, "label=type");
}

#[test]
fn what_is_left_out_is_listed() {
    let body = "<!-- c --><node id='p'><data key='x'>1</data></node>\n\
        <edge source='p' target='q' label='a' weight='1'/>\n<edge source='p' target='q' weight='2'/>";
    let skipped = read("g", document("", body)).unwrap().0.skipped;
    let listed: Vec<_> = skipped.iter().map(|it| (it.reason, it.line.unwrap(), it.count)).collect();
    let expected = [
        ("comment", 4, 1),
        ("note on a node or graph", 4, 1),
        ("edge attribute", 5, 2),
        ("edge without a label", 6, 1),
    ];
    assert_eq!(listed, expected);
}

#[test]
fn malformed_graphml_is_named() {
    let edge = "<edge source='p' target='q' label='a'/>";
    let cases = [
        (document("", "<hyperedge/>"), 4, "a hyperedge is not read"),
        (document("", "<node id='p'><locator/></node>"), 4, "another file"),
        (document("", "<edge source='p'/>"), 4, "the edge has no `target`"),
        (document("", "<edge source='p' source='q'/>"), 4, "given twice"),
        (document("", "<node id='a&#10;b'/>"), 4, "one line"),
        (document("", "<edges>\n<edge/></edges>"), 4, "no `edges` within `graph`"),
        (document("", "<edge source='p' target='q' directed='no'/>"), 4, "`true` or `false`"),
        (document("", "<edge source='p' target='q'/>"), 4, "an attribute called `label`"),
        (document("", "</graph>\n<graph>"), 5, "a second graph"),
        (document("", edge).replace(" edgedefault='directed'", ""), 4, "directed or undirected"),
        (document("", edge).replace("</graphml>", ""), 4, "ends before its root"),
        (document("", edge) + "\n<graphml/>", 5, "second root"),
        (document("<key id='k' attr.name='a'/><key id='k' attr.name='b'/>", ""), 2, "two ways"),
        (document("", &"<node id='p'><graph>".repeat(101)), 4, "nest deeper"),
    ];
    for (text, line, cause) in cases {
        assert_fails(read("g", text), line, cause);
    }
    assert_fails(read("g --graph-format graphml", "<gexf/>"), 1, "not `graphml`");
}

#[test]
fn other_formats_are_refused_by_name() {
    let cases = [
        ("<?xml version='1.0'?>\n<gexf/>", 2, "GEXF"),
        ("<graph label='g' directed='1'><node id='1'/></graph>", 1, "XGMML"),
        ("<gxl>\n<graph id='g'/>\n</gxl>\n", 1, "GXL"),
        ("<Ontology xmlns='http://www.w3.org/2002/07/owl#'/>", 1, "OWL/XML"),
        ("<TriX xmlns='x:'/>", 1, "TriX"),
        ("<?xml version='1.0'?>\n<?mso-application?>\n<ss:Workbook/>", 3, "spreadsheet"),
        ("graph [\n  node [ id 0 ]\n]\n", 0, "GML"),
        ("Creator \"me\"\ngraph\n[\n node\n [\n id 0\n ]\n]\n", 0, "GML"),
        ("% c\n*Vertices 2\n*Arcs\n1 2 1\n", 0, "Pajek"),
        ("{ \"@context\": {} }", 0, "JSON-LD"),
        ("nodedef>name VARCHAR,label VARCHAR,x INT\n", 0, "GDF"),
    ];
    for (text, line, name) in cases {
        assert_fails(read("g", text), line, name);
    }
    assert_reads("g", "<html> <body> child\n", &["<html>|<body>|child"]);
    assert_reads("g", "*vertices p a\n", &["*vertices|p|a"]);
}
