"""A study's folder: the files beside the database, and keeping a second writer out.

Cluster file systems are often mounted without locks. There filelock raises an error, reports a
lock as taken or falls back on a file, depending on its version and the errno. SQLite waits for a
lock that never comes, or reports an I/O error. So we try the disk ourselves first.
"""

import contextlib
import errno
import os
import socket
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Literal

from entbench._base.errors import InputError, notes

DATABASE = "study.sqlite"
STUDY_FILE = "study.toml"
SUMMARY = "summary.csv"
PAGE = "report.html"
_FILES_THAT_WE_WRITE = (STUDY_FILE, SUMMARY, PAGE, "report.md", "tables.tex", "figures")

_LOCK_FILE = ".lock"
# Stands in for the lock where there are none. It holds the writer's process id and host.
_MARKER_FILE = ".running"
_UNSUPPORTED = {errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP}


@contextlib.contextmanager
def claim_for_writing(folder: Path, overwrite: bool) -> Iterator[Path]:
    """Yield the database's path while no other process may write to the folder."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; a study needs a folder")
    if not overwrite and not (folder / DATABASE).exists():
        for name in _FILES_THAT_WE_WRITE:
            if (folder / name).exists():
                raise InputError(
                    f"{folder / name} exists but belongs to no stored study: "
                    "choose another --out folder, or pass --overwrite"
                )
    folder.mkdir(parents=True, exist_ok=True)
    with _sole_writer(folder):
        yield folder / DATABASE


def find_database(folder: Path) -> Path:
    if not (folder / DATABASE).is_file():
        raise InputError(f"{folder} holds no stored study: it has no {DATABASE}")
    if not sqlite_can_lock(folder / DATABASE):  # a reader could then see half of a commit
        _refuse_if_marked(folder)
    return folder / DATABASE


def remove_summary(folder: Path) -> None:
    """Remove the summary, which would be out of date if the run that now starts were stopped."""
    try:
        (folder / SUMMARY).unlink(missing_ok=True)
    except PermissionError:  # on Windows, while a program such as Excel has it open
        notes.warning("%s is in use; close it, so that this run can update it", folder / SUMMARY)


def write_summary(folder: Path, text: str) -> None:
    """Write the summary. The trials are stored by now, so a file in use does not fail the run."""
    try:
        write_atomically(folder / SUMMARY, text)
    except PermissionError:
        notes.warning(
            "%s is out of date, since it cannot be replaced. The results are stored: close the "
            "program that has it open and repeat the command, which will only write it",
            folder / SUMMARY,
        )


def warn_of_outdated_report(folder: Path) -> None:
    page = folder / PAGE
    if page.exists() and page.stat().st_mtime < (folder / DATABASE).stat().st_mtime:
        notes.warning("%s predates this run; entbench report writes it anew", page)


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write all of a file or none of it. Text is written as UTF-8.

    Raises ``FileInUseError`` if the old file cannot be replaced, and then leaves it as it was.
    """
    draft = path.with_name(f".{path.name}.part")
    try:
        if isinstance(content, str):
            draft.write_text(content, encoding="utf-8", errors="backslashreplace")
        else:
            draft.write_bytes(content)
        try:
            draft.replace(path)
        except PermissionError as error:
            raise FileInUseError(path) from error
    finally:
        draft.unlink(missing_ok=True)


class FileInUseError(PermissionError):
    """Windows refuses to replace a file that a program such as Excel has open."""

    def __init__(self, path: Path) -> None:
        reason = "cannot replace it; if another program has it open, close it and try again"
        super().__init__(errno.EACCES, reason, str(path))


@contextlib.contextmanager
def _sole_writer(folder: Path) -> Iterator[None]:
    """Be the only process that writes to a folder, or raise ``InputError``."""
    from filelock import FileLock, Timeout

    _refuse_if_marked(folder)
    with contextlib.ExitStack() as stack:
        with tempfile.TemporaryFile(dir=folder) as probe:
            has_locks = _can_lock(probe, "flock") and _can_lock(probe, "lockf")
        try:
            if has_locks:
                stack.enter_context(FileLock(folder / _LOCK_FILE).acquire(timeout=0))
            else:
                stack.enter_context(_marked(folder))
        except (Timeout, FileExistsError):
            raise InputError(
                f"another process is running the study in {folder}: wait, or choose another --out"
            ) from None
        yield


def sqlite_can_lock(database: Path) -> bool:
    """Say whether the disk under a database has the byte-range locks that SQLite uses."""
    # Closing any handle on a file drops the process's locks on it, so the database itself is tried
    # only in a folder that we cannot write to.
    with contextlib.suppress(OSError), tempfile.TemporaryFile(dir=database.parent) as probe:
        return _can_lock(probe, "lockf")
    with contextlib.suppress(OSError), database.open("rb") as probe:
        return _can_lock(probe, "lockf")
    return True  # SQLite will say what is wrong with the file


def _refuse_if_marked(folder: Path) -> None:
    """Raise ``InputError`` if a process may be writing to the folder without a lock."""
    marker = folder / _MARKER_FILE
    try:
        pid, _, host = marker.read_text(errors="replace").strip().partition(" ")
    except FileNotFoundError:
        return
    if host == socket.gethostname() and pid.isdecimal() and _has_ended(int(pid)):
        marker.unlink(missing_ok=True)
        return
    raise InputError(
        f"another process is running the study in {folder}, or was killed while it did "
        f"(process {pid or '?'} on {host or '?'}; this disk has no locks that would tell). "
        f"Wait for it, or if it has ended, delete {marker}"
    )


@contextlib.contextmanager
def _marked(folder: Path) -> Iterator[None]:
    marker = folder / _MARKER_FILE
    file = marker.open("x")  # fails if another process got there first
    try:
        with file:
            file.write(f"{os.getpid()} {socket.gethostname()}\n")
        notes.info("This disk has no file locks, so %s marks the study as running.", marker)
        yield
    finally:
        marker.unlink(missing_ok=True)


def _can_lock(file: IO[bytes], call: Literal["flock", "lockf"]) -> bool:
    if sys.platform == "win32":
        return True
    import fcntl

    try:
        getattr(fcntl, call)(file.fileno(), fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in _UNSUPPORTED
    return True


def _has_ended(pid: int) -> bool:
    if sys.platform == "win32":  # there os.kill would end the process, not look for it
        return False
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return True
    except (PermissionError, OverflowError):  # another user's process, or no process id at all
        pass
    return False
