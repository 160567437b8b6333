"""Rename the vertices of a file and shuffle its edges, keeping its format and its labels."""

import random
import re
import subprocess
from collections.abc import Collection, Mapping
from pathlib import Path

from . import BenchError

SEED = 1
SUFFIX = ", shuffled"
"""How the name of a shuffled case ends."""

# Each has five groups, of which the second and the fourth are the vertices.
_FIELDS = re.compile(r"(\s*)(\S+)(\s+)(\S+)(.*)")
_DOT = re.compile(r"(\s*)(\w+)(\s*->\s*)(\w+)(.*)")
_PUSHDOWN = re.compile(r"(\s*)(\w+)(\s*<[^>]*>\s*-->\s*)(\w+)(.*)")


def shuffled(text: str, keep: Collection[str] = ()) -> tuple[str, dict[str, str]]:
    """An edge list, DOT or pushdown rules, and the new name of each vertex or control state.

    The vertices trade names, but for those to `keep` and those on lines that are not edges.
    Such lines stay in their places.
    """
    edge = _PUSHDOWN if "-->" in text else _DOT if "->" in text else _FIELDS
    lines = text.splitlines()
    places, fixed = [], set(keep)
    ends: set[str] = set()
    for place, line in enumerate(lines):
        if found := edge.fullmatch(line):
            places.append(place)
            ends.update(found.group(2, 4))
        else:
            fixed.update(re.findall(r"\w+", line))
    chance, old = random.Random(SEED), sorted(ends - fixed)
    names = dict(zip(old, chance.sample(old, len(old)), strict=True))
    moved = [_renamed(lines[place], edge, names) for place in places]
    chance.shuffle(moved)
    for place, line in zip(places, moved, strict=True):
        lines[place] = line
    return "\n".join([*lines, ""]), names


def renamed(text: str, names: Mapping[str, str]) -> str:
    """Queries or answers, with new names in the first two fields of each line that has two."""
    return "".join(_renamed(line, _FIELDS, names) + "\n" for line in text.splitlines())


def _renamed(line: str, edge: re.Pattern[str], names: Mapping[str, str]) -> str:
    if not (found := edge.fullmatch(line)):
        return line
    before, source, between, target, after = found.groups()
    return before + names.get(source, source) + between + names.get(target, target) + after


def cache_name(source: Path) -> str:
    """Where among the generated inputs the shuffled twin of a file goes."""
    return f"shuffled-{SEED}/{source.parent.name}/{source.name}"


def file(source: Path, twin: Path, keep: Collection[str] = ()) -> None:
    """Write the shuffled `twin`. That of a `.zst` file is compressed too."""
    packed, content = source.suffix == ".zst", source.read_bytes()
    text, _ = shuffled((_zstd(content, "--decompress") if packed else content).decode(), keep)
    twin.write_bytes(_zstd(text.encode(), "--compress") if packed else text.encode())


def _zstd(content: bytes, way: str) -> bytes:
    try:
        return subprocess.run(["zstd", way], input=content, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError) as error:
        raise BenchError(f"shuffling a .zst file needs the program `zstd`: {error}") from error
