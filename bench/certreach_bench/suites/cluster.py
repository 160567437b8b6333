"""One job on one to eight processes of this machine, each with one thread."""

import re
import socket
import statistics
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from .. import delay, families, shuffle
from ..bench import VERIFIED, Bench, judge
from ..cases import Case, from_corpus, generated
from ..figures import cell, count, mebibytes, memory_ratio, ratio, seconds
from ..process import Command, Run
from ..report import Section, Table
from ..results import Record, Results, Status
from . import large

_PROCESSES = (1, 2, 4, 8)
_DELAY_SECONDS = 0.001
_SOLVE, _DELAYED, _LIMITED = "pairs --cert", "with 1 ms of delay", "under the limit"
_CHECK = f"check {_LIMITED}, 1"
_LIMITED_CASE, _LIMIT = "java.base.value-flow, vf", "320M"
_UNITS = {"bytes": 1, "KiB": 2**10, "MiB": 2**20, "GiB": 2**30}


def measure(bench: Bench) -> None:
    """Solve the programs' graphs, one with its lines shuffled, and a long synthetic one."""
    cases = [
        case
        for case in large.cases(bench.inputs)
        if case.name.startswith(("java.base", "jdk.compiler"))
        and (not case.name.endswith(shuffle.SUFFIX) or case.name.startswith(_LIMITED_CASE))
    ]
    length = 100_000
    graph = generated(f"many-returns-{length}", lambda: families.many_returns(length))
    cases.append(from_corpus(bench.inputs, "alias/perlbench.dig", "aa.cfg"))
    cases.append(Case("many returns", graph, "value-flow", families.many_returns_pairs(length)))
    for case in cases:
        if bench.selected(case.name):
            _measure_case(bench, case)


def _measure_case(bench: Bench, case: Case) -> None:
    question, certificate = case.question(bench.inputs), bench.scratch / "pairs.cert"
    solve = ["pairs", *question, "--count", "--cert", certificate, "--stats"]
    check, pairs = ["check", *question, certificate], str(case.pairs)
    for processes in _PROCESSES:
        _time(bench, case.name, _SOLVE, solve, pairs, processes)
    _time(bench, case.name, _DELAYED, solve, pairs, 4, _DELAY_SECONDS)
    bound = re.compile(rf"verified: .*at most {pairs} pairs.*", re.DOTALL)
    bench.time(case.name, "check, 1", bench.command(check, threads=1), bound)
    if case.name == _LIMITED_CASE:
        limit = ["--memory-limit", _LIMIT]
        [alone] = _run(bench, [*solve, *limit], 1, 0)
        _time(bench, case.name, _LIMITED, [*solve, *limit], pairs, 4)
        facts = {"exit alone": float(alone.exit_code)}
        bench.time(case.name, _CHECK, bench.command([*check, *limit], 1), VERIFIED, facts=facts)


def _time(
    bench: Bench,
    case: str,
    step: str,
    arguments: Command,
    expect: str,
    processes: int,
    delay_seconds: float = 0,
) -> None:
    """Record the time of the slowest process, and the peak and traffic of the largest."""
    trials = [_run(bench, arguments, processes, delay_seconds) for _ in range(bench.limits.repeats)]
    verdicts = [judge(run, "" if k else expect) for runs in trials for k, run in enumerate(runs)]
    status, note = next((it for it in verdicts if it[0] != Status.OK), (Status.OK, ""))
    times = [max(run.seconds for run in runs) for runs in trials]
    peak = max(run.peak_mib or 0 for runs in trials for run in runs)
    facts = {"sent": max(_sent(run) for run in trials[0])}
    if edges := _total(trials[0], "own edges"):
        facts["cut"] = _total(trials[0], "cut edges") / edges
        facts["swaps"] = _total(trials[0][:1], "swaps")
    median = statistics.median(times)
    name = f"{step}, {processes}"
    bench.keep(Record(case, name, status, median, peak, runs=times, facts=facts, note=note))


def _run(bench: Bench, arguments: Command, processes: int, delay_seconds: float) -> Sequence[Run]:
    command = bench.command(arguments, threads=1)
    if processes == 1:
        return [bench.run(command)]
    with ExitStack() as proxies, ThreadPoolExecutor(processes) as pool:
        with ExitStack() as held:
            free = [socket.create_server(("127.0.0.1", 0)) for _ in range(processes)]
            ports = seen = [held.enter_context(it).getsockname()[1] for it in free]
            if delay_seconds:
                seen = [proxies.enter_context(delay.delayed(it, delay_seconds)) for it in ports]
        commands = []
        for k in range(processes):
            hosts = bench.scratch / f"hosts-{k}"
            own_view = [*seen[:k], ports[k], *seen[k + 1 :]]
            hosts.write_text("".join(f"127.0.0.1:{port}\n" for port in own_view))
            commands.append([*command, "--hosts", str(hosts), "--process", str(k)])
        return list(pool.map(bench.run, commands))


def _sent(run: Run) -> float:
    said = re.search(r"sent ([\d.]+) (\w+) to the others", run.stderr)
    return float(said[1]) * _UNITS[said[2]] if said else 0.0


def _total(runs: Sequence[Run], size: str) -> int:
    """The sum of one of the sizes that `--stats` prints."""
    return sum(int(it) for run in runs for it in re.findall(rf"(\d+) {size}\b", run.stderr))


def report(results: Results) -> Section:
    """Time, memory, traffic and the cut, by the number of processes."""
    rows = []
    for record in results:
        step, _, processes = record.step.rpartition(", ")
        sent, cut, swaps = map(record.facts.get, ("sent", "cut", "swaps"))
        row = [record.case, step, processes, seconds(record), mebibytes(record)]
        rows.append([*row, count(sent and sent / 2**10), count(cut and 100 * cut), count(swaps)])
    shares = []
    for case in results.cases():
        one, four = (results.ok(case, f"{_SOLVE}, {processes}") for processes in (1, 4))
        shares.append([case, cell(ratio(four, one)), cell(memory_ratio(four, one))])
    text = "All processes run on this machine, so they may have to share cores."
    four, check = (results.get(_LIMITED_CASE, step) for step in (f"{_LIMITED}, 4", _CHECK))
    if four and check:
        text += (
            f" Under `--memory-limit {_LIMIT}`, one process exits with"
            f" {check.facts['exit alone']:.0f} on {_LIMITED_CASE}; four are {four.status},"
            f" and one process's check of their certificate is {check.status}."
        )
    header = ["graph", "step", "processes", "seconds", "peak MiB of one", "KiB sent by one"]
    return Section(
        "Several processes",
        text,
        [
            Table("Whole processes:", [*header, "% of edges cut", "swaps"], rows),
            Table(
                f"`{_SOLVE}` on four processes ÷ on one:",
                ["graph", "time", "peak memory of one"],
                shares,
            ),
        ],
    )
