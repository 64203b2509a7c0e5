"""Keeping a second writer out of a study's folder, also on disks that have no file locks.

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

_LOCK_FILE = ".lock"
# Stands in for the lock where there are none. It holds the writer's process id and host.
_MARKER_FILE = ".running"
_UNSUPPORTED = {errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP}


@contextlib.contextmanager
def sole_writer(folder: Path) -> Iterator[None]:
    """Be the only process that writes to a folder, or raise ``InputError``."""
    from filelock import FileLock, Timeout

    refuse_if_marked(folder)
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


def refuse_if_marked(folder: Path) -> None:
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
