"""A worker process. It reads a job, then blocks to compute, and ends when its parent does."""

import os
import signal
import sys

from entbench._base.errors import RunError, describe
from entbench._running.execution.pipes import listen, send


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C the parent stops us
    # The pipes to the parent arrive as standard input and output. Move them aside, so that a plugin
    # that reads gets nothing, and what it prints goes to standard error.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    inbox = listen(requests, on_close=lambda _: _exit_with_descendants())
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
    main()
