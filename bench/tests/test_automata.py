from pathlib import Path

from certreach_bench.results import Record, Results, Status
from certreach_bench.suites import automata


def test_growth_is_fitted(tmp_path: Path) -> None:
    results = Results(tmp_path, "automata")

    def add(family: str, letters: int, seconds: float, mebibytes: float) -> None:
        case, facts = f"{family}/{letters}", {"letters": float(letters)}
        results.add(Record(case, "accepts", Status.OK, seconds, peak_mib=mebibytes, facts=facts))

    add("factor-absent", 5_000, 1.0, 100)
    add("factor-absent", 10_000, 4.0, 400)
    section = automata.report(results)
    assert section.tables[1].rows == [["factor-absent", "2.00"]]
