"""Measurements, and the JSON files that keep them: one file for each suite."""

import json
import math
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

from . import BenchError

VERSION = 1


class Status(StrEnum):
    """How a step ended. Only `OK` means that the answer was right."""

    OK = "ok"
    TIMEOUT = "timeout"
    OUT_OF_MEMORY = "out of memory"
    WRONG = "wrong"
    FAILED = "failed"


@dataclass
class Record:
    """One step, such as `check` or a peer's solve, on one case."""

    case: str
    step: str
    status: Status
    seconds: float
    """The median of the runs. For a stopped run, a lower bound."""
    peak_mib: float | None = None
    """For a stopped run, a lower bound."""
    cpu_seconds: float | None = None
    runs: list[float] = field(default_factory=list)
    peer: str | None = None
    """The peer that ran, or `None` for certreach."""
    facts: dict[str, float] = field(default_factory=dict)
    """Numbers that the report needs, such as `pairs`, `bytes` or `n`."""
    note: str = ""
    setting: str = ""
    """The build, the machine and the date."""
    earlier: "Record | None" = None
    """The same step by an earlier build, from the same run. That build counts as a peer."""

    def __post_init__(self) -> None:
        if not (isinstance(self.seconds, int | float) and 0 <= self.seconds < math.inf):
            raise ValueError(f"{self.case}, {self.step}: {self.seconds!r} is not a time")

    @property
    def was_stopped(self) -> bool:
        """Whether the run met a limit, so that its figures are lower bounds."""
        return self.status in (Status.TIMEOUT, Status.OUT_OF_MEMORY)

    @property
    def is_fault(self) -> bool:
        """Whether something went wrong. A peer that meets a limit is a result."""
        return self.status != Status.OK and not (self.peer and self.was_stopped)


def _record(row: dict[str, Any]) -> Record:
    row = {**row, "status": Status(row["status"])}
    if row.get("earlier"):
        row["earlier"] = _record(row["earlier"])
    return Record(**row)


def write_whole(path: Path, write: Callable[[Path], object]) -> None:
    """Have `write` make the file at `path`, so that an interruption leaves no part of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"partial-{path.name}")
    write(partial)
    partial.replace(path)


class Results:
    """The saved records of one suite. A new record replaces that of the same case and step."""

    def __init__(self, folder: Path, suite: str) -> None:
        self._path = folder / f"{suite}.json"
        self._records = {(record.case, record.step): record for record in self._read()}

    def _read(self) -> list[Record]:
        if not self._path.exists():
            return []
        try:
            saved = json.loads(self._path.read_bytes())
            if saved["version"] != VERSION:
                raise ValueError(f"version {saved['version']!r}, and only {VERSION} is known")
            return [_record(row) for row in saved["records"]]
        except (KeyError, TypeError, ValueError) as error:
            raise BenchError(f"{self._path}: not a results file: {error}") from error

    def _save(self) -> None:
        text = json.dumps({"version": VERSION, "records": [asdict(r) for r in self]}, indent=1)
        write_whole(self._path, lambda path: path.write_text(text + "\n", encoding="utf-8"))

    def __iter__(self) -> Iterator[Record]:
        return iter(self._records.values())

    def add(self, record: Record) -> None:
        """Keep `record`, on disk at once."""
        self._records[record.case, record.step] = record
        self._save()

    def forget(self, stale: Callable[[Record], bool]) -> None:
        """Drop the records that are `stale`."""
        self._records = {key: r for key, r in self._records.items() if not stale(r)}
        self._save()

    def faults(self) -> list[Record]:
        """What went wrong, for the earlier build too."""
        return [r for record in self for r in (record, record.earlier) if r and r.is_fault]

    def of_suite(self, suite: str) -> "Results":
        """Another suite's records from the same folder."""
        return Results(self._path.parent, suite)

    def cases(self) -> list[str]:
        """The cases, in the order in which they were first measured."""
        return list(dict.fromkeys(record.case for record in self))

    def get(self, case: str, step: str) -> Record | None:
        """The record of a step, however it ended."""
        return self._records.get((case, step))

    def ok(self, case: str, step: str) -> Record | None:
        """The record of a step, if its answer was right."""
        record = self.get(case, step)
        return record if record and record.status == Status.OK else None

    def fact(self, case: str, name: str) -> float | None:
        """A fact about a case, from any of its records."""
        return next((r.facts[name] for r in self if r.case == case and name in r.facts), None)

    def peer_names(self) -> list[str]:
        """The peers that ran on some case."""
        return list(dict.fromkeys(record.peer for record in self if record.peer))

    def best_peer(self, case: str, name: str | None = None) -> Record | None:
        """The quickest run of any peer, or of the one named. A faulty one only if all are.

        A timeout counts with its lower bound, since that peer might have finished just after it.
        A run that the memory could not hold comes after those.
        """
        runs = [r for r in self if r.case == case and r.peer and name in (None, r.peer)]

        def rank(run: Record) -> tuple[bool, bool, float, bool]:
            return run.is_fault, run.status == Status.OUT_OF_MEMORY, run.seconds, run.was_stopped

        return min(runs, key=rank, default=None)
