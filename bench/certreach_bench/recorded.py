"""The times of the corpus's peers.tsv, which another machine took."""

from .bench import Inputs
from .cases import corpus_table
from .figures import Figure, cell, geometric_mean, ratio
from .report import Table
from .results import Results

_COLUMNS = {
    "FastMatrixCFPQ s": "FastMatrixCFPQ",
    "POCR s": "POCR",
    "Souffle s": "Soufflé",
    "best peer s": "fastest peer",
    "certreach s": "the release",
}


def facts(inputs: Inputs) -> dict[str, dict[str, float]]:
    """For each graph, the times as facts of a record. A lower bound is negative."""
    return {
        row["graph"]: {
            f"recorded: {name}": float(row[column].replace(">", "-"))
            for column, name in _COLUMNS.items()
            if row[column] != "not run"
        }
        for row in corpus_table(inputs, "peers.tsv")
    }


def table(results: Results) -> Table:
    """The recorded times, and the only ratios that stay on one machine."""
    rows, leads, gains = [], [], []
    for graph in results.cases():
        times = [results.fact(graph, f"recorded: {name}") for name in _COLUMNS.values()]
        *_, peer, release = times
        if peer and release and (ours := results.get(graph, "pairs")):
            leads.append(Figure(abs(peer) / release, peer < 0))
            gains.append(ratio(ours.earlier, ours))
            cells = (cell(Figure(abs(time), time < 0) if time else None, "") for time in times)
            rows.append([graph, *cells, cell(leads[-1]), cell(gains[-1])])
    if rows:
        means = cell(geometric_mean(leads)), cell(geometric_mean(gains))
        rows.append(["geometric mean", *[""] * len(_COLUMNS), *means])
    caption = (
        "**Recorded on another machine**, in seconds, on the files as given (the corpus's"
        " peers.tsv). Only the last column is measured here. If the earlier build is the release,"
        " the product of the two ratios estimates this build's lead:"
    )
    ratios = ["fastest peer ÷ the release", "here: earlier build ÷ this one"]
    return Table(caption, ["graph", *_COLUMNS.values(), *ratios], rows)
