"""Files and texts, as the readers take them."""

import os
from collections.abc import Callable
from typing import TypeAlias, TypeVar

from ._errors import warn
from ._native import Input

FilePath: TypeAlias = str | os.PathLike[str]
T = TypeVar("T")


def text_or_file(
    name: str, given: FilePath, marks: tuple[str, ...], encoding: str | None = None
) -> Input:
    """A string that has a line end or one of `marks` is text. Anything else is a path."""
    if is_text(given, marks):
        return Input.memory(f"<{name}>", str(given).encode())
    if isinstance(given, str | os.PathLike):
        return Input.file(given, encoding)
    raise TypeError(f"the {name} must be text or a path, not {type(given).__name__}")


def is_text(given: object, marks: tuple[str, ...]) -> bool:
    return isinstance(given, str) and any(mark in given for mark in ("\n", *marks))


def reading(work: Callable[[], T], *inputs: object, strict: bool = False) -> T:
    """Does work that reads `inputs`, and reports their warnings whatever comes of it."""
    sources = [source for source in inputs if isinstance(source, Input)]
    try:
        result = work()
        for source in sources if strict else ():
            source.refuse_warnings()
        return result
    finally:
        for source in sources:
            warn(source.take_warnings())
