import socket
import time

from certreach_bench import delay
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


def test_the_cut_is_the_share_of_all_processes_edges(script, bench_of):
    said = 'echo "7"; n=3;; *) n=1;; esac; echo "8 own edges, $n cut edges, 5 swaps" >&2'
    bench = bench_of(script(f'case "$*" in *"--process 0") {said}'), repeats=1)
    cluster._time(bench, "g", "pairs --cert", ["pairs"], "7", 2)
    facts = bench.results.get("g", "pairs --cert, 2").facts
    assert (facts["cut"], facts["swaps"]) == (0.25, 5)


def test_the_proxy_passes_bytes_and_the_end_on_both_ways_and_no_sooner_than_asked():
    server = socket.create_server(("127.0.0.1", 0))
    with server, delay.delayed(server.getsockname()[1], 0.05) as port:
        started = time.monotonic()
        with socket.create_connection(("127.0.0.1", port)) as caller, server.accept()[0] as called:
            caller.sendall(b"x")
            called.sendall(called.recv(1) + b"y")
            called.shutdown(socket.SHUT_WR)
            with caller.makefile("rb") as answer:
                assert answer.read() == b"xy"
        assert time.monotonic() - started >= 0.1
