"""Reachability in pushdown systems.

>>> from certreach import pds
>>> answer = pds.reach("(p<a>)  p<a> --> q<b c>  q<b> --> r<>", target="r<c>")
>>> [configuration.state for configuration in answer.run()]
['p', 'q', 'r']

A system is a path, text in Moped's plain style, or PDAAAL's JSON as text or as a dict. A set of
configurations is a pattern such as `q<b .*>`, or a P-automaton in any of those three ways.
"""

import json
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

from . import _native
from ._certificate import CertificateLike, certificate_input
from ._inputs import FilePath, reading, text_or_file
from ._run import RunAnswer

__all__ = ["Answer", "Configuration", "check", "reach"]

Document: TypeAlias = FilePath | Mapping[str, Any]


class Configuration(NamedTuple):
    """A control state, and a stack with its top first."""

    state: str
    stack: tuple[str, ...]


class Answer(RunAnswer[Configuration]):
    """Whether an initial configuration leads to a target one, as verified. It is true if so."""

    _KIND = "pushdown"
    _COLUMNS = Configuration._fields
    _proof: _native.SystemProof

    @property
    def reachable(self) -> bool:
        return self._proof.reachable

    def run(self) -> Iterator[Configuration]:
        for state, stack in self._proof.configurations():
            yield Configuration(state, tuple(stack))

    def __bool__(self) -> bool:
        return self.reachable


def reach(
    system: Document,
    initial: Document | None = None,
    target: Document | None = None,
    *,
    shortest: bool = False,
    strict: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
) -> Answer:
    """Whether `initial` leads to `target`. Either defaults to the set that the system gives.

    With `shortest`, the run has the least weight, or without weights the fewest steps.
    """
    worker = _native.Worker(threads, time_limit, memory_limit)
    return _answer(worker, system, initial, target, None, strict, shortest)


def check(
    system: Document,
    certificate: CertificateLike,
    initial: Document | None = None,
    target: Document | None = None,
    *,
    reachable: bool | None = None,
    strict: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
) -> Answer:
    """The answer that a certificate proves, which is false for a verified "unreachable".

    Raises `Rejected` if it proves none, or not the answer `reachable`.
    """
    worker = _native.Worker(threads, time_limit, memory_limit)
    answer = _answer(worker, system, initial, target, certificate_input(certificate), strict)
    answer._require("reachable", reachable, answer.reachable)
    return answer


def _answer(
    worker: _native.Worker,
    system: Document,
    initial: Document | None,
    target: Document | None,
    certificate: _native.Input | None,
    strict: bool,
    shortest: bool = False,
) -> Answer:
    inputs = (
        _input("system", system),
        None if initial is None else _input("initial", initial),
        None if target is None else _input("target", target),
    )
    return Answer(
        reading(
            lambda: _native.SystemProof(worker, *inputs, certificate, shortest),
            *inputs,
            strict=strict,
        )
    )


def _input(name: str, given: Document) -> _native.Input:
    if isinstance(given, Mapping):
        return _native.Input.memory(f"<{name}>", json.dumps(dict(given)).encode())
    return text_or_file(name, given, ("<", '{"'))
