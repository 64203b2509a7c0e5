"""A bias-aware bootstrap interval for estimators that return only a number.

Resamples of the sample itself hold no unseen symbols, so their percentiles repeat an estimator's
bias instead of allowing for it. These resamples come from stand-in populations that include the
unseen symbols. Each one's entropy is known, so the estimator's errors are too, and the interval
is the estimate less those errors.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from entbench._base.numbers import whole_number
from entbench._model.counts import Counts
from entbench._model.estimate import Estimate, Flag, InvalidResultError
from entbench._stats.stand_ins import stand_ins

METHOD = "bias-aware bootstrap"
MIN_RESAMPLES = 2
PARTIAL = Flag(
    "bootstrap-partial",
    "The estimator was undefined or failed on some resamples; the interval rests on the others.",
)
FAILED = Flag(
    "bootstrap-failed",
    "The estimator was undefined or failed on most resamples, so there is no interval.",
)


def bootstrap(
    estimate: Callable[[Counts], float],
    counts: Counts,
    value: float,
    resamples: int,
    rng: np.random.Generator,
) -> Estimate:
    """Give ``value``, which is ``estimate(counts)``, an interval for the true entropy.

    The interval of a biased estimator need not contain its value. ``std`` is the standard
    deviation of the errors. No resample has more symbols than ``counts.alphabet``, so declare
    there any alphabet that the estimator is told.
    """
    resamples = whole_number(resamples, "the number of resamples", minimum=MIN_RESAMPLES)
    if math.isnan(value):
        return Estimate(value)
    errors = np.array(
        [
            _attempt(estimate, population.draw(counts.n, rng).with_alphabet(counts.alphabet))
            - population.entropy
            for population in stand_ins(counts, resamples, rng)
        ]
    )
    errors = errors[np.isfinite(errors)]
    if errors.size < max(MIN_RESAMPLES, resamples / 2):
        return Estimate(value, flags=(FAILED,))
    return Estimate(
        value,
        float(errors.std(ddof=1)),
        flags=(PARTIAL,) if errors.size < resamples else (),
        method=METHOD,
        bounds=partial(_bounds, value - errors),
    )


def _attempt(estimate: Callable[[Counts], float], resample: Counts) -> float:
    # The real sample gave a value, which trouble with an invented one must not cost.
    try:
        return float(estimate(resample))
    except (ArithmeticError, LookupError, ValueError, InvalidResultError):
        return math.nan


def _bounds(candidates: NDArray[np.float64], level: float) -> tuple[float, float]:
    tail, size = (1 - level) / 2, candidates.size
    # The k-th of B ordered draws has k/(B + 1) of the distribution below it, on average.
    low, high = np.quantile(candidates, [tail, 1 - tail], method="weibull")
    if tail < 1 / (size + 1):  # too few to reach this level: extend as a normal sample would
        reach = stdtrit(size - 1, 1 - tail) * candidates.std(ddof=1) * math.sqrt(1 + 1 / size)
        low, high = min(low, candidates.mean() - reach), max(high, candidates.mean() + reach)
    return float(low), float(high)
