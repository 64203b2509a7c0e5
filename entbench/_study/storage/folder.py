"""A study's folder: who may write to it, and the files beside the database."""

import contextlib
import errno
from collections.abc import Iterator
from pathlib import Path

from entbench._base.errors import InputError, notes
from entbench._study.storage.locking import refuse_if_marked, sole_writer, sqlite_can_lock

DATABASE = "study.sqlite"
STUDY_FILE = "study.toml"
SUMMARY = "summary.csv"
PAGE = "report.html"
_FILES_THAT_WE_WRITE = (STUDY_FILE, SUMMARY, PAGE, "report.md", "tables.tex", "figures")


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
    with sole_writer(folder):
        yield folder / DATABASE


def find_database(folder: Path) -> Path:
    if not (folder / DATABASE).is_file():
        raise InputError(f"{folder} holds no stored study: it has no {DATABASE}")
    if not sqlite_can_lock(folder / DATABASE):  # a reader could then see half of a commit
        refuse_if_marked(folder)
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
