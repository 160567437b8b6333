"""Calls and fields together, beside the published results of mutual refinement."""

import re
from pathlib import Path

from .. import BenchError
from ..bench import Bench
from ..cases import corpus_table
from ..figures import count, mebibytes, seconds
from ..report import Section, Table
from ..results import Results

_COUNTS = re.compile(r"(\d+)\treachable\n(\d+)\tunknown")
_PUBLISHED = {"all": "unknown, all at once", "pair": "unknown, by pair"}


def measure(bench: Bench) -> None:
    """Run `--refine all`, and `--refine pair` where that has a published count."""
    grammars = ["-g", "dyck-calls", "--also", "dyck-fields", "--witness-grammar", "dyck-nested"]
    for row in corpus_table(bench.inputs, "dyck/interleaved.tsv"):
        graph, name = bench.inputs.corpus / row["graph"], Path(row["graph"]).stem
        for effort, column in _PUBLISHED.items():
            if not bench.selected(name) or (effort == "pair" and row[column] == "-"):
                continue
            # The published counts leave out the pairs (v, v), and each of those has the empty walk.
            vertices = len(set(re.findall(r"\d+(?=->|\[)", graph.read_text("utf-8"))))
            pairs: list[str | Path] = ["pairs", graph, *grammars, "--refine", effort, "--count"]
            printed = bench.output(pairs).strip()
            if not (counts := _COUNTS.fullmatch(printed)):
                raise BenchError(f"{name}: no counts in {printed!r}")
            facts = {"reachable": int(counts[1]) - vertices, "unknown": int(counts[2])}
            given = {
                "known": row["reachable"],
                "open": row[column],
                "fewest": row["fewest unknown"],
            }
            facts |= {key: int(value) for key, value in given.items() if value != "-"}
            bench.certreach(name, effort, pairs, printed, facts=facts)


def report(results: Results) -> Section:
    """The counts, each beside the published one."""
    rows = []
    for case in results.cases():
        for effort in _PUBLISHED:
            if record := results.get(case, effort):
                counts = [
                    count(record.facts.get(it))
                    for it in ("reachable", "known", "unknown", "open", "fewest")
                ]
                rows.append([case, effort, *counts, seconds(record), mebibytes(record)])
    header = [
        "graph",
        "`--refine`",
        "reachable",
        "published",
        "unknown",
        "published",
        "fewest published",
        "s",
        "MiB",
    ]
    return Section(
        "Calls and fields", "Pairs (v, v) are left out.", [Table("Whole processes:", header, rows)]
    )
