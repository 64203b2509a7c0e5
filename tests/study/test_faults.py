import os
import signal
import sys
import time

import pytest

import entbench
from tests.study.support import run

STUDY = {"data": "powerlaw", "sizes": [40], "trials": 12}
CURSED = [2, 7]
FAULTS = {
    "raises": (lambda: 1 / 0, "ZeroDivisionError"),
    "exits": (lambda: sys.exit(3), "SystemExit: 3"),
    "nonsense": (lambda: "many", "not a number"),
    "reversed": (lambda: entbench.Estimate(1.0, bounds=lambda _: (2, 1)), "not in order"),
    "reads": (input, "EOFError"),
    "dies": (lambda: os._exit(7), "exit status 7"),
    "killed": (lambda: os.kill(os.getpid(), signal.SIGKILL), "signal"),
    "forks": (lambda: os._exit(5) if os.fork() else time.sleep(600), "exit status 5"),
    "hangs": (lambda: time.sleep(600), "timeout of 2 s"),
}


@pytest.mark.parametrize("kind", FAULTS)
def test_a_bad_estimator_costs_only_its_own_trials(kind):
    fault, message = FAULTS[kind]
    cursed = [entbench.draw("powerlaw", n=40, trial=trial) for trial in CURSED]

    def bad(counts):
        return fault() if counts in cursed else 1.0

    timeout = 2 if kind == "hangs" else None
    study = entbench.run(["cae", bad, "mima"], **STUDY, timeout=timeout)
    assert study.summary.failed.tolist() == [0, 2, 0]
    assert study.trials.query("status == 'failed'").trial.tolist() == CURSED
    others = study.trials.query("estimator != 'bad'").entropy.tolist()
    assert others == run("cae,mima", **STUDY).trials.entropy.tolist()
    (failure,) = study.failures.itertuples()
    assert (failure.trial, failure.counts) == (2, cursed[0])
    assert message in failure.error
    assert message in failure.traceback


def test_a_worker_killed_from_outside_costs_nothing(tmp_path):
    def unlucky(counts):
        if not (tmp_path / "struck").exists():
            (tmp_path / "struck").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return 1.0

    assert entbench.run(unlucky, **STUDY).summary.failed[0] == 0
    assert (tmp_path / "struck").exists()


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda n: [n], "not entbench.Counts"),
        (lambda n: entbench.Counts.from_counts([n - 1]), "4 samples where 5"),
        (lambda n: os._exit(1), "process died"),
    ],
)
def test_a_bad_source_is_blamed_and_spares_the_others(draw, message):
    class Broken(entbench.Source):
        entropy = 0.0

        def draw(self, n, rng):
            return draw(n)

    study = entbench.run("cae,mima", [Broken, "poisson"], sizes=[5], trials=2)
    assert study.summary.failed.tolist() == [2, 2, 0, 0]
    assert study.failures.error[0].startswith("the source failed")
    assert message in study.failures.error[0]
    assert "2 failed" in str(study)


def test_the_command_line_keeps_its_output_clean_and_says_how_to_debug(cli, tmp_path):
    plugin = tmp_path / "noisy.py"
    plugin.write_text("""
import os, entbench
print("loading")

def noisy(counts):
    print("chatter")
    os.write(1, b"raw chatter")
    if counts.distinct % 2:
        raise KeyError(repr(counts))
    return 1.0

@entbench.hookimpl
def entbench_estimators():
    return [noisy]
""")
    flags = ["--data", "powerlaw", "--sizes", 50, "--trials", 9, "--seed", 4, "--format", "json"]
    result = cli("run", "--plugin", plugin, "--estimators", "noisy,cae", "--jobs", 2, *flags)
    assert result.status == 1
    assert 0 < result.records[0]["failed"] < 9
    assert result.records[1]["failed"] == 0
    assert "raise KeyError(repr(counts))" in result.err
    counts = eval(result.err.splitlines()[-1])
    assert f"KeyError: '{counts!r}'" in result.err


def test_a_module_that_hides_itself_leaves_only_its_message(tmp_path):
    (tmp_path / "bridge.py").write_text(
        "import entbench\n__tracebackhide__ = True\n"
        "def bridge(counts): raise RuntimeError('R: no luck')\n"
        "@entbench.hookimpl\ndef entbench_estimators(): return [bridge]"
    )
    settings = {"sizes": [5], "trials": 1, "isolate": False}
    study = entbench.run("bridge", "uniform", plugins=tmp_path / "bridge.py", **settings)
    assert study.failures.traceback[0] == "RuntimeError: R: no luck\n"
