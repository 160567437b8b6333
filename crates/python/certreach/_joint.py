"""One graph under several grammars."""

from collections.abc import Hashable, Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from . import _native
from ._answer import Answer, Verdict
from ._certificate import CertificateLike
from ._grammar import GrammarLike
from ._graph import GraphLike
from ._problem import Options, Problem, Selected
from ._style import Describe, Format, explained

if TYPE_CHECKING:
    from typing_extensions import Unpack

EFFORTS = ("all", "source", "pair")


class JointPairs(NamedTuple):
    """The pairs that have a walk, and those that may. No other has."""

    reachable: list[tuple[Any, Any]]
    unknown: list[tuple[Any, Any]]


class Unknown:
    """Neither answer could be proved. It has no truth value, so it cannot pass for a "no"."""

    reachable = None
    certificate = None
    walk = None

    def __init__(self, joint: "Joint", sides: tuple[list[int] | None, list[int] | None]) -> None:
        self._explain = partial(joint._joint.explain_unknown, sides)
        self._vertices = joint._first._vertices

    def explain(
        self, format: Format = "text", *, lines: int = 500, describe: Describe = None
    ) -> str:
        """Each grammar's own walk, and the edges that are not ruled out."""
        if format == "sarif":
            raise ValueError("the answer is unknown, so there is no walk for SARIF")
        return explained(self._explain, self._vertices, format, lines, describe)

    def __bool__(self) -> bool:
        raise TypeError("the answer is unknown: look at `reachable`, which is None")

    def __repr__(self) -> str:
        return "<Unknown>"


class Joint:
    """Whether one walk spells a word of each of several grammars, which is undecidable.

    Walks are first sought in the `witness`, whose words should be words of all. The graph and the
    options are those of `Problem`, and `start` is for the first grammar.
    """

    def __init__(
        self,
        graph: GraphLike,
        grammar: GrammarLike,
        *also: GrammarLike,
        witness: GrammarLike | None = None,
        **options: "Unpack[Options]",
    ) -> None:
        if not also:
            raise TypeError("give at least two grammars")
        # Each grammar reads these again.
        graph = list(graph) if isinstance(graph, Iterator) else graph
        if isinstance(avoid := options.get("avoid"), Iterator):
            options["avoid"] = list(avoid)
        if isinstance(ignored := options.get("ignore_labels"), Iterator):
            options["ignore_labels"] = list(ignored)
        self._first = first = Problem(graph, grammar, **options)
        options["start"] = None
        first._others = [Problem(graph, other, **options)._problem for other in also]
        witnessing = None if witness is None else Problem(graph, witness, **options)._problem
        self._joint = _native.Joint(first._problem, first._others, witnessing)

    def reach(self, source: Hashable, target: Hashable) -> Answer | Unknown:
        """The verified answer, unless it is unknown."""
        return self._decide([source], [target], (source, target))

    def reach_any(
        self, sources: Iterable[Hashable], targets: Iterable[Hashable]
    ) -> Answer | Unknown:
        """Whether some of the `sources` reaches some of the `targets`."""
        return self._decide(sources, targets, (None, None))

    def pairs(
        self,
        *,
        sources: Selected = None,
        targets: Selected = None,
        refine: Literal["all", "source", "pair"] = "all",
        verify: bool = False,
    ) -> JointPairs:
        """The pairs that are not ruled out, by slices for all at once, each source or each pair.

        Without `verify`, this believes the solver and the witness.
        """
        if refine not in EFFORTS:
            raise ValueError(f"refine must be one of {EFFORTS}, not {refine!r}")
        rows = self._joint.rows(self._first._sides(sources, targets), EFFORTS.index(refine), verify)
        name = self._first.vertices
        return JointPairs(
            [(name[source], name[it]) for source, reachable, _ in rows for it in reachable],
            [(name[source], name[it]) for source, _, unknown in rows for it in unknown],
        )

    def check(
        self,
        certificate: CertificateLike,
        source: Hashable = None,
        target: Hashable = None,
        *,
        reachable: bool | None = None,
    ) -> Verdict:
        """As `Problem.check`, under all the grammars. The witness has no part in it."""
        return self._first.check(certificate, source, target, reachable=reachable)

    def check_any(
        self,
        certificate: CertificateLike,
        sources: Iterable[Hashable],
        targets: Iterable[Hashable],
        *,
        reachable: bool,
    ) -> Verdict:
        """As `Problem.check_any`, under all the grammars."""
        return self._first.check_any(certificate, sources, targets, reachable=reachable)

    def _decide(
        self, sources: Iterable[Hashable], targets: Iterable[Hashable], ends: tuple[Any, Any]
    ) -> Answer | Unknown:
        vertices = self._first._vertices
        sides = vertices.ends(sources, targets)
        proof = self._joint.decide(sides)
        return (
            Unknown(self, sides) if proof is None else Verdict(proof, vertices)._any_answer(*ends)
        )
