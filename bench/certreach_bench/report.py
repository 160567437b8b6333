"""The report: Markdown, JSON and plots, made from saved results alone."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from .plots import Plot, save
from .results import Results

VERSION = 2


@dataclass(frozen=True)
class Table:
    """Rows of text. The first column names the row, and the others are figures."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Section:
    """One suite's part of the report."""

    title: str
    text: str
    tables: Sequence[Table] = ()
    plots: Sequence[Plot] = ()


def write(folder: Path, suites: Mapping[str, tuple[Section, Results]]) -> str:
    """Write report.md, report.json and the plots into `folder`, and return the Markdown."""
    settings = dict.fromkeys(record.setting for _, results in suites.values() for record in results)
    faults = [
        [name, record.case, record.step, record.status, record.note]
        for name, (_, results) in suites.items()
        for record in results.faults()
    ]
    blocks = ["# certreach benchmark", "\n".join(f"- {_escape(line)}" for line in settings)]
    if faults:
        blocks += ["## Faults", _grid(["suite", "case", "step", "status", "note"], faults)]
    for section, _ in suites.values():
        blocks += _section(section, folder)
    markdown = "\n\n".join(blocks) + "\n"
    (folder / "report.md").write_text(markdown, encoding="utf-8")

    content = {
        name: {
            "tables": [asdict(table) for table in section.tables],
            "records": [asdict(record) for record in results],
        }
        for name, (section, results) in suites.items()
    }
    text = json.dumps({"version": VERSION, "suites": content}, indent=1, ensure_ascii=False)
    (folder / "report.json").write_text(text + "\n", encoding="utf-8")
    return markdown


def _section(section: Section, folder: Path) -> list[str]:
    blocks = [f"## {section.title}", section.text]
    for table in section.tables:
        if table.rows:
            blocks += [table.caption, _grid(table.header, table.rows, figures=True)]
    for plot in section.plots:
        if any(plot.series.values()):
            save(plot, folder / f"{plot.name}.svg")
            blocks.append(f"![{plot.title}]({plot.name}.svg)")
    return blocks


def _grid(header: Sequence[str], rows: Iterable[Sequence[str]], *, figures: bool = False) -> str:
    def line(cells: Iterable[str]) -> str:
        return "| " + " | ".join(_escape(cell) for cell in cells) + " |"

    rule = "|---" + ("|---:" if figures else "|---") * (len(header) - 1) + "|"
    return "\n".join([line(header), rule, *(line(row) for row in rows)])


def _escape(text: str) -> str:
    """Keep what a process printed inside its cell."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return printable.replace("|", "\\|").replace("<", "&lt;")
