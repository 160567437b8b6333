"""A proxy on loopback that holds back all that passes through it, as a network would."""

import queue
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_HOST = "127.0.0.1"
_Chunks = queue.SimpleQueue[tuple[float, bytes]]


@contextmanager
def delayed(port: int, seconds: float) -> Iterator[int]:
    """A port that leads to `port`. Each byte arrives at least `seconds` later, either way."""
    with socket.create_server((_HOST, 0)) as listener:
        _start(lambda: _accept(listener, port, seconds))
        try:
            yield listener.getsockname()[1]
        finally:
            with suppress(OSError):
                listener.shutdown(socket.SHUT_RDWR)


def _start(work: Callable[[], None]) -> threading.Thread:
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    return thread


def _accept(listener: socket.socket, port: int, seconds: float) -> None:
    with suppress(OSError):
        while True:
            threading.Thread(
                target=_serve, args=(listener.accept()[0], port, seconds), daemon=True
            ).start()


def _serve(caller: socket.socket, port: int, seconds: float) -> None:
    """If nothing listens yet, the caller is hung up on, and calls again."""
    with caller, suppress(OSError), socket.create_connection((_HOST, port)) as called:
        back = _start(lambda: _pass_on(called, caller, seconds))
        _pass_on(caller, called, seconds)
        back.join()


def _pass_on(source: socket.socket, sink: socket.socket, seconds: float) -> None:
    sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    chunks = _Chunks()
    writer = _start(lambda: _write(chunks, sink))
    with suppress(OSError):
        while chunk := source.recv(1 << 18):
            chunks.put((time.monotonic() + seconds, chunk))
    chunks.put((time.monotonic() + seconds, b""))
    writer.join()


def _write(chunks: _Chunks, sink: socket.socket) -> None:
    with suppress(OSError):
        while True:
            due, chunk = chunks.get()
            time.sleep(max(0.0, due - time.monotonic()))
            if not chunk:
                return sink.shutdown(socket.SHUT_WR)
            sink.sendall(chunk)
