"""The package as part of a program: threads, signals, `fork`, types and docstrings."""

import doctest
import multiprocessing
import os
import resource
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from functools import partial
from pathlib import Path

import pytest

import certreach


@pytest.fixture
def pipe(tmp_path):
    """A graph file whose reader waits for as long as the test likes."""
    os.mkfifo(tmp_path / "graph")
    return tmp_path / "graph"


def test_a_long_call_lets_other_threads_run(pipe):
    def feed():
        # Opening waits for the reader, so the rest runs during the call or never.
        with pipe.open("w") as file:
            file.write("0 1 a\n")

    threading.Thread(target=feed, daemon=True).start()
    assert certreach.reach(pipe, "S -> a", 0, 1, time_limit=60)


def test_ctrl_c_ends_a_long_call(pipe):
    interrupted = threading.Event()

    def interrupt():
        with pipe.open("w"):
            os.kill(os.getpid(), signal.SIGINT)
            interrupted.wait()

    # A shell starts a background job with the signal ignored.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            certreach.reach(pipe, "S -> a", 0, 1, time_limit=60)
    finally:
        interrupted.set()
        signal.signal(signal.SIGINT, handler)
    assert certreach.reach([(0, 1, "a")], "S -> a", 0, 1)


def test_a_time_limit_ends_a_long_call(pipe):
    with pytest.raises(certreach.LimitError, match="time limit"):
        certreach.reach(pipe, "S -> a", 0, 1, time_limit=0.01)
    pipe.write_text("")


def test_a_memory_limit_ends_a_call_and_its_reading(pipe):
    fed = []

    def feed():
        with suppress(BrokenPipeError), pipe.open("w") as file:
            file.writelines(f"u{edge:01000} v{edge:01000} a\n" for edge in range(500_000))
            fed.append("all")

    feeder = threading.Thread(target=feed, daemon=True)
    feeder.start()
    held = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    held *= 1 if sys.platform == "darwin" else 1024
    with pytest.raises(certreach.LimitError, match="memory limit"):
        certreach.Problem(pipe, "S -> a", memory_limit=held + 2**24)
    feeder.join()
    assert not fed


@pytest.mark.parametrize(
    "ask",
    [
        partial(certreach.reach, [(0, 1, "a")], "S -> a", 0, 1),
        partial(certreach.pds.reach, "p<a> --> q<>", "p<a>", "q<>"),
        partial(certreach.pda.accepts, "examples/machines/anbn.pda", "ab"),
    ],
)
def test_every_kind_of_question_takes_a_memory_limit(ask, folder):
    assert ask(memory_limit="1T")
    with pytest.raises(certreach.LimitError, match="memory limit of 1 KiB"):
        ask(memory_limit=1024)
    for wrong in (-1, "much", True):
        with pytest.raises(certreach.InputError, match="memory_limit"):
            ask(memory_limit=wrong)


def count(size):
    return len(certreach.pairs([(at, at + 1, "a") for at in range(size)], "S -> a+"))


def test_a_forked_process_can_solve():
    assert count(1000) == 500_500
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count, [1000]).get(timeout=60) == 500_500


@pytest.mark.parametrize("module", [certreach, certreach.pds, certreach.pda])
def test_the_examples_in_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted > 0 and failed == 0


def test_the_stub_describes_the_compiled_module():
    source = str(Path(certreach.__file__).parent.parent)
    done = subprocess.run(
        [sys.executable, "-m", "mypy.stubtest", "certreach._native"],
        env=os.environ | {"PYTHONPATH": source, "MYPYPATH": source},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout
