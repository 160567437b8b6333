//! Every line and every label is accounted for.

use certreach_formats::{parse_instance, unused_labels};
use fastrand::Rng;

use crate::{assert_fails, assert_reads, built, read};

#[test]
fn each_line_of_a_table_is_an_edge_or_is_skipped() {
    let lines = [
        "0|1|a",
        "1|2|f_i|7",
        "x|#1|a",
        "#1|y|a",
        "#0|1|a",
        "#2|x|b",
        "# note",
        "#note",
        "",
        " ",
        "source|target|label",
        "source|sink|type",
        "sink|0|type",
        "0|1|2",
        "2|3",
        "7",
        "Title",
    ];
    let mut accepted = 0;
    for seed in 0..4000 {
        let mut rng = Rng::with_seed(seed);
        let chosen: Vec<&str> =
            (0..rng.usize(1..7)).map(|_| *rng.choice(&lines).unwrap()).collect();
        let text = (chosen.join("\n") + "\n").replace('|', rng.choice([" ", "\t", ","]).unwrap());
        let command = rng.choice(["g", "g --header yes", "g --header no", "g.facts"]).unwrap();
        let Ok((file, _)) = read(command, &text) else { continue };
        let skipped: u64 = file.skipped.iter().map(|skipped| skipped.count).sum();
        assert_eq!(
            file.graph.edges().len() as u64 + skipped,
            chosen.len() as u64,
            "{command}\n{text}"
        );
        accepted += 1;
    }
    assert!(accepted > 1000, "{accepted}");
}

#[test]
fn what_is_skipped_has_a_reason_and_a_line() {
    let (file, _) =
        read("g", "sep=,\n#made by hand\nMy graph\nfrom,to,label\n\n0,1,a\n# end\n,,\n").unwrap();
    let mut skipped: Vec<_> =
        file.skipped.iter().map(|it| (it.line.unwrap(), it.count, it.reason)).collect();
    skipped.sort_unstable();
    assert_eq!(
        skipped,
        [
            (1, 1, "declaration of the separator"),
            (2, 2, "comment"),
            (3, 1, "title"),
            (4, 1, "header"),
            (5, 2, "blank line")
        ]
    );
}

#[test]
fn a_row_that_starts_with_a_vertex_is_no_comment() {
    assert_reads("g", "from,to,label\nx,#1,a\n#1,y,a", &["x|#1|a", "#1|y|a"]);
    assert_reads("g", "#b c a\n#a #b a\nx #a a", &["x|#a|a", "#b|c|a", "#a|#b|a"]);
    assert_reads("g", "#0 #1 a\n#1 y a\nx y a", &["x|y|a", "#0|#1|a", "#1|y|a"]);
    assert_eq!(
        built("g", "#x y a\nx y a", "S -> a").unwrap(),
        (vec!["x|y|a".to_owned()], String::new())
    );
    assert!(built("g", "#w y a\nx y a", "S -> a").unwrap().1.contains("is read as a comment"));
    assert_fails(built("g", "1 #1 a\n#1 y a", "S -> a"), 2, "may be a comment or an edge");
}

#[test]
fn a_label_that_is_probably_meant_to_count_gets_a_warning() {
    for (label, cause) in [
        ("\"a,b\"", "it holds `a`"),
        ("a\\l", "it holds `a`"),
        ("<b>f_1</b>", "much like `f_i`|it holds `f_1`"),
        ("\"a 7\"", "it holds `a`"),
        ("f", "the edge has no index"),
        ("λ", "never the empty word"),
        ("&epsilon;", "never the empty word"),
        ("new a", "has the index `a`, which no terminal takes"),
        ("a b", "has the index `b`, which no terminal takes"),
    ] {
        let text = format!("0 1 a\n1 2 a\n2 3 f_1\n3 4 {label}");
        let warnings = built("g", &text, "S -> a | f_i").unwrap().1;
        let found = cause.split('|').any(|cause| warnings.contains(cause));
        assert!(found && warnings.contains("g:4"), "{label}: {warnings}");
    }
    assert_eq!(built("g", "0 1 a 0.5\n1 2 a 2\n2 3 other", "S -> a").unwrap().1, "");
}

#[test]
fn names_that_look_the_same_get_a_warning() {
    for twins in [["café", "cafe\u{301}"], ["x", "x\u{200b}"], ["a b", "a\u{a0}b"], ["7", "７"]] {
        let [one, other] = twins;
        let warnings = |text: String| built("g.csv", &text, "S -> f_i").unwrap().1;
        assert!(warnings(format!("{one},{other},f,1")).contains("are different vertices"));
        assert!(warnings(format!("0,1,f,{one}\n1,2,f,{other}")).contains("are different indexes"));
    }
}

#[test]
fn strict_refuses_warnings_and_unused_labels() {
    let graph = "0 1 a\n1 2 note\n2 3 load_7\n3 4 load--f\n4 5 load 9";
    assert_eq!(built("g", graph, "S -> a").unwrap().1, "");
    assert_fails(
        built("g --strict", graph, "S -> a"),
        2,
        "error: no terminal matches the label `note`",
    );
    assert_fails(
        built("g --strict --ignore-label note", graph, "S -> a"),
        3,
        "--ignore-label load_i",
    );
    for family in ["load", "load_i"] {
        let command = format!("g --strict --ignore-label note --ignore-label {family}");
        assert_eq!(built(&command, graph, "S -> a").unwrap().0.len(), 5);
    }
    assert_fails(built("g --strict --ignore-label no", "0 1 a\n1 2 note", "S -> a"), 2, "`note`");
    assert_fails(built("g --strict", "0 1 a", "S -> a | b"), 1, "the terminal `b` matches no edge");
    assert_fails(read("g --strict", "0 1 a\n1 2 a\n2,3,a"), 3, "error: this line is split");
    assert!(built("g --strict --add-reverse", "0 1 a\n1 2 b", "S -> a b_r").is_ok());
    let instance = parse_instance("0 1 a\n1 2 b", "S -> ^a").unwrap();
    assert_eq!(
        Vec::from_iter(unused_labels(&instance).into_iter().map(|it| instance.graph().label(it).0)),
        ["b"]
    );
}

#[test]
fn a_row_with_a_mark_is_read_as_any_other() {
    let cases: [(&str, &str, &[&str]); 6] = [
        ("g.csv", "#a,#b,x\n#b,#c,x", &["#a|#b|x", "#b|#c|x"]),
        ("g --header yes", "von;nach;art\n#a;#b;x", &["#a|#b|x"]),
        ("g.csv", "# 1,y,a\nx,# 1,a\n# x,y,a\n# 1,z,a", &["x|# 1|a", "# 1|y|a", "# 1|z|a"]),
        ("g.csv", "from,to,label\n#a,#b,f_i,7", &["#a|#b|f_i|7"]),
        ("g.csv", "from,to,label,site,field\n#a,#b,f,,7", &["#a|#b|f|7"]),
        ("g.csv", "Source,Target,Type,Label\n#a,#b,Undirected,x", &["#a|#b|x", "#b|#a|x"]),
    ];
    cases.into_iter().for_each(|(command, text, edges)| assert_reads(command, text, edges));
    let warnings = |text| built("g.csv", text, "S -> a").unwrap().1;
    assert!(warnings("from,to,label\n#w,v,a\nx,y,a").contains("`#w v a` is read as a comment"));
    assert_eq!(warnings("#from,to,label\n# w,y,a\nx,y,a"), "");
}

#[test]
fn a_label_is_named_with_its_line_and_ignored_with_its_family() {
    for (label, cause) in [("a/b", "it holds `a`"), ("&#949;", "never the empty word")] {
        let dot = format!("# c\ndigraph {{\n0 -> 1 [label=a]\n\n1 -> 2 [label=\"{label}\"]\n}}");
        assert_fails(built("g --strict", &dot, "S -> a"), 5, cause);
    }
    let graph = "0 1 a\n1 2 f_3_r\n1 2 f--x_r\n1 2 f_i_r 4";
    assert!(built("g --strict --ignore-label f_r_i", graph, "S -> a").is_ok());
    assert_fails(built("g --strict --ignore-label g_r_i", graph, "S -> a"), 2, "`f_3_r`");
    assert!(built("g", "x \"y \" a\ny z a", "S -> a").unwrap().1.contains("look the same"));
}
