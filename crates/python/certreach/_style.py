"""How an explanation is written, and what it says of each vertex."""

import csv
import io
import os
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

from ._inputs import FilePath, reading
from ._native import Input
from ._vertices import Vertices

FORMATS = ("text", "dot", "svg", "html", "sarif")

Format: TypeAlias = Literal["text", "dot", "svg", "html", "sarif"]
Describe: TypeAlias = FilePath | Mapping[Any, str | Sequence[str | int | None]] | None


def explained(
    explain: Callable[[tuple[str, int, Input | None]], str],
    vertices: Vertices,
    format: Format,
    lines: int,
    describe: Describe,
) -> str:
    """`describe` is a table's path, or maps a vertex to its text or to `(text, file, line)`."""
    if format not in FORMATS:
        raise ValueError(f"the format must be one of {FORMATS}, not {format!r}")
    table = None
    if isinstance(describe, str | os.PathLike):
        table = Input.file(describe, None)
    elif describe is not None:
        table = Input.memory("<describe>", _table(describe, vertices).encode())
    return reading(lambda: explain((format, lines, table)), table)


def _table(
    describe: Mapping[Hashable, str | Sequence[str | int | None]], vertices: Vertices
) -> str:
    text = io.StringIO()
    rows = csv.writer(text, quoting=csv.QUOTE_ALL)
    rows.writerow(["vertex", "description", "file", "line"])
    for vertex, given in describe.items():
        if not vertices.is_avoided(vertex):
            rows.writerow([vertices.name(vertex), *([given] if isinstance(given, str) else given)])
    return text.getvalue()
