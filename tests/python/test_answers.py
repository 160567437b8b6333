"""Answers, walks, pairs and certificates."""

import pickle
import random
from itertools import islice, product
from pathlib import Path

import numpy as np
import pytest
from pyformlang.cfg import CFG

import certreach
from certreach import InputError, Problem, Rejected

FLOW = "examples/flow.txt -g value-flow"


@pytest.fixture
def flow(folder):
    return Problem("examples/flow.txt", "value-flow")


def naive_pairs(edges, grammar):
    vertices = {end for u, v, _ in edges for end in (u, v)}
    facts, size = {(label, u, v) for u, v, label in edges}, 0
    while size < (size := len(facts)):
        for rule in grammar.productions:
            spans = {(v, v) for v in vertices}
            for symbol in rule.body:
                steps = [(v, w) for label, v, w in facts if label == symbol.value]
                spans = {(u, w) for u, middle in spans for v, w in steps if v == middle}
            facts |= {(rule.head.value, u, v) for u, v in spans}
    return {(u, v) for label, u, v in facts if label == "S"}


@pytest.mark.filterwarnings("ignore::certreach.InputWarning")
@pytest.mark.parametrize("seed", range(25))
def test_against_a_naive_solver(seed):
    pick = random.Random(seed)
    edges = [(pick.randrange(6), pick.randrange(6), pick.choice("ab")) for _ in range(9)]
    bodies = [" ".join(pick.choices("aabbST", k=pick.randrange(4))) or "$" for _ in range(6)]
    grammar = CFG.from_text(f"S -> {' | '.join(bodies[:3])}\nT -> {' | '.join(bodies[3:])}")
    problem, expected = Problem(edges, grammar), naive_pairs(edges, grammar)

    pairs = problem.pairs(certify=True)
    assert (set(pairs), len(pairs)) == (expected, len(expected))
    assert list(zip(*pairs.to_numpy(), strict=True)) == list(pairs)
    for answer in problem.reach_each(product(problem.vertices, repeat=2)):
        pair = (answer.source, answer.target)
        assert answer.reachable == bool(answer) == (pair in pairs) == (pair in expected)
        if answer.walk is None:
            assert not answer.reachable
            continue
        steps = list(answer.walk)
        assert set(steps) <= set(edges) and len(steps) == answer.walk.length
        assert [pair[0], *(it.target for it in steps)] == [*(it.source for it in steps), pair[1]]
        assert grammar.contains([step.label for step in steps])


@pytest.mark.parametrize(("levels", "length"), [(200, 6 * 2**200 - 4), (2000, None)], ids="ab")
def test_a_huge_walk_is_lazy(doubling, levels, length):
    walk = certreach.reach(doubling(levels), "dyck2", f"s{levels}", f"t{levels}").walk
    assert walk.length == length
    for _ in range(2):
        labels = "".join(step.label for step in islice(walk, levels + 4))
        assert labels == "(" * (levels + 1) + "))["


def test_pairs_are_a_set(flow):
    pairs = flow.pairs(sources=["input", "input"], targets=iter(["log", "hash", "name"]))
    assert pairs == {("input", "name"), ("input", "log")}
    assert pairs - {("input", "name")} == {("input", "log")}
    assert not any(other in pairs for other in [("name", "log"), ("input", "?"), "il", 7])
    assert pairs.certificate is None
    assert list(flow.pairs(sources=[])) == flow.reach_each([]) == []
    with pytest.raises(TypeError, match=r"write \['input'\]"):
        flow.pairs(sources="input")


def test_many_pairs_as_arrays():
    pairs = certreach.pairs([(10 * at, 10 * at + 10, "a") for at in range(999)], "S -> a+")
    sources, targets = pairs.to_numpy()
    assert sources.dtype == np.int64
    assert np.array_equal(pairs.positions(), np.triu_indices(1000, 1))
    assert np.array_equal((sources, targets), 10 * np.array(np.triu_indices(1000, 1)))


@pytest.mark.parametrize("vertex", [(1, 2), 2**70, "7", True])
def test_arrays_hold_other_vertices_as_they_are(vertex):
    sources, _ = certreach.pairs([(vertex, 5, "a")], "S -> a").to_numpy()
    assert sources.shape == (1,) and sources[0] is vertex


@pytest.mark.parametrize("name", ["no.cert", "no.json"])
def test_the_command_checks_our_certificates(flow, command, name):
    flow.reach("password", "log").certificate.save(name)
    assert command(f"check {FLOW} {name}") == "verified: log is unreachable from password\n"
    assert Path(name).read_bytes().startswith(b"{") == name.endswith("json")


@pytest.mark.parametrize("separator", ["compact", "boolean", "integer"])
def test_we_check_the_commands_certificates(flow, command, separator):
    command(f"reach {FLOW} --from password --to log --cert c --separator {separator}")
    [answer] = flow.check("c", "password", "log", reachable=False).answers
    assert answer.explain() == command(f"show {FLOW} c")

    Path("list").write_text(command(f"pairs {FLOW} --cert c --separator {separator}"))
    assert flow.check(Path("c"), pairs="list").at_most == 15
    with pytest.raises(Rejected, match="input"):
        flow.check("c", pairs=flow.pairs() - {("input", "log")})


def test_a_certificate_in_any_wrapping(flow):
    certificate = flow.reach("input", "log").certificate
    for form in (
        bytes(certificate),
        certificate.to_json(),
        pickle.loads(pickle.dumps(certificate)),
    ):
        assert flow.check(form).claim == "log is reachable from input"


@pytest.mark.parametrize(
    "claim",
    [{"source": "input"}, {"target": "hash"}, {"reachable": True}, {"sources": []}, {"pairs": []}],
)
def test_another_claim_is_rejected(flow, claim):
    with pytest.raises(Rejected, match="log is unreachable from password"):
        flow.check(flow.reach("password", "log").certificate, **claim)


def test_a_certificate_of_some_pairs_is_not_taken_for_one_of_all(flow):
    some = flow.pairs(sources=["input"], certify=True)
    assert flow.check(some.certificate, "input", pairs=some).at_most == 3
    with pytest.warns(certreach.InputWarning, match="only some sources"):
        flow.check(some.certificate, pairs=some)


def test_a_false_or_broken_certificate_is_rejected():
    edges = [(0, 1, "a"), (2, 3, "a")]
    certificate = certreach.reach(edges, "S -> a+", 0, 3).certificate
    with pytest.raises(Rejected, match="not closed"):
        certreach.check([*edges, (1, 2, "a")], "S -> a+", certificate)
    with pytest.raises(Rejected, match="cut off"):
        certreach.check(edges, "S -> a+", bytes(certificate)[:-1])
    with pytest.raises(InputError, match="cannot read the certificate"):
        certreach.check(edges, "S -> a+", "absent.cert")
    with pytest.raises(TypeError, match="True, False or None"):
        certreach.check(edges, "S -> a+", certificate, reachable="unreachable")
    with pytest.raises(TypeError, match="only with certify=True"):
        certreach.check(edges, "S -> a+", certreach.pairs(edges, "S -> a+").certificate)


def test_saving_keeps_a_link_and_the_permissions(flow, folder):
    kept, link = Path("kept"), Path("link")
    kept.touch(0o600)
    link.symlink_to(kept)
    certificate = flow.reach("input", "log").certificate
    certificate.save(link)
    assert (kept.read_bytes(), kept.stat().st_mode & 0o777) == (bytes(certificate), 0o600)
    assert sorted(path.name for path in folder.iterdir()) == ["examples", "kept", "link"]


@pytest.mark.parametrize("form", ["text", "dot", "svg", "html"])
def test_an_explanation_is_the_commands(flow, command, form):
    answer = flow.reach("input", "log")
    answer.certificate.save("c")
    assert answer.explain(form) == command(f"show {FLOW} c --format {form}")


def test_an_audit_names_what_is_missing_and_what_is_spurious():
    problem = certreach.Problem([(1, 2, "a"), (2, 3, "a")], "S -> a+")
    audit = problem.audit([(1, 2), (2, 3), (3, 1), (3, 1)])
    assert (audit.listed, audit.missing, audit.spurious) == (3, (1, [(1, 3)]), (1, [(3, 1)]))
    assert not audit
    assert problem.audit([(2, 3)], sources=[2])


def test_stats_are_recorded_only_on_request():
    problem = certreach.Problem([(1, 2, "a")], "S -> a", stats=True)
    problem.reach(1, 2)
    assert problem.stats[0].sizes == {"vertices": 2, "edges": 1}
    assert "check" in [phase.name for phase in problem.stats]
    assert certreach.Problem([(1, 2, "a")], "S -> a").stats == []


def test_a_run_is_explained_as_the_command_shows_it():
    answer = certreach.pds.reach("(p<a>)  p<a> --> q<>", target="q<>")
    assert answer.explain() == "reachable: a run of 1 step\np<a>\nq<>\n"
    machine = "start q\nq < Z0 -> q Z0 R\nfinal f\nq a Z0 -> f Z0 R"
    assert certreach.pda.accepts(machine, "").explain().startswith("rejected: no run accepts")


def test_an_exact_answer_proves_both_bounds():
    problem = certreach.Problem([(0, 1, "a"), (1, 2, "b")], "S -> a S b | eps")
    pairs = problem.pairs(exact=True)
    verdict = problem.check(pairs.certificate, exact=True, pairs=list(pairs))
    assert (verdict.exactly, str(verdict)) == (4, "verified: exactly 4 pairs are reachable")
    with pytest.raises(certreach.Rejected, match="the pair 2 0 is spurious"):
        problem.check(pairs.certificate, exact=True, pairs=[*pairs, (2, 0)])
    upper = problem.pairs(certify=True).certificate
    assert problem.check(upper).exactly is None
    with pytest.raises(certreach.Rejected, match="claims that no pair is missing"):
        problem.check(upper, exact=True)

    audit = problem.audit([(0, 0), (1, 1), (2, 2), (0, 1)], exact=True)
    assert (audit.missing.first, audit.spurious.first) == ([(0, 2)], [(0, 1)])
    assert problem.check(audit.certificate, exact=True).exactly == 4
