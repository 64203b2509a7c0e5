"""Errors and notes meant for the user, and where in a plugin's code an error arose."""

import difflib
import logging
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType

# Notes that qualify a result. The command line prints INFO and above on standard error.
notes = logging.getLogger("entbench")

_NOT_THE_PLUGIN = {"entbench", "importlib", "numpy", "pluggy", "scipy"}


class InputError(ValueError):
    """Bad usage or input. The message names the cause and, where it can, the fix.

    The command line prints it as one line and exits with status 2.
    """


class RunError(RuntimeError):
    """Valid work could not be finished, as when a disk is full or a worker cannot start.

    The command line prints it as one line and exits with status 1.
    """


def unknown(kind: str, name: str, valid: Iterable[str], aliases: Iterable[str] = ()) -> InputError:
    """Build the error for a mistyped name, with the nearest match and the valid ones."""
    choices = sorted(valid)
    nearest = difflib.get_close_matches(name.lower(), [*choices, *aliases], n=1, cutoff=0.5)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    listing = f"Valid: {', '.join(choices)}." if choices else "There are none."
    return InputError(f"unknown {kind} {name!r}.{hint} {listing}")


@contextmanager
def errors_about(name: str) -> Iterator[None]:
    """Start the message of an ``InputError`` with what it is about, such as a file."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def describe(error: BaseException) -> str:
    """Put an exception on one line."""
    return " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")


def explain(error: BaseException) -> str:
    """Describe an exception, with the last line of the plugin's own code that it came through."""
    for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        if package not in _NOT_THE_PLUGIN and not _hides_itself(frame):
            return f"{describe(error)} ({Path(frame.f_code.co_filename).name}, line {line})"
    return describe(error)


def traceback_text(error: BaseException) -> str:
    """Format an exception, with no frames if it only passes on another language's message."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    if frames and _hides_itself(frames[-1]):
        return f"{describe(error)}\n"
    return "".join(traceback.format_exception(error))


def _hides_itself(frame: FrameType) -> bool:
    return bool(frame.f_globals.get("__tracebackhide__"))  # pytest's convention
