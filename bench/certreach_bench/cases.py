"""An all-pairs question with its known answer, and the steps that suites take on one."""

import csv
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from . import BenchError, edges, families, shuffle
from .bench import VERIFIED, Bench, Inputs
from .edges import Edge
from .results import Record
from .setting import PROJECT

GRAMMARS = PROJECT / "bench" / "grammars"
DYCK2_FOR_PEERS = (GRAMMARS / "dyck2_linear.cnf", GRAMMARS / "dyck2.cnf")


@dataclass(frozen=True)
class Generated:
    """An input that is written when it is first needed."""

    name: str
    write: Callable[[Path], object]


def generated(name: str, make: Callable[[], Iterable[Edge]]) -> Generated:
    """The edge list that `make` gives."""
    return Generated(f"{name}.txt", lambda path: edges.write(path, make()))


def flat(name: str) -> str:
    """A case's name as part of a file's."""
    return re.sub(r"\W+", "-", name)


@dataclass(frozen=True)
class Case:
    """A graph, the user's grammar (a file or a built-in name), and the number of pairs."""

    name: str
    graph: Path | Generated
    grammar: Path | Generated | str
    pairs: int
    flags: tuple[str, ...] = ()
    peer_grammars: tuple[Path, ...] = ()
    """Spellings in normal form, for the peers to choose from. With none, no peer runs."""
    peers_need_reverse: bool = False

    def graph_file(self, inputs: Inputs) -> Path:
        """The graph, written first if need be."""
        return _file(self.graph, inputs)

    def question(self, inputs: Inputs) -> list[str | Path]:
        """The arguments that name the graph and the grammar."""
        grammar = self.grammar if isinstance(self.grammar, str) else _file(self.grammar, inputs)
        return [self.graph_file(inputs), "-g", grammar, *self.flags]

    def peer_graph(self, inputs: Inputs) -> Path:
        """The graph with its reverse edges written out, and no gaps in its vertex numbers."""
        graph = self.graph_file(inputs)

        def normal() -> list[Edge]:
            given = edges.read(graph)
            dense = edges.renumbered(given, edges.vertices(given))
            return edges.with_reverse(dense) if self.peers_need_reverse else dense

        name = flat(f"{graph.parent.name}/{graph.name}") + "-reversed" * self.peers_need_reverse
        return _file(generated(f"peers/{name}", normal), inputs)


def _file(source: Path | Generated, inputs: Inputs) -> Path:
    return source if isinstance(source, Path) else inputs.cached(source.name, source.write)


def corpus_table(inputs: Inputs, name: str) -> list[dict[str, str]]:
    """The rows of one of the corpus's tab-separated files."""
    with (inputs.corpus / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def from_corpus(inputs: Inputs, graph: str, grammar: str) -> Case:
    """The case of a row of expected.tsv, named after its graph."""
    for row in corpus_table(inputs, "expected.tsv") + corpus_table(inputs, "expected-formats.tsv"):
        if (row["graph"], row["grammar"]) == (graph, f"grammars/{grammar}"):
            flags = tuple(row["flags"].split())
            return Case(
                graph,
                inputs.corpus / graph,
                inputs.corpus / row["grammar"],
                int(row["pairs"]),
                flags,
                peers_need_reverse="--add-reverse" in flags,
            )
    raise BenchError(f"the corpus has no count for {graph} under {grammar}")


def shuffled_twin(case: Case, inputs: Inputs) -> Case:
    """The same question, with the vertices renamed and the edges shuffled. No peer runs on it."""
    given = case.graph if isinstance(case.graph, Path) else inputs.cache / case.graph.name
    graph = Generated(
        shuffle.cache_name(given), lambda path: shuffle.file(case.graph_file(inputs), path)
    )
    return replace(case, name=case.name + shuffle.SUFFIX, graph=graph, peer_grammars=())


def with_twins(cases: list[Case], inputs: Inputs) -> list[Case]:
    """The cases, and then their shuffled twins."""
    return [*cases, *(shuffled_twin(case, inputs) for case in cases)]


def random_dyck2(name: str, vertices: int, edges: int, pairs: int) -> Case:
    """A seeded graph. FastMatrixCFPQ and the baseline agree on its number of `pairs`."""
    graph = generated(
        f"random-dyck2-{vertices}-{edges}", lambda: families.random_dyck2(vertices, edges)
    )
    return Case(name, graph, "dyck2", pairs, peer_grammars=DYCK2_FOR_PEERS)


def count_pairs(
    bench: Bench,
    case: Case,
    step: str = "pairs",
    *,
    threads: int | None = None,
    env: Mapping[str, str] | None = None,
    facts: Mapping[str, float] | None = None,
) -> Record:
    """Time `pairs --count`."""
    arguments = ["pairs", *case.question(bench.inputs), "--count"]
    facts = {"pairs": case.pairs, **(facts or {})}
    return bench.certreach(
        case.name, step, arguments, str(case.pairs), threads=threads, env=env, facts=facts
    )


def pairs_from(bench: Bench, case: Case, sources: Iterable[int]) -> set[tuple[int, int]]:
    """The pairs that certreach lists for some sources. Nothing is recorded."""
    selection = [word for source in sources for word in ("--from", str(source))]
    listing = bench.output(["pairs", *case.question(bench.inputs), *selection])
    return {(int(u), int(v)) for u, v in map(str.split, listing.splitlines())}


def certify_and_check(bench: Bench, case: Case) -> list[str | Path] | None:
    """Time `pairs --cert` and `check`. Returns the arguments of `check`, if it could run."""
    question, certificate = case.question(bench.inputs), bench.scratch / "pairs.cert"
    arguments = ["pairs", *question, "--count", "--cert", certificate]
    made = bench.certreach(
        case.name, "pairs --cert", arguments, str(case.pairs), writes=certificate
    )
    if made.is_fault:
        bench.results.forget(lambda record: (record.case, record.step) == (case.name, "check"))
        return None
    check = ["check", *question, certificate]
    bench.certreach(case.name, "check", check, VERIFIED)
    return check


def race_peers(bench: Bench, case: Case) -> None:
    """Run the peers on each of their spellings of the grammar."""
    if bench.peers and case.peer_grammars:
        graph = case.peer_graph(bench.inputs)
        tasks = {grammar.name: ("pairs", graph, grammar) for grammar in case.peer_grammars}
        bench.race_peers(case.name, tasks, str(case.pairs))
