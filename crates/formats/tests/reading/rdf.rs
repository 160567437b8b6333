use certreach_formats::{Diagnostic, GraphFormat, Source, build_instance, read_grammar};

use crate::{assert_fails, assert_reads, edges, pairs, read};

pub fn document(doctype: &str, body: &str) -> String {
    let namespaces = "xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='x:'";
    format!("<!DOCTYPE rdf:RDF [{doctype}]>\n<rdf:RDF {namespaces}>\n{body}</rdf:RDF>")
}

#[test]
fn the_three_syntaxes_give_one_graph() {
    let expected = ["x:a|x:b c|p", "x:a|\"one\\ntwo\"@en|q", "x:a|_:n|p"];
    let xml = document(
        "<!-- <!ENTITY e 'wrong'> --><!ENTITY e '&f;a'><!ENTITY f \"x:\"><!ENTITY e 'late'>",
        "<rdf:Description rdf:about='&e;'><p rdf:resource='x:b c'/><p rdf:resource='&f;b c'/>\
         <q xml:lang='en'>o<!-- c -->ne\n<![CDATA[two]]></q><p rdf:nodeID='n'/></rdf:Description>",
    );
    let turtle = "@prefix : <x:> .\n:a :p <x:b c> ; :q '''one\ntwo'''@en ; :p _:n, _:n .";
    let triples = "<x:a> <x:p> <x:b c> .\n<x:a> <x:q> \"one\\ntwo\"@en .\n<x:a> <x:p> _:n .\n";
    let formats = [GraphFormat::RdfXml, GraphFormat::Turtle, GraphFormat::NTriples];
    for (text, format) in [&xml, turtle, triples].into_iter().zip(formats) {
        assert_reads("g.txt", text, &expected);
        assert_eq!(read("g.txt", text).unwrap().0.format, format);
    }
}

#[test]
fn distinct_terms_are_distinct_vertices_with_lasting_names() {
    let text = "PREFIX : <x:>\n:a :p 'x:a', 1, '1', [], [] .";
    let integer = "x:a|\"1\"^^<http://www.w3.org/2001/XMLSchema#integer>|p";
    assert_reads("g", text, &["x:a|\"x:a\"|p", integer, "x:a|\"1\"|p", "x:a|_:#1|p", "x:a|_:#2|p"]);
}

#[test]
fn attributes_mean_what_xml_and_rdf_say() {
    let cases: [(&str, &str, &[&str]); 10] = [
        (
            "",
            "<rdf:Description xml:base='x:/d/' rdf:about='a'><p xml:base='s/' rdf:resource='b'/>\
             <p xml:base='' rdf:resource='c'/><p rdf:resource='e'/></rdf:Description>",
            &["x:/d/a|x:/d/s/b|p", "x:/d/a|x:/d/c|p", "x:/d/a|x:/d/e|p"],
        ),
        (
            "",
            "<rdf:Description rdf:about='./a'><p xml:base='../s/' rdf:resource='b'/></rdf:Description>",
            &["a|../s/b|p"],
        ),
        (
            "",
            "<rdf:Description rdf:about='a' xml:lang='en' rdf:value='1\n\t2&#10;'><p xml:lang=''>k</p></rdf:Description>",
            &["a|\"1  2\\n\"@en|value", "a|\"k\"|p"],
        ),
        (
            "<!ENTITY e 'b'><!ATTLIST p k (x|y) #IMPLIED rdf:resource CDATA #FIXED '&e;'>\
             <!ATTLIST p rdf:resource CDATA 'late'>",
            "<rdf:Description rdf:about='a'><p/><p rdf:resource='c'/></rdf:Description>",
            &["a|b|p", "a|c|p"],
        ),
        (
            "<!-- it's -> ] --><?pi >?><!ENTITY unused '<'><!ENTITY e 'a>]'><!ELEMENT p (#PCDATA)>",
            "<rdf:Description rdf:about='a' rdf:value='&e;'/>",
            &["a|\"a>]\"|value"],
        ),
        (
            "<!ENTITY % d \"<!ENTITY e 'b'>\">%d;",
            "<rdf:Description rdf:about='&e;' rdf:value=''/>",
            &["b|\"\"|value"],
        ),
        (
            "",
            "<rdf:Description ID='a' type='T'><p resource='b'/><q parseType='Resource'/></rdf:Description>",
            &["#a|T|type", "#a|b|p", "#a|_:#1|q"],
        ),
        (
            "",
            "<rdf:Description rdf:about='a'><p rdf:type='T'/></rdf:Description>",
            &["_:#1|T|type", "a|_:#1|p"],
        ),
        (
            "",
            "<rdf:Description rdf:about='a'><p rdf:parseType='Other'>k</p></rdf:Description>",
            &["a|\"k\"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral>|p"],
        ),
        (
            "",
            "<rdf:Description rdf:about='a' rdf:p='\"' rdf:q=\"'\"/>",
            &["a|\"'\"|q", "a|\"\\\"\"|p"],
        ),
    ];
    for (doctype, body, expected) in cases {
        assert_reads("g", document(doctype, body), expected);
    }
    let body = "<rdf:Description rdf:about='a'><p rdf:parseType='Literal'><i type='t'/></p></rdf:Description>";
    let literal = &edges(&read("g", document("", body)).unwrap().0.graph)[0];
    assert!(literal.starts_with("a|\"<i type=\\\"t\\\" xmlns"), "{literal}");
}

#[test]
fn a_relative_iri_has_one_name() {
    let cases = [
        ("./y", "y"),
        ("d/../y", "y"),
        ("../d/./y#f", "../d/y#f"),
        ("../../y", "../../y"),
        ("/d/../y", "/y"),
        ("//h/y.z", "//h/y.z"),
        ("", "<>"),
        (".", "./"),
        ("./#f", "./#f"),
        ("#f.g", "#f.g"),
        ("x:a/../b", "x:a/../b"),
    ];
    for prefix in ["", "@prefix : <#> .\n"] {
        for (iri, name) in cases {
            assert_reads(
                "g.ttl",
                format!("{prefix}<a> <./p> <{iri}> ."),
                &[&format!("a|{name}|p")],
            );
        }
    }
    assert_reads(
        "g",
        "@prefix : <#> .\nPREFIX d: <>\n:a :p d:b, '1'^^:t .",
        &["#a|b|p", "#a|\"1\"^^<#t>|p"],
    );
}

#[test]
fn turtle_is_known_however_it_is_spaced() {
    let texts = [
        "PREFIX e:<x:>\ne:a e:p e:b .",
        "@prefix:<x:>.:a :p :b.",
        "BASE<x:>\n<a><p><b>.",
        "<x:a><x:p><x:b>.#c\n",
        "<x:a> <x:p>\n<x:b> .",
        "<x:a>\t<x:p>\t<x:b>.# it's\n",
    ];
    for text in texts {
        assert_reads("g", text, &["x:a|x:b|p"]);
    }
    assert_reads(
        "g",
        "[<p> \"\", '''a''b\n\\'''', \"#'\"].",
        &["_:#1|\"\"|p", "_:#1|\"a''b\\n'\"|p", "_:#1|\"#'\"|p"],
    );
    assert_reads("g", "<a> <b> <c>\n<d> <e> <f>\n", &["<a>|<b>|<c>", "<d>|<e>|<f>"]);
}

#[test]
fn comments_and_repeats_are_listed() {
    let turtle = "<a> <p> <b> .\n\n# c\n<a> <p> <b>, <b> .".to_owned();
    let xml = document("", "<!-- c -->\n<A rdf:about='a'/><A rdf:about='a'/><A rdf:about='a'/>");
    for text in [turtle, xml] {
        let skipped = read("g", text).unwrap().0.skipped;
        let listed: Vec<_> = skipped.iter().map(|it| (it.reason, it.line, it.count)).collect();
        assert_eq!(listed, [("comment", Some(3), 1), ("repeated triple", Some(4), 2)]);
    }
}

#[test]
fn predicates_that_share_a_local_name_are_never_merged() {
    let answer = |grammar: &str| -> Result<Vec<String>, Diagnostic> {
        let text = "<0> <x:one#type> <1> .\n<1> <x:two/type> <2> .\n<2> <x:one#next> <3> .\n";
        let grammar = read_grammar(&Source::memory("grammar", grammar))?;
        let (instance, warnings) = build_instance(read("g --add-reverse", text)?.0, &grammar)?;
        assert_eq!(warnings, []);
        Ok(pairs(&instance))
    };
    assert_eq!(answer("S -> <x:one#type>").unwrap(), ["0|1"]);
    assert_eq!(answer("S -> 'x:two/type' next").unwrap(), ["1|3"]);
    assert_eq!(answer("S -> <x:one#next>_r ^x:two/type").unwrap(), ["3|1"]);
    assert_fails(answer("S -> next\nS -> type"), 2, "`<x:one#type>` or `<x:two/type>`");
    assert_fails(answer("S -> type_r"), 1, "names several predicates");
}

#[test]
fn malformed_rdf_is_named() {
    let uses = |doctype| document(doctype, "<A rdf:about='&e;'/>");
    let whole = document("", "<A rdf:about='a'/>\n");
    let cases = [
        (whole.replace("</rdf:RDF>", ""), 4, "ends before its root element"),
        (whole.repeat(2), 4, "DOCTYPE must come before"),
        (whole.clone() + "\n<A/>", 5, "second root element"),
        (document("", "<!--\n\n--><A>\n</B>"), 6, "</B>"),
        (document("", "<!--\n\n--><A>\n<y:p/></A>"), 6, "prefix y"),
        (uses(""), 3, "the entity `e` is not declared"),
        (uses("<!ENTITY e SYSTEM 'other.xml'>"), 3, "is external"),
        (uses("<!ENTITY e '<a/>'>"), 3, "holds markup"),
        (uses("<!ENTITY e '&e;'>"), 3, "nests past the limit"),
        ("<?xml version='1.0'?>\n<beans/>".to_owned(), 2, "the root element is `beans`"),
        (document("<!ENTITY e 'x>", ""), 1, "malformed declaration"),
        (document("", "<A about='a' rdf:about='b'/>"), 3, "namespaces are required"),
        (
            "<a> <p> \"one .\n<a> <p> <b> .\n<b> <p> two\" .\n".to_owned(),
            1,
            "not closed on its line",
        ),
        (
            "<a> <p> '''x\n''' .\n<a> <p> 'it\\'s .\n<b> <p> ' .\n".to_owned(),
            3,
            "not closed on its line",
        ),
        ("<x:a> <x:p> <x:b> .\n<x:a> <x:p> \"b\" <x:g> .\n".to_owned(), 2, "N-Quads"),
        ("<x:a><x:p><x:b><x:g>.".to_owned(), 1, "N-Quads"),
        ("@prefix : <x:> .\n:g\n{ :a :p :b }".to_owned(), 3, "TriG"),
        ("<x:g> {\n<a> <p> <b> }".to_owned(), 1, "TriG"),
        ("GRAPH <x:g> {\n<a> <p> <b> }".to_owned(), 1, "TriG"),
        ("# c\n<a> <p> <b> .\n<a> <p> .\n".to_owned(), 3, "not a valid RDF object"),
        ("<a> <p> <b> .\n<a> <p> <b .\n<c> .\n".to_owned(), 3, "is not an IRI"),
        ("@prefix : <x:> .\n:a :p y:b .".to_owned(), 2, "prefix y:"),
        ("@prefix : <x:> .\n:a :p :b ;".to_owned(), 2, "end"),
    ];
    for (text, line, cause) in cases {
        assert_fails(read("g", text), line, cause);
    }
}
