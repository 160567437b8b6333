use std::fs;
use std::path::Path;

use certreach_formats::{Diagnostic, Source, build_instance, parse_grammar, read_graph};
use certreach_model::Graph;

use crate::text::gzip;
use crate::{assert_fails, assert_reads, assert_warns, built, edges, options, read};

const BANNER: &str = "%%MatrixMarket matrix coordinate";

type Read = Result<(Graph, Vec<Diagnostic>), Diagnostic>;

fn folder(name: &str, files: &[(&str, &[u8])]) -> Read {
    folder_under(None, name, files)
}

/// With a `grammar`, the warnings of the instance come too.
fn folder_under(grammar: Option<&str>, name: &str, files: &[(&str, &[u8])]) -> Read {
    let folder =
        Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-{}", std::process::id()));
    fs::create_dir_all(&folder).unwrap();
    files.iter().for_each(|(name, content)| fs::write(folder.join(name), content).unwrap());
    let source = Source::path(&folder);
    let file = read_graph(&source, &options(""));
    fs::remove_dir_all(folder).unwrap();
    let Some(grammar) = grammar else { return Ok((file?.graph, source.take_warnings())) };
    let (instance, warnings) = build_instance(file?, &parse_grammar(grammar)?.into())?;
    Ok((instance.graph().clone(), [source.take_warnings(), warnings].concat()))
}

#[test]
fn each_file_gives_its_label() {
    let matrix = format!("{BANNER} pattern general\n%%GraphBLAS type bool\n3 3 1\n0 2\n");
    let files: [(&str, &[u8]); 8] = [
        ("a.csv", b"Edges\nTO;FROM\n1;0\n"),
        ("b.c.CSV.gz", &gzip(b"1,2\n")),
        ("call_i.facts", b"#x\t\"y z\t7\n"),
        ("load_i_5.mtx", matrix.as_bytes()),
        ("nodes.csv", b"Vertices of the graph\nName,Node ID\nzero,0\nnine,9\n"),
        ("README.md", b"text"),
        ("._a.csv", b"\0"),
        ("notes.txt", b"text"),
    ];
    let (graph, warnings) = folder("labels", &files).unwrap();
    assert_eq!(edges(&graph), ["0|1|a", "1|2|b.c", "#x|\"y z|call_i|7", "0|2|load_i_5"]);
    assert_eq!(graph.vertices().iter().collect::<Vec<_>>(), ["0", "1", "2", "#x", "\"y z", "9"]);
    assert!(matches!(&warnings[..], [only] if only.file().unwrap().ends_with("notes.txt")));
}

#[test]
fn a_label_column_is_never_dropped_in_silence() {
    let table = b"Source,Target,Label\n0,1,x\n";
    let (graph, warnings) = folder("export", &[("Edges.csv", table)]).unwrap();
    assert_eq!((edges(&graph), warnings), (vec!["0|1|x".to_owned()], vec![]));
    assert_warns("a.csv --graph-format per-label", table, &["0|1|a"], "label column is ignored");
    assert_reads("a.csv --graph-format per-label --columns u,v,label", "0,1,x", &["0|1|x"]);
}

#[test]
fn facts_are_taken_as_they_stand_but_for_a_header() {
    assert_warns("a.facts", "x\ty \ny \tz", &["x|y |a", "y |z|a"], "`y ` keeps its outer spaces");
    assert_reads("a.facts", "#0\t\"x\"\n#N/A\t,", &["#0|\"x\"|a", "#N/A|,|a"]);
    assert_reads("a.facts --columns v,u", "#0\tx", &["x|#0|a"]);
    assert_reads("f_i.facts", "x\ty\t7", &["x|y|f_i|7"]);
    assert_reads("edge.facts", "# note\nx\t\"y\"\ta\n#y\tz\ta", &["x|\"y\"|a", "#y|z|a"]);
    assert_reads("a.facts", "source\tsink\nsink\tx", &["source|sink|a", "sink|x|a"]);
    for (text, edge) in [("From\tTo\nx\ty", "x|y|a"), ("to\tfrom\nx\ty", "y|x|a")] {
        let (edges, warnings) = built("a.facts", text, "S -> a").unwrap();
        assert!(edges == [edge] && warnings.contains("is read as a header"), "{warnings}");
    }
}

#[test]
fn a_relation_that_is_no_edge_matters_only_to_a_grammar_that_names_it() {
    let files: [(&str, &[u8]); 6] = [
        ("a.facts", b"x\ty\n"),
        ("unary.facts", b"x\n#y\n"),
        ("wide.facts", b"1\t2\t3\t4\n"),
        ("holed.facts", b"x\tz\n\tz\n"),
        ("empty.facts", b""),
        ("nodes.facts", b"\"w\"\n"),
    ];
    let (graph, warnings) = folder_under(Some("S -> a"), "facts", &files).unwrap();
    assert_eq!(
        (edges(&graph), warnings),
        (vec!["x|y|a".to_owned(), "x|z|holed".to_owned()], vec![])
    );
    assert!(graph.vertex("\"w\"").is_some());
    for (rules, line, cause) in [
        ("S -> unary", 1, "has 1 field"),
        ("S -> wide_i", 1, "has 4 fields"),
        ("S -> ^holed", 2, "is empty"),
    ] {
        assert_fails(folder_under(Some(rules), "facts", &files), line, cause);
    }
    let other: [(&str, &[u8]); 2] = [("a.csv", b"x,y\n"), ("b.txt", b"y z\n")];
    assert_fails(folder_under(Some("S -> a b"), "other", &other), 0, "named after a terminal");
}

#[test]
fn the_whole_folder_is_evidence() {
    let first: [(&str, &[u8]); 2] = [("a.csv", b"source,sink\n"), ("b.csv", b"sink,x\n")];
    assert_eq!(edges(&folder("first", &first).unwrap().0), ["sink|x|b", "source|sink|a"]);
    let neo4j: [(&str, &[u8]); 3] = [
        ("knows.csv", b":START_ID(P),:END_ID(P)\n1,2\n"),
        ("people.csv", b"name,person:ID(P),:LABEL\nann,1,P\ncy,3,P\n"),
        ("rels.csv", b":START_ID(P),:END_ID(P),:TYPE\n2,1,pays\n"),
    ];
    let (graph, warnings) = folder("neo4j", &neo4j).unwrap();
    assert_eq!(edges(&graph), ["1|2|knows", "2|1|pays"]);
    assert_eq!((graph.vertices().len(), warnings), (3, vec![]));
    let [zero, one] = ["0 1", "2 3"].map(|it| format!("{BANNER} pattern general\n3 3 1\n{it}\n"));
    let mixed =
        folder("mixed", &[("a.mtx", zero.as_bytes()), ("b.mtx", one.as_bytes())]).unwrap().1;
    assert!(matches!(&mixed[..], [only] if only.message().contains("both the index 0")));
}

#[test]
fn a_bad_folder_names_the_file() {
    assert_fails(folder("none", &[("a.txt", b"0 1")]), 0, "no file of edges");
    assert_fails(folder("row", &[("a.csv", b"From,To\n0,1\n2\n")]), 3, "a.csv:3");
    assert_fails(folder("header", &[("a.csv", b"von,nach\n0,1\n")]), 1, "looks like a header");
    assert_fails(read("a.facts", "0\t1\n1 2\n"), 2, "separated by tabs");
    let unknown: [(&str, &[u8]); 2] = [("a.csv", b"0,1\n"), ("nodes.csv", b"Knoten\n0\n")];
    assert_fails(folder("nodes", &unknown), 1, "may be a header or a vertex");
}

#[test]
fn a_matrix_means_its_nonzero_entries() {
    let text = format!("{BANNER} Real Symmetric\n% c\n\n3 3 3\n2 1 1.5e0\n3 3 -1\n3 01 0.0\n");
    assert_reads("a.mtx", text, &["2|1|a", "1|2|a", "3|3|a"]);
    let text = format!("{BANNER} unsigned-integer general\n3 3 1\n1 2 1\n");
    assert_reads("a.mtx --columns v,u", &text, &["2|1|a"]);
    assert_fails(read("a.mtx --columns u,v,index", &text), 0, "can only be u,v or v,u");
    let cases = [
        ("pattern general\n3 3 2\n1 2\n", 3, "declares 2 entries but has 1"),
        ("pattern general\n3 3 18446744073709551615\n", 2, "but has 0"),
        ("pattern general\n3 3 1\n1 4\n", 3, "outside the 3 by 3 matrix"),
        ("pattern general\n3 3 1\n1 2 3\n", 3, "expected an entry"),
        ("pattern general\n1 2\n", 2, "rows columns entries"),
        ("pattern general\n", 1, "before its size line"),
        ("pattern diagonal\n", 1, "banner"),
    ];
    for (rest, line, cause) in cases {
        assert_fails(read("a.mtx", format!("{BANNER} {rest}")), line, cause);
    }
    assert_fails(read("<stdin>", format!("{BANNER} pattern general\n")), 0, "the file's name");
}

#[test]
fn a_first_fact_is_not_taken_for_a_header_by_a_short_name() {
    assert_reads("a.facts", "u\tv\nx\ty", &["u|v|a", "x|y|a"]);
    let files: [(&str, &[u8]); 2] = [("a.facts", b"~id\tx\n"), ("b.csv", b"_id,x\nx,y\n")];
    assert_eq!(edges(&folder("ids", &files).unwrap().0), ["~id|x|a", "_id|x|b", "x|y|b"]);
}

#[test]
fn the_results_among_facts_matter_only_to_a_grammar_that_names_them() {
    let files: [(&str, &[u8]); 2] = [("a.facts", b"x\ty\n"), ("wide.csv", b"w\tx\ty\tz\n")];
    assert_eq!(edges(&folder_under(Some("S -> a"), "results", &files).unwrap().0), ["x|y|a"]);
    assert_fails(folder_under(Some("S -> wide"), "results", &files), 1, "has 4 fields");
}

#[test]
fn a_file_of_another_kind_can_be_ignored() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("dl-{}", std::process::id()));
    fs::create_dir_all(&folder).unwrap();
    for name in ["a.facts", "rules.dl"] {
        fs::write(folder.join(name), "x\ty\n").unwrap();
    }
    let read = |flags| read_graph(&Source::path(&folder), &options(flags));
    assert_fails(read("--strict"), 0, "--ignore-label");
    assert_eq!(edges(&read("--strict --ignore-label rules").unwrap().graph), ["x|y|a"]);
    fs::remove_dir_all(&folder).unwrap();
}

#[test]
fn a_file_of_one_label_may_have_undirected_rows() {
    let (file, _) =
        read("a.csv --graph-format per-label", "Source,Target,Type\nx,y,Undirected").unwrap();
    assert_eq!(edges(&file.graph), ["x|y|a", "y|x|a"]);
}
