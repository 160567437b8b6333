"""Ratios that may be only lower bounds, and how numbers print."""

import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass

from .results import Record, Status

ABSENT = "–"


@dataclass(frozen=True)
class Figure:
    """A positive number, or a lower bound on it where a run was stopped."""

    value: float
    is_bound: bool = False

    def __str__(self) -> str:
        return ("≥ " if self.is_bound else "") + number(self.value)


def number(value: float) -> str:
    """Three significant digits, or the whole number from 100 up."""
    if value >= 99.95 or value == 0:
        return f"{value:,.0f}"
    return f"{value:.{2 - math.floor(math.log10(abs(value)))}f}"


def count(value: float | None) -> str:
    """A table cell for a whole number."""
    return ABSENT if value is None else f"{value:,.0f}"


def cell(figure: Figure | None, unit: str = "×") -> str:
    """A table cell for a figure."""
    return ABSENT if figure is None else f"{figure}{unit}"


def seconds(record: Record | None) -> str:
    """A table cell for a step's time."""
    if record and record.status == Status.OUT_OF_MEMORY:
        return record.status
    return _measured(record, record.seconds if record else None)


def mebibytes(record: Record | None) -> str:
    """A table cell for a step's peak memory."""
    return _measured(record, record.peak_mib if record else None)


def _measured(record: Record | None, value: float | None) -> str:
    if record is None or value is None:
        return ABSENT
    if record.status in (Status.WRONG, Status.FAILED):
        return f"**{record.status}**"
    return str(Figure(value, record.was_stopped))


def ratio(over: Record | None, under: Record | None) -> Figure | None:
    """The time of `over` divided by that of `under`, where the records support one."""
    if over is None or under is None or under.status != Status.OK:
        return None
    if over.status in (Status.WRONG, Status.FAILED) or over.seconds == 0:
        return None
    return Figure(over.seconds / under.seconds, over.was_stopped)


def memory_ratio(over: Record | None, under: Record | None) -> Figure | None:
    """The same for peak memory."""
    if over and under and over.peak_mib and under.peak_mib and ratio(over, under):
        return Figure(over.peak_mib / under.peak_mib, over.was_stopped)
    return None


def geometric_mean(figures: Iterable[Figure | None]) -> Figure | None:
    """The mean of the figures that are there: a bound if any of them is."""
    known = [figure for figure in figures if figure is not None]
    if not known:
        return None
    mean = statistics.geometric_mean(figure.value for figure in known)
    return Figure(mean, any(figure.is_bound for figure in known))


def exponent(points: Iterable[tuple[float, float]]) -> float | None:
    """The `k` of the least-squares fit of `y = c·x^k`, given two different `x`."""
    logs = [(math.log(x), math.log(y)) for x, y in points]
    if len({x for x, _ in logs}) < 2:
        return None
    return statistics.linear_regression([x for x, _ in logs], [y for _, y in logs]).slope
