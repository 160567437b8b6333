"""Graphs in memory: triples, and NetworkX's."""

from array import array
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeAlias, runtime_checkable

from . import _native
from ._errors import InputError
from ._inputs import FilePath
from ._vertices import distinct_names


@runtime_checkable
class NetworkXGraph(Protocol):
    """A NetworkX graph of any of the four classes."""

    @property
    def nodes(self) -> Any: ...
    @property
    def edges(self) -> Any: ...
    def is_directed(self) -> bool: ...


GraphLike: TypeAlias = FilePath | NetworkXGraph | Iterable[Sequence[Any]]

COLUMNS = ("u", "v", "label")


@dataclass
class Edges:
    """Each edge as three numbers: two among the `vertices`, and one among the `labels`."""

    vertices: dict[Hashable, int] = field(default_factory=dict)
    labels: dict[tuple[str, str | None], int] = field(default_factory=dict)
    numbers: "array[int]" = field(default_factory=lambda: array("I"))

    @classmethod
    def of(cls, graph: NetworkXGraph | Iterable[Sequence[Any]], columns: str | None) -> "Edges":
        edges = cls()
        if isinstance(graph, NetworkXGraph):
            if columns is not None:
                raise InputError("`columns` is for files and triples, not for a NetworkX graph")
            edges.vertices = {vertex: position for position, vertex in enumerate(graph.nodes)}
            edges._add(_networkx_edges(graph), COLUMNS)
        elif isinstance(graph, Iterable) and not isinstance(graph, bytes | Mapping):
            edges._add(graph, COLUMNS if columns is None else _order(columns))
        else:
            kind = type(graph).__name__
            raise TypeError(f"a graph is a path, triples or a NetworkX graph, not {kind}")
        return edges

    def _add(self, edges: Iterable[Sequence[Any]], order: Sequence[str]) -> None:
        vertices, labels, append = self.vertices, self.labels, self.numbers.append
        source, target, label = map(order.index, COLUMNS)
        for number, edge in enumerate(edges, 1):
            try:
                size = 0 if isinstance(edge, str | bytes) else len(edge)
                if size not in (3, 4):
                    raise TypeError("an edge is (u, v, label) or (u, v, label, index)")
                text, index = edge[label], edge[3] if size == 4 else None
                key = (
                    text if type(text) is str else _text(text),
                    None if index is None else _text(index),
                )
                append(vertices.setdefault(edge[source], len(vertices)))
                append(vertices.setdefault(edge[target], len(vertices)))
            except (TypeError, KeyError) as cause:
                raise InputError(f"edge {number} is {edge!r:.200}: {cause}") from None
            append(labels.setdefault(key, len(labels)))

    def native(self, worker: _native.Worker) -> _native.Graph:
        names, numbers = distinct_names(list(self.vertices)), self.numbers.tobytes()
        return _native.Graph.build(worker, names, list(self.labels), numbers)

    def with_second_as_labels(self) -> "Edges":
        """A loop for each vertex that starts no edge, with that vertex as its label."""
        objects = list(self.vertices)
        seconds = set(self.numbers[1::3]) - set(self.numbers[0::3])
        probe = Edges()
        probe._add(((0, 0, str(objects[second])) for second in seconds), COLUMNS)
        return probe


def _text(label: object) -> str:
    # NaN stands for a missing value in a table, and 7.0 for 7 in a column that has one.
    if label is None or isinstance(label, float | bytes | Mapping):
        raise TypeError(f"a label or an index is text or an integer, not {type(label).__name__}")
    return str(label)


def _order(columns: str) -> list[str]:
    order = [column.strip() for column in columns.split(",")]
    if sorted(order) != sorted(COLUMNS):
        raise InputError(f"`columns` must be an order of u, v and label, not {columns!r}")
    return order


def _networkx_edges(graph: NetworkXGraph) -> Iterator[tuple[Any, Any, Any]]:
    directed = graph.is_directed()
    for source, target, label in graph.edges(data="label"):
        if label is None:
            raise InputError(f"the edge from {source!r} to {target!r} has no attribute `label`")
        yield source, target, label
        if not directed:
            yield target, source, label
