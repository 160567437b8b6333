//! First rows that may be headers, and what headers say.

use crate::{assert_fails, assert_reads, assert_warns, built, read};

/// More rows than are sampled.
fn filler(label: &str, separator: &str) -> String {
    (0..100).map(|at| format!("{at}{separator}{}{separator}{label}\n", at + 1)).collect()
}

#[test]
fn a_first_edge_that_is_named_like_a_header_is_kept() {
    let rows = filler("type", " ");
    for (command, first, last) in [
        ("g", "source sink type", "0 source type"),
        ("g", "from to type", "to 0 type"),
        ("g", "start end kind", "end 0 type"),
        ("g --columns u,v,label", "source sink type", "sink 0 type"),
        ("g --header no", "source target label", "0 1 type"),
    ] {
        let (edges, warnings) =
            built(command, &format!("{first}\n{rows}{last}"), "S -> type").unwrap();
        assert!(edges.contains(&first.replace(' ', "|")) && warnings.is_empty(), "{first}");
    }
}

#[test]
fn a_first_row_that_nothing_decides_names_the_flag() {
    for (first, separator, label, last) in [
        ("source sink type", " ", "type", ""),
        ("source,target,type", ",", "a", "source,0,a"),
        ("source,sink,label", ",", "label", "sink,0,label"),
        ("sink source type", " ", "type", "source 0 type"),
    ] {
        let text = format!("{first}\n{}{last}", filler(label, separator));
        let grammar = "S -> a | type | label";
        assert_fails(built("g", &text, grammar), 1, "if a header, pass --header yes");
        let count = |command| built(command, &text, grammar).unwrap().0.len();
        assert_eq!(count("g --header no"), count("g --header yes") + 1);
    }
    let (edges, warnings) = built("g", "from to type\n0 1 type", "S -> type").unwrap();
    assert!(edges == ["0|1|type"] && warnings.contains("is read as a header"));
}

#[test]
fn a_header_stays_one_beside_a_vertex_of_its_name() {
    for (text, edge) in [
        ("source,target,type\nsource,x,a", "source|x|a"),
        ("target,source,type\nx,source,a", "source|x|a"),
        ("source,sink,label\nsource,sink,a", "source|sink|a"),
        ("id source target type weight\n0 source x a 1", "source|x|a"),
    ] {
        assert_eq!(built("g", text, "S -> a").unwrap(), (vec![edge.to_owned()], String::new()));
    }
}

#[test]
fn the_flags_replace_the_guess() {
    assert_reads("g --header yes", "von;nach;art\n0;1;a", &["0|1|a"]);
    assert_reads("g --header yes", "t s p\n0 1 a", &["1|0|a"]);
    assert_reads("g --header no", "von nach art\n0 1 a", &["von|nach|art", "0|1|a"]);
    assert_reads("g --delimiter comma", "a,b;c,d;e", &["a|b;c|d;e"]);
    assert_reads("g --delimiter space", "a b,c d,e", &["a|b,c|d,e"]);
    assert_fails(
        read("g --header no", "digraph { a -> b [label=c] }"),
        0,
        "--header is for tables",
    );
}

#[test]
fn rival_columns_are_told_apart_or_refused() {
    for text in [
        "subject,predicate,object,source\nx,a,y,wiki",
        "start,end,source,target,label\n1990,2000,x,y,a",
        "source,from_id,to_id,label\nwiki,x,y,a",
        "from,:START_ID(P),type,p:END_ID(P),:TYPE\n1990,x,old,y,a",
        "~id,~from,~to,~label,label:String\ne1,x,y,a,old",
    ] {
        assert_reads("g.csv", text, &["x|y|a"]);
    }
    for text in ["source,target,from,to,label\nx,y,1,2,a", "src,origin,sink,label\nx,w,y,a"] {
        assert_fails(read("g.csv", text), 1, "choose with --columns");
    }
    let counted = "index,source,target,label,site\n0,x,y,call,7\n1,y,z,ret,7";
    assert_reads("g.csv", counted, &["x|y|call|7", "y|z|ret|7"]);
    let shared = "source,target,label,site,field\nx,y,call,7,\ny,z,load,,f";
    assert_reads("g.csv", shared, &["x|y|call|7", "y|z|load|f"]);
    let both = "source,target,label,site,field\nx,y,call,7,f";
    assert_fails(built("g.csv", both, "S -> call_i"), 2, "different indexes in two columns");
    assert!(built("g.csv", both, "S -> call").is_ok());
    let labels = "source,target,label,kind\nx,y,a,b\ny,z,the first,call";
    assert_fails(built("g.csv", labels, "S -> a call"), 3, "in a column that is not read");
    assert_eq!(built("g.csv", labels, "S -> a").unwrap().1, "");
    assert_fails(read("g.csv", "Source,Target,Kind,Label\n1,2,x,"), 2, "the label is empty");
}

#[test]
fn the_exports_of_graph_tools_are_read() {
    let gephi = "Source,Target,Type,Label\nx,y,Undirected,a\ny,z,Directed,a";
    assert_warns("g.csv", gephi, &["x|y|a", "y|x|a", "y|z|a"], "count both ways");
    let apoc = "_id,_labels,name,_start,_end,_type\n0,:P,ann,,,\n5,:P,bob,,,\n,,,0,1,a\n";
    assert_reads("g.csv", apoc, &["0|1|a"]);
    assert_eq!(read("g.csv", apoc).unwrap().0.graph.vertices().len(), 3);
    let spaces = ":START_ID(Person),:END_ID(Film),:TYPE\n1,7,a\n2,1,a";
    assert_fails(read("g.csv", spaces), 3, "`1` is an id in both `Person` and `Film`");
}

#[test]
fn a_line_of_numbers_is_a_header_only_on_evidence() {
    for counts in ["2", "3", "2 3", "3,2", "2\t10", "3\n2"] {
        assert_reads("g", format!("{counts}\n0 1 a\n1 2 a"), &["0|1|a", "1|2|a"]);
    }
    for counts in ["5 6", "2 0", "9"] {
        assert_fails(read("g", format!("{counts}\n0 1 a\n1 2 a")), 1, "does not count the 2 edges");
    }
    assert_warns("g.csv", "0,1,2\np,q,x", &["p|q|x"], "`0 1 2` is read as a header");
    assert_fails(built("g.csv", "0,1,2\np,q,x", "S -> 2"), 1, "--header no");
    assert_warns("g", "3 3 1\n1 2 x", &["1|2|x", "3|3|1"], "`3 3 1` is read as an edge");
    assert_reads("g", "0 1 2\n1 2 3", &["0|1|2", "1|2|3"]);
}

#[test]
fn a_header_in_a_comment_costs_no_edge_in_silence() {
    for header in ["#from,to,label", "# from,to,label"] {
        let text = format!("{header}\n0,1,a\n1,2,a");
        assert_warns("g --header yes", &text, &["1|2|a"], "`0,1,a` is skipped as the header");
        assert_reads("g --header no", &text, &["0|1|a", "1|2|a"]);
    }
    assert_reads("g --header yes", "# made today\nvon,nach,art\n0,1,a", &["0|1|a"]);
}
