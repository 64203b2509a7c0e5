import resource
import signal

import pytest

import entbench
from tests.study.support import assert_same_numbers, run, start, stored_trials, wait_until

# It stalls at the second size while the file "hold" exists, so a test can strike mid-study.
PLUGIN = """
import os, pathlib, time, entbench

def gated(counts):
    here = pathlib.Path(__file__).parent
    while counts.n == 20 and (here / "hold").exists():
        (here / f"stalled-{os.getpid()}").touch()
        time.sleep(0.05)
    return counts.distinct

@entbench.hookimpl
def entbench_estimators():
    return [gated]
"""
STUDY = {"estimators": "gated,cae", "data": "powerlaw", "sizes": "10,20", "trials": 30}


def flags(study):
    return [word for key, value in study.items() for word in (f"--{key}", value)]


@pytest.mark.parametrize("blow", [signal.SIGINT, signal.SIGKILL])
def test_the_same_study_resumes_after_a_signal(blow, tmp_path):
    plugin, out = tmp_path / "gated.py", tmp_path / "study"
    plugin.write_text(PLUGIN)
    (tmp_path / "hold").touch()
    arguments = ["run", *flags(STUDY), "--plugin", plugin, "--out", out, "--jobs", 1]
    process = start(*arguments)
    try:
        wait_until(lambda: stored_trials(out) == 60 and any(tmp_path.glob("stalled-*")))
        with pytest.raises(ValueError, match="another process is running"):
            run(**STUDY, plugins=plugin, out=out)
        process.send_signal(blow)
        # Workers share this pipe, so it closes only if the stalled one has ended too.
        _, errors = process.communicate(timeout=60)
    finally:
        process.kill()
        (tmp_path / "hold").unlink()
    if blow == signal.SIGINT:
        assert process.returncode == 130
        assert "the same command continues" in errors
        assert "Traceback" not in errors
    stopped = entbench.load(out)
    assert stopped.summary.pending.tolist() == [0, 0, 30, 30]
    seconds = stopped.trials.seconds.tolist()
    finished = run(**STUDY, plugins=plugin, out=out)
    assert finished.trials.seconds[:60].tolist() == seconds
    assert_same_numbers(finished, run(**STUDY, plugins=plugin))


def test_the_same_study_resumes_after_running_out_of_room(tmp_path):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    study = {"estimators": "plugin,mima", "data": "poisson", "sizes": 10, "trials": 3000}
    run(**study | {"trials": 100}, out=tmp_path)
    process = start("run", *flags(study), "--out", tmp_path, preexec_fn=small_disk)
    _, errors = process.communicate(timeout=120)
    assert process.returncode == 1
    assert "the same command continues" in errors
    assert "Traceback" not in errors
    assert 200 <= len(entbench.load(tmp_path).trials) < 6000
    assert_same_numbers(run(**study, out=tmp_path), run(**study))
