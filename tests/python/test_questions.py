"""Sets of ends, sanitizers, short walks, slices, findings and several grammars."""

import json

import pytest

import certreach

FLOWS = [
    (0, 1, "a"),
    (1, 2, "a"),
    (2, 3, "a"),
    (0, "f", "call_1"),
    ("f", 3, "ret_i", 1),
    (4, "f", "call_2"),
]
CROSSED = [(0, 1, "call_1"), (1, 2, "store_1"), (2, 3, "ret_1"), (3, 4, "load_1"), (4, 5, "a")]


def test_sets_and_sanitizers_keep_the_callers_vertices():
    problem = certreach.Problem(FLOWS, "value-flow", avoid=[1])
    assert problem.vertices == (0, 2, 3, "f", 4)
    yes = problem.reach_any([4, 0, 1], iter([3]), shortest=True)
    assert (yes.source, yes.target, [step.target for step in yes.walk]) == (0, 3, ["f", 3])
    no = problem.reach_any([0, 4], [2])
    assert (bool(no), no.source, no.walk) == (False, None, None)
    assert "unreachable" in problem.check_any(no.certificate, [0, 4], [2], reachable=False).claim
    with pytest.raises(certreach.Rejected, match="is not closed"):
        certreach.check(FLOWS, "value-flow", no.certificate)
    assert [bool(it) for it in problem.reach_each([(1, 1), (2, 3)])] == [False, True]
    assert problem.check(problem.reach(1, 1).certificate, 1, 1, reachable=False).at_most == 0
    with pytest.raises(certreach.InputError, match="no vertex `9`"):
        problem.reach_any([0], [9])
    with pytest.raises(certreach.InputError, match="there are no targets"):
        problem.reach_any([0], [])


def test_a_slice_has_its_edges_and_a_certificate():
    problem = certreach.Problem(FLOWS, "value-flow")
    sliced = problem.slice(sources=[0, 4], targets=[3])
    assert sliced.edges == [*FLOWS[:4], ("f", 3, "ret_i", "1")]
    assert problem.check(sliced.certificate).edges == sliced.edges
    assert sliced.explain("dot").count(" -> ") == 5


def test_descriptions_reach_every_format():
    answer = certreach.reach(FLOWS, "value-flow", 0, 3, shortest=True)
    describe = {0: ('read("a,b")', "m.c", 3), "f": "id"}
    assert "0 --call_1--> f (id)" in answer.explain(describe=describe)
    result = json.loads(answer.explain("sarif", describe=describe))["runs"][0]["results"][0]
    assert 'from 0 (m.c:3: read("a,b"))' in result["message"]["text"]


def test_the_lightest_run():
    rules = [{"to": "r", "swap": "a", "weight": 5}, {"to": "q", "swap": "a", "weight": 1}]
    system = {"pda": {"states": {"p": {"a": rules}, "q": {"a": {"to": "r", "swap": "a"}}}}}
    assert certreach.pds.reach(system, "p<a>", "r<a>", shortest=True).steps == 2


def test_two_grammars_give_three_answers():
    edges = [*CROSSED, (3, 6, "load_2"), (2, 7, "ret_2"), (7, 6, "load_1")]
    joint = certreach.Joint(iter(edges), "flow-calls", "flow-fields", witness="flow-nested")
    yes, no = joint.reach(0, 4), joint.reach(0, 6)
    assert [step.label for step in yes.walk] == [edge[2] for edge in CROSSED[:4]]
    assert joint.check(no.certificate, 0, 6, reachable=False).claim == "6 is unreachable from 0"
    assert joint.pairs(sources=[0], refine="pair", verify=True) == ([(0, 0), (0, 4), (0, 5)], [])
    with pytest.raises(certreach.Rejected, match="the proof needs 2"):
        certreach.check(edges, "flow-calls", yes.certificate)

    unknown = certreach.Joint([(0, 0, "a"), (0, 0, "b")], "S -> a b", "S -> b a").reach(0, 0)
    assert unknown.reachable is None
    assert unknown.explain().startswith("unknown: ")
    with pytest.raises(TypeError, match="unknown"):
        bool(unknown)
