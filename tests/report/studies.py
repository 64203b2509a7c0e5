"""Small studies of toy estimators, whose every peculiarity is known beforehand."""

import math

import entbench
from entbench import Estimate, Estimator, FiniteSource, Regime

HOSTILE_ESTIMATORS = [
    "<img/src/onerror>&amp;</script>",
    "_a$\\frac{x$|*b*`%#~^",
    "熵é--Энтропия🙂",
    "x" * 120,
]
HOSTILE_SOURCES = ["../../<script>alert(1)</script>", "词", "語"]


def naive(counts):
    p = counts.to_array() / counts.n
    return -sum(share * math.log(share) for share in p)


def steady(counts):
    return Estimate(naive(counts) + (counts.distinct - 1) / (2 * counts.n), 1.0)


def cocky(counts):
    return Estimate(naive(counts), 1e-4)


def patchy(counts):
    """Undefined in about half of the smallest samples."""
    return math.nan if counts.n == 10 and counts.distinct % 2 else naive(counts) + 0.05


def _diverging(counts):
    return naive(counts) if counts.n <= 10 else float(counts.n)


def undefined(counts):
    return math.nan


def broken(counts):
    raise RuntimeError("<b>no</b> luck")


diverging = Estimator(_diverging, name="diverging", regime=Regime(max_n=10))


def shifted(name, by):
    return Estimator(lambda counts: Estimate(naive(counts) + by, 0.1), name=name)


def flat(name, symbols=20):
    return type("Flat", (FiniteSource,), {"name": name})([1] * symbols)


def run(estimators, data="uniform[alphabet=20]", sizes=(10, 100, 1000), trials=20, **settings):
    return entbench.run(estimators, data, sizes=sizes, trials=trials, isolate=False, **settings)


def ordinary(**settings):
    return run([steady, cocky, patchy, diverging], **settings)


def hostile():
    estimators = [shifted(name, index / 10) for index, name in enumerate(HOSTILE_ESTIMATORS)]
    return run(
        [*estimators, broken], [flat(name) for name in HOSTILE_SOURCES], sizes=[10], trials=3
    )
