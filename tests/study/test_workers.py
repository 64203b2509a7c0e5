import importlib
import os
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import entbench
from entbench._study.workers.dispatch import tasks_of_cell
from tests.study.support import assert_same_numbers, run


def test_two_workers_give_the_numbers_of_one():
    offset = 0.25

    def jittered(counts, *, rng):
        return offset + rng.random()

    study = {"estimators": ["pym,cae", jittered], "data": "powerlaw,mobydick", "trials": 12}
    assert_same_numbers(entbench.run(**study, jobs=2), run(**study))


def blas_threads(counts):
    from threadpoolctl import threadpool_info

    return max(pool["num_threads"] for pool in threadpool_info())


def test_workers_have_one_blas_thread_whatever_the_caller_has_set(monkeypatch):
    variables = ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"]
    for name in variables:
        monkeypatch.setenv(name, "2")

    def threads_asked_for(counts):  # this also tells on a machine with one core
        return max(int(os.environ[name]) for name in variables)

    study = entbench.run([blas_threads, threads_asked_for], "poisson", sizes=5, trials=1)
    assert study.trials.entropy.tolist() == [1, 1]


def test_trials_in_this_process_have_one_blas_thread_too():
    with threadpool_limits(2):
        assert run(blas_threads, "poisson", sizes=5, trials=1).trials.entropy[0] == 1


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two cores")
def test_a_long_study_spreads_over_the_cores_unasked(tmp_path):
    def slow_until_joined(counts):
        (tmp_path / str(os.getpid())).touch()
        time.sleep(0.3 * (len(list(tmp_path.iterdir())) < 2))
        return os.getpid()

    assert entbench.run(slow_until_joined, "poisson", sizes=5).trials.entropy.nunique() > 1


def test_a_function_of_an_unguarded_main_module_runs_under_spawn():
    notebook = """
import functools, multiprocessing, numpy as np, entbench
multiprocessing.set_start_method("spawn")
@functools.cache
def helper(k): return 0.0 if k == 1 else helper(k - 1) + np.log(k / (k - 1))
def mine(counts): return helper(counts.distinct)
print(entbench.run(mine, "uniform[alphabet=2]", sizes=[99], jobs=2).summary.rmse[0] < 1e-12)
"""
    assert subprocess.check_output([sys.executable, "-c", notebook], text=True) == "True\n"


@pytest.mark.parametrize("picklable", [True, False])
def test_a_variable_set_in_a_module_reaches_workers_or_is_warned_of(
    picklable, tmp_path, monkeypatch, caplog
):
    extra = "" if picklable else "import threading; LOCK = threading.Lock()"
    (tmp_path / f"knobs_{picklable}.py").write_text(f"VALUE = 1.0\n{extra}")
    monkeypatch.syspath_prepend(tmp_path)
    knobs = importlib.import_module(f"knobs_{picklable}")
    knobs.VALUE = 6.0
    study = entbench.run(lambda counts: knobs.VALUE, "poisson", sizes=5, trials=1)
    assert study.trials.entropy[0] == (6 if picklable else 1)
    assert ("import them afresh" in caplog.text) != picklable


def test_what_cannot_be_pickled_runs_here_unless_workers_were_asked_for(caplog):
    lock = threading.Lock()

    def locked(counts):
        with lock:
            return 1.0

    assert entbench.run(locked, "poisson", sizes=5, trials=2).summary["mean"][0] == 1
    assert "runs in this process" in caplog.text
    with pytest.raises(ValueError, match="cannot be sent to workers"):
        entbench.run(locked, "poisson", sizes=5, trials=2, jobs=2)


def test_missing_trials_are_each_drawn_once():
    missing = np.random.default_rng(0).random((3, 50)) < 0.4
    tasks = tasks_of_cell(0, 10, list(missing))
    planned = np.zeros_like(missing, dtype=int)
    for task in tasks:
        planned[np.ix_(task.estimators, task.trials)] += 1
    assert (planned == missing).all()
    assert sum(task.trials.size for task in tasks) == missing.any(axis=0).sum()
