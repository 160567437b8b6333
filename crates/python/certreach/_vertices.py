"""The caller's vertices, and the names and positions by which the engine knows them."""

import operator
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, SupportsIndex, TypeAlias

from . import _native
from ._errors import InputError

Sides: TypeAlias = tuple[list[int] | None, list[int] | None]


def distinct_names(vertices: Sequence[Hashable]) -> list[str]:
    """Each vertex's `str`. Those that share one, as `1` and `"1"` do, also name their types."""
    names = list(map(str, vertices))
    taken = set(names)
    if len(taken) == len(names):
        return names
    counts = Counter(names)
    uses: Counter[str] = Counter()
    for position, name in enumerate(names):
        if counts[name] > 1:
            name = stem = f"{name} ({type(vertices[position]).__name__})"
            while name in taken:
                uses[stem] += 1
                name = f"{stem} #{uses[stem]}"
            taken.add(name)
            names[position] = name
    return names


class Vertices:
    """The vertices of a problem. Without `positions` they are a file's, and so strings."""

    def __init__(self, problem: _native.Problem, positions: dict[Hashable, int] | None) -> None:
        self._problem = problem
        self._positions = positions
        self._before: Vertices | None = None

    def avoiding(self, problem: _native.Problem, avoided: set[int]) -> "Vertices":
        """The vertices of `problem`, which lacks those at the `avoided` positions."""
        kept = (it for position, it in enumerate(self._positions or ()) if position not in avoided)
        positions = None if self._positions is None else {it: at for at, it in enumerate(kept)}
        rest = Vertices(problem, positions)
        rest._before = self
        return rest

    def is_avoided(self, vertex: Hashable) -> bool:
        return self._before is not None and self._before.name(vertex) not in self._name_set

    def name(self, vertex: Hashable) -> str:
        return self._names[self.position(vertex)]

    @cached_property
    def _names(self) -> list[str]:
        return self._problem.names()

    @cached_property
    def _name_set(self) -> set[str]:
        return set(self._names)

    @cached_property
    def objects(self) -> tuple[Any, ...]:
        return tuple(self._problem.names() if self._positions is None else self._positions)

    def position(self, vertex: Hashable) -> int:
        if self._positions is None:
            if isinstance(vertex, SupportsIndex):
                vertex = operator.index(vertex)
            return self._problem.find(str(vertex))
        if vertex in self._positions:
            return self._positions[vertex]
        # Either this raises, with its own suggestion, or a vertex of another type has the name.
        alike = self.objects[self._problem.find(str(vertex))]
        raise InputError(f"the graph has no vertex {vertex!r}\n  = help: did you mean {alike!r}?")

    def selected(self, argument: str, vertices: Iterable[Hashable] | None) -> list[int] | None:
        if isinstance(vertices, str):
            raise TypeError(f"{argument} must be several vertices: write [{vertices!r}]")
        if vertices is None:
            return None
        return [self.position(vertex) for vertex in vertices if not self.is_avoided(vertex)]

    def ends(self, sources: Iterable[Hashable], targets: Iterable[Hashable]) -> Sides:
        """The sides of a yes or no. One that has no vertex would make any program safe."""
        sides = []
        for argument, given in (("sources", sources), ("targets", targets)):
            listed = given if isinstance(given, str) else list(given)
            sides.append(self.selected(argument, listed))
            if not listed:
                raise InputError(f"there are no {argument}")
        return sides[0], sides[1]
