"""Performance measures with their Monte Carlo standard errors.

They follow Morris, White and Crowther (2019), "Using simulation studies to evaluate statistical
methods", Statistics in Medicine 38. NaN stands for what too few trials cannot give.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import bdtr, stdtrit

from entbench._base.numbers import Floats

UNDER_COVERAGE_P = 0.01
TIE_P = 0.05


class Measure(NamedTuple):
    value: float
    mcse: float


def mean(values: Floats) -> Measure:
    trials = values.size
    average = float(values.mean()) if trials else math.nan
    if trials < 2 or math.isinf(average):
        return Measure(average, math.nan)
    sum_of_squares = float(_centred_squares(values).sum())
    return Measure(average, math.sqrt(sum_of_squares / (trials * (trials - 1))))


def variance(errors: Floats) -> Measure:
    """Use the fourth moment: estimates from small samples are far from normal."""
    trials = errors.size
    if trials < 2:
        return Measure(math.nan, math.nan)
    squares = _centred_squares(errors)
    estimate = float(squares.sum()) / (trials - 1)
    fourth = float(np.square(squares, out=squares).mean())
    spread = max(fourth - estimate**2 * (trials - 3) / (trials - 1), 0)
    return Measure(estimate, math.sqrt(spread / trials))


def rmse(errors: Floats) -> Measure:
    """Carry the error of the mean squared error through the root by the delta method."""
    mse, mcse = mean(errors**2)
    root = math.sqrt(mse)
    return Measure(root, mcse / (2 * root) if root else mcse)


def coverage(covered: int, intervals: int) -> Measure:
    if not intervals:
        return Measure(math.nan, math.nan)
    share = covered / intervals
    return Measure(share, math.sqrt(share * (1 - share) / intervals))


def under_covers(covered: int, intervals: int, level: float) -> bool | None:
    """Say whether an exact one-sided binomial test finds the coverage below its level."""
    return bool(bdtr(covered, intervals, level) < UNDER_COVERAGE_P) if intervals else None


def is_tie(excess: Measure, trials: int) -> bool:
    """Say whether a two-sided paired t test cannot tell a difference from zero."""
    return trials < 2 or abs(excess.value) <= t_quantile(trials - 1) * excess.mcse


def t_quantile(degrees_of_freedom: float) -> float:
    """Return how many standard errors a two-sided test at ``TIE_P`` allows."""
    return float(stdtrit(degrees_of_freedom, 1 - TIE_P / 2))


def _centred_squares(values: Floats) -> Floats:
    # Exactly zero when all are equal, which subtracting the mean alone need not give.
    centred: Floats = values - values[0]
    centred -= centred.mean()
    centred *= centred
    return centred
