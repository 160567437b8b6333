"""The corpus's largest graphs, on one thread and on several."""

from pathlib import Path

from .. import shuffle
from ..bench import Bench, Inputs
from ..cases import Case, corpus_table, count_pairs, with_twins
from ..figures import cell, count, geometric_mean, mebibytes, ratio, seconds
from ..report import Section, Table
from ..results import Results

_ONE = "pairs, 1 thread"


def cases(inputs: Inputs) -> list[Case]:
    """The rows of large/expected.tsv, whose counts are the release's, and their twins."""
    given = [
        Case(
            f"{Path(row['graph']).name.removesuffix('.txt.zst')}, {Path(row['grammar']).stem}",
            inputs.corpus / row["graph"],
            inputs.corpus / row["grammar"],
            int(row["pairs"]),
            tuple(row["flags"].split()),
        )
        for row in corpus_table(inputs, "large/expected.tsv")
    ]
    return with_twins(given, inputs)


def measure(bench: Bench) -> None:
    """Count the pairs."""
    for case in cases(bench.inputs):
        if bench.selected(case.name):
            count_pairs(bench, case)
            count_pairs(bench, case, _ONE, threads=1)


def report(results: Results) -> Section:
    """Time, memory, and what the other threads give."""
    rows = []
    for twins in (False, True):
        gains = []
        for case in results.cases():
            if case.endswith(shuffle.SUFFIX) == twins:
                several, one = results.get(case, "pairs"), results.get(case, _ONE)
                gains.append(ratio(one, several))
                figures = [show(it) for it in (several, one) for show in (seconds, mebibytes)]
                rows.append([case, count(results.fact(case, "pairs")), *figures, cell(gains[-1])])
        if gains:
            rows.append(["geometric mean", *[""] * 5, cell(geometric_mean(gains))])
    header = ["case", "pairs", "s", "MiB", "one thread, s", "MiB", "one thread ÷ several"]
    text = "`pairs --count` on compressed files. Decoding and reading are in the times."
    return Section("Large graphs", text, [Table("Whole processes:", header, rows)])
