"""Jobs that are linear in their size, each at one size and at ten times that."""

import runpy
from dataclasses import replace
from itertools import pairwise, product

from .. import shuffle
from ..bench import AnyOrder, Bench
from ..figures import cell, count, mebibytes, memory_ratio, ratio, seconds
from ..report import Section, Table
from ..results import Results

_STEPS = {"n": 1, "10n": 10}
_MEMORY_LIMIT = "1G"
_ADDRESS_SPACE_GIB = 4
_QUERIES = "q.txt"

Job = tuple[dict[str, str], list[str], str]
"""The files by name, the arguments, and the right output."""


def measure(bench: Bench) -> None:
    """Run each family of make_growth.py, which also gives the right output."""
    families = runpy.run_path(str(bench.inputs.corpus / "make_growth.py"))["FAMILIES"]
    bench = replace(bench, limits=replace(bench.limits, address_space_gib=_ADDRESS_SPACE_GIB))
    for suffix, (family, n) in product(("", shuffle.SUFFIX), families.items()):
        if not bench.selected(case := family.__name__ + suffix):
            continue
        for step, factor in _STEPS.items():
            job = family(factor * n)
            files, arguments, output = _shuffled(job) if suffix else job
            for name, text in files.items():
                (bench.scratch / name).write_text(text, encoding="utf-8")
            words = [bench.scratch / word if word in files else word for word in arguments]
            words += ["--memory-limit", _MEMORY_LIMIT]
            bench.certreach(case, step, words, AnyOrder(output), facts={"n": n})


def _shuffled(job: Job) -> Job:
    """The vertices that the arguments name keep their names."""
    files, arguments, output = job
    graph = next(word for word in arguments if word in files)
    ends = {
        end.partition("<")[0] for flag, end in pairwise(arguments) if flag in ("--from", "--to")
    }
    text, names = shuffle.shuffled(files[graph], keep=ends)
    files = {**files, graph: text}
    if _QUERIES in files:
        files[_QUERIES] = shuffle.renamed(files[_QUERIES], names)
    return files, arguments, shuffle.renamed(output, names)


def report(results: Results) -> Section:
    """Both sizes, and the growth from one to the other."""
    rows = []
    for case in results.cases():
        small, big = (results.get(case, step) for step in _STEPS)
        builds = {case: (small, big)}
        if small and big and small.earlier:
            builds[f"{case} (earlier build)"] = small.earlier, big.earlier
        for name, (small, big) in builds.items():
            row = [name, count(results.fact(case, "n"))]
            row += [seconds(small), seconds(big), cell(ratio(big, small))]
            rows.append([*row, mebibytes(small), mebibytes(big), cell(memory_ratio(big, small))])
    header = ["family", "n", "n, s", "10n, s", "growth", "n, MiB", "10n, MiB", "growth"]
    text = (
        f"The families of make_growth.py, under `--memory-limit {_MEMORY_LIMIT}` and in"
        f" {_ADDRESS_SPACE_GIB} GiB of address space. Linear growth is 10×."
    )
    return Section("Growth", text, [Table("Whole processes:", header, rows)])
