"""The three forms of a separator on dense Dyck-2 instances, with the growth of each cost."""

from collections.abc import Callable, Sequence
from itertools import product
from pathlib import Path

from ..bench import VERIFIED, Bench
from ..figures import ABSENT, count, exponent, mebibytes, seconds
from ..plots import Curves
from ..report import Section, Table
from ..results import Record, Results

SIZES = (500, 1000, 2000, 4000, 8000)
DENSITY = 0.05
FAMILIES = ("acyclic", "bipartite")

_SOLVE = "solve"
_CHECKS: dict[str, dict[str, list[str]]] = {
    "compact": {"check compact": []},
    "boolean": {"check boolean": []},
    "integer": {
        "check integer": [],
        "check integer, randomized": ["--randomized"],
        "check integer, 4 rounds": ["--rounds", "4"],
    },
}
_CHECK_STEPS = [step for steps in _CHECKS.values() for step in steps]
_WRITE_STEPS = {form: f"write {form}" for form in _CHECKS}
_STEPS = [_SOLVE, *_CHECK_STEPS, *_WRITE_STEPS.values()]
_TAIL = 3
"""Starting the process weighs on the small sizes, so the last few are also fitted alone."""

Points = list[tuple[float, float]]


def case_name(family: str, n: int) -> str:
    """What the records of one instance are filed under."""
    return f"{family}, n = {n}"


def measure(bench: Bench) -> None:
    """Solve each instance, write each form of its separator, and check that in every way."""
    for family, n in product(FAMILIES, SIZES):
        case = case_name(family, n)
        if not bench.selected(case):
            continue
        question: list[str | Path] = [_instance(bench, family, n), "-g", "dyck2"]
        reach = ["reach", *question, "--from", "s", "--to", "t", "--no-verify"]
        bench.certreach(case, _SOLVE, reach, "unreachable")
        certificate = bench.scratch / "separator.cert"
        for form, checks in _CHECKS.items():
            write = [*reach, "--separator", form, "--cert", certificate]
            bench.certreach(case, _WRITE_STEPS[form], write, "unreachable", writes=certificate)
            for step, flags in checks.items():
                bench.certreach(case, step, ["check", *question, certificate, *flags], VERIFIED)


def _instance(bench: Bench, family: str, n: int) -> Path:
    generate = ["generate", family, "--size", str(n), "--density", str(DENSITY), "--seed", "1"]
    return bench.inputs.cached(
        f"dense/{family}-{n}-{DENSITY}-seed1.txt",
        lambda path: bench.output([*generate, "-o", path]),
    )


def report(results: Results) -> Section:
    """Times, memory and sizes by n, each with its fitted exponent."""
    tables: list[Table] = []
    plots: list[Curves] = []
    for family in FAMILIES:
        times = {step: _points(results, family, step, _seconds) for step in _STEPS}
        sizes = {
            form: _points(results, family, step, _bytes) for form, step in _WRITE_STEPS.items()
        }
        if not times[_SOLVE]:
            continue
        tables += _tables(results, family, times, sizes)
        plotted = _labelled({step: times[step] for step in [_SOLVE, *_CHECK_STEPS]})
        name, title = f"dense-{family}", f"Solving and checking, {family}"
        plots.append(Curves(name, title, "vertices", "seconds", plotted))
        title = f"Certificate sizes, {family}"
        plots.append(Curves(f"{name}-sizes", title, "vertices", "bytes", _labelled(sizes)))
    text = (
        f"`generate FAMILY --density {DENSITY}`: the number of edges grows as n², and the pair that"
        " is asked for is unreachable. `acyclic` has no cycle to collapse, and its rows differ."
        " `bipartite` has two distinct rows."
    )
    return Section("Dense separators", text, tables, plots)


def _tables(
    results: Results, family: str, times: dict[str, Points], sizes: dict[str, Points]
) -> list[Table]:
    measured = [n for n in SIZES if case_name(family, n) in results.cases()]
    columns = [f"n = {n}" for n in measured]
    fits = ["exponent", f"exponent, last {_TAIL}"]

    def cells(step: str, show: Callable[[Record | None], str]) -> list[str]:
        return [show(results.get(case_name(family, n), step)) for n in measured]

    def written(record: Record | None) -> str:
        return count(record.facts.get("bytes") if record else None)

    return [
        Table(
            f"`{family}`: seconds of the whole process. A `write` solves too.",
            ["step", *columns, *fits],
            [[step, *cells(step, seconds), *_fits(times[step])] for step in _STEPS],
        ),
        Table(
            f"`{family}`: bytes of the certificate.",
            ["form", *columns, *fits],
            [
                [form, *cells(step, written), *_fits(sizes[form])]
                for form, step in _WRITE_STEPS.items()
            ],
        ),
        Table(
            f"`{family}`: peak memory, in MiB.",
            ["step", *columns],
            [[step, *cells(step, mebibytes)] for step in _STEPS],
        ),
    ]


def _points(results: Results, family: str, step: str, value: Callable[[Record], float]) -> Points:
    records = [(n, results.ok(case_name(family, n), step)) for n in SIZES]
    return [(n, value(record)) for n, record in records if record]


def _seconds(record: Record) -> float:
    return record.seconds


def _bytes(record: Record) -> float:
    return record.facts["bytes"]


def _fits(points: Sequence[tuple[float, float]]) -> list[str]:
    fits = [exponent(points), exponent(points[-_TAIL:])]
    return [ABSENT if fit is None else f"{fit:.2f}" for fit in fits]


def _labelled(series: dict[str, Points]) -> dict[str, Points]:
    return {f"{name}: n^{_fits(points)[0]}": points for name, points in series.items() if points}
