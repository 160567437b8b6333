"""The checker that is proved in Lean, beside `certreach check`."""

from .. import BenchError, headline
from ..bench import VERIFIED, Bench
from ..cases import Case
from ..figures import cell, geometric_mean, mebibytes, ratio, seconds
from ..report import Section, Table
from ..results import Results
from ..setting import PROJECT

_PROVED = PROJECT / "verified/.lake/build/bin/certreach-verified"
_CLAIMS: dict[str, tuple[list[str], str]] = {
    "at most": ([], "no pair is missing (at most {} pairs are reachable)"),
    "exactly": (["--exact"], "exactly {} pairs are reachable"),
}


def measure(bench: Bench) -> None:
    """Check each claim about each graph of the benchmark set."""
    if not _PROVED.exists():
        raise BenchError("the proved checker is not built: run .ci/verified")
    for case in headline.cases(bench.inputs):
        if bench.selected(case.name):
            measure_case(bench, case)


def measure_case(bench: Bench, case: Case) -> None:
    """`check` reads the graph as it is given, and the proved checker reads the export."""
    question, certificate = case.question(bench.inputs), bench.scratch / "pairs.cert"
    bench.output(["export", *question, "-o", bench.scratch])
    plain = [bench.scratch / "graph.tsv", bench.scratch / "grammar.tsv"]
    for claim, (flags, verdict) in _CLAIMS.items():
        bench.output(["pairs", *question, *flags, "--count", "--cert", certificate])
        check = bench.command(["check", *question, certificate])
        bench.time(case.name, f"check, {claim}", check, VERIFIED)
        expected = f"verified: {verdict.format(case.pairs)}"
        bench.time(case.name, f"proved, {claim}", [_PROVED, *plain, certificate], expected)


def report(results: Results) -> Section:
    """A table for each claim."""
    tables = []
    for claim in _CLAIMS:
        rows, ratios = [], []
        for case in results.cases():
            check, proved = (results.get(case, f"{it}, {claim}") for it in ("check", "proved"))
            ratios.append(ratio(proved, check))
            figures = [show(it) for it in (check, proved) for show in (seconds, mebibytes)]
            rows.append([case, *figures, cell(ratios[-1])])
        if rows:
            rows.append(["geometric mean", *[""] * 4, cell(geometric_mean(ratios))])
        header = ["graph", "`check`, s", "MiB", "proved, s", "MiB", "proved ÷ `check`"]
        tables.append(Table(f"The claim is “{claim} N pairs are reachable”:", header, rows))
    text = "Whole processes. The proved checker has one thread, and `export` is not in its time."
    return Section("The proved checker", text, tables)
