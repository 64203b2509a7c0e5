"""Print the bootstrap's coverage beside the percentile interval's, for docs/bootstrap.md.

Run it as: python reports/generators/bootstrap_coverage.py
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from tabulate import tabulate

import entbench

SOURCES = (
    "poisson",
    "uniform",
    "powerlaw",
    "powerlaw[exponent=1.5]",
    "pitman-yor",
    "head-tail",
    "mobydick",
    "spikes",
)
SIZES = (100, 10_000)
TRIALS = 100
RESAMPLES = 100


def entropy_terms(p: NDArray[np.float64]) -> NDArray[np.float64]:
    return -p * np.log(p)


def plugin(counts: entbench.Counts) -> float:
    return float(counts.symbols @ entropy_terms(counts.occurrences / counts.n))


def cae(counts: entbench.Counts) -> float:
    coverage = 1 - min(counts.singletons, counts.n - 1) / counts.n
    p = coverage * counts.occurrences / counts.n
    return float(counts.symbols @ (entropy_terms(p) / (1 - (1 - p) ** counts.n)))


def percentile(
    estimator: Callable[[entbench.Counts], float],
    counts: entbench.Counts,
    *,
    rng: np.random.Generator,
) -> entbench.Estimate:
    sample = entbench.FiniteSource(counts.to_array())
    values = [estimator(sample.draw(counts.n, rng)) for _ in range(RESAMPLES)]
    return entbench.Estimate(
        estimator(counts),
        bounds=lambda level: tuple(np.quantile(values, [(1 - level) / 2, (1 + level) / 2])),
    )


def main() -> None:
    estimators = [
        entbench.Estimator(function, name=f"{estimator.__name__}:{method}")
        for estimator in (plugin, cae)
        for method, function in (
            ("percentile", partial(percentile, estimator)),
            ("ours", estimator),
        )
    ]
    study = entbench.run(
        estimators, SOURCES, sizes=SIZES, trials=TRIALS, bootstrap=RESAMPLES, jobs=1
    )
    rows = [
        [f"`{data}`", n, *(f"{row.coverage:.0%} ({row.width:.2f})" for row in cell.itertuples())]
        for (data, n), cell in study.summary.groupby(["data", "n"], sort=False)
    ]
    names = [name.replace(":", ", ") for name in study.summary.estimator.unique()]
    print(tabulate(rows, ["Source", "N", *names], tablefmt="github"))


if __name__ == "__main__":
    main()
