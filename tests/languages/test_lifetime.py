"""No process and no temporary file outlives a run, however it ends."""

import os
import signal
import subprocess
import sys
import threading

import pytest

import entbench
from tests.languages.support import in_language, load, running_in_group, write
from tests.study.support import start, wait_until

# Each starts a process of its own, says who it is, and never returns.
ENDLESS_R = """mine <- function(counts) {
  system("sleep 600 &")
  cat(Sys.getpid(), "\\n", file = Sys.getenv("PID_FILE"))
  repeat {}
}"""
ENDLESS_OCTAVE = """function H = mine(counts)
  system("sleep 600 &");
  file = fopen(getenv("PID_FILE"), "w"); fprintf(file, "%d\\n", getpid()); fclose(file);
  while true, end
end"""


def parent_of(pid):
    return int(subprocess.check_output(["ps", "-o", "ppid=", "-p", str(pid)]))


def endless_pid(pid_file):
    wait_until(lambda: pid_file.exists() and pid_file.read_text().endswith("\n"))
    return int(pid_file.read_text())


@pytest.mark.parametrize(
    ("suffix", "command", "ending"),
    [
        (".R", "run", "ctrl-c"),
        (".m", "run", "kill"),
        (".R", "run", "kill with the worker"),
        (".m", "check", "ctrl-c"),
        (".R", "check", "kill"),
    ],
)
def test_nothing_is_left(suffix, command, ending, tmp_path):
    path = write(tmp_path, in_language(suffix, ENDLESS_R, ENDLESS_OCTAVE))
    (temporary := tmp_path / "tmp").mkdir()
    flags = ["--estimators", "mine", "--data", "uniform", "--jobs", 1]
    process = start(
        command,
        *(flags if command == "run" else ["mine"]),
        f"--plugin={path}",
        cwd=tmp_path,
        env=os.environ | {"PID_FILE": str(tmp_path / "pid"), "TMPDIR": str(temporary)},
        start_new_session=True,
    )
    try:
        interpreter = endless_pid(tmp_path / "pid")
        group, owner = os.getpgid(interpreter), parent_of(interpreter)
        assert len(running_in_group(group)) == 3  # with the watchdog and sleep
        if ending == "kill with the worker":
            process.send_signal(signal.SIGSTOP)  # so that it cannot tidy up
            os.kill(owner, signal.SIGKILL)
        os.killpg(process.pid, signal.SIGINT if ending == "ctrl-c" else signal.SIGKILL)
        process.communicate(timeout=60)
    finally:
        process.kill()
    wait_until(lambda: not running_in_group(group) and not running_in_group(owner), 30)
    assert {file.name for file in tmp_path.rglob("*")} == {path.name, "pid", "tmp"}


def test_an_interrupted_call_does_not_answer_the_next(tmp_path):
    source = """mine <- function(counts) {
      if (counts == 1) { cat(Sys.getpid(), "\\n", file = "pid"); Sys.sleep(600) }
      counts
    }"""
    mine = load(tmp_path, {"mine.R": source})

    def interrupt():
        endless_pid(tmp_path / "pid")
        signal.pthread_kill(threading.main_thread().ident, signal.SIGUSR1)

    previous = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    try:
        threading.Thread(target=interrupt, daemon=True).start()
        with pytest.raises(KeyboardInterrupt):
            entbench.estimate([1], mine)
    finally:
        signal.signal(signal.SIGUSR1, previous)
    assert entbench.estimate([2], mine).value == 2


def test_one_interpreter_serves_every_trial_and_ends_with_the_study(tmp_path):
    path = write(tmp_path, {"mine.R": "mine <- function(counts) Sys.getpid()"})
    study = entbench.run("mine", "uniform", sizes=5, trials=20, plugins=[path], isolate=False)
    (pid,) = set(study.trials.entropy)
    with pytest.raises(ProcessLookupError):
        os.kill(int(pid), 0)


def test_a_forked_process_gets_an_interpreter_of_its_own(tmp_path):
    write(tmp_path, {"mine.R": "mine <- function(counts) Sys.getpid()"})
    program = """if True:
        import os, sys, entbench, entbench_languages
        mine = entbench_languages.R.estimator("mine.R")
        first = entbench.estimate([1], mine).value
        if not os.fork():
            sys.exit(entbench.estimate([1], mine).value == first)
        assert os.wait()[1] == 0 and entbench.estimate([1], mine).value == first
    """
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True, timeout=120)


def test_what_a_python_estimator_started_ends_when_the_study_is_killed(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import os, entbench\n"
        "def mine(counts): os.system('echo $$ > pid; exec sleep 600')\n"
        "@entbench.hookimpl\n"
        "def entbench_estimators(): return [mine]\n"
    )
    flags = ["--plugin", "mine.py", "--estimators", "mine", "--data", "uniform", "--jobs", 1]
    with start("run", *flags, cwd=tmp_path) as process:
        try:
            group = os.getpgid(endless_pid(tmp_path / "pid"))
        finally:
            process.kill()
    wait_until(lambda: not running_in_group(group), 30)
