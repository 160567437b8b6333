"""What a suite measures with: certreach, the peers, and the places for files."""

import re
import statistics
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from . import BenchError, process, setting
from .peers import Peer
from .process import Command, Run
from .results import Record, Results, Status, write_whole

VERIFIED = re.compile(r"verified: .*", re.DOTALL)
"""What `check` must print."""

_LEAST_PEER_SECONDS = 1.0
"""A peer's run that has lost may still take this long, which costs little and gives its time."""

_EARLIER = "earlier build"
_GAVE_UP = re.compile(r"memory limit|memory allocation of \d+ bytes failed")


@dataclass(frozen=True)
class AnyOrder:
    """The lines of a text, which may be printed in any order."""

    text: str


Expected = str | re.Pattern[str] | AnyOrder


@dataclass(frozen=True)
class Inputs:
    """The corpus, which is read in place, and the cache of generated files."""

    corpus_folder: Path | None
    cache: Path

    @property
    def corpus(self) -> Path:
        """The corpus's folder."""
        if self.corpus_folder is None or not (self.corpus_folder / "expected.tsv").exists():
            raise BenchError("this suite reads the corpus: name its folder in CERTREACH_CORPUS")
        return self.corpus_folder

    def cached(self, name: str, write: Callable[[Path], object]) -> Path:
        """The file `name`, which `write` makes if it is not there. Put parameters in the name."""
        path = self.cache / name
        if not path.exists():
            print(f"writing {path}", file=sys.stderr)
            write_whole(path, write)
        return path

    def generate(self, script: str, *arguments: str | Path) -> None:
        """Run one of the corpus's generators."""
        path = self.corpus / script
        if subprocess.run([sys.executable, path, *arguments], check=False).returncode != 0:
            raise BenchError(f"{path} failed")


@dataclass(frozen=True)
class Limits:
    """What bounds a run of the benchmark."""

    threads: int = 2
    timeout: float = 300.0
    peer_timeout: float = 300.0
    stop_losers: bool = False
    """Whether a peer is stopped once it has taken longer than an earlier peer."""
    memory_gib: float = round(0.8 * setting.memory_gib(), 1)
    address_space_gib: int | None = None
    repeats: int = 5
    repeat_seconds: float = 2.0
    """A step is run again only if all its runs should fit in this time."""
    queries: int = 2
    only: str = ""
    skip: str | None = None


@dataclass
class _Series:
    """The runs of one command, and how the last one ended."""

    command: Command
    writes: Path | None = None
    runs: list[Run] = field(default_factory=list)
    status: Status = Status.OK
    note: str = ""

    def record(self, case: str, step: str, facts: Mapping[str, float] | None = None) -> Record:
        counted = self.runs if self.status == Status.OK else self.runs[-1:]
        record = Record(
            case,
            step,
            self.status,
            seconds=statistics.median(run.seconds for run in counted),
            peak_mib=self.runs[0].peak_mib,
            cpu_seconds=statistics.median(run.cpu_seconds for run in counted),
            runs=[run.seconds for run in self.runs],
            facts=dict(facts or {}),
            note=self.note,
        )
        if self.writes and self.status == Status.OK:
            record.facts["bytes"] = self.writes.stat().st_size
        return record


@dataclass(frozen=True)
class Bench:
    """Runs the steps of one suite, and saves each record as it comes."""

    binary: Path
    inputs: Inputs
    scratch: Path
    """For certificates and the like. Removed when the suite ends."""
    results: Results
    limits: Limits
    peers: Sequence[Peer] = ()
    build: str = ""
    machine: str = ""
    beside: Path | None = None
    """An earlier build, which takes every step of `certreach` too."""

    def selected(self, case: str) -> bool:
        """Whether `--only` and `--skip` let `case` run."""
        skip = self.limits.skip
        return bool(re.search(self.limits.only, case)) and not (skip and re.search(skip, case))

    def output(self, arguments: Command) -> str:
        """What certreach prints, for preparing a step. Nothing is recorded."""
        run = self.run([self.binary, *arguments], memory=False)
        if run.exit_code != 0:
            cause = _limit_met(run) or run.stderr.strip()
            raise BenchError(f"certreach {' '.join(map(str, arguments))}: {cause}")
        return run.stdout

    def certreach(
        self,
        case: str,
        step: str,
        arguments: Command,
        expect: Expected,
        *,
        threads: int | None = None,
        env: Mapping[str, str] | None = None,
        facts: Mapping[str, float] | None = None,
        writes: Path | None = None,
    ) -> Record:
        """Time a certreach command that solves or checks, in turns with the earlier build.

        The size of the certificate that it `writes` becomes the fact `bytes`.
        The rest is as for `time`.
        """
        ours = _Series(self.command(arguments, threads), writes)
        earlier = self._earlier(arguments, threads, writes)
        self._take_turns([ours, earlier] if earlier else [ours], expect, env)
        record = ours.record(case, step, facts)
        if earlier:
            record.earlier = replace(earlier.record(case, f"{step} ({_EARLIER})"), peer=_EARLIER)
        return self.keep(record)

    def _earlier(
        self, arguments: Command, threads: int | None, writes: Path | None
    ) -> _Series | None:
        """The earlier build has its own `.cert` files, so it may have none to check."""
        if self.beside is None:
            return None
        own: dict[str | Path, Path] = {
            word: word.with_name(f"earlier-{word.name}")
            for word in arguments
            if isinstance(word, Path) and (word == writes or word.suffix == ".cert")
        }
        if not all(ours == writes or its.exists() for ours, its in own.items()):
            return None
        _, *words = self.command([own.get(word, word) for word in arguments], threads)
        return _Series([self.beside, *words], own[writes] if writes else None)

    def command(self, arguments: Command, threads: int | None = None) -> list[str]:
        """The whole command line for certreach's `arguments`."""
        words = [self.binary, *arguments, "--threads", threads or self.limits.threads]
        return [str(word) for word in words]

    def time(
        self,
        case: str,
        step: str,
        command: Command,
        expect: Expected,
        *,
        facts: Mapping[str, float] | None = None,
    ) -> Record:
        """Time a whole process, several times if it is quick.

        Every run must exit with 0 and print `expect`.
        """
        series = _Series(command)
        self._take_turns([series], expect, None)
        return self.keep(series.record(case, step, facts))

    def _take_turns(
        self, due: list[_Series], expect: Expected, env: Mapping[str, str] | None
    ) -> None:
        """Run each command once a round, and turn the order round, so that drift favours none."""
        while due:
            for series in due:
                if series.writes:
                    series.writes.unlink(missing_ok=True)
                series.runs.append(self.run(series.command, env, memory=not series.runs))
                series.status, series.note = judge(series.runs[-1], expect, series.writes)
                if series.writes and series.status != Status.OK:
                    series.writes.unlink(missing_ok=True)
            due = [
                series
                for series in reversed(due)
                if series.status == Status.OK and self._wants_more([r.seconds for r in series.runs])
            ]

    def race_peers(self, case: str, tasks: Mapping[str, Command], expect: str) -> None:
        """Run every peer on each of `tasks`, which are named ways to put the same question.

        Only the fastest counts, so a run is stopped once it has lost to the same peer's best,
        or with `stop_losers` to any peer's.
        """
        limit = self.limits.peer_timeout
        for peer in self.peers:
            if not self.limits.stop_losers:
                limit = self.limits.peer_timeout
            for name, task in tasks.items():
                step = f"{peer.name}: {name}"
                record = self._repeat_peer(peer, case, step, task, expect, limit)
                if record is not None:
                    self.keep(record)
                    if record.status == Status.OK:
                        limit = min(limit, max(record.seconds, _LEAST_PEER_SECONDS))

    def run(
        self, command: Command, env: Mapping[str, str] | None = None, *, memory: bool = True
    ) -> Run:
        """Run a command once, within the limits."""
        return process.run(
            command,
            self.limits.timeout,
            env=env,
            memory=memory,
            memory_gib=self.limits.memory_gib,
            address_space_gib=self.limits.address_space_gib,
        )

    def _repeat_peer(
        self, peer: Peer, case: str, step: str, task: Command, expect: str, limit: float
    ) -> Record | None:
        threads, memory_gib = self.limits.threads, self.limits.memory_gib
        finished: list[Record] = []
        while self._wants_more([run.facts["process_seconds"] for run in finished]):
            run = peer.solve(case, step, task, expect, limit, threads, memory_gib)
            if run is None or run.is_fault or (run.was_stopped and not finished):
                return run
            if run.was_stopped:
                break
            finished.append(run)
        times = [run.seconds for run in finished]
        whole = statistics.median(run.facts["process_seconds"] for run in finished)
        return replace(
            finished[0],
            seconds=statistics.median(times),
            runs=times,
            facts={"process_seconds": whole},
        )

    def keep(self, record: Record) -> Record:
        """Save a record, and show it as progress."""
        record.setting = f"{'Peers' if record.peer else self.build}, {self.machine}"
        self.results.add(record)
        for shown in filter(None, (record, record.earlier)):
            print(
                f"{shown.case:34} {shown.step:40} {shown.seconds:9.3f} s"
                f" {shown.peak_mib or 0:7.0f} MiB  {shown.status} {shown.note}".rstrip(),
                file=sys.stderr,
            )
        return record

    def _wants_more(self, times: Sequence[float]) -> bool:
        if not times:
            return True
        fits = sum(times) + times[-1] <= self.limits.repeat_seconds
        return fits and len(times) < self.limits.repeats


def _limit_met(run: Run) -> Status | None:
    if run.timed_out:
        return Status.TIMEOUT
    gave_up = run.exit_code != 0 and _GAVE_UP.search(run.stderr)
    return Status.OUT_OF_MEMORY if run.out_of_memory or gave_up else None


def _matches(said: str, expect: Expected) -> bool:
    if isinstance(expect, AnyOrder):
        return sorted(said.splitlines()) == sorted(expect.text.splitlines())
    return said == expect if isinstance(expect, str) else bool(expect.fullmatch(said))


def judge(run: Run, expect: Expected, writes: Path | None = None) -> tuple[Status, str]:
    """Whether a run ended well, printed `expect` and made the file that it `writes`."""
    said = run.stdout.strip()
    if status := _limit_met(run):
        return status, f"exit {run.exit_code}" if run.exit_code > 0 else ""
    if run.exit_code != 0:
        return Status.FAILED, f"exit {run.exit_code}: {(run.stdout + run.stderr).strip()[-300:]}"
    if not _matches(said, expect):
        wanted = expect.pattern if isinstance(expect, re.Pattern) else expect
        return Status.WRONG, f"printed {said[:100]!r}, not {repr(wanted)[:100]}"
    if writes and not writes.exists():
        return Status.FAILED, f"did not write {writes.name}"
    return Status.OK, ""
