"""The suites. Every module of this package is one, named after its file."""

import importlib
import pkgutil
from typing import Protocol, cast

from ..bench import Bench
from ..report import Section
from ..results import Results

_FIRST = (
    "main",
    "shuffled",
    "large",
    "offsets",
    "growth",
    "memory",
    "queries",
    "grammars",
    "scale",
    "listing",
    "simd",
)


class Suite(Protocol):
    """The two functions of a suite's module."""

    def measure(self, bench: Bench) -> None:
        """Run the steps of the cases that `bench` selects."""

    def report(self, results: Results) -> Section:
        """Describe saved results, any of which may be missing or faulty. Runs nothing."""


def names() -> list[str]:
    """The suites, in the order of the report."""
    found = {module.name for module in pkgutil.iter_modules(__path__)}
    return [name for name in _FIRST if name in found] + sorted(found.difference(_FIRST))


def load(name: str) -> Suite:
    """The suite of that name."""
    return cast(Suite, importlib.import_module(f"{__name__}.{name}"))
