"""A grammar with many nonterminals: alias analysis that adds up field offsets modulo K."""

from pathlib import Path

from ..bench import Bench, Inputs
from ..cases import Case, Generated, count_pairs, with_twins
from ..figures import count, mebibytes, seconds
from ..report import Section, Table
from ..results import Results

_K = 13
# These counts are those of a separate solver, written for this analysis alone.
_PAIRS = {"xz": 2_467_890, "leela": 26_031_513, "x264": 219_422_643}


def cases(inputs: Inputs) -> list[Case]:
    """Three alias graphs, and their twins."""
    return with_twins([_case(graph, inputs) for graph in _PAIRS], inputs)


def _case(graph: str, inputs: Inputs) -> Case:
    def write(path: Path) -> None:
        """The script writes the graph and the grammar at once, so drop the other one."""
        source = inputs.corpus / f"alias/{graph}.dig"
        inputs.generate("make_offsets.py", source, str(_K), path.with_suffix(""))
        path.with_suffix(".cfg" if path.suffix == ".txt" else ".txt").unlink()

    edges, grammar = (Generated(f"offsets/{graph}-{_K}.{end}", write) for end in ("txt", "cfg"))
    return Case(f"{graph}, K = {_K}", edges, grammar, _PAIRS[graph])


def measure(bench: Bench) -> None:
    """Count the pairs."""
    for case in cases(bench.inputs):
        if bench.selected(case.name):
            count_pairs(bench, case)


def report(results: Results) -> Section:
    """Time and memory."""
    rows = [
        [record.case, count(record.facts.get("pairs")), seconds(record), mebibytes(record)]
        for record in results
    ]
    text = "`pairs --count` under the grammar of make_offsets.py, which has 2K + 2 nonterminals."
    return Section(
        "Offsets", text, [Table("Whole processes:", ["case", "pairs", "s", "MiB"], rows)]
    )
