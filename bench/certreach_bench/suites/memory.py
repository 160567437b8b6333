"""Whether `--memory-limit` holds: each job runs again with half of the memory that it took."""

import runpy

from ..bench import AnyOrder, Bench, Expected
from ..figures import Figure, cell, count, mebibytes, seconds
from ..process import Command
from ..report import Section, Table
from ..results import Record, Results, Status
from . import large

_FREE, _LIMITED = "unlimited", "limited"
_LIMIT_REACHED = 3


def measure(bench: Bench) -> None:
    """Run the families of make_growth.py at ten times their size, and the large graphs."""
    families = runpy.run_path(str(bench.inputs.corpus / "make_growth.py"))["FAMILIES"]
    for family, n in families.items():
        if bench.selected(family.__name__):
            files, arguments, output = family(10 * n)
            for name, text in files.items():
                (bench.scratch / name).write_text(text, encoding="utf-8")
            words = [bench.scratch / word if word in files else word for word in arguments]
            measure_case(bench, family.__name__, words, AnyOrder(output))
    for case in large.cases(bench.inputs):
        if bench.selected(case.name):
            count_pairs = ["pairs", *case.question(bench.inputs), "--count"]
            measure_case(bench, case.name, count_pairs, str(case.pairs))


def measure_case(bench: Bench, case: str, arguments: Command, expect: Expected) -> None:
    """Under the limit, the right outcome is exit code 3 and a message that names it."""
    free = bench.time(case, _FREE, bench.command(arguments), expect)
    if free.is_fault or not free.peak_mib:
        return
    limit = int(free.peak_mib / 2)
    run = bench.run(bench.command([*arguments, "--memory-limit", f"{limit}M"]))
    stopped = run.exit_code == _LIMIT_REACHED and "memory limit" in run.stderr
    status, note = (Status.OK, "") if stopped else (Status.FAILED, f"exit {run.exit_code}")
    facts = {"limit": float(limit)}
    bench.keep(Record(case, _LIMITED, status, run.seconds, run.peak_mib, facts=facts, note=note))


def report(results: Results) -> Section:
    """How far past its limit each job got."""
    rows = []
    for case in results.cases():
        free, limited = results.get(case, _FREE), results.get(case, _LIMITED)
        limit = results.fact(case, "limit")
        share = Figure(limited.peak_mib / limit) if limited and limited.peak_mib and limit else None
        row = [case, seconds(free), mebibytes(free), count(limit)]
        rows.append([*row, seconds(limited), mebibytes(limited), cell(share)])
    header = ["case", "s", "MiB", "limit, MiB", "stopped after, s", "peak, MiB", "peak ÷ limit"]
    text = "Each job runs freely, and then under a `--memory-limit` of half its peak."
    return Section("The memory limit", text, [Table("Whole processes:", header, rows)])
