"""What the proved checker says of one example, and of each way to spoil it."""

import json
import re
import shutil
from pathlib import Path

import binary
import pytest

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "crates/formats/src/certificate/samples"


@pytest.fixture
def sample(export):
    """The example of docs/certificate-files.md."""
    export("s 10 call_7\n10 11 ret_7\n10 t ret_8\n", "S -> call_i ret_i\n")
    body = json.loads((SAMPLES / "answers-v1.json").read_text())["body"]
    Path("it.cert").write_bytes(binary.encode(body))
    return body


@pytest.fixture
def exact(sample):
    """The same question has one pair. This proof of that uses each kind of lemma and of link."""
    start, call, ret, defined = range(4)
    rows = [{"source": v, "set": min(v, 1)} for v in range(4)]
    sample["separator"]["compact"]["sets"].append({})
    sample["separator"]["compact"]["matrices"][0]["rows"] = rows
    lemmas = [
        ([call, ret], start, {"given": True}),
        ([call, defined], start, {"given": True}),
        ([ret], defined, {"fitted": [0]}),
        ([call, ret], start, {"rewritten": {"by": 2, "at": 1, "then": 1}}),
    ]
    nodes = [(0, start, None), (1, defined, 0), (5, start, None), (2, start, None)]
    links = [(5, 2, 2, 0), (4, 5, 1, 0), (6, 7, None, None)]
    sample["row_scheme"] = {
        "definitions": [[{"before": [call], "after": [], "within": [start]}]],
        "lemmas": [{"word": word, "within": [x], "reason": why} for word, x, why in lemmas],
        "nodes": [dict(zip(["base", "symbol", "index"], it, strict=True)) for it in nodes],
        "steps": [[dict(zip(["from", "to", "lemma", "index"], it, strict=True))] for it in links],
    }
    return sample | {"claim": {"exact": {}}}


def write_changed(body, path, value):
    *steps, last = (int(step) if step.isdigit() else step for step in path.split())
    owner = body
    for step in steps:
        owner = owner[step]
    owner[last] = value
    Path("it.cert").write_bytes(binary.encode(body))


def test_several_answers_are_spelt_out(sample, proved):
    lines = ["verified: 2 answers are right (1 reachable, 1 unreachable)"]
    lines += ["  11 is reachable from s", "  t is unreachable from s"]
    assert proved() == (0, "\n".join(lines) + "\n")


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        ("vertices 1", "gone", "W1: the instance has no vertex `gone`"),
        ("scheme 2 index", 0, "W2: `S` takes no index"),
        ("scheme 1 target", 3, "W3: it is not an edge 10 t ret_i"),
        ("scheme 2 parts", [0, 2], "W4"),
        ("scheme 2 parts", [0], "W5: the grammar has no rule `S -> call_i`"),
        ("scheme 2 target", 3, "W7"),
        ("claim answers 1 reachable", True, "W8: the walk scheme has no walk of `S` from s to t"),
        ("separator compact sets 0 children", [0], "S1"),
        ("separator compact matrices 0 rows 0 index", 0, "S2"),
        ("separator compact sets 0 members", [], "the body leads from s to 11"),
        ("separator compact matrices 0 rows", [], "S4: the separator does not bound row s"),
        ("separator", None, "S4: the claim needs a separator"),
        ("separator compact sets 0 members", [2, 3], "S5"),
    ],
)
def test_a_rejection_names_its_condition(path, value, reason, sample, agreed):
    write_changed(sample, path, value)
    assert reason in agreed()


def test_the_stored_sample_of_version_2(export, proved):
    export("s u a\nu t b\n", "S -> a b\n")
    code, said = proved(SAMPLES / "exact-v2.cert")
    assert (code, re.sub("s are| is", "", said)) == (
        0,
        "verified: exactly 1 pair reachable from s\n",
    )


DOWN = {"from": 5, "to": 2, "lemma": 2, "index": 0}
UP = {"from": 4, "to": 5, "lemma": 1, "index": 0}
MEMBER = {"from": 6, "to": 7}


@pytest.mark.parametrize(
    ("path", "value", "verdict"),
    [
        ("scheme", [], "verified: exactly 1 pair"),
        ("row_scheme steps", [[UP, DOWN]], "verified: exactly 1 pair"),
        ("claim exact targets", [3], "verified: exactly 0 pairs are reachable to t"),
        ("row_scheme definitions 0 0 after", [3], "rejected: E1: definition 0"),
        ("row_scheme lemmas 2 reason fitted", [2], "rejected: E1: a premise"),
        ("row_scheme nodes 1 base", 5, "rejected: E1: the base of written node 1"),
        ("row_scheme lemmas 0 word", [2, 1], "rejected: E2"),
        ("row_scheme lemmas 3 reason rewritten at", 0, "rejected: E3"),
        ("row_scheme lemmas 2 reason fitted", [], "rejected: E4"),
        ("row_scheme steps 0 0 to", 3, "rejected: E5"),
        ("row_scheme steps 1 0 index", None, "rejected: E5"),
        ("row_scheme steps", [[MEMBER], [DOWN], [UP]], "rejected: E6"),
        ("row_scheme steps", [[DOWN, UP]], "rejected: E7"),
        ("row_scheme steps", [[UP], [DOWN]], "rejected: E8"),
        (
            "separator compact sets 0 members",
            [2, 3],
            "E8: the row scheme does not prove the pair s t",
        ),
        ("separator compact sets 0 members", [], "rejected: S3"),
    ],
)
def test_an_exact_count_needs_each_condition(path, value, verdict, exact, agreed):
    write_changed(exact, path, value)
    assert verdict in agreed()


@pytest.mark.parametrize(
    ("old", "new", "code", "message"),
    [
        (b"\1\5graph", b"\3\5graph", 2, "does not cover version 3 of the format"),
        (b"\1\5graph", b"\2\5graph", 2, "does not cover this kind of claim"),
        (b"\x037\0", b"\x037\2", 1, "version 1 has no such claim"),
        (b"\3\2\1\1\1\4", b"\3\2\3\1\1\4", 2, "does not cover this kind of separator"),
        (b"graph", b"other", 2, "does not cover the kind `other`"),
        (b"CFL", b"PNG", 1, "the file is not a certificate"),
        (b"END", b"EN", 1, "the certificate is cut off"),
        (b"END", b"END\n", 1, "there is data after the end mark"),
    ],
)
def test_the_container_is_checked(old, new, code, message, sample, proved):
    Path("it.cert").write_bytes(binary.encode(sample).replace(old, new))
    own_code, said = proved()
    assert (own_code, message in said) == (code, True), said


def test_a_call_must_match_its_return(sample, agreed):
    sample["indexes"].append("8")
    sample["scheme"][1] |= {"index": 1, "target": 3}
    sample["scheme"][2]["target"] = 3
    Path("it.cert").write_bytes(binary.encode(sample))
    assert agreed().startswith("rejected: W6")


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("graph.tsv", b"\n", b"\r\n", "graph.tsv:1: the first line is not"),
        ("graph.tsv", b"end\n", b"", "does not end with the line `end`"),
        ("graph.tsv", b"end\n", b"end\nend\n", "graph.tsv:9: `end` is no keyword"),
        ("graph.tsv", b"vertex\tt\n", b"", "graph.tsv:7: `t` is not declared"),
        ("graph.tsv", b"vertex\tt\n", b"vertex\ts\n", "graph.tsv:5: `s` is declared twice"),
        ("graph.tsv", b"\tt\n", b"\t\\x\n", "graph.tsv:5: a field has an unknown escape"),
        ("graph.tsv", b"\tt\n", b"\t\xff\n", "graph.tsv: the file is not UTF-8"),
        ("graph.tsv", b"ret_i\t8", b"ret_i", "graph.tsv:8: an edge `ret_i` takes one index"),
        ("graph.tsv", b"ret_i\t8", b"S", "graph.tsv:8: `S` is no terminal"),
        ("grammar.tsv", b"start\tS\n", b"", "the grammar has no `start`"),
        ("grammar.tsv", b"start\tS", b"start\tret_i", "`ret_i` is no plain nonterminal"),
        ("grammar.tsv", b"rule\tS", b"rule\tret_i", "the head `ret_i` is a terminal"),
        ("grammar.tsv", b"rule\tS", b"rule\tS\tS", "must start with one"),
    ],
)
def test_bad_input_is_an_error(name, old, new, message, sample, proved):
    Path(name).write_bytes(Path(name).read_bytes().replace(old, new))
    code, said = proved()
    assert (code, message in said) == (2, True), said


def test_a_missing_file_is_an_error(sample, proved):
    code, said = proved("absent.cert")
    assert (code, said.startswith("error: absent.cert: ")) == (2, True)
    assert proved("it.cert", "more") == (
        2,
        "error: usage: certreach-verified graph.tsv grammar.tsv CERT\n",
    )


def test_names_keep_their_escapes_and_print_as_text(export, command, proved):
    export("u v a\n", "S -> a\n")
    graph = Path("graph.tsv")
    graph.write_text(graph.read_text().replace("\tv", "\tv\\t\\\\\x1bé"))
    command("reach graph.tsv -g grammar.tsv --cert it.cert --from u --to", "v\t\\\x1bé")
    assert proved() == (0, "verified: v\\t\\\\\\u{1b}é is reachable from u\n")


def test_a_scheme_may_be_a_million_rules_deep(export, proved):
    export("v v a\n", "S -> a S | eps\n")
    loop = {"source": 0, "target": 0}
    scheme = [loop | {"symbol": 1}, loop | {"symbol": 0}]
    scheme += [loop | {"symbol": 0, "parts": [0, last]} for last in range(1, 1_000_001)]
    body = {"vertices": ["v"], "symbols": ["S", "a"], "indexes": [], "scheme": scheme}
    body["claim"] = {"answers": [loop | {"reachable": True}]}
    Path("it.cert").write_bytes(binary.encode(body))
    assert proved() == (0, "verified: v is reachable from v\n")


def test_the_manuals_commands(command, proved):
    page = (ROOT / "docs/verified.md").read_text()
    for line in re.findall(r"^certreach (.*)", page, re.MULTILINE):
        command(line)
    shutil.copytree("plain", ".", dirs_exist_ok=True)
    code, said = proved("flow.cert")
    assert (code, f"\n# {said}" in page) == (0, True), said
