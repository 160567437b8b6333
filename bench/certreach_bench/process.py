"""Run one process, and measure its time and peak memory."""

import functools
import math
import os
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from . import BenchError

Command = Sequence[str | Path]

_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Run:
    """What became of one process, together with the children that it waited for."""

    exit_code: int
    timed_out: bool
    out_of_memory: bool
    stdout: str
    stderr: str
    seconds: float
    last_seconds: float
    """The time since the last line that set a deadline."""
    cpu_seconds: float
    peak_mib: float | None
    """For a stopped run, the peak so far. `None` where it was not asked for."""


class _Watchdog:
    """Ends a process group when its time is up, or when it holds too much memory."""

    def __init__(self, group: int, seconds: float, most_kib: float) -> None:
        self.timed_out = False
        self.out_of_memory = False
        self.peak_kib = 0
        self._group = group
        self._most_kib = most_kib
        self._cancelled = False
        self._changed = threading.Event()
        self.restart(seconds)
        self._thread = threading.Thread(target=self._watch)
        self._thread.start()

    def restart(self, seconds: float) -> None:
        self.restarted = time.perf_counter()
        self._deadline = self.restarted + seconds
        self._changed.set()

    def cancel(self) -> None:
        self._cancelled = True
        self._changed.set()
        self._thread.join()

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            os.killpg(self._group, signal.SIGKILL)

    def _watch(self) -> None:
        while not self._cancelled:
            if self._changed.wait(min(_POLL_SECONDS, self._deadline - time.perf_counter())):
                self._changed.clear()
                continue
            self.timed_out = time.perf_counter() >= self._deadline
            self.out_of_memory = not self.timed_out and self._total("VmRSS:") > self._most_kib
            if self.timed_out or self.out_of_memory:
                self.peak_kib = self._total("VmHWM:")
                self.kill()
                return

    def _total(self, field: str) -> int:
        """The sum over the group of a field of /proc/PID/status, in KiB."""
        total = 0
        for pid in filter(str.isdecimal, os.listdir("/proc")):  # noqa: PTH208
            with suppress(OSError):
                if os.getpgid(int(pid)) == self._group:
                    lines = Path("/proc", pid, "status").read_text(errors="replace").splitlines()
                    total += sum(int(line.split()[1]) for line in lines if line.startswith(field))
        return total


@functools.cache
def gnu_time() -> str:
    """The path of GNU time. Other programs named `time` take other options."""
    for path in filter(None, map(shutil.which, ("gtime", "time"))):
        said = subprocess.run([path, "--version"], capture_output=True, check=False)
        if b"GNU" in said.stdout + said.stderr:
            return path
    raise BenchError("GNU time measures peak memory, and is missing: install the package `time`")


def run(
    command: Command,
    timeout: float,
    *,
    env: Mapping[str, str] | None = None,
    memory: bool = True,
    memory_gib: float = math.inf,
    address_space_gib: int | None = None,
    deadlines: Mapping[str, float] | None = None,
) -> Run:
    """Run `command` for at most `timeout` seconds, and while it holds at most `memory_gib`.

    A child's peak resident size starts at its parent's, which is large for Python. So with
    `memory` the command runs under GNU time, a parent of about 1 MiB that costs a millisecond.

    The watchdog samples, so `address_space_gib` is for a process that may outrun it.

    An output line whose first word is a key of `deadlines` leaves that many more seconds instead.
    """
    with tempfile.NamedTemporaryFile("r") as peak_file, tempfile.TemporaryFile() as stderr:
        prefix = [gnu_time(), "--quiet", "--format=%M", "-o", peak_file.name] if memory else []
        if address_space_gib:
            prefix = ["prlimit", f"--as={address_space_gib << 30}", *prefix]
        environment = {**os.environ, **(env or {})}
        started = time.perf_counter()
        child = subprocess.Popen(
            [*prefix, *command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=stderr,
            env=environment,
            process_group=0,
        )
        watchdog = _Watchdog(child.pid, timeout, memory_gib * 2**20)
        assert child.stdout is not None
        lines = []
        try:
            # Reading line by line would slow a process that prints much.
            for line in child.stdout if deadlines else [child.stdout.read()]:
                lines.append(line.decode(errors="replace"))
                if deadlines and (word := lines[-1].strip().partition(" ")[0]) in deadlines:
                    watchdog.restart(deadlines[word])
            _, status, usage = os.wait4(child.pid, 0)
            ended = time.perf_counter()
            child.returncode = os.waitstatus_to_exitcode(status)
        except BaseException:
            # The child has its own group, so Ctrl-C does not reach it.
            watchdog.kill()
            child.wait()
            raise
        finally:
            watchdog.cancel()
            child.stdout.close()
        stderr.seek(0)
        return Run(
            exit_code=child.returncode,
            timed_out=watchdog.timed_out,
            out_of_memory=watchdog.out_of_memory,
            stdout="".join(lines),
            stderr=stderr.read().decode(errors="replace"),
            seconds=ended - started,
            last_seconds=ended - watchdog.restarted,
            cpu_seconds=usage.ru_utime + usage.ru_stime,
            peak_mib=int(peak_file.read() or watchdog.peak_kib) / 1024 if memory else None,
        )
