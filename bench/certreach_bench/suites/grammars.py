"""Other analyses and synthetic families, in search of a cliff."""

from dataclasses import replace
from pathlib import Path

from .. import comparison, families
from ..bench import Bench, Inputs
from ..cases import (
    DYCK2_FOR_PEERS,
    GRAMMARS,
    Case,
    count_pairs,
    from_corpus,
    generated,
    race_peers,
    random_dyck2,
    shuffled_twin,
)
from ..figures import cell, mebibytes, ratio, seconds
from ..report import Section, Table
from ..results import Results

_SPELLING = "pairs, "
_TWINNED = ("Java", "bidirected Dyck")

Spelled = tuple[Case, tuple[Path, ...]]
"""A case, and other grammars for the same pairs."""


def cases(inputs: Inputs) -> list[Spelled]:
    """Every case of the suite."""
    real = _real(inputs)
    twins = [shuffled_twin(case, inputs) for case, _ in real if case.name.startswith(_TWINNED)]
    return [*real, *((case, ()) for case in [*twins, *_synthetic(inputs)])]


def _real(inputs: Inputs) -> list[Spelled]:
    folder = inputs.corpus / "grammars"

    def case(name: str, graph: str, grammar: str, *for_peers: Path) -> Case:
        return replace(from_corpus(inputs, graph, grammar), name=name, peer_grammars=for_peers)

    taint = (GRAMMARS / "taint_linear.cnf", folder / "taint.cfg")
    java = (folder / "java_points_to_rewritten.cnf", folder / "java_points_to.cnf")
    c_alias = (folder / "c_alias.cnf", folder / "c_alias_regex.txt")
    gzip = case("C alias, gzip", "c-alias/gzip.csv", "c_alias.txt", c_alias[0])
    # The corpus's C alias graphs take milliseconds. This count is FastMatrixCFPQ's and the
    # baseline's, on the `a` and `d` edges of a larger graph.
    povray = replace(
        gzip, name="C alias, povray", graph=inputs.corpus / "alias/povray.dig", pairs=33_091
    )
    geo = GRAMMARS / "same_generation.cnf"
    bidirected = (GRAMMARS / "bidirected_linear.cnf", GRAMMARS / "bidirected.cnf")
    antlr = case("bidirected Dyck, antlr", "dyck/antlr.dot", "bidirected.txt", *bidirected)
    alias = (folder / "aa_simple.cfg", folder / "aa_for_peers.cnf")
    return [
        (case("taint, nab", "valueflow/nab.dig", "taint.cfg", *taint), taint[:1]),
        (case("taint, xz", "valueflow/xz.dig", "taint.cfg", *taint), taint[:1]),
        (case("Java, lusearch", "java/lusearch.csv", "java_points_to.cnf", *java), java[:1]),
        (case("Java, sunflow", "java/sunflow.csv", "java_points_to.cnf", *java), java[:1]),
        (case("Java, avrora", "java/avrora.csv", "java_points_to.cnf", *java), java[:1]),
        (gzip, c_alias),
        (povray, c_alias),
        (case("same generation, enzyme", "rdf/enzyme.csv", "geo.txt", geo), ()),
        (replace(antlr, peers_need_reverse=True), ()),
        (case("bidirected Dyck, lighttpd", "dyck/lighttpd.dot", "lighttpd.txt"), ()),
        (case("alias, povray", "alias/povray.dig", "aa.cfg"), alias),
        (case("value flow, psql", "valueflow/psql.vfg", "vf.cfg"), (folder / "vf_for_peers.cnf",)),
    ]


def _synthetic(inputs: Inputs) -> list[Case]:
    length, depth, cycle = 10_000, 200_000, 2_047
    return [
        random_dyck2("random Dyck-2, dense", 1_000, 50_000, 1_000_000),
        random_dyck2("random Dyck-2, near the threshold", 4_000, 6_600, 859_999),
        Case(
            "long chain",
            generated(f"chain-{length}", lambda: families.chain(length)),
            inputs.corpus / "grammars/vf.cfg",
            families.chain_pairs(length),
            peer_grammars=(GRAMMARS / "chain_linear.cnf", GRAMMARS / "chain.cnf"),
        ),
        Case(
            "deep nesting",
            generated(f"nest-{depth}", lambda: families.nest(depth)),
            "dyck2",
            families.nest_pairs(depth),
            peer_grammars=DYCK2_FOR_PEERS,
        ),
        Case(
            "coprime cycles",
            generated(f"two-cycles-{cycle}", lambda: families.two_cycles(cycle)),
            GRAMMARS / "anbn.txt",
            families.two_cycles_pairs(cycle),
            peer_grammars=(GRAMMARS / "anbn.cnf",),
        ),
    ]


def measure(bench: Bench) -> None:
    """Run certreach on each spelling, and then the peers."""
    for case, spellings in cases(bench.inputs):
        if bench.selected(case.name):
            count_pairs(bench, case)
            for grammar in spellings:
                count_pairs(bench, replace(case, grammar=grammar), _SPELLING + grammar.name)
            race_peers(bench, case)


def report(results: Results) -> Section:
    """certreach against the peers, and against itself on other spellings."""
    rows = []
    for record in results:
        if record.step.startswith(_SPELLING):
            given = results.get(record.case, "pairs")
            figure = ratio(record, given)
            spelling = record.step.removeprefix(_SPELLING)
            rows.append([record.case, spelling, seconds(record), seconds(given), cell(figure)])
    memory = [[case, mebibytes(results.get(case, "pairs"))] for case in results.cases()]
    title = "Other grammars"
    return Section(
        title,
        comparison.METHOD,
        [
            comparison.table(results, results),
            Table(
                "Other spellings of the grammar, in seconds:",
                ["case", "spelling", "this spelling", "as written", "ratio"],
                rows,
            ),
            Table("Peak memory, in MiB:", ["case", "certreach"], memory),
        ],
        [comparison.plot("grammars", title, results, results)],
    )
