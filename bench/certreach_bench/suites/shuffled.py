"""The benchmark set with nothing left of its numbering, order or names."""

from dataclasses import replace
from pathlib import Path

from .. import edges, headline
from ..bench import Bench, Inputs
from ..cases import Case, Generated, flat, generated
from ..report import Section
from ..results import Results
from ..shuffle import SEED


def cases(inputs: Inputs) -> list[Case]:
    """The shuffled twin of each case of the main suite."""
    return [_shuffled(case, inputs) for case in headline.cases(inputs)]


def _shuffled(case: Case, inputs: Inputs) -> Case:
    graph, grammar = case.graph_file(inputs), case.grammar
    assert isinstance(grammar, Path)

    def write_grammar(path: Path) -> None:
        text = edges.shuffled_grammar(grammar.read_text(encoding="utf-8"), SEED)
        path.write_text(text, encoding="utf-8")

    folder = f"shuffled-{SEED}"
    return replace(
        case,
        graph=generated(
            f"{folder}/{flat(case.name)}", lambda: edges.shuffled(edges.read(graph), SEED)
        ),
        grammar=Generated(f"{folder}/{grammar.name}", write_grammar),
        peer_grammars=(),
    )


def measure(bench: Bench) -> None:
    """Run certreach alone."""
    for case in cases(bench.inputs):
        if bench.selected(case.name):
            headline.measure(bench, case)


def report(results: Results) -> Section:
    """The main table again, against the peers' runs of the main suite."""
    text = (
        "The vertices and indexes are renumbered at random, the lines and rules shuffled, and the"
        " symbols renamed. The peers keep their times on the files as given."
    )
    title = "The benchmark set, shuffled"
    return headline.section("shuffled", title, text, results, results.of_suite("main"))
