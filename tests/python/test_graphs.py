"""The ways to give a graph and a grammar."""

import itertools
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from pyformlang.cfg import CFG, Production, Terminal, Variable

import certreach
from certreach import InputError, InputWarning, Problem

ANBN = "S -> a S b | a b"
EDGES = [(0, 1, "a"), (1, 2, "a"), (2, 3, "b"), (3, 4, "b")]
PAIRS = {(0, 4), (1, 3)}


def multigraph(edges, kind=nx.MultiDiGraph):
    return kind([(u, v, {"label": label}) for u, v, label in edges])


@pytest.mark.parametrize(
    "make", [list, iter, multigraph, lambda edges: np.array(edges, dtype=object)]
)
def test_a_graph_in_memory(make):
    assert set(certreach.pairs(make(EDGES), ANBN)) == PAIRS


@pytest.mark.parametrize("path", [str, Path])
def test_files_have_names_for_vertices(folder, path):
    Path("g.csv").write_text("".join(f"{u} {v} {label}\n" for u, v, label in EDGES))
    Path("rules").write_text(ANBN)
    problem = Problem(path("g.csv"), path("rules"))
    assert set(problem.pairs()) == {("0", "4"), ("1", "3")}
    assert problem.reach(0, np.int64(4)).target == "4"


def test_vertices_are_the_callers_own_objects():
    class Same:
        def __str__(self):
            return "same"

    vertices = [Same(), Same(), Same(), "same", "same (Same)", 1, "1", (1, 2), frozenset(), None]
    edges = [(u, v, "a") for u, v in itertools.pairwise(vertices)]
    walk = certreach.reach(edges, "S -> a+", vertices[0], vertices[-1]).walk
    assert [id(step.target) for step in walk] == [id(vertex) for vertex in vertices[1:]]
    assert set(certreach.pairs(edges, "S -> a")) == {(u, v) for u, v, _ in edges}


def test_networkx_keeps_lone_vertices_and_parallel_edges():
    graph = multigraph([(0, 1, "a"), (0, 1, "b")])
    graph.add_node("lone")
    assert set(certreach.pairs(graph, "S -> (a ^b)?")) == {(0, 0), (1, 1), ("lone", "lone")}
    assert set(certreach.pairs(graph, "S -> a ^b")) == {(0, 0)}


def test_an_undirected_edge_goes_both_ways():
    assert set(certreach.pairs(multigraph([(0, 1, "a")], nx.Graph), "S -> a")) == {(0, 1), (1, 0)}


def test_an_index_may_have_its_own_place():
    edges = [("s", "f", "call_i", 1), ("f", "t", "ret_1"), ("f", "u", "ret", 2)]
    assert set(certreach.pairs(edges, "S -> call_i ret_i")) == {("s", "t")}


@pytest.mark.parametrize(
    ("grammar", "options", "expected"),
    [
        ("S -> a", {"flip": True}, (1, 0)),
        ("S -> a a_r", {"add_reverse": True}, (0, 0)),
        ("S -> abar", {"add_reverse": "bar", "flip": True}, (0, 1)),
        ("S -> T T\nT -> a", {"start": "T", "threads": 1}, (0, 1)),
    ],
)
def test_options_change_the_question(folder, grammar, options, expected):
    Path("g").write_text("0 1 a\n")
    assert set(certreach.pairs([(0, 1, "a")], grammar, **options)) == {expected}
    assert set(certreach.pairs("g", grammar, **options)) == {tuple(map(str, expected))}


def test_labels_in_the_second_place_are_not_misread():
    triples = [(u, label, v) for u, v, label in EDGES]
    with pytest.raises(InputError, match='pass columns="u,label,v"'):
        Problem(triples, ANBN)
    assert set(certreach.pairs(triples, ANBN, columns="u,label,v")) == PAIRS


def test_an_encoding_is_for_files_only(folder):
    Path("g").write_text("да нет a\n", encoding="koi8-r")
    assert ("да", "нет") in certreach.pairs("g", "S -> a | ε", encoding="koi8-r")


def test_a_pyformlang_grammar_answers_as_its_text():
    answer = certreach.reach(EDGES, CFG.from_text(ANBN), 0, 4)
    assert certreach.check(EDGES, ANBN, answer.certificate, 0, 4, reachable=True)
    assert (2, 2) in certreach.pairs(EDGES, CFG.from_text("S -> a S b | $"))


def test_pyformlang_symbols_mean_what_they_mean_there():
    start, twin, barren = Variable("T_i"), Variable("x"), Variable("y")
    rules = [
        Production(start, [twin, Terminal("c_i")]),
        Production(start, [barren]),
        Production(twin, [Terminal("x"), Terminal("eps")]),
    ]
    edges = [(0, 1, "x"), (1, 2, "eps"), (2, 3, "c_i"), (2, 4, "c_7"), (1, 5, "c_i")]
    grammar = CFG(start_symbol=start, productions=rules)
    assert set(certreach.pairs(edges, grammar)) == {(0, 3)}
    assert set(certreach.pairs(edges, grammar, start="x")) == {(0, 2)}


def test_a_typo_is_warned_of_at_the_callers_line():
    with pytest.warns(InputWarning) as caught:
        assert not certreach.reach([(0, 1, "type")], "S -> type | type_r", 1, 0)
    assert "`type_r` matches no edge" in str(caught[0].message)
    assert "pass add_reverse=True" in str(caught[0].message)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("graph", "grammar", "options", "cause"),
    [
        ([(0, 1, "a"), (0, 1)], ANBN, {}, r"edge 2 is \(0, 1\): an edge is"),
        (["01a"], ANBN, {}, "edge 1 is '01a'"),
        ([([0], 1, "a")], ANBN, {}, "unhashable"),
        ([(0, 1, None)], ANBN, {}, "not NoneType"),
        ([(0, 1, "a", 7.0)], ANBN, {}, "not float"),
        (nx.DiGraph([(0, 1)]), ANBN, {}, "from 0 to 1 has no attribute `label`"),
        ("absent.txt", ANBN, {}, "there is no such file"),
        (EDGES, "valueflow", {}, "did you mean the built-in grammar `value-flow`"),
        (EDGES, "S -> a\nS -> (b", {}, "<grammar>:2"),
        (EDGES, CFG(), {}, "no start symbol"),
        (EDGES, ANBN, {"start": "T"}, "`T` is not the head"),
        (EDGES, ANBN, {"columns": "u,v"}, "an order of u, v and label"),
        (EDGES, ANBN, {"graph_format": "csv"}, "is for files"),
        (EDGES, ANBN, {"threads": 0}, "from 1 to 1024"),
        (EDGES, ANBN, {"time_limit": float("nan")}, "positive number"),
    ],
)
def test_bad_input_names_its_cause(graph, grammar, options, cause):
    with pytest.raises(InputError, match=cause):
        Problem(graph, grammar, **options)


@pytest.mark.parametrize(("graph", "grammar"), [(7, ANBN), ({0: [1]}, ANBN), (EDGES, ["S -> a"])])
def test_other_types_are_refused(graph, grammar):
    with pytest.raises(TypeError, match="a path"):
        Problem(graph, grammar)


def test_an_error_has_its_file_and_line(folder):
    Path("g").write_text("0 1 a\n1 2 b\n2\n")
    with pytest.raises(InputError) as caught:
        Problem("g", ANBN)
    assert (caught.value.file, caught.value.line) == ("g", 3)


def test_a_missing_vertex_gets_a_suggestion(folder):
    with pytest.raises(InputError, match="did you mean `password`"):
        certreach.reach("examples/flow.txt", "value-flow", "pasword", "log")
    with pytest.raises(InputError, match="no vertex '4'\n  = help: did you mean 4"):
        certreach.reach(EDGES, ANBN, 0, "4")


def test_strict_refuses_what_is_otherwise_a_warning_or_unused(folder):
    edges = [("x", "y", "a"), ("y", "z", "note")]
    with pytest.raises(InputError, match="no terminal matches the label `note`"):
        Problem(edges, "S -> a", strict=True)
    assert Problem(edges, "S -> a", strict=True, ignore_labels=["note"]).reach("x", "y")
    Path("mixed.txt").write_text("x y a\ny z a\nz,w,a\n")
    with pytest.raises(InputError, match="split at commas") as raised:
        Problem("mixed.txt", "S -> a", strict=True)
    assert (raised.value.file, raised.value.line) == ("mixed.txt", 3)
    with pytest.raises(InputError, match="no move reads"):
        certreach.pda.accepts("examples/machines/anbn.pda", "ax", strict=True)


def test_the_header_and_the_delimiter_can_be_given(folder):
    Path("g.csv").write_text("von,nach,art\nx;1,y;2,a\n")
    problem = Problem("g.csv", "S -> a", header=True, delimiter="comma")
    assert problem.vertices == ("x;1", "y;2")


def test_an_export_takes_the_certificates_of_its_original(folder):
    problem = Problem([(1, 2, "call_1"), (2, 3, "ret_1"), (2, 4, "ret_2")], "S -> call_i ret_i")
    problem.export("plain")
    copy = Problem("plain/graph.tsv", "plain/grammar.tsv", strict=True)
    assert list(copy.pairs()) == [("1", "3")]
    assert copy.check(problem.reach(1, 4).certificate, "1", "4", reachable=False)
