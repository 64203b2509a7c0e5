"""The SQLite file of a study, and its format version."""

import contextlib
import os
import sqlite3
from collections.abc import Iterator
from pathlib import Path, PurePath
from urllib.parse import quote

from entbench._base.errors import InputError, RunError
from entbench._study.storage.folder import sqlite_can_lock
from entbench._study.storage.migration import (
    CALIBRATION_COLUMNS,
    format_version,
    read_as_current_format,
)

# A change that would mislead an earlier release needs a new version, a migration, and a stored
# study of the old version among the tests' fixtures. An optional table or JSON key does not.
FORMAT_VERSION = 2
_APPLICATION_ID = int.from_bytes(b"entb")

_SCHEMA = f"""
BEGIN;
CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE sources (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, about TEXT NOT NULL);
CREATE TABLE estimators (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, about TEXT NOT NULL);
CREATE TABLE series (
    id INTEGER PRIMARY KEY,
    source INTEGER NOT NULL REFERENCES sources,
    n INTEGER NOT NULL,
    estimator INTEGER NOT NULL REFERENCES estimators,
    planned INTEGER NOT NULL,
    expected_distinct REAL,
    UNIQUE (source, n, estimator)
);
CREATE TABLE remarks (
    id INTEGER PRIMARY KEY,
    status TEXT NOT NULL,
    flags TEXT NOT NULL,
    interval TEXT,
    error TEXT
);
CREATE INDEX remarks_by_text ON remarks (status, flags, interval, error);
CREATE TABLE trials (
    series INTEGER NOT NULL REFERENCES series,
    trial INTEGER NOT NULL,
    truth REAL,
    distinct_symbols INTEGER,
    value REAL,
    std REAL,
    low REAL,
    high REAL,
    seconds REAL,
    remark INTEGER NOT NULL REFERENCES remarks,
    PRIMARY KEY (series, trial)
) WITHOUT ROWID;
CREATE TABLE first_failures (
    series INTEGER PRIMARY KEY REFERENCES series,
    trial INTEGER NOT NULL,
    traceback TEXT NOT NULL,
    sample TEXT
);
CREATE TABLE calibration_intervals {CALIBRATION_COLUMNS};
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""


class Database(sqlite3.Connection):
    """A connection that closes when the last study that reads from it is dropped."""

    def __del__(self) -> None:
        self.close()


def open_database(path: Path | None, create: bool) -> Database:
    """Open a study's file; with no path, a temporary one that spills to disk when large.

    With ``create`` it is for a run, which must ``upgrade`` an older file before using it.
    """
    address = "file:" if path is None else _address(path, create)
    with storage_errors(path):
        database = sqlite3.connect(
            address, uri=True, timeout=600, check_same_thread=False, factory=Database
        )
        (application,) = database.execute("PRAGMA application_id").fetchone()
        version = format_version(database)
        (tables,) = database.execute("SELECT count(*) FROM sqlite_master").fetchone()
        if create and not tables:
            database.executescript(_SCHEMA)
        elif application != _APPLICATION_ID:
            raise InputError(f"{path} holds no entbench study")
        elif version > FORMAT_VERSION:
            raise InputError(
                f"{path} has format version {version}, and this entbench reads up to format "
                f"version {FORMAT_VERSION}: upgrade entbench to open it"
            )
        elif not create:
            read_as_current_format(database)
    return database


def _address(path: Path, create: bool) -> str:
    uri = sqlite_uri(path.resolve())
    if sqlite_can_lock(path):
        # Readers get write access too, to roll back the last commit of a run that was killed.
        return f"{uri}?mode={'rwc' if create else 'rw'}"
    # Without locks a reader cannot tell a killed run's journal from a live one's. It must not roll
    # back the latter, so it gets no write access.
    return f"{uri}?mode={'rwc' if create else 'ro'}&nolock=1"


def sqlite_uri(path: PurePath) -> str:
    """Write an absolute path as a URI without a host, since SQLite refuses one.

    >>> from pathlib import PureWindowsPath
    >>> sqlite_uri(PureWindowsPath("//server/share/my study.sqlite"))
    'file:////server/share/my%20study.sqlite'
    """
    text = path.as_posix()
    # Windows may give paths a prefix that lifts its limit on their length.
    text = text.replace("//?/UNC/", "//", 1) if text.startswith("//?/UNC/") else text
    text = text.removeprefix("//?/")
    if not text.startswith("/"):  # it starts with a drive letter
        text = f"/{text}"
    return f"file://{quote(os.fsencode(text), safe='/:')}"


@contextlib.contextmanager
def storage_errors(path: Path | None) -> Iterator[None]:
    """Put SQLite's errors in the user's terms."""
    try:
        yield
    except sqlite3.OperationalError as error:
        if path is None:
            raise RunError(f"cannot keep trials in the temporary folder: {error}") from error
        raise RunError(
            f"cannot use {path}: {error}. What was stored is safe; "
            "once there is room and access, the same command continues"
        ) from error
    except sqlite3.DatabaseError as error:
        raise InputError(f"{path} is damaged or is no entbench study: {error}") from error
