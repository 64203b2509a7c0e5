"""Draw samples from a real population, and score their curves against its exact curve."""

import math
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammaln, logit, softmax

import entbench
import entbench_datasets
from entbench._base.numbers import Floats
from entbench._model.estimate import normal_quantile

SAMPLE_SIZES = (20, 100, 1000, 10_000, 100_000, 1_000_000)
MULTIPLES = (0.1, 0.5, 1, 2, 3, 10)
LEVEL, TARGET_COVERAGE = 0.95, 0.95
# Below this mean of R, so many terms hold all the mass. From it on, a series is exact to 1e-7.
_SERIES_FROM, _TERMS = 200, 330


class Population:
    """The exact curves of a table, by binomial sums that share no code with ``entbench.curve``."""

    def __init__(self, multiplicities: dict[int, int]) -> None:
        self.total = sum(count * symbols for count, symbols in multiplicities.items())
        self.p = np.array(list(multiplicities)) / self.total
        self.mass = self.p * np.array(list(multiplicities.values()))

    def entropy(self, size: int) -> float:
        """Return the mean plug-in entropy of ``size`` draws: Σ p E[ln(size/(1 + R))]."""
        return math.log(size) - float(self.mass @ _mean_log1p(size - 1, self.p))

    def coverage(self, size: int) -> float:
        return float(self.mass @ -np.expm1(size * np.log1p(-self.p)))


def _mean_log1p(draws: int, p: Floats) -> Floats:
    """Return E[ln(1 + R)] for binomial R."""
    mean = 1 + draws * p
    spread = draws * p * (1 - p) / mean**2
    result = np.log(mean) - spread / 2 + spread * (1 - 2 * p) / (3 * mean) - 0.75 * spread**2
    rare, r = mean < _SERIES_FROM, np.arange(min(draws + 1, _TERMS))
    weights = softmax(np.outer(logit(p[rare]), r) - gammaln(r + 1) - gammaln(draws - r + 1), axis=1)
    result[rare] = weights @ np.log1p(r)
    return np.asarray(result)


def measure(name: str, trials: int, seed: int) -> Iterator[dict[str, Any]]:
    """Yield a row for each N up to a tenth of the table, as in the real suite, and each size."""
    population = Population(entbench_datasets.multiplicities(name))
    source = entbench.source(f"real[name={name}]")
    for n in (n for n in SAMPLE_SIZES if 10 * n <= population.total):
        rng = np.random.default_rng([seed, zlib.crc32(name.encode()), n])
        samples = {trial: source.draw(n, rng) for trial in range(trials)}
        sizes = {round(multiple * n): multiple for multiple in MULTIPLES}
        curves = entbench.curve(samples, sizes=sizes, level=LEVEL, coverage=TARGET_COVERAGE)
        needed = curves.n_for_coverage[curves.n == n]
        cell = {
            "table": name,
            "n": n,
            "trials": trials,
            "needed_over_n": needed.median() / n,
            "coverage_at_needed": np.mean([population.coverage(size) for size in needed]),
        }
        for size, multiple in sizes.items():
            scores = _scores(curves[curves.n == size], population, size)
            yield {**cell, "multiple": multiple, **scores}


def _scores(rows: pd.DataFrame, population: Population, size: int) -> dict[str, float]:
    truth = population.entropy(size)
    errors = rows.entropy - truth
    return {
        "truth": truth,
        "held": ((rows.low <= truth) & (truth <= rows.high)).mean(),
        "width": (rows.high - rows.low).mean(),
        "held_by_std": (errors.abs() <= normal_quantile(LEVEL) * rows["std"]).mean(),
        "bias": errors.mean(),
        "sample_coverage_bias": rows.sample_coverage.mean() - population.coverage(size),
    }
