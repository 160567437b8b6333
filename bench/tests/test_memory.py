import pytest

from certreach_bench.results import Status
from certreach_bench.suites import memory


@pytest.mark.parametrize(
    ("when_limited", "status"),
    [
        ("echo 'the memory limit was reached' >&2; exit 3", Status.OK),
        ("echo 'the time limit was reached' >&2; exit 3", Status.FAILED),
        ("echo 7", Status.FAILED),
    ],
)
def test_a_limited_job_must_stop_at_its_limit(script, bench_of, when_limited, status):
    binary = script(f'case "$*" in *--memory-limit*) {when_limited};; *) echo 7;; esac')
    bench = bench_of(binary, repeats=1)
    memory.measure_case(bench, "case", ["pairs"], "7")
    free, limited = bench.results
    assert (free.status, limited.status) == (Status.OK, status)
    assert limited.facts["limit"] == int(free.peak_mib / 2)
    assert memory.report(bench.results).tables[0].rows[0][0] == "case"
