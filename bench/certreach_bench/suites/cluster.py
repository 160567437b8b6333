"""One job on one, two and four processes of this machine, each with one thread."""

import re
import socket
import statistics
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from .. import families
from ..bench import VERIFIED, Bench, Expected, judge
from ..cases import Case, from_corpus, generated
from ..figures import cell, count, mebibytes, memory_ratio, ratio, seconds
from ..process import Command, Run
from ..report import Section, Table
from ..results import Record, Results, Status

_PROCESSES = (1, 2, 4)
_REAL, _WIDE = "alias/perlbench.dig", "many returns"
_SOLVE, _CHECK = "pairs --cert", "check"
_UNITS = {"bytes": 1, "KiB": 2**10, "MiB": 2**20, "GiB": 2**30}


def measure(bench: Bench) -> None:
    """Solve and check a real graph, and a synthetic one whose rows are wide."""
    if bench.selected(_REAL):
        _measure_case(bench, from_corpus(bench.inputs, _REAL, "aa.cfg"))
    if bench.selected(_WIDE):
        length = 100_000
        graph = generated(f"many-returns-{length}", lambda: families.many_returns(length))
        case = Case(_WIDE, graph, "value-flow", families.many_returns_pairs(length))
        _measure_case(bench, case)


def _measure_case(bench: Bench, case: Case) -> None:
    question, certificate = case.question(bench.inputs), bench.scratch / "pairs.cert"
    solve = ["pairs", *question, "--count", "--cert", certificate]
    for processes in _PROCESSES:
        _time(bench, case.name, _SOLVE, solve, str(case.pairs), processes)
        _time(bench, case.name, _CHECK, ["check", *question, certificate], VERIFIED, processes)


def _time(
    bench: Bench,
    case: str,
    step: str,
    arguments: Command,
    expect: Expected,
    processes: int,
) -> None:
    """Record the time of the slowest process, and the peak and traffic of the largest."""
    trials = [_run(bench, arguments, processes) for _ in range(bench.limits.repeats)]
    verdicts = [judge(run, "" if k else expect) for runs in trials for k, run in enumerate(runs)]
    status, note = next((it for it in verdicts if it[0] != Status.OK), (Status.OK, ""))
    times = [max(run.seconds for run in runs) for runs in trials]
    peak = max(run.peak_mib or 0 for run in trials[0])
    facts = {"sent": max(_sent(run) for run in trials[0])}
    median = statistics.median(times)
    name = f"{step}, {processes}"
    bench.keep(Record(case, name, status, median, peak, runs=times, facts=facts, note=note))


def _run(bench: Bench, arguments: Command, processes: int) -> Sequence[Run]:
    commands = [bench.command(arguments, threads=1)]
    if processes > 1:
        hosts = bench.scratch / "hosts"
        with ExitStack() as held:
            free = [
                held.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(processes)
            ]
            hosts.write_text("".join(f"127.0.0.1:{it.getsockname()[1]}\n" for it in free))
        commands = [
            [*commands[0], "--hosts", str(hosts), "--process", str(k)] for k in range(processes)
        ]
    with ThreadPoolExecutor(processes) as pool:
        return list(pool.map(bench.run, commands))


def _sent(run: Run) -> float:
    said = re.search(r"sent ([\d.]+) (\w+) to the others", run.stderr)
    return float(said[1]) * _UNITS[said[2]] if said else 0.0


def report(results: Results) -> Section:
    """Time, memory and traffic by the number of processes."""
    rows = []
    for record in results:
        step, _, processes = record.step.rpartition(", ")
        sent = count(record.facts["sent"] / 2**10 if "sent" in record.facts else None)
        rows.append([record.case, f"`{step}`", processes, seconds(record), mebibytes(record), sent])
    shares = []
    for case in results.cases():
        one, two, four = (results.ok(case, f"{_SOLVE}, {processes}") for processes in _PROCESSES)
        shares.append([case, cell(ratio(two, one)), cell(memory_ratio(four, one))])
    text = "All processes run on this machine, so four of them may have to share cores."
    header = ["graph", "step", "processes", "seconds", "peak MiB of one", "KiB sent by one"]
    return Section(
        "Several processes",
        text,
        [
            Table("Whole processes:", header, rows),
            Table(
                f"`{_SOLVE}` ÷ that of one process alone:",
                ["graph", "time of two", "peak memory of one of four"],
                shares,
            ),
        ],
    )
