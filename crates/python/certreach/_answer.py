"""What a verified certificate says about a graph."""

import html
from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any, NamedTuple

from . import _native
from ._certificate import Certificate
from ._style import Describe, Format, explained
from ._vertices import Vertices


class Step(NamedTuple):
    """An edge of a walk. One that is walked backwards has `^` before its label."""

    source: Any
    target: Any
    label: str


class Walk:
    """The steps from the source to the target, made as they are asked for.

    A walk may be exponentially long, so look at `length` before making a list of it.
    """

    def __init__(self, walk: _native.Walk, vertices: Vertices) -> None:
        self._walk = walk
        self._vertices = vertices

    @property
    def length(self) -> int | None:
        """The number of steps, or `None` if it is beyond 2**1024."""
        length = self._walk.length()
        return int(length) if length.isdigit() else None

    def __iter__(self) -> Iterator[Step]:
        objects = self._vertices.objects
        for source, target, label in self._walk.edges():
            yield Step(objects[source], objects[target], label)

    def __repr__(self) -> str:
        return f"<Walk of length {self._walk.length()}>"


class Verdict:
    """A claim that the checker has verified. A rejection is an exception, and never a verdict."""

    def __init__(self, proof: _native.Proof, vertices: Vertices) -> None:
        self._proof = proof
        self._vertices = vertices

    @property
    def claim(self) -> str:
        """What is proved, in words."""
        return self._proof.claim()

    @property
    def answers(self) -> list["Answer"]:
        """The answers that are proved. A claim that no pair is missing has none."""
        objects = self._vertices.objects
        return [
            Answer(self, position, objects[source], objects[target], reachable)
            for position, (source, target, reachable) in enumerate(self._proof.answers())
        ]

    @property
    def at_most(self) -> int | None:
        """For a claim that no pair is missing: how many pairs the certificate does not rule out."""
        return self._proof.upper_bound()

    @property
    def exactly(self) -> int | None:
        """For an exact claim: how many pairs are reachable."""
        return self._proof.exact_count()

    @property
    def edges(self) -> list[tuple[Any, ...]] | None:
        """For a slice: each edge as `(u, v, label)`, with its index if it has that apart."""
        objects, edges = self._vertices.objects, self._proof.slice()
        if edges is None:
            return None
        return [
            (objects[source], objects[target], label, *([] if index is None else [index]))
            for source, target, label, index in edges
        ]

    @property
    def certificate(self) -> Certificate:
        """The proof."""
        return self._certificate

    def explain(
        self, format: Format = "text", *, lines: int = 500, describe: Describe = None
    ) -> str:
        """What `certreach show` writes of the whole claim: see `Answer.explain`."""
        return explained(
            partial(self._proof.explain, None), self._vertices, format, lines, describe
        )

    def _any_answer(self, source: Any = None, target: Any = None) -> "Answer":
        """The one answer, or for a bound of no pair a "no" about these ends."""
        return next(iter(self.answers), Answer(self, 0, source, target, False))

    @cached_property
    def _certificate(self) -> Certificate:
        return Certificate("graph", self._proof.encode())

    def __str__(self) -> str:
        return _native.escape_controls(f"verified: {self.claim}")

    def __repr__(self) -> str:
        return _native.escape_controls(f"<Verdict: {self.claim}>")


class Answer:
    """Whether `target` is reachable from `source`, as verified. It is true if so.

    A "no" about sets of vertices has `None` for both.
    """

    def __init__(
        self, verdict: Verdict, position: int, source: Any, target: Any, reachable: bool
    ) -> None:
        self._verdict = verdict
        self._position = position
        self.source = source
        self.target = target
        self.reachable = reachable

    @property
    def certificate(self) -> Certificate:
        """The proof. Answers that were asked for together share one."""
        return self._verdict._certificate

    @cached_property
    def walk(self) -> Walk | None:
        """A walk whose labels spell a word of the grammar, or `None` if there is none."""
        if not self.reachable:
            return None
        return Walk(self._verdict._proof.walk(self._position), self._verdict._vertices)

    def explain(
        self, format: Format = "text", *, lines: int = 500, describe: Describe = None
    ) -> str:
        """What `certreach show` writes. The text of a walk is folded to so many `lines`.

        `describe` is the path of a table of vertex, description, file and line. Or it maps a
        vertex to its text, or to `(text, file, line)`.
        """
        explain = partial(self._verdict._proof.explain, self._position)
        return explained(explain, self._verdict._vertices, format, lines, describe)

    def __bool__(self) -> bool:
        return self.reachable

    def __repr__(self) -> str:
        if self.source is None and self.target is None and not self.reachable:
            return "<Answer: no target is reachable from any source>"
        word = "reachable" if self.reachable else "unreachable"
        return f"<Answer: {self.target!r} is {word} from {self.source!r}>"

    def _repr_html_(self) -> str:
        # The frame keeps the page's style and script away from the notebook's.
        return (
            f'<iframe sandbox="allow-scripts" title="{html.escape(repr(self))}" '
            'style="width: 100%; height: 36rem; border: 0; resize: vertical" '
            f'srcdoc="{html.escape(self.explain("html"))}"></iframe>'
        )
