"""One worker process: starting, asking and stopping it, and what runs inside it."""

import contextlib
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import IO, Any

from entbench._base.errors import RunError, describe

_WATCH_SECONDS = 0.5
# Workers already fill the cores, and a sum that is split among threads can round differently.
_ONE_THREAD = dict.fromkeys(
    (
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
        "NUMBA_NUM_THREADS",
    ),
    "1",
)


class WorkerLostError(Exception):
    """The process died, or did not answer in time."""


class WorkerProcess:
    """A fresh interpreter that never imports the caller's main module.

    Scripts therefore need no ``__main__`` guard, whatever multiprocessing's start method is.
    """

    def __init__(self) -> None:
        path = os.pathsep.join(os.path.realpath(entry) for entry in sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **_ONE_THREAD, "PYTHONPATH": path},
            # Ctrl-C is for the parent, which then stops its workers. A new session keeps it from
            # them on POSIX, and a new process group on Windows; each ignores the other's argument.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self._process.stdin is not None
        assert self._process.stdout is not None
        self._requests = self._process.stdin
        self._inbox = _listen(self._process.stdout, on_close=lambda inbox: inbox.put(None))

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, message: object) -> None:
        with contextlib.suppress(OSError, ValueError):  # a death shows at the next receive
            send(self._requests, message)

    def receive(self, timeout: float | None = None) -> Any:
        """Return the next message, or stop the process and raise ``WorkerLostError``."""
        message = self._next_message(timeout)
        if message is None:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(timeout=5)
            self.stop()
            raise WorkerLostError(f"its process died ({self._cause()})")
        return message

    def stop(self) -> None:
        if self._requests.closed:
            return
        if hasattr(os, "killpg"):
            with contextlib.suppress(OSError):  # the group includes what a plugin has started
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(OSError):
            self._requests.close()

    def _next_message(self, timeout: float | None) -> Any:
        deadline = time.monotonic() + (timeout or math.inf)
        # The pipe stays open after a death if the plugin had forked, so watch the process too.
        while (left := deadline - time.monotonic()) > 0:
            was_alive = self.alive
            with contextlib.suppress(Empty):
                return self._inbox.get(timeout=min(left, _WATCH_SECONDS))
            if not was_alive:
                return None
        self.stop()
        raise WorkerLostError(f"it took longer than the timeout of {timeout:g} s")

    def _cause(self) -> str:
        status = self._process.returncode
        return f"exit status {status}" if status >= 0 else f"signal: {signal.strsignal(-status)}"


def send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()


def _listen(pipe: IO[bytes], on_close: Callable[[SimpleQueue[Any]], None]) -> SimpleQueue[Any]:
    """Read messages in a thread, which allows waiting with a timeout on every platform."""
    inbox: SimpleQueue[Any] = SimpleQueue()

    def read() -> None:
        # A dying process can leave half a message, which fails to unpickle in many ways.
        with contextlib.suppress(Exception), pipe:
            while True:
                inbox.put(pickle.load(pipe))
        on_close(inbox)

    threading.Thread(target=read, daemon=True).start()
    return inbox


def _serve() -> None:
    """Be the worker: read a job, then blocks to compute, and end when the parent does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C the parent stops us
    # The pipes to the parent arrive as standard input and output. Move them aside, so that a plugin
    # that reads gets nothing, and what it prints goes to standard error.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    inbox = _listen(requests, on_close=lambda _: _exit_with_descendants())
    try:
        job = inbox.get().load()
    except Exception as error:
        send(replies, str(error) if isinstance(error, RunError) else describe(error))
        return
    send(replies, "")  # no problem to report
    while True:
        block, step_by_step = inbox.get()
        for reply in job.events(block) if step_by_step else [job.run(block)]:
            send(replies, reply)


def _exit_with_descendants() -> None:
    """End this process and those that plugins have started, which a dead parent cannot do."""
    if hasattr(os, "killpg") and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(0)


if __name__ == "__main__":
    _serve()
