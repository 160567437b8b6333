"""A graph with a grammar, and the questions about them."""

import os
from array import array
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

from . import _native
from ._answer import Answer, Verdict
from ._certificate import Certificate, CertificateLike, certificate_input
from ._errors import InputError, Rejected, warn
from ._grammar import GrammarLike, grammar_input
from ._graph import Edges, GraphLike, NetworkXGraph
from ._inputs import FilePath, reading
from ._pairs import Pairs
from ._reports import Audit, Difference, Phase
from ._vertices import Vertices

if TYPE_CHECKING:
    from typing_extensions import Unpack

Selected: TypeAlias = Iterable[Hashable] | None
PairList: TypeAlias = FilePath | Iterable[tuple[Hashable, Hashable]]


class Options(TypedDict, total=False):
    """The keyword arguments of `Problem`."""

    start: str | None
    avoid: Iterable[Hashable]
    flip: bool
    add_reverse: bool | str
    graph_format: str | None
    columns: str | None
    header: bool | None
    delimiter: str | None
    encoding: str | None
    strict: bool
    ignore_labels: Iterable[str]
    stats: bool
    threads: int | None
    time_limit: float | None
    memory_limit: int | str | None


class Problem:
    """A graph and a grammar, read once for any number of questions.

    Args:
        graph: A path, an iterable of `(u, v, label)` or `(u, v, label, index)`, or a NetworkX
            graph with a `label` on each edge.
        grammar: Text, a path, a built-in name or a pyformlang CFG.
        start: The start symbol, where it is not the grammar's own.
        avoid: The vertices that no walk may touch, such as sanitizers.
        flip: Turn every edge round first.
        add_reverse: Add `(v, u, "x_r")` for each edge `(u, v, "x")`. A string replaces `_r`.
        graph_format: The format of a file, where it is not to be detected.
        columns: The order of a file's columns or of a triple, such as `"u,label,v"`.
        header: Whether a table's first row is a header, where that is not to be detected.
        delimiter: What separates a table's fields, where that is not to be detected.
        strict: Raise `InputError` for a warning, or for a label that the grammar never uses.
        ignore_labels: The labels that are meant to be unused.
        encoding: The encoding of the files, where it is not to be detected.
        stats: Record each phase of the work, for the property `stats`.
        threads: How many threads to use. The default is one for each core.
        time_limit: Raise `LimitError` once reading, or one question, has taken so many seconds.
        memory_limit: Raise `LimitError` once the process holds so many bytes, or a size such as
            `"512M"`. The default on Linux is what is available.
    """

    def __init__(
        self,
        graph: GraphLike,
        grammar: GrammarLike,
        *,
        start: str | None = None,
        avoid: Iterable[Hashable] = (),
        flip: bool = False,
        add_reverse: bool | str = False,
        graph_format: str | None = None,
        columns: str | None = None,
        header: bool | None = None,
        delimiter: str | None = None,
        encoding: str | None = None,
        strict: bool = False,
        ignore_labels: Iterable[str] = (),
        stats: bool = False,
        threads: int | None = None,
        time_limit: float | None = None,
        memory_limit: int | str | None = None,
    ) -> None:
        worker = _native.Worker(threads, time_limit, memory_limit)
        self._worker = worker = worker.with_stats() if stats else worker
        suffix = add_reverse if isinstance(add_reverse, str) else "_r" if add_reverse else None
        rules, start = grammar_input(grammar, start, encoding)
        ignored = [ignore_labels] if isinstance(ignore_labels, str) else list(ignore_labels)

        warnings: list[str] = []

        def build(graph: _native.Input | Edges, probing: bool = False) -> _native.Problem:
            names = (graph_format, None if isinstance(graph, Edges) else columns, delimiter)
            options = _native.Reading(names, header, flip, suffix, strict and not probing, ignored)
            given = graph.native(worker) if isinstance(graph, Edges) else graph
            report = (lambda _: None) if probing else warnings.extend
            return _native.Problem.build(worker, given, rules, start, options, report)

        if isinstance(graph, str | os.PathLike):
            positions = None
            try:
                problem = build(_native.Input.file(graph, encoding))
            finally:
                warn(warnings, strict)
        else:
            for_files = {"graph_format": graph_format, "header": header, "delimiter": delimiter}
            for name in (name for name, value in for_files.items() if value is not None):
                raise InputError(f"`{name}` is for files, and this graph is in memory")
            edges = Edges.of(graph, columns)
            positions = edges.vertices
            warn([] if positions else ["the graph is empty"], strict)
            problem = build(edges)
            order_is_assumed = columns is None and not isinstance(graph, NetworkXGraph)
            if (
                order_is_assumed
                and not problem.matches_an_edge()
                and build(edges.with_second_as_labels(), probing=True).matches_an_edge()
            ):
                raise InputError(
                    "the grammar's terminals are in the second place of the triples\n"
                    '  = help: pass columns="u,label,v", or else columns="u,v,label"'
                )
            warn(warnings)
        self._problem = problem
        self._vertices = Vertices(problem, positions)
        if avoided := self._vertices.selected("avoid", avoid):
            self._problem = problem.avoiding(avoided)
            self._vertices = self._vertices.avoiding(self._problem, set(avoided))
        self._others: list[_native.Problem] = []
        self._encoding = encoding
        self._strict = strict

    @property
    def vertices(self) -> tuple[Any, ...]:
        """Every vertex that is not avoided: the caller's own objects, or the names in a file."""
        return self._vertices.objects

    @property
    def stats(self) -> list[Phase]:
        """The phases of the work so far. There are none without `stats=True`."""
        return [Phase(name, time, dict(sizes)) for name, time, sizes in self._worker.phases()]

    def export(self, folder: FilePath) -> None:
        """Writes `graph.tsv` and `grammar.tsv` into `folder`: the instance as it was understood."""
        self._problem.export(folder)

    def reach(self, source: Hashable, target: Hashable, *, shortest: bool = False) -> Answer:
        """Whether `target` is reachable from `source`. Only what the question needs is solved.

        With `shortest`, the walk has the fewest edges.
        """
        return self.reach_each([(source, target)], shortest=shortest)[0]

    def reach_each(
        self, questions: Iterable[tuple[Hashable, Hashable]], *, shortest: bool = False
    ) -> list[Answer]:
        """An answer for each pair `(source, target)`, from one solve and with one certificate.

        A pair with an end that is avoided has a certificate of its own.
        """
        vertices = self._vertices
        asked = [(u, v, vertices.is_avoided(u) or vertices.is_avoided(v)) for u, v in questions]
        queries = [(vertices.position(u), vertices.position(v)) for u, v, lost in asked if not lost]
        answers = iter(
            Verdict(self._problem.reach(queries, shortest), vertices).answers if queries else []
        )
        return [
            self._any([u], [v], False)._any_answer(u, v) if lost else next(answers)
            for u, v, lost in asked
        ]

    def reach_any(
        self, sources: Iterable[Hashable], targets: Iterable[Hashable], *, shortest: bool = False
    ) -> Answer:
        """Whether some source reaches some target. A "yes" names such a pair."""
        return self._any(sources, targets, shortest)._any_answer()

    def _any(
        self, sources: Iterable[Hashable], targets: Iterable[Hashable], shortest: bool
    ) -> Verdict:
        return Verdict(
            self._problem.reach_any(self._vertices.ends(sources, targets), shortest), self._vertices
        )

    def slice(self, *, sources: Selected = None, targets: Selected = None) -> Verdict:
        """A verdict whose `edges` are those on some walk from a source to a target."""
        return Verdict(self._problem.slice(self._sides(sources, targets)), self._vertices)

    def check_any(
        self,
        certificate: CertificateLike,
        sources: Iterable[Hashable],
        targets: Iterable[Hashable],
        *,
        reachable: bool,
    ) -> Verdict:
        """Verifies that a certificate proves this answer of `reach_any`, or raises `Rejected`."""
        expected = (self._vertices.ends(sources, targets), reachable)
        proof = self._problem.check(
            certificate_input(certificate), expected, None, (False, True), self._others
        )
        return Verdict(proof, self._vertices)

    def pairs(
        self,
        *,
        sources: Selected = None,
        targets: Selected = None,
        certify: bool = False,
        exact: bool = False,
    ) -> Pairs:
        """The reachable pairs, or those from `sources` or to `targets`.

        With `certify`, the checker verifies that none is missing, and the proof is kept. With
        `exact`, it also verifies that none is spurious.
        """
        pairs, proof = self._problem.pairs(self._sides(sources, targets), certify, exact)
        verdict = None if proof is None else Verdict(proof, self._vertices)
        return Pairs(pairs, self._vertices, verdict)

    def check(
        self,
        certificate: CertificateLike,
        source: Hashable = None,
        target: Hashable = None,
        *,
        reachable: bool | None = None,
        sources: Selected = None,
        targets: Selected = None,
        pairs: PairList | None = None,
        exact: bool = False,
    ) -> Verdict:
        """Verifies a certificate without solving, or raises `Rejected`.

        Any true claim is verified, unless the other arguments say which one is needed: about
        exactly this `source` (or these `sources`) and `target` (or `targets`), with the answer
        `reachable`, or that the list `pairs` misses no pair. With `exact` it must prove just which
        pairs are reachable, and the list may have no other.
        """
        if not isinstance(reachable, bool | None):
            raise TypeError(f"reachable must be True, False or None, not {reachable!r}")
        ends = _either("source", source, sources), _either("target", target, targets)
        ends = _kept_whole(ends[0]), _kept_whole(ends[1])
        sides = self._sides(*ends)
        lost = any(self._vertices.is_avoided(it) for side in ends for it in side or ())
        if lost and reachable:
            raise Rejected("no walk starts or ends at a vertex that is avoided")
        given = certificate_input(certificate)
        listed = None if pairs is None else self._listed(pairs)
        proof = reading(
            lambda: self._problem.check(
                given, (sides, reachable), listed, (exact, lost), self._others
            ),
            listed,
            strict=self._strict,
        )
        if listed is not None and sides == (None, None) and not proof.covers_every_pair():
            message = "the certificate covers only some sources or targets, and so does the verdict"
            warn([message], self._strict)
        return Verdict(proof, self._vertices)

    def audit(
        self,
        pairs: PairList,
        *,
        sources: Selected = None,
        targets: Selected = None,
        first: int = 10,
        exact: bool = False,
    ) -> Audit:
        """Compares another solver's `pairs` with the right ones, and verifies the first faults.

        With `exact`, one certificate verifies the whole comparison.
        """
        listed, sides = self._listed(pairs), self._sides(sources, targets)
        count, lacked, extra, proof = reading(
            lambda: self._problem.audit(listed, sides, first, exact), listed, strict=self._strict
        )
        name = self._vertices.objects
        missing, spurious = (
            Difference(total, [(name[u], name[v]) for u, v in some])
            for total, some in (lacked, extra)
        )
        certificate = None if proof is None else Certificate("graph", proof)
        return Audit(count, missing, spurious, certificate)

    def _sides(
        self, sources: Selected, targets: Selected
    ) -> tuple[list[int] | None, list[int] | None]:
        selected = self._vertices.selected
        return selected("sources", sources), selected("targets", targets)

    def _listed(self, pairs: PairList) -> _native.Input | bytes:
        if isinstance(pairs, str | os.PathLike):
            return _native.Input.file(pairs, self._encoding)
        ends = (end for source, target in pairs for end in (source, target))
        return array("I", map(self._vertices.position, ends)).tobytes()


def _kept_whole(side: Selected) -> Selected:
    """`side`, as something that can be gone through twice."""
    return side if side is None or isinstance(side, str) else list(side)


def _either(name: str, one: Hashable, several: Selected) -> Selected:
    if one is not None and several is not None:
        raise TypeError(f"give `{name}` or `{name}s`, not both")
    return several if one is None else [one]


def reach(
    graph: GraphLike,
    grammar: GrammarLike,
    source: Hashable,
    target: Hashable,
    *,
    shortest: bool = False,
    **options: "Unpack[Options]",
) -> Answer:
    """Whether the labels of some walk from `source` to `target` spell a word of the grammar.

    The checker has verified the answer. `graph`, `grammar` and the options are those of `Problem`.
    """
    return Problem(graph, grammar, **options).reach(source, target, shortest=shortest)


def pairs(
    graph: GraphLike,
    grammar: GrammarLike,
    *,
    sources: Selected = None,
    targets: Selected = None,
    certify: bool = False,
    exact: bool = False,
    **options: "Unpack[Options]",
) -> Pairs:
    """The reachable pairs: see `Problem` and `Problem.pairs`."""
    problem = Problem(graph, grammar, **options)
    return problem.pairs(sources=sources, targets=targets, certify=certify, exact=exact)


def check(
    graph: GraphLike,
    grammar: GrammarLike,
    certificate: CertificateLike,
    source: Hashable = None,
    target: Hashable = None,
    *,
    reachable: bool | None = None,
    sources: Selected = None,
    targets: Selected = None,
    pairs: PairList | None = None,
    exact: bool = False,
    **options: "Unpack[Options]",
) -> Verdict:
    """Verifies a certificate, or raises `Rejected`: see `Problem` and `Problem.check`."""
    return Problem(graph, grammar, **options).check(
        certificate,
        source,
        target,
        reachable=reachable,
        sources=sources,
        targets=targets,
        pairs=pairs,
        exact=exact,
    )
