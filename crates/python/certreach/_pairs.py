"""Every reachable pair."""

from collections.abc import Iterable, Iterator, Set
from functools import cached_property
from itertools import repeat
from typing import TYPE_CHECKING, Any

from . import _native
from ._answer import Verdict
from ._certificate import Certificate
from ._errors import InputError
from ._vertices import Vertices

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Pairs(Set[tuple[Any, Any]]):
    """A read-only set of pairs `(source, target)`, made as they are asked for.

    Counting and `in` need no list. Sources and targets come in the order of `vertices`.
    """

    def __init__(self, pairs: _native.Pairs, vertices: Vertices, verdict: Verdict | None) -> None:
        self._pairs = pairs
        self._vertices = vertices
        self._verdict = verdict

    @property
    def vertices(self) -> tuple[Any, ...]:
        """Every vertex of the graph."""
        return self._vertices.objects

    @property
    def certificate(self) -> Certificate | None:
        """The verified proof that `certify=True` or `exact=True` asks for."""
        return None if self._verdict is None else self._verdict._certificate

    def positions(self) -> tuple["NDArray[np.uint32]", "NDArray[np.uint32]"]:
        """The sources and the targets as NumPy arrays of positions in `vertices`."""
        import numpy as np

        sources, targets = np.empty(len(self), np.uint32), np.empty(len(self), np.uint32)
        end = 0
        for source, row in self._rows():
            start, end = end, end + len(row)
            sources[start:end], targets[start:end] = source, row
        return sources, targets

    def to_numpy(self) -> tuple["NDArray[Any]", "NDArray[Any]"]:
        """The sources and the targets as NumPy arrays: of `int64` if it holds every vertex, and
        otherwise of objects."""
        import numpy as np

        vertices = self.vertices
        fits = all(
            (type(vertex) is int or isinstance(vertex, np.integer)) and -(2**63) <= vertex < 2**63
            for vertex in vertices
        )
        table = np.fromiter(vertices, np.int64 if fits else object, len(vertices))
        sources, targets = self.positions()
        return table[sources], table[targets]

    def _rows(self) -> Iterator[tuple[int, memoryview]]:
        for batch in self._pairs.rows():
            for source, row in batch:
                yield source, memoryview(row).cast("I")

    @cached_property
    def _count(self) -> int:
        return self._pairs.count()

    @classmethod
    def _from_iterable(cls, pairs: Iterable[Any]) -> set[Any]:
        """What `-`, `&` and `|` make."""
        return set(pairs)

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        vertex = self.vertices.__getitem__
        for source, row in self._rows():
            yield from zip(repeat(vertex(source)), map(vertex, row))

    def __len__(self) -> int:
        return self._count

    def __contains__(self, pair: object) -> bool:
        if not isinstance(pair, tuple) or len(pair) != 2:
            return False
        try:
            return self._pairs.contains(*map(self._vertices.position, pair))
        except InputError:
            return False

    def __repr__(self) -> str:
        return f"<Pairs: {len(self)} among {len(self.vertices)} vertices>"
