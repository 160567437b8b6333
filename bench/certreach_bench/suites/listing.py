"""Listing pairs into a pipe, against what the pipe alone can carry."""

import re
import shlex

from ..bench import Bench
from ..cases import Case, count_pairs, from_corpus
from ..figures import Figure, cell, count, mebibytes, memory_ratio, seconds
from ..report import Section, Table
from ..results import Results

_GRAPHS = {
    "valueflow/crafty.vfg": "vf.cfg",
    "alias/parest.dig": "aa.cfg",
    "alias/imagick.dig": "aa.cfg",
}


def measure(bench: Bench) -> None:
    """Count the pairs, list them into `wc`, and send `wc` as many zero bytes."""
    for graph, grammar in _GRAPHS.items():
        if bench.selected(graph):
            measure_case(bench, from_corpus(bench.inputs, graph, grammar))


def measure_case(bench: Bench, case: Case) -> None:
    """The three steps on one graph."""
    totals = bench.scratch / "totals"

    def into_wc(producer: list[str]) -> list[str]:
        line = f"{shlex.join(producer)} | wc -lc | tee {shlex.quote(str(totals))}"
        return ["bash", "-o", "pipefail", "-c", line]

    count_pairs(bench, case)
    listing = into_wc(bench.command(["pairs", *case.question(bench.inputs)]))
    if bench.time(case.name, "list", listing, re.compile(rf"{case.pairs}\s+\d+")).is_fault:
        return
    size = int(totals.read_text().split()[1])
    zeros = into_wc(["dd", "if=/dev/zero", "bs=64K", f"count={size}", "iflag=count_bytes"])
    bench.time(case.name, "pipe", zeros, re.compile(rf"0\s+{size}"), facts={"bytes": size})


def report(results: Results) -> Section:
    """Time and memory, against counting."""
    rows = []
    for case in results.cases():
        counted, listed, pipe = (results.ok(case, step) for step in ("pairs", "list", "pipe"))
        speed = time = None
        if counted and listed and pipe:
            time = Figure(listed.seconds / (counted.seconds + pipe.seconds))
            speed = Figure(pipe.facts["bytes"] / listed.seconds / 2**20)
        rows.append(
            [
                case,
                count(results.fact(case, "bytes")),
                *(seconds(results.get(case, step)) for step in ("pairs", "pipe", "list")),
                cell(speed, ""),
                cell(time),
                *(mebibytes(results.get(case, step)) for step in ("pairs", "list")),
                cell(memory_ratio(listed, counted)),
            ]
        )
    header = ["graph", "bytes", "count, s", "pipe alone, s", "list, s", "list, MiB/s"]
    header += ["list ÷ (count + pipe)", "count, MiB", "list, MiB", "list ÷ count, memory"]
    return Section(
        "Listing",
        "`pairs` writes into `wc`. The pipe alone carries as many zero bytes from `dd`.",
        [Table("Whole processes:", header, rows)],
    )
