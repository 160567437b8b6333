//! The plain format.

use certreach_formats::{
    Diagnostic, GraphOptions, Source, build_instance, parse_grammar, parse_instance, plain,
    read_grammar, read_graph,
};
use certreach_model::{Graph, Instance};

use crate::{assert_fails, built, pairs};

const GRAPH: &str = "certreach-graph\t1\nvertex\tx\nvertex\ty\nvertex\tz\n\
    edge\tx\ty\tf_i\t7\nedge\ty\tz\t^a\nunused\tx\tz\tnote\nend\n";
const GRAMMAR: &str = "certreach-grammar\t1\nnonterminal\tS\tplain\nterminal\tf_i\tindexed\n\
    terminal\t^a\tplain\nhelper\t(^a)?\tplain\nrule\t(^a)?\nrule\t(^a)?\t^a\nrule\tS\tf_i\t(^a)?\n\
    start\tS\nend\n";

fn export(instance: &Instance) -> [String; 2] {
    let (mut graph, mut grammar) = (Vec::new(), Vec::new());
    plain::write_graph(instance, &mut graph).unwrap();
    plain::write_grammar(instance, &mut grammar).unwrap();
    [graph, grammar].map(|bytes| String::from_utf8(bytes).unwrap())
}

fn import(graph: impl AsRef<[u8]>, grammar: &str) -> Result<Instance, Diagnostic> {
    let [graph, grammar] =
        [Source::memory("graph.tsv", graph), Source::memory("grammar.tsv", grammar)];
    Ok(build_instance(read_graph(&graph, &GraphOptions::default())?, &read_grammar(&grammar)?)?.0)
}

#[test]
fn version_one_is_written_and_read() {
    let instance = parse_instance("x y f_7\nz y a\nz y a\nx z note", "S -> f_i ^a?").unwrap();
    assert_eq!(export(&instance), [GRAPH, GRAMMAR]);
    assert_eq!(pairs(&import(GRAPH, GRAMMAR).unwrap()), ["x|y", "x|z"]);
}

#[test]
fn every_name_and_every_kind_of_rule_survives() {
    let names =
        ["", " x ", "a\tb", "a\\tb", "a\nb\r", "\0", "#", "\"", "end", "\u{feff}\u{1a}", "é"];
    let mut graph = Graph::default();
    for (at, name) in names.into_iter().enumerate() {
        let next = names[(at + 1) % names.len()];
        graph.add_edge(name, next, ["o_i", "c_i", "T", "a b", "("][at % 5], Some(names[at / 5]));
    }
    graph.add_vertex("alone");
    graph.add_reverse("_r");
    for rules in ["S -> eps | S o_i S c_i | T 'a b' '('?\nT -> ^c_i+ | o_r_i", "X_i -> o_i c_i*"] {
        let instance = Instance::new(graph.clone(), &parse_grammar(rules).unwrap()).unwrap();
        let [edges, rules] = export(&instance);
        let copy = import(&edges, &rules).unwrap();
        assert!(pairs(&instance).len() > 1 && pairs(&copy) == pairs(&instance));
        assert_eq!((copy.graph().vertices(), &export(&copy)[1]), (graph.vertices(), &rules));
    }
}

#[test]
fn nothing_is_guessed() {
    let graphs = [
        ("end\n", "", 7, "cut off"),
        ("end\n", "end\n\n", 9, "a line follows `end`"),
        ("graph\t1", "graph\t2", 1, "the first line is not"),
        ("graph\t1", "graph,1,,", 1, "the first line is not"),
        ("vertex\tz", "vertex\ty", 4, "`y` is declared twice"),
        ("vertex\tz", "vertex\tw", 6, "`z` is not declared"),
        ("vertex\tz", "vertex\tz\\x", 4, "unknown escape"),
        ("vertex\tz", "# vertex\tz", 4, "no line of this file is `# vertex`"),
        ("\t7", "", 5, "`f_i` is no terminal"),
        ("^a", "^a\t1", 6, "`^a` is no terminal"),
        ("^a", "S", 6, "`S` is no terminal"),
    ];
    for (old, new, line, cause) in graphs {
        assert_fails(import(GRAPH.replace(old, new), GRAMMAR), line, cause);
    }
    let grammars = [
        ("start\tS\n", "", 0, "no `start`"),
        ("start\tS", "start\tf_i", 9, "not declared as a plain nonterminal"),
        ("start\tS", "start\tS\nstart\tS", 10, "declared twice"),
        ("rule\tS", "rule\t^a", 8, "cannot be the head"),
        ("rule\tS", "rule\tS\t^a", 8, "must start with one"),
        ("rule\tS", "rule\tT", 8, "`T` is not declared"),
        ("\tindexed", "\tyes", 3, "no line of this file is `terminal`"),
    ];
    for (old, new, line, cause) in grammars {
        assert_fails(import(GRAPH, &GRAMMAR.replace(old, new)), line, cause);
    }
    let latin =
        GRAPH.replace('z', "é").chars().map(|c| u8::try_from(c).unwrap()).collect::<Vec<_>>();
    assert_fails(import(latin, GRAMMAR), 0, "not UTF-8");
    assert_fails(import(GRAMMAR, GRAPH), 1, "the first line is not `certreach-graph`");
    assert_fails(import(GRAPH, "S -> f_i"), 0, "only one of the graph and the grammar");
    assert_fails(import("x y a", GRAMMAR), 0, "only one of the graph and the grammar");
    assert_fails(built("g --flip", GRAPH, GRAMMAR), 0, "takes no option");
    assert_fails(parse_grammar(GRAMMAR), 0, "an export");
}
