"""Other solvers, run as commands. README.md gives the protocol."""

import math
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path

from . import BenchError, process
from .results import Record, Status

UNTIMED_LIMIT = 600.0
"""How long a peer may take to read, before it solves, and to count, afterwards."""


@dataclass(frozen=True)
class Peer:
    """A name, and the command to which a task's arguments are appended."""

    name: str
    command: tuple[str, ...]

    @staticmethod
    def parse(text: str) -> "Peer":
        """Read `NAME=COMMAND`, or `baseline` for the built-in solver."""
        if text == "baseline":
            return Peer(text, (sys.executable, str(Path(__file__).with_name("baseline.py"))))
        name, _, command = text.partition("=")
        if not name or not command.strip():
            raise BenchError(f"--peer {text}: write NAME=COMMAND, or `baseline`")
        return Peer(name, tuple(shlex.split(command)))

    @staticmethod
    def souffle(command: str, programs: Path, cache: Path) -> "Peer":
        """Soufflé on the corpus's `programs`, which it compiles into `cache`."""
        adapter = Path(__file__).with_name("souffle.py")
        return Peer("Soufflé", (sys.executable, str(adapter), command, str(programs), str(cache)))

    def solve(
        self,
        case: str,
        step: str,
        task: process.Command,
        expect: str,
        limit: float,
        threads: int,
        memory_gib: float = math.inf,
    ) -> Record | None:
        """Run one task, with `limit` seconds for solving. `None` if the peer declines it.

        The record's time is what the peer reports. The fact `process_seconds` is its whole run.
        """
        run = process.run(
            [*self.command, *task],
            UNTIMED_LIMIT,
            env={"OMP_NUM_THREADS": str(threads)},
            memory_gib=memory_gib,
            deadlines={"ready": limit, "seconds": UNTIMED_LIMIT},
        )
        said = dict(line.strip().partition(" ")[::2] for line in run.stdout.splitlines())
        if "unsupported" in said:
            return None
        record = Record(case, step, Status.FAILED, 0.0, run.peak_mib, peer=self.name)
        seconds = _positive(said.get("seconds", ""))
        record.facts["process_seconds"] = run.seconds
        if seconds is not None and "answer" in said and run.exit_code == 0:
            record.seconds, record.runs = seconds, [seconds]
            record.status = Status.OK if said["answer"] == expect else Status.WRONG
            if record.status == Status.WRONG:
                record.note = f"answered {said['answer']}, not {expect}"
        elif run.out_of_memory:
            record.status, record.note = Status.OUT_OF_MEMORY, f"stopped above {memory_gib:g} GiB"
            record.seconds = seconds or (run.last_seconds if "ready" in said else 0.0)
        elif run.timed_out and "ready" in said:
            # A peer can print `seconds` just as it is stopped.
            record.status, record.seconds = Status.TIMEOUT, seconds or limit
        else:
            record.note = f"no `seconds` and `answer`; exit {run.exit_code}: {run.stderr[-300:]}"
        return record


def _positive(text: str) -> float | None:
    try:
        number = float(text)
    except ValueError:
        return None
    return number if 0 < number < math.inf else None
