import contextlib
import csv
import io
import os
import pty
import subprocess
import sys

import pytest

SMALL = ["run", "--estimators", "pym,cae", "--data", "powerlaw", "--sizes", "10,1e2", "--trials", 8]
FIELDS = (
    "data estimator n unit truth distinct_ratio in_regime trials undefined failed mean bias "
    "bias_mcse variance variance_mcse rmse rmse_mcse coverage coverage_mcse width interval seconds"
)


def test_json_and_csv_hold_the_same_flat_records(cli):
    records = cli(*SMALL, "--format", "json").records
    rows = list(csv.DictReader(io.StringIO(cli(*SMALL, "--format", "csv").out)))
    assert set(FIELDS.split()) <= records[0].keys() == rows[0].keys()
    assert not any(isinstance(value, list | dict) for value in records[0].values())
    assert [float(row["bias"]) for row in rows] == [record["bias"] for record in records]


@pytest.mark.parametrize(
    ("format", "mark"), [("table", "-----"), ("markdown", "|:---"), ("latex", r"\begin{tabular}")]
)
def test_tables_state_the_truth_the_unit_and_the_winner(format, mark, cli):
    result = cli(*SMALL, "--format", format, "--unit", "bits")
    assert (result.status, result.err) == (0, "")
    for expected in (mark, "true entropy 2.362590 bits", "BEST", "Leaderboard"):
        assert expected in result.out


def test_the_table_fits_a_hundred_columns(cli):
    estimators = "ansb,nsb,pym[flat_in=alpha],nsb[alphabet=2^64],nsb[alphabet=123456789012]"
    flags = ["--data", "uniform,powerlaw", "--sizes", "10,1e9", "--trials", 4]
    result = cli("run", "--estimators", estimators, *flags)
    assert max(map(len, result.out.splitlines())) <= 100
    assert "nsb[2^64] is nsb[alphabet=2^64]" in result.out
    assert "OFF-REGIME" in result.out


def test_a_grid_makes_a_source_of_each_value(cli):
    flags = ["--estimators", "MLE,plugin", "--sizes", 5, "--trials", 1, "--format", "json"]
    records = cli("run", "--data", "powerlaw[exponent=[1.5,2]],powerlaw", *flags).records
    assert [(record["data"], record["estimator"]) for record in records] == [
        ("powerlaw[exponent=1.5]", "plugin"),
        ("powerlaw[exponent=2]", "plugin"),
    ]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--estimators", "pim"], "Did you mean 'pym'"),
        (["--estimators", "nsb[alfabet=3]"], "Did you mean 'alphabet'"),
        (["--estimators", "nsb[alphabet=0]"], "alphabet"),
        (["--estimators", "nsb[alphabet=3"], "never closed"),
        (["--data", "powerlaw[exponent=two]"], "exponent"),
        (["--data", "powerlaw[exponent=1]"], "alphabet"),
        (["--sizes", "10,1.5"], "whole number"),
        (["--sizes", "0"], "at least 1"),
        (["--sizes", "1e30"], "past the limit"),
        (["--trials", "1e9"], "past the limit"),
        (["--trials", "1e7", "--sizes", "1,2,3,4,5,6"], "past the limit"),
        (["--level", "95"], "such as 0.95"),
        (["--seed", "-1"], "seed"),
        (["--jobs", "0"], "jobs"),
        (["--timeout", "nan"], "timeout"),
        (["--bootstrap", "3"], "at least 20"),
        (["--suite", "papers"], "Did you mean 'paper'"),
        (["--format", "xml"], "xml"),
        (["--trails", "3"], "--trials"),
        (["--plugin", "absent.py"], "absent.py"),
        (["absent.toml"], "absent.toml"),
    ],
)
def test_a_mistake_gets_one_line_and_status_2(flags, cause, cli):
    result = cli(*SMALL, *flags)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert cause in result.err


def test_repeated_flags_add_up(cli):
    records = cli(*SMALL, "--sizes", 20, "--estimators", "mima", "--format", "json").records
    assert [record["n"] for record in records] == [10] * 3 + [20] * 3 + [100] * 3


def test_a_study_needs_data(cli):
    result = cli("run")
    assert result.status == 2
    assert "--data" in result.err


def test_redirected_output_is_utf_8_in_any_locale(tmp_path):
    (tmp_path / "कथा.txt").write_text("a b b " * 50)
    flags = [
        "--estimators",
        "cae",
        "--data",
        "text[path=कथा.txt]",
        "--sizes",
        "5",
        "--format",
        "csv",
    ]
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    command = [sys.executable, "-m", "entbench", "run", *flags]
    assert "कथा".encode() in subprocess.check_output(command, cwd=tmp_path, env=environment)


def test_a_long_run_shows_progress_on_a_terminal():
    code = (
        "import time, entbench\n"
        "entbench.run(lambda counts: time.sleep(0.3) or 1, 'poisson', sizes=5, trials=5, jobs=1)"
    )
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    subprocess.run([sys.executable, "-c", code], stderr=terminal, env=environment, check=True)
    os.close(terminal)
    shown = b""
    with contextlib.suppress(OSError):
        while chunk := os.read(screen, 4096):
            shown += chunk
    os.close(screen)
    assert b"estimates" in shown
    assert b"%" in shown


@pytest.mark.parametrize("arguments", [["--help"], ["list"], [*map(str, SMALL)]])
def test_heavy_libraries_stay_unloaded(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "entbench", *arguments]
    trace = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in trace.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"pandas", "nltk", "scipy.stats", "matplotlib", "infomeasure", "skbio"}


@pytest.mark.parametrize(
    ("on_terminal", "environment", "coloured"),
    [
        (True, {}, True),
        (True, {"NO_COLOR": ""}, True),
        (True, {"NO_COLOR": "1"}, False),
        (True, {"TERM": "dumb"}, False),
        (False, {}, False),
    ],
)
def test_colour_is_for_terminals_only(on_terminal, environment, coloured, cli, monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    for name, value in ({"TERM": "xterm"} | environment).items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: on_terminal)
    assert ("\x1b[" in cli(*SMALL).out) == coloured
    assert "\x1b[" not in cli(*SMALL, "--format", "markdown").out


def test_the_full_legend_comes_on_request(cli):
    assert "Intervals: " not in cli(*SMALL).out
    assert "Intervals: " in cli(*SMALL, "--legend").out


def test_text_is_read_without_nltk():
    command = [sys.executable, "-X", "importtime", "-m", "entbench", "estimate", "-", "--as=text"]
    done = subprocess.run(command, input="to be or not to be", capture_output=True, text=True)
    assert "N = 6, K = 4" in done.stdout
    assert "nltk" not in done.stderr
