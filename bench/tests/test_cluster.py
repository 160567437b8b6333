from certreach_bench.results import Status
from certreach_bench.suites import cluster


def test_only_the_first_process_may_answer_and_every_one_must_succeed(script, bench_of):
    answer = (
        'case "$*" in *"--process 0") echo 7;; *) {};; esac; echo "sent 2 KiB to the others" >&2'
    )
    for others, status in [(":", Status.OK), ("echo 7", Status.WRONG), ("exit 3", Status.FAILED)]:
        bench = bench_of(script(answer.format(others)), repeats=1)
        cluster._time(bench, "g", "pairs --cert", ["pairs"], "7", 4)
        record = bench.results.get("g", "pairs --cert, 4")
        assert (record.status, record.facts["sent"]) == (status, 2048)
