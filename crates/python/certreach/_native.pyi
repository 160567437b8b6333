"""The compiled module. A vertex is its position, and lists of them are an `array("I")`'s bytes."""

import os
from typing import Generic, TypeAlias, TypeVar, final

from typing_extensions import Self

__all__ = [
    "VERSION",
    "Graph",
    "Input",
    "MachineProof",
    "Pairs",
    "Problem",
    "Proof",
    "Reading",
    "Stream",
    "SystemProof",
    "Walk",
    "Worker",
    "certificate_json",
    "escape_controls",
    "save_certificate",
]

_T_co = TypeVar("_T_co", covariant=True)
_Sides: TypeAlias = tuple[list[int] | None, list[int] | None]

VERSION: str

def certificate_json(kind: str, binary: bytes) -> bytes: ...
def save_certificate(kind: str, binary: bytes, path: str) -> None: ...
def escape_controls(text: str) -> str: ...

@final
class Stream(Generic[_T_co]):
    def __iter__(self) -> Self: ...
    def __next__(self) -> _T_co: ...

@final
class Worker:
    def __new__(
        cls, threads: int | None, time_limit: float | None, memory_limit: int | str | None
    ) -> Self: ...

@final
class Input:
    @staticmethod
    def file(path: str | os.PathLike[str], encoding: str | None) -> Input: ...
    @staticmethod
    def grammar(name: str, encoding: str | None) -> Input: ...
    @staticmethod
    def memory(name: str, content: bytes) -> Input: ...
    def refuse_warnings(self) -> None: ...
    def take_warnings(self) -> list[str]: ...

@final
class Reading:
    def __new__(
        cls,
        names: tuple[str | None, str | None, str | None],
        header: bool | None,
        flip: bool,
        add_reverse: str | None,
        strict: bool,
        ignore_labels: list[str],
    ) -> Self: ...

@final
class Graph:
    @staticmethod
    def build(
        worker: Worker,
        names: list[str],
        labels: list[tuple[str, str | None]],
        edges: bytes,
        reading: Reading,
    ) -> Graph: ...

@final
class Problem:
    @staticmethod
    def build(
        worker: Worker,
        graph: Graph | Input,
        grammar: Input | list[tuple[str, list[list[tuple[str, bool]]]]],
        start: str | None,
        reading: Reading,
    ) -> tuple[Problem, list[str]]: ...
    def export(self, folder: str | os.PathLike[str]) -> None: ...
    def names(self) -> list[str]: ...
    def find(self, name: str) -> int: ...
    def matches_an_edge(self) -> bool: ...
    def reach(self, questions: list[tuple[int, int]]) -> Proof: ...
    def pairs(self, sides: _Sides, certify: bool) -> tuple[Pairs, Proof | None]: ...
    def check(
        self, certificate: Input, sides: _Sides, reachable: bool | None, pairs: Input | bytes | None
    ) -> Proof: ...

@final
class Pairs:
    def count(self) -> int: ...
    def contains(self, source: int, target: int) -> bool: ...
    def rows(self) -> Stream[list[tuple[int, bytes]]]: ...

@final
class Proof:
    def claim(self) -> str: ...
    def answers(self) -> list[tuple[int, int, bool]]: ...
    def covers_every_pair(self) -> bool: ...
    def upper_bound(self) -> int | None: ...
    def encode(self) -> bytes: ...
    def explain(self, position: int, format: str, lines: int) -> str: ...
    def walk(self, position: int) -> Walk: ...

@final
class Walk:
    def length(self) -> str: ...
    def edges(self) -> Stream[tuple[int, int, str]]: ...

@final
class SystemProof:
    def __new__(
        cls,
        worker: Worker,
        system: Input,
        initial: Input | None,
        target: Input | None,
        certificate: Input | None,
    ) -> Self: ...
    @property
    def reachable(self) -> bool: ...
    @property
    def claim(self) -> str: ...
    def encode(self) -> bytes: ...
    def steps(self) -> int | None: ...
    def configurations(self) -> Stream[tuple[str, list[str]]]: ...

@final
class MachineProof:
    def __new__(
        cls,
        worker: Worker,
        machine: Input,
        built_in: str | None,
        accept: str | None,
        word: str | None,
        certificate: Input | None,
    ) -> Self: ...
    @property
    def outcome(self) -> str: ...
    @property
    def claim(self) -> str: ...
    def encode(self) -> bytes: ...
    def steps(self) -> int | None: ...
    def configurations(self) -> Stream[tuple[str, int, list[str]]]: ...
    def word(self, most: int) -> str | None: ...
