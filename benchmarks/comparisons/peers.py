"""Time entbench beside ndd, infomeasure and pandas in one run, and print Markdown tables.

python -m benchmarks.comparisons.peers --ndd-python NDD_ENV/bin/python
python -m benchmarks.comparisons.peers --files
"""

import argparse
import json
import os
import subprocess
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import entbench

from ..runner import idle_study
from . import files

SIZES = (10**2, 10**4, 10**6)
ROUNDS = 25
INFOMEASURE = {
    "plugin": "discrete",
    "mima": "miller_madow",
    "gr08": "grassberger",
    "cae": "chao_shen",
    "cwj": "chao_wang_jost",
    "shrinkage": "shrink",
    "bonachela": "bonachela",
    "ansb": "ansb",
    "zhang": "zhang",
}
# Runs in ndd's own environment: each line in is a count vector, each line out its seconds a call.
NDD_TIMER = """
import json, sys, time, ndd, numpy
for line in sys.stdin:
    counts = numpy.array(json.loads(line))
    start = time.process_time()
    for _ in range(5):
        ndd.entropy(counts, k=10**5, return_std=True)
    print((time.process_time() - start) / 5, flush=True)
"""

Timer = Callable[[], float]


def seconds(call: Callable[[], object]) -> float:
    """Return the CPU time of one call, averaged over at least 30 ms of them."""
    start, calls = time.process_time(), 0
    while (elapsed := time.process_time() - start) < 0.03:
        call()
        calls += 1
    return elapsed / calls


def best_times(timers: dict[str, Timer], rounds: int = ROUNDS) -> dict[str, float]:
    """Take turns and keep each one's best, since other work on the machine only adds time."""
    times = [{name: timer() for name, timer in timers.items()} for _ in range(rounds)]
    return {name: min(one[name] for one in times) for name in timers}


def samples(n: int) -> Any:
    return np.random.default_rng(0).zipf(1.5, n)


def bayesian(ndd_python: str) -> Iterator[list[str]]:
    yield ["N", "ndd", "`pym`", "`dpm`", "`nsb`"]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([ndd_python, "-c", NDD_TIMER], **pipes) as ndd:

        def ndd_seconds(counts: Any) -> float:
            print(json.dumps(counts.tolist()), file=ndd.stdin, flush=True)
            assert ndd.stdout is not None
            return float(ndd.stdout.readline())

        for n in SIZES:
            counts = np.unique(samples(n), return_counts=True)[1]
            timers: dict[str, Timer] = {"ndd": partial(ndd_seconds, counts)}
            for name in ("pym", "dpm", "nsb[alphabet=100000]"):
                timers[name] = partial(seconds, partial(entbench.estimate, counts, name))
            theirs, *ours = best_times(timers).values()
            yield [f"{n:,}", duration(theirs), *(beside(time, theirs) for time in ours)]


def closed_forms() -> Iterator[list[str]]:
    import infomeasure

    infomeasure.Config.set_log_level("ERROR")
    yield ["Estimator", *(f"N = {n:,}" for n in SIZES)]
    for name, approach in INFOMEASURE.items():
        row = [f"`{name}`"]
        for n in SIZES:
            data = samples(n)
            timers: dict[str, Timer] = {"ours": partial(seconds, partial(from_samples, data, name))}
            # Their zhang and bonachela build K by N arrays: 100 GB at the largest size.
            if name not in ("zhang", "bonachela") or n <= 10**4:
                theirs = partial(infomeasure.entropy, data, approach=approach)
                timers["theirs"] = partial(seconds, theirs)
            times = best_times(timers, 3 if n > 10**4 else ROUNDS)
            row.append(beside(times["ours"], times.get("theirs")))
        yield row


def from_samples(data: Any, name: str) -> None:
    entbench.estimate(entbench.Counts.from_samples(data), name)


def scaling() -> Iterator[list[str]]:
    yield ["N", "K", "Distinct counts", "`pym` from `Counts`"]
    for n in (10**4, 10**6, 10**9):
        counts = entbench.draw("powerlaw[exponent=1.5]", n=n)
        times = best_times({"pym": partial(seconds, partial(entbench.estimate, counts, "pym"))})
        yield [f"{n:,}", f"{counts.distinct:,}", str(counts.symbols.size), duration(times["pym"])]


def runner() -> Iterator[list[str]]:
    yield ["Estimators", "The runner's cost of an estimate"]
    for estimators in (1, 2, 9):
        study = partial(idle_study, estimators, 36_000 // estimators)
        yield [str(estimators), duration(best_times({"": partial(seconds, study)}, 3)[""] / 36_000)]


def duration(time: float) -> str:
    return f"{time * 1e3:.3g} ms" if time >= 1e-3 else f"{time * 1e6:.0f} µs"


def beside(ours: float, theirs: float | None) -> str:
    return duration(ours) + ("" if theirs is None else f" ({theirs / ours:.1f}×)")


def main() -> None:
    from tabulate import tabulate

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ndd-python", help="the interpreter of an environment that has ndd")
    parser.add_argument("--files", action="store_true", help="time reading large files instead")
    arguments = parser.parse_args()
    ndd_python = arguments.ndd_python
    if not arguments.files and hasattr(os, "sched_setaffinity"):
        # One core for both processes, as cores can differ.
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    warnings.simplefilter("ignore")  # the peers' overflows
    tables = [*([bayesian(ndd_python)] if ndd_python else []), closed_forms(), scaling(), runner()]
    if arguments.files:
        tables = [files.beside_pandas(), files.many_samples()]
    for headers, *rows in tables:
        print(tabulate(rows, headers, "github", disable_numparse=True), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
