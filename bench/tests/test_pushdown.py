from pathlib import Path

from certreach_bench.results import Record, Results, Status
from certreach_bench.suites import pushdown


def test_gains_compare_whole_processes_with_the_best_engine(tmp_path: Path) -> None:
    results = Results(tmp_path, "pushdown")
    for answer in ("reachable", "unreachable"):
        case = f"program_1e6_{answer}"
        results.add(Record(case, "reach", Status.OK, 1.0, peak_mib=3000, facts={"rules": 1e6}))
        results.add(Record(case, "a", Status.OK, 5.0, peer="a", facts={"process_seconds": 12.0}))
        results.add(Record(case, "b", Status.TIMEOUT, 20.0, peer="b"))
        results.add(Record(case, "c", Status.WRONG, 0.1, peer="c"))
        results.add(Record(case, "d", Status.OUT_OF_MEMORY, 6.0, peer="d"))

    section = pushdown.report(results)

    assert section.tables[0].rows[0][4:] == ["a", "12.0", "–", "12.0×", "5.00", "5.00×"]
