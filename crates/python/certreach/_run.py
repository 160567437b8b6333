"""What the answers about pushdown systems and about automata have in common."""

import html
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, ClassVar, Generic, Literal, TypeVar

from . import _native
from ._certificate import Certificate
from ._errors import Rejected

# A notebook shows so many configurations of a run, and so many symbols of a stack.
SHOWN = 30

Configuration = TypeVar("Configuration", bound=tuple[Any, ...])


class RunAnswer(ABC, Generic[Configuration]):
    """A verified answer whose "yes" is a run."""

    _KIND: ClassVar[Literal["pushdown", "automaton"]]
    _COLUMNS: ClassVar[Sequence[str]]

    def __init__(self, proof: _native.SystemProof | _native.MachineProof) -> None:
        self._proof = proof

    @property
    def claim(self) -> str:
        """What is proved, in words."""
        return self._proof.claim

    @cached_property
    def certificate(self) -> Certificate:
        """The proof."""
        return Certificate(self._KIND, self._proof.encode())

    @property
    def steps(self) -> int | None:
        """The number of moves of the run, or `None` if there is none or it has about 2**128."""
        return self._proof.steps()

    @abstractmethod
    def run(self) -> Iterator[Configuration]:
        """The configurations of the run, made as they are asked for. A "no" has none."""

    def explain(self, *, max_steps: int = 100_000, max_height: int = 200) -> str:
        """What the command's `show` prints: the run, or why there is none. Zero is no limit."""
        return self._proof.explain(max_steps, max_height)

    def _require(self, name: str, expected: bool | None, proved: bool) -> None:
        if not isinstance(expected, bool | None):
            raise TypeError(f"{name} must be True, False or None, not {expected!r}")
        if expected is not None and expected != proved:
            raise Rejected(f"expected {name}={expected}, but it is proved that {self.claim}")

    def __repr__(self) -> str:
        return _native.escape_controls(f"<{type(self).__name__}: {self.claim}>")

    def _repr_html_(self) -> str:
        rows = [(*row[:-1], _top(row[-1])) for row in islice(self.run(), SHOWN + 1)]
        if len(rows) > SHOWN:
            rows[SHOWN] = ("…",) * len(self._COLUMNS)
        table = _row("th", self._COLUMNS) + "".join(_row("td", row) for row in rows)
        verdict = f"<p><b>verified: {html.escape(self.claim)}</b></p>"
        return f"{verdict}<table>{table}</table>" if rows else verdict


def _top(stack: Sequence[str]) -> str:
    return " ".join(stack[:SHOWN]) + (" …" if len(stack) > SHOWN else "")


def _row(tag: str, cells: Sequence[object]) -> str:
    content = "".join(f"<{tag}>{html.escape(str(cell))}</{tag}>" for cell in cells)
    return f"<tr>{content}</tr>"
