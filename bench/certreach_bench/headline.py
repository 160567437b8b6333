"""The benchmark set, and every step on it, for the graphs as given or shuffled."""

import random
from collections.abc import Callable
from dataclasses import replace

from . import comparison, edges, recorded
from .bench import Bench, Inputs
from .cases import Case, certify_and_check, count_pairs, from_corpus, pairs_from
from .figures import Figure, cell, count, geometric_mean, mebibytes, ratio, seconds
from .report import Section, Table
from .results import Record, Results

_GRAMMARS = {"alias": "aa", "valueflow": "vf"}
_BEYOND_THE_PEERS = "alias/perlbench.dig"
_SAMPLED_SOURCES = 16

Column = dict[str, Figure | None]


def cases(inputs: Inputs) -> list[Case]:
    """The graphs of peers.tsv, and one that no peer finishes."""
    found = []
    for graph in [*recorded.facts(inputs), _BEYOND_THE_PEERS]:
        grammar = _GRAMMARS[graph.partition("/")[0]]
        case = from_corpus(inputs, graph, f"{grammar}.cfg")
        rewritten = inputs.corpus / "grammars" / f"{grammar}_for_peers.cnf"
        found.append(
            replace(case, peer_grammars=() if graph == _BEYOND_THE_PEERS else (rewritten,))
        )
    return found


def measure(bench: Bench, case: Case) -> None:
    """Every step of certreach on one graph."""
    known = recorded.facts(bench.inputs)
    facts = {"graphs": len(known) + 1, **known.get(case.name, {})}
    bench.results.forget(lambda record: record.case == case.name and not record.peer)
    if count_pairs(bench, case, facts=facts).is_fault:
        return
    count_pairs(bench, case, "pairs, 1 thread", threads=1)
    certify_and_check(bench, case)
    for number, (source, target, answer) in enumerate(_queries(bench, case)):
        query = ["reach", *case.question(bench.inputs), "--from", str(source), "--to", str(target)]
        facts = {"from": source, "to": target}
        bench.certreach(case.name, f"reach {number}, {answer}", query, answer, facts=facts)


def _queries(bench: Bench, case: Case) -> list[tuple[int, int, str]]:
    """Seeded queries, uniform among the pairs and the non-pairs of some random sources.

    The answers come from `pairs`, and `reach` verifies each with the checker.
    """
    if not bench.limits.queries:
        return []
    chance = random.Random(case.name)
    vertices = edges.vertices(edges.read(case.graph_file(bench.inputs)))
    sources = chance.sample(vertices, min(_SAMPLED_SOURCES, len(vertices)))
    reachable = pairs_from(bench, case, sources)
    yes = sorted((u, v) for u, v in reachable if u != v)
    no = [(u, v) for u in sources for v in vertices if (u, v) not in reachable]
    return [
        (source, target, answer)
        for answer, pool in (("reachable", yes), ("unreachable", no))
        for source, target in chance.sample(pool, min(bench.limits.queries, len(pool)))
    ]


def section(name: str, title: str, text: str, ours: Results, theirs: Results) -> Section:
    """The tables for certreach's records in `ours` and the peers' in `theirs`."""
    graphs = ours.cases()

    def column(figure: Callable[[str], Figure | None]) -> Column:
        return {graph: figure(graph) for graph in graphs}

    def step_ratio(over: str, under: str) -> Column:
        return column(lambda graph: ratio(ours.get(graph, over), ours.get(graph, under)))

    ratios = {
        "`--cert` ÷ `pairs`": step_ratio("pairs --cert", "pairs"),
        "`check` ÷ `pairs`": step_ratio("check", "pairs"),
        "`check` ÷ `--cert`": step_ratio("check", "pairs --cert"),
        "bits a pair": column(lambda graph: _bits_a_pair(graph, ours)),
        "`reach`, yes ÷ `pairs`": column(lambda graph: _reach_ratio(graph, ours, ", reachable")),
        "`reach`, no ÷ `pairs`": column(lambda graph: _reach_ratio(graph, ours, ", unreachable")),
        "quickest `reach` ÷ `pairs`": column(lambda graph: _quickest_reach(graph, ours)),
        "one thread ÷ several": step_ratio("pairs, 1 thread", "pairs"),
    }
    tables = [
        comparison.table(ours, theirs),
        _memory_table(ours, theirs),
        _steps_table(ours),
        _ratios_table(graphs, ratios),
        recorded.table(ours),
    ]
    whole = max(ours.fact(graph, "graphs") or 0 for graph in graphs)
    if len(graphs) < whole:
        text += f" **These results cover only {len(graphs)} of the {whole:.0f} graphs.**"
    plot = comparison.plot(name, title, ours, theirs)
    return Section(title, f"{text} {comparison.METHOD}", tables, [plot])


def _bits_a_pair(graph: str, ours: Results) -> Figure | None:
    """Only a certificate that verified has a size worth reporting."""
    made, pairs = ours.ok(graph, "pairs --cert"), ours.fact(graph, "pairs")
    if made is None or not pairs or ours.ok(graph, "check") is None:
        return None
    return Figure(8 * made.facts["bytes"] / pairs)


def _reaches(graph: str, ours: Results, suffix: str) -> list[Record]:
    of_graph = (record for record in ours if record.case == graph)
    return [r for r in of_graph if r.step.startswith("reach ") and r.step.endswith(suffix)]


def _reach_ratio(graph: str, ours: Results, suffix: str) -> Figure | None:
    ratios = [ratio(record, ours.get(graph, "pairs")) for record in _reaches(graph, ours, suffix)]
    return None if None in ratios else geometric_mean(ratios)


def _quickest_reach(graph: str, ours: Results) -> Figure | None:
    """What a query costs where little is demanded."""
    right = [record for record in _reaches(graph, ours, "") if not record.is_fault]
    quickest = min(right, key=lambda record: record.seconds, default=None)
    return ratio(quickest, ours.get(graph, "pairs"))


def _memory_table(ours: Results, theirs: Results) -> Table:
    steps, peers = ["pairs", "pairs --cert", "check"], theirs.peer_names()
    rows = [
        [
            graph,
            *(mebibytes(ours.get(graph, step)) for step in steps),
            *(mebibytes(theirs.best_peer(graph, peer)) for peer in peers),
        ]
        for graph in ours.cases()
    ]
    return Table("Peak memory, in MiB:", ["graph", *(f"`{s}`" for s in steps), *peers], rows)


def _steps_table(ours: Results) -> Table:
    steps = ["pairs", "pairs, 1 thread", "pairs --cert", "check"]
    rows = []
    for graph in ours.cases():
        reaches = sorted(_reaches(graph, ours, ""), key=lambda record: record.seconds)
        ends = [reaches[0], reaches[-1]] if reaches else [None, None]
        made = ours.ok(graph, "pairs --cert")
        rows.append(
            [
                graph,
                *(seconds(ours.get(graph, step)) for step in steps),
                *map(seconds, ends),
                count(made.facts["bytes"] if made else None),
            ]
        )
    header = ["graph", *steps, "quickest reach", "slowest reach", "certificate, bytes"]
    return Table("Each step, in seconds:", header, rows)


def _ratios_table(graphs: list[str], columns: dict[str, Column]) -> Table:
    rows = [[graph, *(cell(column[graph], "") for column in columns.values())] for graph in graphs]
    means = (cell(geometric_mean(column.values()), "") for column in columns.values())
    return Table("Ratios:", ["graph", *columns], [*rows, ["geometric mean", *means]])
