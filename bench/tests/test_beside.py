"""Two builds in turns, and the suites' own checks. Shell scripts stand in for the builds."""

from dataclasses import replace

import pytest

from certreach_bench.bench import VERIFIED, AnyOrder, Inputs
from certreach_bench.cases import Case
from certreach_bench.results import Results, Status
from certreach_bench.suites import growth, queries

GROWTH = """
def star(n):
    edges = "".join(f"hub\\t{i}\\ta\\n" for i in range(n))
    return {"g.txt": edges}, ["pairs", "g.txt", "--from", "hub"], edges.replace("\\ta", "")
FAMILIES = {star: 3}
"""


def test_the_builds_take_turns(script, bench_of, tmp_path):
    log = tmp_path / "log"
    new, old = (script(f"echo {name} >> {log}; echo 7", name) for name in ("new", "old"))
    bench = replace(bench_of(new, repeats=3, repeat_seconds=600), beside=old)
    record = bench.certreach("case", "step", [], "7")
    assert log.read_text().split() == ["new", "old", "old", "new", "new", "old"]
    assert (len(record.runs), len(record.earlier.runs)) == (3, 3)
    assert list(Results(tmp_path, "suite")) == [record]


@pytest.mark.parametrize(
    ("body", "status", "is_fault"),
    [
        ("sleep 600", Status.TIMEOUT, False),
        ("echo 'the memory limit of 1 GiB was reached' >&2; exit 3", Status.OUT_OF_MEMORY, False),
        ("echo 'memory allocation of 8 bytes failed' >&2; exit 134", Status.OUT_OF_MEMORY, False),
        ("exit 4", Status.FAILED, True),
        ("echo 8", Status.WRONG, True),
    ],
)
def test_an_earlier_build_does_not_stop_ours(script, bench_of, body, status, is_fault):
    bench = bench_of(script("echo 7"), timeout=1, repeats=2, repeat_seconds=600)
    record = replace(bench, beside=script(body, "old")).certreach("case", "step", [], "7")
    assert (record.status, len(record.runs)) == (Status.OK, 2)
    assert (record.earlier.status, len(record.earlier.runs)) == (status, 1)
    assert bench.results.faults() == [record.earlier] * is_fault


@pytest.mark.parametrize(("ending", "checked"), [("true", Status.OK), ("exit 4", None)])
def test_each_build_checks_its_own_certificate(script, bench_of, tmp_path, ending, checked):
    body = 'case $1 in make) echo "$0" > $2; {};; *) grep -qx "$0" $2 && echo "verified: x";; esac'
    new, old = script(body.format("true"), "new"), script(body.format(ending), "old")
    bench, certificate = replace(bench_of(new, repeats=1), beside=old), tmp_path / "a.cert"
    bench.certreach("case", "make", ["make", certificate], "", writes=certificate)
    check = bench.certreach("case", "check", ["check", certificate], VERIFIED)
    assert (check.status, check.earlier and check.earlier.status) == (Status.OK, checked)


@pytest.mark.parametrize(
    ("lines", "status"), [("b a", Status.OK), ("a", Status.WRONG), ("a b b", Status.WRONG)]
)
def test_lines_in_any_order(script, bench_of, lines, status):
    bench = bench_of(script(f"printf '%s\\n' {lines}"), repeats=1)
    assert bench.certreach("case", "step", [], AnyOrder("a\nb\n")).status == status


@pytest.mark.parametrize(("most", "large"), [(30, Status.OK), (29, Status.WRONG)])
def test_growth_is_limited_and_checked(script, bench_of, tmp_path, most, large):
    (tmp_path / "expected.tsv").touch()
    (tmp_path / "make_growth.py").write_text(GROWTH)
    limited = f'[ "$(ulimit -v) $5 $6" = "{4 << 20} --memory-limit 1G" ]'
    binary = script(f'{limited} && grep "^$4" $2 | cut -f 1,2 | head -n {most}')
    bench = replace(bench_of(binary, repeats=1), inputs=Inputs(tmp_path, tmp_path))
    growth.measure(bench)
    assert bench.results.cases() == ["star", "star, shuffled"]
    assert [record.status for record in bench.results] == [Status.OK, large] * 2


@pytest.mark.parametrize(
    ("answer", "status"), [("reachable", Status.OK), ("unreachable", Status.WRONG)]
)
def test_every_query_must_be_reachable(script, bench_of, tmp_path, answer, status):
    graph = tmp_path / "graph"
    graph.write_text("0 1 a\n1 2 a\n")
    binary = script(
        f"case $5 in --count) echo 6;; --from) printf '0 0\\n0 1\\n0 2\\n';;"
        f" *) sed 's/$/\\t{answer}/' $6;; esac"
    )
    bench = bench_of(binary, repeats=1)
    queries.measure_case(bench, Case("case", graph, "value-flow", 6))
    assert bench.results.get("case", "reach --queries").status == status
    [asked] = (bench.inputs.cache / "queries").iterdir()
    assert sorted(asked.read_text().splitlines()) == ["0\t1", "0\t2"]
