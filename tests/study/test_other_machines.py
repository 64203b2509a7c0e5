"""Disks, systems and versions that we do not have, played by mocks."""

import errno
import fcntl
import json
import os
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path, PureWindowsPath

import pytest

import entbench
from entbench._study.storage.database import sqlite_uri
from entbench._study.storage.folder import write_atomically
from entbench._study.workers.process import WorkerProcess
from tests.study.support import assert_same_numbers, run

STUDY = {"estimators": "cae", "data": "poisson", "sizes": 10, "trials": 3}


def remove_locks(monkeypatch, code=errno.ENOLCK, calls=("flock", "lockf")):
    def refuse(*arguments):
        raise OSError(code, os.strerror(code))

    def connect(address, connect=sqlite3.connect, **options):
        if address != "file:" and "nolock=1" not in address:
            raise sqlite3.OperationalError("disk I/O error")
        return connect(address, **options)

    for call in calls:
        monkeypatch.setattr(fcntl, call, refuse)
    if "lockf" in calls:
        monkeypatch.setattr(sqlite3, "connect", connect)


@pytest.mark.parametrize("calls", [["flock"], ["flock", "lockf"]])
@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def test_a_disk_without_locks_stores_resumes_and_loads(code, calls, tmp_path, monkeypatch):
    remove_locks(monkeypatch, code, calls)
    run(**STUDY | {"trials": 2}, out=tmp_path)
    run(**STUDY, out=tmp_path)
    assert_same_numbers(entbench.load(tmp_path), run(**STUDY))
    assert not (tmp_path / ".running").exists()


def test_without_locks_others_are_kept_out_while_a_study_runs(tmp_path, monkeypatch):
    remove_locks(monkeypatch)

    def tries_the_folder(counts):
        with pytest.raises(ValueError, match="another process is running"):
            run(**STUDY, out=tmp_path)
        with pytest.raises(ValueError, match="another process is running"):
            entbench.load(tmp_path)
        return 1.0

    assert run(tries_the_folder, "poisson", sizes=5, trials=1, out=tmp_path).failures.empty


def test_a_killed_runs_marker_is_cleared_on_its_host_and_explained_elsewhere(tmp_path, monkeypatch):
    remove_locks(monkeypatch)
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as ended:
        pass
    (tmp_path / ".running").write_text(f"{ended.pid} another-node")
    with pytest.raises(ValueError, match=r"on another-node.* delete .*\.running"):
        run(**STUDY, out=tmp_path)
    (tmp_path / ".running").write_text(f"{ended.pid} {socket.gethostname()}")
    assert len(run(**STUDY, out=tmp_path).trials) == 3


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"\\server\share\a b\s.db", "file:////server/share/a%20b/s.db"),
        (r"\\?\UNC\server\share\s.db", "file:////server/share/s.db"),
        (r"C:\runs\#1\s.db", "file:///C:/runs/%231/s.db"),
        (r"\\?\C:\s.db", "file:///C:/s.db"),
    ],
)
def test_a_windows_path_gives_a_uri_without_a_host(path, uri):
    assert sqlite_uri(PureWindowsPath(path)) == uri


def test_sqlite_accepts_our_form_of_a_network_path_and_not_pathlibs(tmp_path):
    # Linux reads //tmp/x as /tmp/x, so the same text can play a server and a share.
    path = PureWindowsPath(f"/{tmp_path}/50% ?#é.db")
    with pytest.raises(sqlite3.OperationalError, match="invalid uri authority"):
        sqlite3.connect(path.as_uri(), uri=True)
    with closing(sqlite3.connect(sqlite_uri(path), uri=True)):
        assert (tmp_path / "50% ?#é.db").exists()


def hold_open(monkeypatch, held):
    """Refuse to replace or delete a file, as Windows does while Excel has it open."""
    for name in ("replace", "unlink"):

        def guarded(*paths, call=getattr(Path, name), **options):  # noqa: B008
            if held in paths:
                raise PermissionError(errno.EACCES, "Access is denied")
            return call(*paths, **options)

        monkeypatch.setattr(Path, name, guarded)


def test_a_summary_that_is_open_in_excel_costs_only_a_warning(tmp_path, monkeypatch, caplog):
    summary = tmp_path / "summary.csv"
    run(**STUDY, out=tmp_path)
    before, more = summary.read_text(), STUDY | {"sizes": [10, 20]}
    with monkeypatch.context() as patch:
        hold_open(patch, summary)
        assert len(run(**more, out=tmp_path).trials) == 6
    assert "summary.csv is out of date" in caplog.text
    assert summary.read_text() == before
    run(**more, out=tmp_path)
    assert len(summary.read_text().splitlines()) == 3


def test_a_file_in_use_is_named_and_left_whole(tmp_path, monkeypatch):
    write_atomically(tmp_path / "page", "old")
    hold_open(monkeypatch, tmp_path / "page")
    with pytest.raises(PermissionError, match=r"close it.*page"):
        write_atomically(tmp_path / "page", b"new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_on_windows_a_worker_gets_a_process_group_of_its_own(monkeypatch):
    def popen(command, *, creationflags, **options):
        raise InterruptedError(creationflags)

    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    monkeypatch.setattr(subprocess, "Popen", popen)
    with pytest.raises(InterruptedError, match="512"):
        WorkerProcess()


def test_a_ctrl_c_that_reaches_a_worker_fails_no_trial():
    def interrupted(counts):
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(0.01)
        return 1.0

    assert entbench.run(interrupted, "poisson", sizes=5, trials=1).failures.empty


def test_asv_is_not_told_to_fork():
    settings = json.loads((Path(__file__).parents[2] / "asv.conf.json").read_text())
    assert settings.get("launch_method") != "forkserver"


def test_resuming_a_study_of_the_first_release_says_what_to_do_and_changes_nothing(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "stored" / "format-1", tmp_path / "old")
    before = {path: path.read_bytes() for path in folder.iterdir() if path.is_file()}
    advice = r"still opens.*go back to entbench 0\.1\.0.*study\.toml --out.*--overwrite"
    with pytest.raises(ValueError, match=advice):
        run(**STUDY, out=folder)
    assert {path: path.read_bytes() for path in before} == before
    run(**STUDY, out=folder, overwrite=True)
    assert_same_numbers(entbench.load(folder), run(**STUDY))
