"""Acceptance and emptiness of pushdown automata, one-way and two-way.

>>> from certreach import pda
>>> machine = '''
...     start q
...     final down
...     q    < Z0 -> up   Z0   R
...     up   a Z0 -> up   A Z0 R
...     up   b A  -> down      R
... '''
>>> pda.accepts(machine, "aab").accepted
False
>>> pda.empty(machine).word
'ab'

A machine is a path, a built-in name, or the text of a machine file or of a JFLAP file. `accept`
says how a JFLAP machine accepts; the default is by final state.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias, overload

from . import _native
from ._certificate import CertificateLike, certificate_input
from ._errors import LimitError
from ._inputs import FilePath, reading, text_or_file
from ._run import RunAnswer

__all__ = ["Acceptance", "Configuration", "Emptiness", "accepts", "check", "empty"]

Accept: TypeAlias = Literal["final-state", "empty-stack"] | None

LONGEST_WORD = 10**7


class Configuration(NamedTuple):
    """A state, the head's position (0 on `<`), and a stack with its top first."""

    state: str
    position: int
    stack: tuple[str, ...]


class _Answer(RunAnswer[Configuration]):
    _KIND = "automaton"
    _COLUMNS = Configuration._fields
    _proof: _native.MachineProof

    def run(self) -> Iterator[Configuration]:
        for state, position, stack in self._proof.configurations():
            yield Configuration(state, position, tuple(stack))


class Acceptance(_Answer):
    """Whether a machine accepts a word, as verified. It is true if so."""

    @property
    def accepted(self) -> bool:
        return self._proof.outcome == "accepted"

    def __bool__(self) -> bool:
        return self.accepted


class Emptiness(_Answer):
    """Whether a machine accepts no word at all, as verified. It is true if so."""

    @property
    def empty(self) -> bool:
        return self._proof.outcome == "empty"

    @property
    def word(self) -> str | None:
        """A word that the machine accepts, if any. Raises `LimitError` beyond 10**7 letters."""
        if self.empty:
            return None
        word = self._proof.word(LONGEST_WORD)
        if word is None:
            raise LimitError(f"the word has more than {LONGEST_WORD} letters")
        return word

    def __bool__(self) -> bool:
        return self.empty


def accepts(
    machine: FilePath,
    word: str,
    *,
    accept: Accept = None,
    strict: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
) -> Acceptance:
    """Whether the machine accepts `word`, of which each character is a letter."""
    if not isinstance(word, str):
        raise TypeError(f"the word must be a string, not {type(word).__name__}")
    worker = _native.Worker(threads, time_limit, memory_limit)
    return Acceptance(_prove(worker, machine, accept, word, None, strict))


def empty(
    machine: FilePath,
    *,
    accept: Accept = None,
    strict: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
) -> Emptiness:
    """Whether the language of a one-way machine is empty."""
    worker = _native.Worker(threads, time_limit, memory_limit)
    return Emptiness(_prove(worker, machine, accept, None, None, strict))


@overload
def check(
    machine: FilePath,
    certificate: CertificateLike,
    word: str,
    *,
    accepted: bool | None = None,
    accept: Accept = None,
    strict: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
) -> Acceptance: ...
@overload
def check(
    machine: FilePath,
    certificate: CertificateLike,
    *,
    empty: bool | None = None,
    accept: Accept = None,
    strict: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
) -> Emptiness: ...
def check(
    machine: FilePath,
    certificate: CertificateLike,
    word: str | None = None,
    *,
    accepted: bool | None = None,
    empty: bool | None = None,
    accept: Accept = None,
    strict: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
) -> Acceptance | Emptiness:
    """The answer that a certificate proves: about `word`, or without one about emptiness.

    Raises `Rejected` if it proves none, or not the answer that `accepted` or `empty` gives.
    """
    if (accepted if word is None else empty) is not None:
        raise TypeError("`accepted` goes with a word, and `empty` without one")
    worker = _native.Worker(threads, time_limit, memory_limit)
    proof = _prove(worker, machine, accept, word, certificate_input(certificate), strict)
    if word is None:
        emptiness = Emptiness(proof)
        emptiness._require("empty", empty, emptiness.empty)
        return emptiness
    acceptance = Acceptance(proof)
    acceptance._require("accepted", accepted, acceptance.accepted)
    return acceptance


def _prove(
    worker: _native.Worker,
    machine: FilePath,
    accept: Accept,
    word: str | None,
    certificate: _native.Input | None,
    strict: bool,
) -> _native.MachineProof:
    given = text_or_file("machine", machine, ("->", "<structure"))
    name = machine if isinstance(machine, str) else None
    return reading(
        lambda: _native.MachineProof(worker, given, name, accept, word, certificate),
        given,
        strict=strict,
    )
