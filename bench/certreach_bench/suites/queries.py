"""Thousands of reachable queries at once, each with a verified walk."""

import random
from functools import partial
from pathlib import Path

from .. import edges
from ..bench import Bench
from ..cases import Case, count_pairs, flat, from_corpus, pairs_from, with_twins
from ..figures import cell, mebibytes, ratio, seconds
from ..report import Section, Table
from ..results import Results

_GRAPHS = ("alias/xz.dig", "alias/leela.dig", "alias/povray.dig")
_QUERIES = 5_000
_SOURCES = 1_000
_STEP = "reach --queries"


def measure(bench: Bench) -> None:
    """Run each graph, and then its twin."""
    given = [from_corpus(bench.inputs, graph, "aa.cfg") for graph in _GRAPHS]
    for case in with_twins(given, bench.inputs):
        if bench.selected(case.name):
            measure_case(bench, case)


def measure_case(bench: Bench, case: Case) -> None:
    """Count all pairs, and answer the queries. `reach` verifies each answer with the checker."""
    name = f"queries/{flat(case.name)}-{_SOURCES}-{_QUERIES}.txt"
    queries = bench.inputs.cached(name, partial(_write_queries, bench, case))
    answers = "\n".join(f"{line}\treachable" for line in queries.read_text("utf-8").splitlines())
    count_pairs(bench, case)
    reach = ["reach", *case.question(bench.inputs), "--queries", queries]
    bench.certreach(case.name, _STEP, reach, answers)


def _write_queries(bench: Bench, case: Case, path: Path) -> None:
    chance = random.Random(case.name)
    vertices = edges.vertices(edges.read(case.graph_file(bench.inputs)))
    sources = chance.sample(vertices, min(_SOURCES, len(vertices)))
    pairs = sorted((u, v) for u, v in pairs_from(bench, case, sources) if u != v)
    chosen = chance.sample(pairs, min(_QUERIES, len(pairs)))
    path.write_text("".join(f"{u}\t{v}\n" for u, v in chosen), encoding="utf-8")


def report(results: Results) -> Section:
    """The queries against counting all pairs."""
    rows = []
    for case in results.cases():
        pairs, reach = results.get(case, "pairs"), results.get(case, _STEP)
        row = [case, seconds(pairs), seconds(reach), cell(ratio(reach, pairs))]
        rows.append([*row, mebibytes(pairs), mebibytes(reach)])
    header = ["graph", "`pairs`, s", "queries, s", "ratio", "`pairs`, MiB", "queries, MiB"]
    text = f"{_QUERIES:,} queries, uniform among the pairs of {_SOURCES:,} random sources."
    return Section("Many queries", text, [Table("Whole processes:", header, rows)])
