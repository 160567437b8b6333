"""Exceptions and warnings."""

import inspect
import warnings
from collections.abc import Iterable


class Error(Exception):
    """The base of this package's exceptions."""


class InputError(Error, ValueError):
    """A graph, a grammar, a vertex or an option is wrong, or a file cannot be read."""

    def __init__(self, message: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.file = file
        self.line = line


class Rejected(Error):
    """The certificate is malformed, does not prove its claim, or claims something else."""


class LimitError(Error):
    """A limit was reached. This says nothing about the answer or the certificate."""


class InternalError(Error):
    """A fault of this package, such as the solver's own certificate failing the checker."""


class InputWarning(UserWarning):
    """Input that is probably a mistake. A typo can yield a valid proof of "unreachable"."""


# A traceback then shows the name by which to catch the exception.
for _exception in (Error, *Error.__subclasses__(), InputWarning):
    _exception.__module__ = "certreach"


def warn(messages: Iterable[str], strict: bool = False) -> None:
    """Reports each message at the line that called into this package, or raises the first."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        if strict:
            raise InputError(message)
        warnings.warn(message, InputWarning, stacklevel=level)
