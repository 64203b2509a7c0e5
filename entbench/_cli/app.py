"""The ``entbench`` command, and how it reports errors."""

import gc
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import click

from entbench._base.errors import RunError, notes, unknown
from entbench._base.words import plain

# The module of each command, in the order of the help.
_MODULES = {
    "run": "study",
    **dict.fromkeys(("estimate", "compare", "curve"), "samples"),
    "report": "study",
    **dict.fromkeys(("list", "check", "new-plugin"), "plugins"),
}
_INTERRUPTED = 130
# Python's default, 700, spends a sixth of a large read searching its symbols for reference cycles.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


class _Commands(click.Group):
    """Imports only the command that is used."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in _MODULES:
            raise unknown("command", cmd_name, _MODULES)
        module = import_module(f"entbench._cli.{_MODULES[cmd_name]}")
        command: click.Command = getattr(module, f"{cmd_name.replace('-', '_')}_command")
        return command


class _NoteHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "warning: " if record.levelno >= logging.WARNING else ""
        print(prefix + plain(record.getMessage()), file=sys.stderr)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="entbench", prog_name="entbench")
def _entbench() -> None:
    """Benchmark estimators of discrete entropy and mutual information, or apply them to a file."""


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command and exit: 0 done, 1 something failed, 2 bad usage or input."""
    handler, level = _NoteHandler(), notes.level
    notes.addHandler(handler)
    notes.setLevel(logging.INFO)
    thresholds = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        status = _entbench.main(arguments, prog_name="entbench", standalone_mode=False)
        sys.stdout.flush()
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        status = 2
    except click.ClickException as error:
        status = _fail(error.format_message(), 2)
    except click.Abort:
        status = _fail("interrupted", _INTERRUPTED)
    except ValueError as error:
        status = _fail(str(error), 2)
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 1
    except (RunError, OSError) as error:
        status = _fail(str(error), 1)
    finally:
        notes.removeHandler(handler)
        notes.setLevel(level)
        gc.set_threshold(*thresholds)
    sys.exit(status or 0)


def _fail(message: str, status: int) -> int:
    print(f"error: {plain(' '.join(message.splitlines()))}", file=sys.stderr)
    return status
