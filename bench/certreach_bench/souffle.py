"""Soufflé as a peer: `souffle.py COMMAND PROGRAMS CACHE TASK...`.

This file is a program of its own, and speaks the peers' protocol of README.md. The time is that
of the compiled program, which includes loading its facts. Compiling is not timed.
"""

import hashlib
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PROGRAMS = {
    "aa_for_peers.cnf": "alias.dl",
    "vf_for_peers.cnf": "value-flow.dl",
    "java_points_to.cnf": "java-points-to.dl",
}
"""The corpus's grammars for which it has a tuned program."""


def compiled(command: str, program: Path, threads: str, cache: Path) -> Path:
    """The program's executable, which is built once."""
    key = hashlib.sha256(f"{command}\n{threads}\n".encode() + program.read_bytes()).hexdigest()
    executable = cache / f"{program.stem}-{key[:12]}"
    if not executable.exists():
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache) as folder:
            built = Path(folder, "program")
            arguments = [*shlex.split(command), "-j", threads, "-o", str(built), str(program)]
            subprocess.run(arguments, stdout=sys.stderr, check=True)
            built.replace(executable)
    return executable


def write_facts(graph: Path, program: Path, folder: Path) -> None:
    """A file for each input of the program: the edges with that label, or every `node`."""
    inputs = re.findall(r"\.input\s+(\w+(?:\s*,\s*\w+)*)", program.read_text(encoding="utf-8"))
    rows: dict[str, list[str]] = {name: [] for name in re.findall(r"\w+", " ".join(inputs))}
    vertices: set[str] = set()
    with graph.open(encoding="utf-8") as file:
        for source, target, label, *index in map(str.split, file):
            vertices.update((source, target))
            if label in rows:
                rows[label].append("\t".join([source, target, *index]))
    if "node" in rows:
        rows["node"] = sorted(vertices, key=int)
    for name, facts in rows.items():
        (folder / f"{name}.facts").write_text("\n".join([*facts, ""]), encoding="utf-8")


def main(command: str, programs: str, cache: str, *task: str) -> None:
    """Answer `pairs GRAPH GRAMMAR` where the grammar has a program, and decline the rest."""
    if len(task) != 3 or task[0] != "pairs" or Path(task[2]).name not in PROGRAMS:
        print("unsupported")
        return
    program = Path(programs, PROGRAMS[Path(task[2]).name])
    threads = os.environ.get("OMP_NUM_THREADS", "1")
    executable = compiled(command, program, threads, Path(cache))
    with tempfile.TemporaryDirectory() as folder:
        write_facts(Path(task[1]), program, Path(folder))
        print("ready", flush=True)
        started = time.perf_counter()
        said = subprocess.check_output([executable, "-j", threads, "-F", folder], text=True)
        print(f"seconds {time.perf_counter() - started}", flush=True)
    _relation, size = said.split()
    print(f"answer {size}")


if __name__ == "__main__":
    main(*sys.argv[1:])
