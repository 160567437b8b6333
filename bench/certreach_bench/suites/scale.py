"""Inputs that are large but not hard: disjoint copies, and many sparse edges."""

from dataclasses import replace

from .. import edges
from ..bench import Bench, Inputs
from ..cases import (
    Case,
    certify_and_check,
    count_pairs,
    flat,
    from_corpus,
    generated,
    random_dyck2,
)
from ..figures import cell, count, mebibytes, memory_ratio, ratio, seconds
from ..report import Section, Table
from ..results import Results

_COPIES = 10
_GRAPHS = {"valueflow/crafty.vfg": "vf.cfg", "alias/povray.dig": "aa.cfg"}
_SUFFIX = f", {_COPIES} copies"
_SPARSE = "ten million sparse edges"
_STEPS = ("pairs", "pairs --cert", "check")


def cases(inputs: Inputs) -> list[Case]:
    """Each graph and then its copies, and last the sparse graph."""
    found = []
    for graph, grammar in _GRAPHS.items():
        one = from_corpus(inputs, graph, grammar)
        found += [one, _copies(one, inputs)]
    return [*found, random_dyck2(_SPARSE, 8_000_000, 10_000_000, 10_240_881)]


def _copies(one: Case, inputs: Inputs) -> Case:
    name = one.name + _SUFFIX
    graph = generated(flat(name), lambda: edges.copies(edges.read(one.graph_file(inputs)), _COPIES))
    return replace(one, name=name, graph=graph, pairs=one.pairs * _COPIES)


def measure(bench: Bench) -> None:
    """Solve, certify and check."""
    for case in cases(bench.inputs):
        if bench.selected(case.name):
            count_pairs(bench, case)
            certify_and_check(bench, case)


def report(results: Results) -> Section:
    """The cost of each input, and of the copies against one."""
    growth = []
    for graph in _GRAPHS:
        growth.append([graph])
        for step in _STEPS:
            one, many = results.ok(graph, step), results.get(graph + _SUFFIX, step)
            growth[-1] += [cell(ratio(many, one)), cell(memory_ratio(many, one))]
    rows = [
        [case, count(results.fact(case, "pairs"))]
        + [show(results.get(case, step)) for step in _STEPS for show in (seconds, mebibytes)]
        for case in results.cases()
    ]

    def header(*units: str) -> list[str]:
        return [f"`{step}`, {unit}" for step in _STEPS for unit in units]

    return Section(
        "Scale",
        "The copies share their labels and indexes. The sparse graph is random Dyck-2.",
        [
            Table("Whole processes:", ["case", "pairs", *header("s", "MiB")], rows),
            Table(f"{_COPIES} copies ÷ one:", ["graph", *header("time", "memory")], growth),
        ],
    )
