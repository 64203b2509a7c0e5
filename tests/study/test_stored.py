import csv
import json
import math
import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import entbench
from entbench._study import provenance
from entbench._study.storage.database import FORMAT_VERSION
from tests.study.support import assert_same_numbers, run

STUDY = {"estimators": "cae,ansb", "data": "powerlaw", "sizes": [5, 50], "trials": 10}
FIXTURES = Path(__file__).parent / "stored"


def test_a_folder_holds_the_whole_study(tmp_path):
    study = run(**STUDY, out=tmp_path)
    loaded = entbench.load(tmp_path)
    assert_same_numbers(loaded, study)
    assert loaded.versions["numpy"] == np.__version__
    assert {"entbench", "scipy"} <= loaded.versions.keys()
    with (tmp_path / "summary.csv").open() as file:
        assert [float(row["rmse"]) for row in csv.DictReader(file)] == study.summary.rmse.tolist()
    assert_same_numbers(run(file=tmp_path / "study.toml"), study)


def test_it_loads_in_any_unit(tmp_path):
    nats = run(**STUDY, out=tmp_path).summary
    bits = entbench.load(tmp_path, unit="bits")
    assert_same_numbers(bits, run(**STUDY, unit="bits"))
    assert bits.summary.bias.tolist() == pytest.approx(nats.bias / math.log(2))
    assert bits.summary.variance.tolist() == pytest.approx(nats.variance / math.log(2) ** 2)
    assert bits.summary.coverage.tolist() == nats.coverage.tolist()


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_study_of_every_released_format_opens_whole(version, tmp_path):
    # These folders were written by past releases. Never regenerate them.
    folder = shutil.copytree(FIXTURES / f"format-{version}", tmp_path / "study")
    study = entbench.load(folder)
    expected = json.loads((folder / "expected.json").read_text())
    for record, then in zip(json.loads(study.format("json")), expected["summary"], strict=True):
        for field, value in then.items():
            assert record[field] == (pytest.approx(value, 1e-9) if type(value) is float else value)
    assert len(study.trials) == expected["trials"]
    field = {"entropy": "entropy", "mi": "value"}[study.quantity]
    assert study.trials[field].sum() == pytest.approx(expected[f"{field}_sum"], rel=1e-12)
    assert study.settings == expected["settings"]
    assert study.versions == expected["versions"]
    assert list(map(repr, study.failures.counts)) == expected["failed_counts"] != []


def test_a_newer_format_is_refused_by_name(tmp_path):
    run(**STUDY, out=tmp_path)
    with closing(sqlite3.connect(tmp_path / "study.sqlite")) as database:
        database.execute("PRAGMA user_version = 99")
    with pytest.raises(ValueError, match="format version 99"):
        entbench.load(tmp_path)
    with pytest.raises(ValueError, match="format version 99"):
        run(**STUDY, out=tmp_path, overwrite=True)


def test_what_is_no_study_is_named(tmp_path):
    with pytest.raises(ValueError, match="no stored study"):
        entbench.load(tmp_path)
    (tmp_path / "study.sqlite").write_text("not a database, but long enough to be looked at" * 9)
    with pytest.raises(ValueError, match="damaged"):
        entbench.load(tmp_path)


def test_a_strangers_file_is_not_overwritten(tmp_path):
    (tmp_path / "summary.csv").write_text("mine")
    with pytest.raises(ValueError, match=r"summary\.csv exists"):
        run(**STUDY, out=tmp_path)
    assert (tmp_path / "summary.csv").read_text() == "mine"


def test_asking_for_more_computes_only_what_is_new(tmp_path):
    log = tmp_path / "calls"

    def logged(counts):
        with log.open("a") as file:
            print(counts.n, file=file)
        return counts.distinct

    out = tmp_path / "study"
    run(logged, "powerlaw", sizes=[10], trials=4, out=out)
    more = {"estimators": ["cae", logged], "data": "powerlaw", "sizes": [10, 20], "trials": 6}
    grown = run(**more, out=out)
    run(**more, out=out)
    assert sorted(log.read_text().split()) == ["10"] * 6 + ["20"] * 6
    assert_same_numbers(grown, run(**more))


def test_asking_for_less_shows_less_and_loses_nothing(tmp_path):
    run(**STUDY, out=tmp_path)
    less = {"estimators": "mima,cae", "data": "powerlaw[exponent=2]", "sizes": [50], "trials": 4}
    assert_same_numbers(run(**less, out=tmp_path), run(**less))
    kept = entbench.load(tmp_path).summary
    assert (kept.trials - kept.pending).tolist() == [10, 10, 10, 10, 4]
    assert kept.partial[4]
    assert len((tmp_path / "summary.csv").read_text().splitlines()) == 6


def test_failures_are_retried(tmp_path):
    def needs_a_file(counts):
        return float((tmp_path / "value").read_text())

    study = {"estimators": needs_a_file, "data": "poisson", "sizes": 5, "out": tmp_path / "study"}
    assert run(**study).summary.failed[0] == 200
    (tmp_path / "value").write_text("1.5")
    mended = run(**study)
    assert (mended.summary.failed[0], mended.summary["mean"][0]) == (0, 1.5)
    assert mended.failures.empty


@pytest.mark.parametrize("change", [{"seed": 1}, {"level": 0.9}, {"bootstrap": 20}])
def test_other_settings_are_refused_unless_told_to_overwrite(change, tmp_path):
    before = run(**STUDY, out=tmp_path)
    with pytest.raises(ValueError, match=f"it has {next(iter(change))} .*--overwrite"):
        run(**STUDY, **change, out=tmp_path)
    assert_same_numbers(entbench.load(tmp_path), run(**STUDY))
    run(**STUDY, **change, out=tmp_path, overwrite=True)
    assert_same_numbers(entbench.load(tmp_path), run(**STUDY, **change))
    with pytest.raises(RuntimeError, match="overwritten"):
        _ = before.trials


def test_another_version_of_numpy_is_refused(tmp_path, monkeypatch):
    run(**STUDY, out=tmp_path)
    newer = provenance.environment() | {"numpy": "99"}
    monkeypatch.setattr(provenance, "environment", lambda: newer)
    with pytest.raises(ValueError, match=f"numpy {np.__version__}, not 99"):
        run(**STUDY, out=tmp_path)


def test_another_version_of_a_plugin_is_refused(tmp_path, monkeypatch):
    run(**STUDY, out=tmp_path)
    monkeypatch.setattr(provenance, "plugin_versions", lambda choice: {"entbench": "99"})
    with pytest.raises(ValueError, match=r"cae came from entbench version .*, not 99"):
        run(**STUDY, out=tmp_path)


@pytest.mark.parametrize("kind", ["file", "function"])
def test_edited_code_is_refused_and_overwriting_spares_the_rest(kind, tmp_path):
    def study(constant, **settings):
        code = (
            f"import entbench\nSCALE = {constant}\ndef helper(): return SCALE\n"
            "def mine(counts): return helper()\n"
            "@entbench.hookimpl\ndef entbench_estimators(): return [mine]"
        )
        if kind == "file":
            (tmp_path / "mine.py").write_text(code)
            mine, settings["plugins"] = "mine", [tmp_path / "mine.py"]
        else:
            exec(code, notebook := {"__name__": "notebook"})
            mine = notebook["mine"]
        return run([mine, "cae"], "poisson", sizes=5, trials=3, out=tmp_path / "out", **settings)

    seconds = study(1.0).trials.seconds.tolist()
    assert study(1.0).trials.seconds.tolist() == seconds
    with pytest.raises(ValueError, match="the code of mine has changed"):
        study(2.0)
    trials = study(2.0, overwrite=True).trials
    assert trials.entropy[:3].tolist() == [2, 2, 2]
    assert trials.seconds[3:].tolist() == seconds[3:]


def test_a_changed_data_file_is_refused_and_a_moved_one_draws_the_same(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("words.txt").write_text("a b b c c c " * 50)
    study = {"estimators": "plugin", "sizes": [9], "trials": 5}
    first = run(**study, data="text[path=words.txt]", out="runs/one")
    assert_same_numbers(run(file="runs/one/study.toml"), first)
    Path("moved.txt").write_text("a b b c c c " * 50)
    moved = run(**study, data="text[path=moved.txt]")
    assert moved.trials.entropy.tolist() == first.trials.entropy.tolist()
    Path("words.txt").write_text("a b b c c d " * 50)
    monkeypatch.chdir("runs")
    with pytest.raises(ValueError, match=r"the data of .* has changed"):
        run(**study, data="text[path=../words.txt]", out="one")


def test_an_abandoned_request_leaves_nothing_pending(tmp_path):
    def interrupted(counts):
        if (tmp_path / "stop").exists():
            raise KeyboardInterrupt
        return 1.0

    study = {"estimators": interrupted, "data": "poisson", "sizes": 5, "out": tmp_path / "study"}
    (tmp_path / "stop").touch()
    with pytest.raises(KeyboardInterrupt):
        run(**study, trials=10_000)
    (tmp_path / "stop").unlink()
    run(**study, trials=3)
    assert entbench.load(study["out"]).summary.trials.tolist() == [3]


def test_an_estimators_changed_file_is_refused(tmp_path):
    (tmp_path / "value").write_text("1")

    def from_file(counts, *, path: Path = tmp_path / "value"):
        return float(path.read_text())

    run(from_file, "poisson", sizes=5, trials=2, out=tmp_path / "study")
    (tmp_path / "value").write_text("3")
    with pytest.raises(ValueError, match="the data of from_file has changed"):
        run(from_file, "poisson", sizes=5, trials=4, out=tmp_path / "study")


def test_a_source_built_by_name_keeps_its_options(tmp_path):
    study = run("cae", entbench.source("powerlaw", exponent=1.5), sizes=9, trials=3, out=tmp_path)
    assert_same_numbers(run("cae", "powerlaw[exponent=1.5]", sizes=9, trials=3), study)
    assert_same_numbers(run(file=tmp_path / "study.toml"), study)


def test_a_python_object_is_never_repeated_as_its_namesake(tmp_path):
    run(entbench.Estimator(lambda counts: 1.0, name="cae"), "poisson", sizes=5, out=tmp_path)
    with pytest.raises(ValueError, match="unknown estimator 'python:cae'"):
        run(file=tmp_path / "study.toml")


def test_a_report_that_a_run_outdates_is_pointed_out(tmp_path, caplog):
    run(**STUDY, out=tmp_path)
    (tmp_path / "report.html").touch()
    os.utime(tmp_path / "report.html", (0, 0))
    run(**STUDY, out=tmp_path, seed=1, overwrite=True)
    assert "report.html predates this run" in caplog.text
