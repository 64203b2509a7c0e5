import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import entbench
from entbench._study.storage import database
from entbench._study.storage.migration import format_version, upgrade
from tests.study.support import assert_same_numbers, run

STORED = Path(__file__).parent / "stored"
STUDY = {"estimators": "cae", "data": "powerlaw", "sizes": [9], "trials": 3}


@pytest.fixture
def old(tmp_path):
    return shutil.copytree(STORED / "format-1", tmp_path / "old")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.stat().st_size}


def layout(folder):
    with closing(sqlite3.connect(folder / "study.sqlite")) as connection:
        names = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        columns = {
            name: connection.execute(f"PRAGMA table_info({name})").fetchall() for (name,) in names
        }
        return format_version(connection), columns


def test_format_1_is_a_study_of_entropy_and_opening_leaves_it_alone(old):
    before = contents(old)
    study = entbench.load(old)
    assert {study.quantity, *study.summary.quantity, *study.trials.quantity} == {"entropy"}
    assert contents(old) == before


def test_format_1_opens_without_write_access(old, monkeypatch):
    # File permissions do not bind every user, so the connection itself is made read-only.
    address = database._address
    monkeypatch.setattr(database, "_address", lambda *given: address(*given).replace("=rw", "=ro"))
    study = entbench.load(old)
    assert len(study.trials) == 64
    assert len(study.failures) == 1
    with pytest.raises(sqlite3.OperationalError, match="readonly"):
        study._reader.database.execute("DELETE FROM main.trials")


def test_an_upgraded_file_has_the_new_layout_and_the_old_results(old, tmp_path):
    with closing(sqlite3.connect(old / "study.sqlite")) as connection, connection:
        upgrade(connection)
    run(**STUDY, out=tmp_path / "new")
    assert layout(old) == layout(tmp_path / "new")
    upgraded = entbench.load(old)
    original = entbench.load(shutil.copytree(STORED / "format-1", tmp_path / "copy"))
    assert_same_numbers(upgraded, original)
    assert upgraded.failures.equals(original.failures)


def test_a_refused_run_leaves_format_1_as_it_was(old):
    before = contents(old)
    with pytest.raises(ValueError, match="cannot add to the study"):
        run(**STUDY, out=old)
    assert contents(old) == before


def test_overwriting_format_1_gives_format_2(old):
    opened_before = entbench.load(old)
    run(**STUDY, out=old, overwrite=True)
    assert layout(old)[0] == 2
    assert_same_numbers(entbench.load(old), run(**STUDY))
    with pytest.raises(RuntimeError, match="overwritten"):
        _ = opened_before.trials
