"""A progress bar on standard error, shown only on a terminal and only for long work."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

_DELAY_SECONDS = 1.0


@contextmanager
def progress(description: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """Yield a function that advances the bar by a number of steps."""
    show_at = time.monotonic() + _DELAY_SECONDS
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    done = 0
    update: Callable[[int], None] | None = None

    with ExitStack() as stack:

        def advance(steps: int) -> None:
            nonlocal done, update
            done += steps
            if update is None and on_terminal and time.monotonic() > show_at:
                update = _start_bar(stack, description, total)
            if update is not None:
                update(done)

        yield advance


def _start_bar(stack: ExitStack, description: str, total: int | None) -> Callable[[int], None]:
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    console = Console(file=sys.stderr)
    bar = stack.enter_context(Progress(console=console, transient=True, redirect_stdout=False))
    task = bar.add_task(escape(description), total=total)
    return lambda done: bar.update(task, completed=done)
