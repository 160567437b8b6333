"""The command line."""

import argparse
import os
import re
import sys
import tempfile
from dataclasses import fields, replace
from pathlib import Path

from . import BenchError, comparison, process, report, setting, suites
from .bench import Bench, Inputs, Limits
from .peers import Peer
from .results import Results


def _parser() -> argparse.ArgumentParser:
    folder = setting.PROJECT / "bench"
    parser = argparse.ArgumentParser(
        prog="bench/run", description="Time certreach beside its peers, and check every answer."
    )
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help=f"{', '.join(suites.names())} (default: all)")
    add("--certreach", type=Path, metavar="PATH", help="time this binary, and build none")
    add("--beside", type=Path, metavar="PATH", help="time this earlier binary too, in turns")
    add("--souffle", metavar="COMMAND", help="run Soufflé as a peer, before the others")
    add(
        "--peer",
        action="append",
        default=[],
        metavar="NAME=COMMAND",
        help="run this peer too; `--peer baseline` is the built-in GraphBLAS solver",
    )
    add("--report", action="store_true", help="run nothing: rebuild the report from the results")
    for name, default, what in (
        ("--corpus", os.environ.get("CERTREACH_CORPUS"), "the corpus (default: $CERTREACH_CORPUS)"),
        ("--inputs", folder / "inputs", "the cache of generated inputs (default: bench/inputs)"),
        ("--results", folder / "results", "the results and the report (default: bench/results)"),
    ):
        add(name, type=Path, default=default, metavar="DIR", help=what)

    limit = parser.add_argument_group("limits").add_argument
    limit("--only", type=_regex, default="", metavar="REGEX", help="run only cases that match")
    limit("--skip", type=_regex, metavar="REGEX", help="run no case that matches")
    limit(
        "--stop-losers",
        action="store_true",
        help="stop a peer once it has taken longer than an earlier one; name the fastest first",
    )
    limit(
        "--queries",
        type=_whole,
        default=Limits.queries,
        metavar="N",
        help="single reachable queries on each graph, and as many others (default: %(default)d)",
    )
    for name, unit, what in (
        ("threads", "N", "threads for certreach and the peers"),
        ("timeout", "SECONDS", "stop certreach after this time"),
        ("peer-timeout", "SECONDS", "stop a peer after this solve time, for a lower bound"),
        ("memory-gib", "GIB", "stop certreach or a peer that holds more memory"),
        ("repeats", "N", "the most runs of one step"),
        ("repeat-seconds", "SECONDS", "repeat a step only within this time"),
    ):
        limit(
            f"--{name}",
            type=_count if unit == "N" else _amount,
            default=getattr(Limits, name.replace("-", "_")),
            metavar=unit,
            help=f"{what} (default: %(default)g)",
        )
    return parser


def _regex(text: str) -> str:
    try:
        re.compile(text)
    except re.error as error:
        raise argparse.ArgumentTypeError(f"not a regular expression: {error}") from error
    return text


def _whole(text: str) -> int:
    return 0 if text == "0" else _count(text)


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def _amount(text: str) -> float:
    if not re.fullmatch(r"\d{1,7}(\.\d+)?", text) or float(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")
    return float(text)


def _executable(path: Path) -> Path:
    if not (path.is_file() and os.access(path, os.X_OK)):
        raise BenchError(f"{path} is not an executable file")
    return path.resolve()


def _measure(options: argparse.Namespace, inputs: Inputs) -> bool:
    """Run the chosen suites. One that cannot go on does not stop the others."""
    process.gnu_time()
    peers = [Peer.parse(text) for text in options.peer]
    if options.souffle:
        programs, cache = inputs.corpus / "souffle", inputs.cache / "souffle"
        peers.insert(0, Peer.souffle(options.souffle, programs, cache))
    given = vars(options)
    limits = Limits(**{it.name: given[it.name] for it in fields(Limits) if it.name in given})
    beside = options.beside and _executable(options.beside)
    binary = _executable(options.certreach or setting.build())
    build = ", beside ".join(setting.describe_build(it) for it in (binary, beside) if it)
    machine = setting.describe_machine(limits.threads)
    finished = True
    for name in options.suites or suites.names():
        print(f"== {name}", file=sys.stderr)
        results = Results(options.results, name)
        with tempfile.TemporaryDirectory(prefix="certreach-bench-") as scratch:
            bench = Bench(
                binary, inputs, Path(scratch), results, limits, peers, build, machine, beside
            )
            try:
                suites.load(name).measure(bench)
            except BenchError as error:
                print(f"error: {name}: {error}", file=sys.stderr)
                finished = False
    return finished


def _section(name: str, results: Results) -> report.Section:
    section = suites.load(name).report(results)
    return replace(section, tables=[*section.tables, comparison.with_earlier(results)])


def _run(options: argparse.Namespace) -> int:
    for name in options.suites:
        if name not in suites.names():
            raise BenchError(f"no suite `{name}`: there are {', '.join(suites.names())}")
    inputs = Inputs(options.corpus and options.corpus.resolve(), options.inputs.resolve())
    finished = options.report or _measure(options, inputs)

    saved = {name: Results(options.results, name) for name in suites.names()}
    sections = {name: (_section(name, r), r) for name, r in saved.items() if r.cases()}
    if not sections:
        raise BenchError(f"there are no results in {options.results}")
    print(report.write(options.results, sections), end="")
    if not finished:
        return 2
    return int(any(results.faults() for results in saved.values()))


def main(arguments: list[str]) -> int:
    """Exit with 1 if the results hold a wrong answer or a failure, and 2 if a part cannot run."""
    try:
        return _run(_parser().parse_intermixed_args(arguments))
    except (BenchError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("interrupted: the results so far are saved; --report shows them", file=sys.stderr)
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
