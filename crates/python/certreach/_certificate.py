"""Certificates, in the formats of the command's files."""

import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias

from . import _native
from ._inputs import FilePath, text_or_file


@dataclass(frozen=True, repr=False)
class Certificate:
    """The proof of an answer. `bytes(certificate)` is its binary form."""

    _kind: Literal["graph", "pushdown", "automaton"]
    _binary: bytes

    def __bytes__(self) -> bytes:
        return self._binary

    def __repr__(self) -> str:
        return f"<Certificate ({self._kind}, {len(self._binary)} bytes)>"

    def to_json(self) -> str:
        """The same content as JSON."""
        return _native.certificate_json(self._kind, self._binary).decode()

    def save(self, path: FilePath) -> None:
        """Writes a file, whole or not at all: JSON for `*.json` or a terminal, else binary."""
        # The path may lead to where these go, and what was printed earlier must come first.
        for stream in (sys.stdout, sys.stderr):
            with suppress(AttributeError, OSError, ValueError):
                stream.flush()
        _native.save_certificate(self._kind, self._binary, str(Path(path)))


CertificateLike: TypeAlias = Certificate | bytes | FilePath


def certificate_input(certificate: CertificateLike) -> _native.Input:
    if certificate is None:
        raise TypeError("the certificate is None: `pairs` keeps one only with certify=True")
    if isinstance(certificate, Certificate | bytes | bytearray | memoryview):
        return _native.Input.memory("<certificate>", bytes(certificate))
    return text_or_file("certificate", certificate, ('{"',))
