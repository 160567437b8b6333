"""The report of the dense suite."""

from collections.abc import Sequence
from itertools import product
from pathlib import Path

from certreach_bench.results import Record, Results, Status
from certreach_bench.suites import dense


def measured(folder: Path, sizes: Sequence[int], power: float) -> Results:
    results = Results(folder, "dense")
    for family, n in product(dense.FAMILIES, sizes):
        case = dense.case_name(family, n)
        results.add(Record(case, "solve", Status.OK, n / 1000))
        results.add(Record(case, "write integer", Status.OK, 1.0, facts={"bytes": 5 * n * n}))
        results.add(Record(case, "check integer, randomized", Status.OK, (n / 1000) ** power))
    return results


def test_each_row_ends_with_its_exponents(tmp_path: Path) -> None:
    times, sizes, *_ = dense.report(measured(tmp_path, [2000, 1000], 2.5)).tables
    rows = {row[0]: list(row[1:]) for row in [*times.rows, *sizes.rows]}
    assert rows["solve"] == ["1.00", "2.00", "1.00", "1.00"]
    assert rows["check integer, randomized"][-1] == "2.50"
    assert rows["integer"] == ["5,000,000", "20,000,000", "2.00", "2.00"]
    assert rows["boolean"] == ["–"] * 4
