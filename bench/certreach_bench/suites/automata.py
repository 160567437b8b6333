"""How recognition grows with the length of the word, for the example machines and the hardest."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import isqrt
from pathlib import Path

from ..bench import VERIFIED, Bench
from ..figures import ABSENT, count, exponent, mebibytes, number, seconds
from ..plots import Curves
from ..report import Section, Table
from ..results import Results

_MACHINES = Path(__file__).resolve().parents[3] / "examples" / "machines"


@dataclass(frozen=True)
class _Family:
    """Words of about a given size, all with the same answer."""

    name: str
    machine: str
    answer: str
    sizes: tuple[int, ...]
    word: Callable[[int], str]
    through_h: bool = False
    """Whether `hardest` runs on h(word), in place of the machine on the word."""


def _abc(size: int) -> str:
    return "".join(letter * (size // 3) for letter in "abc")


def _square(size: int) -> str:
    return "a" * isqrt(size) + "b" * isqrt(size) ** 2


def _random_factor(size: int) -> str:
    text = "".join(random.Random(size).choices("ab", k=size - size // 3 - 1))
    return f"{text[size // 4 :][: size // 3]}#{text}"


def _near_misses(size: int, last: str) -> str:
    """Every prefix of the pattern matches nearly everywhere, which is the quadratic case."""
    return "a" * (size // 3 - 1) + "b#" + "a" * (size - size // 3 - 2) + last


_LINEAR = (10_000, 100_000, 1_000_000)
_FACTOR = (1_250, 2_500, 5_000, 10_000)
_FAMILIES = (
    _Family("anbncn", "anbncn.pda", "accepted", _LINEAR, _abc),
    _Family("squares", "squares.pda", "rejected", _LINEAR, lambda size: _square(size) + "b"),
    _Family("factor-random", "factor.pda", "accepted", _FACTOR, _random_factor),
    _Family("factor-late", "factor.pda", "accepted", _FACTOR, partial(_near_misses, last="b")),
    _Family("factor-absent", "factor.pda", "rejected", _FACTOR, partial(_near_misses, last="a")),
    _Family("hardest", "anbncn.pda", "rejected", (6, 24, 96), lambda size: _abc(size)[:-1], True),
)


def _write_word(bench: Bench, family: _Family, size: int, path: Path) -> None:
    word = family.word(size)
    if family.through_h:
        word = bench.output(["hardest", "encode", _MACHINES / family.machine, word]).strip()
    path.write_text(word, encoding="ascii")


def measure(bench: Bench) -> None:
    """Decide each word, which includes checking the certificate, then check it on its own."""
    certificate = bench.scratch / "machine.cert"
    for family in _FAMILIES:
        machine = "hardest" if family.through_h else _MACHINES / family.machine
        for size in family.sizes:
            case = f"{family.name}/{size}"
            if not bench.selected(case):
                continue
            write = partial(_write_word, bench, family, size)
            path = bench.inputs.cached(f"automata/{family.name}-{size}.txt", write)
            bench.certreach(
                case,
                "accepts",
                ["pda", "accepts", machine, "--word-file", path, "--cert", certificate],
                family.answer,
                facts={"letters": path.stat().st_size},
                writes=certificate,
            )
            if certificate.exists():
                check: list[str | Path] = [
                    "pda",
                    "check",
                    machine,
                    certificate,
                    "--word-file",
                    path,
                ]
                bench.certreach(case, "check", check, VERIFIED)


def report(results: Results) -> Section:
    """Time and memory, and how the time grows."""
    rows: list[list[str]] = []
    curves: dict[str, list[tuple[float, float]]] = {}
    for family in _FAMILIES:
        for size in family.sizes:
            case = f"{family.name}/{size}"
            run, good = results.get(case, "accepts"), results.ok(case, "accepts")
            letters = results.fact(case, "letters")
            if good and letters:
                curves.setdefault(family.name, []).append((letters, good.seconds))
            if run:
                figures = [seconds(run), mebibytes(run), seconds(results.get(case, "check"))]
                stored = count(results.fact(case, "bytes"))
                rows.append([family.name, family.answer, count(letters), *figures, stored])
    header = ["words", "answer", "letters", "`accepts`", "MiB", "`check`", "certificate bytes"]
    slopes = {name: exponent(points) for name, points in curves.items()}
    growth = [[name, number(k) if k and k > 0 else ABSENT] for name, k in slopes.items()]
    text = (
        "The machines of `examples/machines`. `factor-late` and `factor-absent` look for `a…ab` in"
        " a run of `a`s, where the table of exits is quadratic. `hardest` runs A₀ on h(w) for the"
        " machine of aⁿbⁿcⁿ. `accepts` includes its own check and writes the certificate."
    )
    tables = [
        Table("Whole processes, in seconds:", header, rows),
        Table("The fit of time to lettersᵏ:", ["words", "k"], growth),
    ]
    plot = Curves("automata", "Recognition by word length", "letters", "seconds", curves)
    return Section("Automata", text, tables, [plot] if curves else [])
