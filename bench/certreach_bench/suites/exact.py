"""Proving an all-pairs answer exact, beside only counting it."""

from .. import headline, shuffle
from ..bench import Bench
from ..cases import Case, count_pairs
from ..figures import cell, count, geometric_mean, mebibytes, ratio, seconds
from ..report import Section, Table
from ..results import Results
from . import large

_PROVE, _CHECK = "pairs --exact", "check --exact"


def measure(bench: Bench) -> None:
    """Run the benchmark set and the large graphs."""
    for case in [*headline.cases(bench.inputs), *large.cases(bench.inputs)]:
        if bench.selected(case.name) and not case.name.endswith(shuffle.SUFFIX):
            measure_case(bench, case)


def measure_case(bench: Bench, case: Case) -> None:
    """Count; then solve, prove and check in one process; then check the stored certificate."""
    question, certificate = case.question(bench.inputs), bench.scratch / "exact.cert"
    count_pairs(bench, case)
    prove = ["pairs", *question, "--count", "--exact", "--cert", certificate]
    if not bench.certreach(case.name, _PROVE, prove, str(case.pairs), writes=certificate).is_fault:
        verdict = f"verified: exactly {case.pairs} pairs are reachable"
        bench.certreach(case.name, _CHECK, ["check", *question, certificate, "--exact"], verdict)


def report(results: Results) -> Section:
    """What exactness costs."""
    rows, costs = [], []
    for case in results.cases():
        pairs, prove, check = (results.get(case, step) for step in ("pairs", _PROVE, _CHECK))
        costs.append(ratio(prove, pairs))
        size = prove.facts.get("bytes") if prove else None
        row = [case, count(results.fact(case, "pairs")), seconds(pairs), seconds(prove)]
        row += [cell(costs[-1]), mebibytes(prove), count(size / 1024 if size else None)]
        rows.append([*row, seconds(check), mebibytes(check)])
    rows.append(["geometric mean", "", "", "", cell(geometric_mean(costs)), *[""] * 4])
    header = ["case", "pairs", "count, s", "exact, s", "ratio", "MiB", "certificate, KiB"]
    text = "`pairs --count --exact --cert` solves, proves, checks and writes."
    table = Table("Whole processes:", [*header, "`check`, s", "MiB"], rows)
    return Section("Exact answers", text, [table])
