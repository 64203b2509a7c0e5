"""What every question gets from the one driver."""

import math

import numpy as np
import pandas as pd
import pytest

import entbench
from entbench._plugins.registry import registry
from entbench._samples import driver, parallel

VECTORS = {"wet": [40, 30, 20, 5, 3, 1, 1], "dry": [80, 10, 5, 3, 1, 1], "few": [2, 1], "none": [0]}
FUNCTIONS = [entbench.estimate, entbench.compare, entbench.curve]
COMMANDS = ["estimate", "estimate --quantity=mi", "compare", "curve"]

PLUGIN = """
import os
import entbench

def nowhere(counts):
    raise ValueError(f"in process {os.getpid()}")

@entbench.hookimpl
def entbench_estimators():
    return [nowhere]
"""


@pytest.fixture
def files(tmp_path):
    paths = [tmp_path / f"site{number}.csv" for number in range(4)]
    for number, path in enumerate(paths):
        path.write_text(f"site,oak,ash,elm\nwet,{20 + number},9,1\ndry,5,{30 - number},2\n")
    return paths


@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_dict_of_vectors_is_a_dict_of_samples(function):
    as_counts = {
        name: entbench.Counts.from_counts(vector) if any(vector) else None
        for name, vector in VECTORS.items()
    }
    by_symbol = {name: dict(enumerate(vector)) for name, vector in VECTORS.items()}
    for samples in (VECTORS, by_symbol):
        pd.testing.assert_frame_equal(function(samples), function(as_counts))


def test_a_dict_of_tables_is_a_dict_of_pairs():
    rows = entbench.mutual_information({"copy": [[5, 0], [0, 5]], "none": [[0]]}, "plugin")
    assert rows["value"][0] == pytest.approx(math.log(2))
    assert rows["flags"][1] == ["empty-sample"]


@pytest.mark.parametrize("count", [int, np.int64, np.array])
def test_a_dict_of_numbers_is_one_sample(count):
    result = entbench.estimate({"oak": count(3), "ash": count(3)}, "plugin")
    assert result.value == pytest.approx(math.log(2))


@pytest.mark.parametrize("command", COMMANDS)
def test_jobs_decides_whether_workers_start_and_changes_no_number(
    cli, command, files, tmp_path, monkeypatch
):
    monkeypatch.setattr(parallel, "_TRIAL_SECONDS", 0)
    monkeypatch.setattr(parallel, "_WORTH_WORKERS_SECONDS", 0)
    (plugin := tmp_path / "mine.py").write_text(PLUGIN)
    flags = ["--plugin", plugin, "-e", "hedge,nowhere", "--format", "json", "--jobs"]
    alone, shared = (cli(*command.split(), *files, *flags, jobs) for jobs in (1, 2))
    assert alone.status == shared.status == 1
    by_hedge = [[r for r in one.records if r["estimator"] == "hedge"] for one in (alone, shared)]
    assert by_hedge[0] == by_hedge[1]
    alone_in, shared_in = ({r["error"] for r in one.records} - {None} for one in (alone, shared))
    assert len(alone_in) == 1 < len(shared_in)


@pytest.mark.parametrize("function", FUNCTIONS)
def test_jobs_is_checked_unless_the_estimator_has_its_own(function):
    def own(counts, *, jobs: int = 1):
        return entbench.Estimate(float(jobs), 0.1)

    with pytest.raises(entbench.InputError, match="jobs must be at least 1"):
        function(VECTORS, jobs=0)
    assert set(function(VECTORS, own, jobs=3)["estimator"]) == {"own[jobs=3]"}


def test_a_tiny_sample_has_one_flag_everywhere():
    lists = [
        *entbench.estimate(VECTORS)["warnings"],
        *entbench.compare(VECTORS)["flags"],
        *entbench.curve(VECTORS)["flags"],
    ]
    assert len({flag.meaning for flags in lists for flag in flags if flag == "tiny-sample"}) == 1


def test_a_new_question_needs_only_its_own_logic():
    class Richness(driver.Question):
        def default_estimators(self, plugins):
            return "plugin"

        def numbers(self, result, choice, sample):
            return math.exp(result.value)

        def records(self, choices, results):
            for result in results:
                ((number, flags, error),) = result.outcomes
                yield {"name": result.name, "hill": number, "flags": list(flags), "error": error}

        def for_people(self, records):
            return [f"{record['name']}: {record['hill']:.1f}" for record in records]

    question, samples = Richness(), [("even", entbench.Counts.from_counts([5, 5])), ("bare", None)]
    records = driver.answer(
        question, samples, driver.chosen_estimators(question, None, registry(), {})
    )
    assert driver.written(question, records, "table") == "even: 2.0\n\nbare: nan\n"
    assert driver.written(question, records, "csv").endswith("bare,,empty-sample,\n")


def test_jobs_goes_to_every_estimator_or_to_none():
    def own(counts, *, jobs: int = 1):
        return float(jobs)

    assert len(entbench.estimate(VECTORS, iter(["cae", "plugin"]), jobs=2)) == 2 * len(VECTORS)
    with pytest.raises(entbench.InputError, match="option of plugin 'jobs'"):
        entbench.estimate(VECTORS, [own, "plugin"], jobs=2)


def test_a_curve_stays_in_this_process_unless_asked(monkeypatch):
    monkeypatch.setattr(parallel, "_TRIAL_SECONDS", 0)
    monkeypatch.setattr(parallel, "_WORTH_WORKERS_SECONDS", 0)
    monkeypatch.setattr(parallel, "_in_workers", lambda *_: pytest.fail("workers were started"))
    assert set(entbench.curve(VECTORS)["sample"]) == set(VECTORS)
