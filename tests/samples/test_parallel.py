"""A table of many samples is spread over workers, with the same results."""

import pandas as pd
import pytest

import entbench
from entbench._samples import parallel

PLUGIN = """
import os
import entbench

def process(counts):
    if counts.n == 9:
        raise ValueError("no nines")
    return entbench.Estimate(float(os.getpid()), flags=(entbench.Flag("odd", "It is odd."),))

@entbench.hookimpl
def entbench_estimators():
    return [process]
"""


@pytest.fixture
def any_work_is_long(monkeypatch):
    monkeypatch.setattr(parallel, "_TRIAL_SECONDS", 0)
    monkeypatch.setattr(parallel, "_WORTH_WORKERS_SECONDS", 0)


def test_workers_give_the_same_records(cli, tmp_path, any_work_is_long):
    table, plugin = tmp_path / "plots.csv", tmp_path / "process.py"
    table.write_text("site,oak,ash\n" + "".join(f"s{n},{n},{n // 2}\n" for n in range(12)))
    plugin.write_text(PLUGIN)
    flags = ["--plugin", plugin, "-e", "pym,process", "--format", "json", "--jobs"]
    alone, shared = (cli("estimate", table, *flags, jobs) for jobs in (1, 2))
    assert shared.records[::2] == alone.records[::2]
    assert (shared.status, shared.err) == (1, alone.err)
    assert "process failed on sample 's6'" in shared.err
    assert shared.records[-1]["flags"] == ["odd"]
    assert shared.records[-1]["entropy"] != alone.records[-1]["entropy"]  # another process
    assert "odd: It is odd." in cli("estimate", table, *flags[:4], "--jobs", 2).out


def test_the_callers_function_stays_in_this_process(any_work_is_long):
    seen = []

    def noting(counts):
        seen.append(counts.n)
        return 0.0

    entbench.estimate(pd.DataFrame({"oak": range(1, 9)}), noting, samples_in="rows", jobs=2)
    assert seen == list(range(1, 9))


def test_an_estimators_own_option_called_jobs():
    def own(counts, *, jobs=1):
        return float(jobs)

    result = entbench.estimate({"a": entbench.Counts.from_counts([1])}, own, jobs=3)
    assert result["entropy"].tolist() == [3]


def test_progress(monkeypatch, capsys):
    monkeypatch.setattr("entbench._base.progress._DELAY_SECONDS", -1)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    entbench.estimate(pd.DataFrame({"oak": [1, 2]}), "plugin", samples_in="rows")
    assert "Estimating" in capsys.readouterr().err
