import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from certreach_bench import BenchError, suites
from certreach_bench.__main__ import main
from certreach_bench.figures import exponent, number
from certreach_bench.results import Record, Results, Status

SAMPLE = Path(__file__).with_name("sample")


@pytest.fixture
def saved(tmp_path):
    """A folder with the sample results."""
    return shutil.copytree(SAMPLE, tmp_path / "results")


def test_numbers():
    shown = [number(value) for value in (0.001234, 1.5, 12.34, 99.99, 12345.6)]
    assert shown == ["0.00123", "1.50", "12.3", "100", "12,346"]
    assert exponent([(n, 5 * n**3) for n in (10, 20, 80)]) == pytest.approx(3)
    assert exponent([(10, 1), (10, 2)]) is None


def test_the_report_is_rebuilt_from_a_saved_file(saved, capsys):
    assert main(["--report", "--results", str(saved)]) == 0
    markdown = capsys.readouterr().out
    assert markdown == (saved / "report.md").read_text(encoding="utf-8")
    assert "| alias/sample.dig | 8,000 | 2.00 | ≥ 40.0 | ≥ 20.0× |" in markdown
    assert "sample.dig | 1.25 | 0.625 | 0.500 | 3.00 | 0.250 | 1.00 | 0.250 | 1.25 |" in markdown
    assert "cover only 1 of the 2 graphs" in markdown
    assert "FastMatrixCFPQ" in (saved / "main.svg").read_text(encoding="utf-8")
    assert "| alias/sample.dig | – | – | ≥ 200 | 150 | 3.00 | 50.0× | – |" in markdown
    tables = json.loads((saved / "report.json").read_bytes())["suites"]["main"]["tables"]
    assert tables[0]["rows"][0][-1] == "≥ 20.0×"


@pytest.mark.parametrize(
    ("status", "cells", "exit_code"),
    [
        (Status.OK, "6.00 | 2.00 | 3.00× | 500 | 100 | 5.00×", 0),
        (Status.TIMEOUT, "≥ 6.00 | 2.00 | ≥ 3.00× | ≥ 500 | 100 | ≥ 5.00×", 0),
        (Status.OUT_OF_MEMORY, "out of memory | 2.00 | ≥ 3.00× | ≥ 500 | 100 | ≥ 5.00×", 0),
        (Status.WRONG, "**wrong** | 2.00 | – | **wrong** | 100 | –", 1),
    ],
)
def test_the_ratios_to_an_earlier_build(saved, capsys, status, cells, exit_code):
    results = Results(saved, "main")
    pairs = results.get("alias/sample.dig", "pairs")
    earlier = Record(pairs.case, "pairs", status, 6.0, 500, peer="earlier build")
    results.add(replace(pairs, earlier=earlier))
    assert main(["--report", "--results", str(saved)]) == exit_code
    assert f"| alias/sample.dig: pairs | {cells} |" in capsys.readouterr().out


def test_a_peer_out_of_memory_is_shown_and_is_not_the_fastest(saved, capsys):
    stopped = Record("alias/sample.dig", "big", Status.OUT_OF_MEMORY, 3.0, 9000, peer="big")
    Results(saved, "main").add(stopped)
    assert main(["--report", "--results", str(saved)]) == 0
    markdown = capsys.readouterr().out
    assert "| alias/sample.dig | 8,000 | 2.00 | ≥ 40.0 | out of memory | ≥ 20.0× |" in markdown
    assert "| ≥ 9,000 |" in markdown


def test_a_wrong_count_gives_no_ratio_and_fails_the_run(saved, capsys):
    results = Results(saved, "main")
    pairs = results.get("alias/sample.dig", "pairs")
    results.add(replace(pairs, status=Status.WRONG, note="a|b\n<c>\x1b"))
    assert main(["--report", "--results", str(saved)]) == 1
    markdown = capsys.readouterr().out
    assert "| main | alias/sample.dig | pairs | wrong | a\\|b &lt;c>  |" in markdown
    assert "| alias/sample.dig | 8,000 | **wrong** | ≥ 40.0 | – |" in markdown


@pytest.mark.parametrize("name", suites.names())
@pytest.mark.parametrize("status", [Status.FAILED, Status.TIMEOUT, Status.OUT_OF_MEMORY])
def test_every_suite_reports_on_results_that_lack_everything(tmp_path, name, status):
    results = Results(tmp_path, name)
    results.add(Record("case", "step", status, 1.0))
    tables = suites.load(name).report(results).tables
    for table in tables:
        assert all(len(row) == len(table.header) for row in table.rows)
        assert not any(cell.endswith("×") for row in table.rows for cell in row)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:-20], "not a results file"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "version 2"),
        (lambda text: text.replace("40.0", "NaN"), "nan is not a time"),
        (lambda text: text.replace('"timeout"', '"late"'), "'late' is not a valid Status"),
    ],
)
def test_a_damaged_results_file_is_refused(saved, damage, cause):
    path = saved / "main.json"
    path.write_text(damage(path.read_text()))
    with pytest.raises(BenchError, match=cause):
        Results(saved, "main")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["mian"], "no suite `mian`: there are main, "),
        (["main", "--certreach", "/bin/true", "--corpus", "/"], "CERTREACH_CORPUS"),
        (["--certreach", "/"], "not an executable file"),
        (["--beside", "/"], "not an executable file"),
        (["--report"], "there are no results"),
    ],
)
def test_bad_usage_says_what_to_change(tmp_path, capsys, arguments, cause):
    assert main([*arguments, "--results", str(tmp_path)]) == 2
    assert cause in capsys.readouterr().err
