"""Shortest walks, slices and sets of ends, beside counting all pairs."""

import random
import re
import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from .. import edges, headline
from ..bench import Bench
from ..cases import Case, count_pairs, pairs_from
from ..figures import Figure, cell, geometric_mean, mebibytes, ratio, seconds
from ..report import Section, Table
from ..results import Results

_SOURCES, _PAIRS = 60, 4
_SETS = "sets of "
_NUMBER = re.compile(r"\d+")


def measure(bench: Bench) -> None:
    """Run the benchmark set, and then the sets."""
    for case in headline.cases(bench.inputs):
        if bench.selected(case.name) and case.peer_grammars:
            _measure_graph(bench, case)
    for size in (10**4, 10**5):
        if bench.selected(f"{_SETS}{size:,}"):
            _measure_sets(bench, size)


def _measure_graph(bench: Bench, case: Case) -> None:
    """The pairs are seeded, and uniform among those of some random sources."""
    chance, question = random.Random(case.name), case.question(bench.inputs)
    sources = chance.sample(edges.vertices(edges.read(case.graph_file(bench.inputs))), _SOURCES)
    pairs = chance.sample(
        sorted((u, v) for u, v in pairs_from(bench, case, sources) if u != v), _PAIRS
    )
    proof = bench.scratch / "slice.cert"
    count_pairs(bench, case)
    sliced: list[str | Path] = ["slice", *question, "--count", "--cert", proof]
    bench.certreach(case.name, "all slice", sliced, _NUMBER, writes=proof)
    for number, (source, target) in enumerate(pairs):
        ends = ["--from", str(source), "--to", str(target)]
        bench.certreach(
            case.name, f"shortest {number}", ["reach", *question, *ends, "--shortest"], "reachable"
        )
        bench.certreach(case.name, f"slice {number}", [*sliced, *ends], _NUMBER, writes=proof)


def _measure_sets(bench: Bench, size: int) -> None:
    """Each source flows through one shared procedure to the next, and past a guard to its sink."""

    def flows() -> Iterator[str]:
        for at in range(size):
            yield from (f"s{at} f call_{at}", f"f r{at} ret_{at}", f"r{at} s{at + 1} a")
            yield from (f"r{at} g{at} a", f"g{at} t{at} a")

    def write(lines: Iterator[str], path: Path) -> None:
        path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")

    def file(name: str, lines: Iterator[str]) -> Path:
        return bench.inputs.cached(f"sets/{name}-{size}.txt", partial(write, lines))

    sources, sinks, guards = (file(it, map(f"{it}{{}}".format, range(size))) for it in "stg")
    reach: list[str | Path] = [
        "reach",
        file("flows", flows()),
        "-g",
        "taint",
        "--from-file",
        sources,
        "--to-file",
        sinks,
    ]
    bench.certreach(f"{_SETS}{size:,}", "yes", reach, "reachable")
    bench.certreach(f"{_SETS}{size:,}", "no", [*reach, "--avoid-file", guards], "unreachable")


def report(results: Results) -> Section:
    """Each question against counting."""
    graphs = [case for case in results.cases() if not case.startswith(_SETS)]
    columns: list[list[Figure | None]] = [[] for _ in range(5)]
    for case in graphs:
        costs = [ratio(results.get(case, "all slice"), results.get(case, "pairs"))]
        for kind in ("slice", "shortest"):
            found = (
                ratio(results.get(case, f"{kind} {it}"), results.get(case, "pairs"))
                for it in range(_PAIRS)
            )
            known = sorted((it for it in found if it), key=lambda it: it.value)
            middle = statistics.median_low(range(len(known) or 1))
            costs += [known[middle], known[-1]] if known else [None, None]
        for column, cost in zip(columns, costs, strict=True):
            column.append(cost)
    rows = [[case, *(cell(column[at]) for column in columns)] for at, case in enumerate(graphs)]
    rows.append(["geometric mean", *(cell(geometric_mean(column)) for column in columns)])
    header = ["graph", "slice, all", "slice, median pair", "worst", "shortest, median", "worst"]
    sets = [
        [
            case,
            *(show(results.get(case, it)) for it in ("yes", "no") for show in (seconds, mebibytes)),
        ]
        for case in results.cases()
        if case.startswith(_SETS)
    ]
    tables = [
        Table("Time ÷ that of `pairs --count`:", header, rows),
        Table("`reach` between sets:", ["case", "yes, s", "MiB", "no, s", "MiB"], sets),
    ]
    return Section("Richer questions", "Each answer is verified. Slices are also written.", tables)
