"""Intervals, p-values and verdicts for differences. Equation numbers are docs/compare.md's."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from entbench._base.numbers import Floats
from entbench._model.counts import Counts
from entbench._model.estimate import Estimate, normal_quantile
from entbench._stats.rarefaction import rarefy

# The name of an interval that includes doubt about the unseen tail, as well as sampling error.
WITH_TAIL = "sampling and tail"
# Normal quantiles. The last stands for a p-value of 2.6e-12, which is the least that is reported.
_P_VALUE_QUANTILES = np.arange(0, 7.25, 0.25)

# Both were chosen on the tuning tables. reports/compare measures them beside other choices.
SHARED_TAIL = 0.3
SPARSE_BELOW = 0.3
# Stands for an interval that is missing or endless at some level, and so shows nothing there.
_NO_SLACK = -1e100

FIRST_HIGHER, SECOND_HIGHER = "first higher", "second higher"
NOT_SHOWN = "no difference shown"
NOT_AFTER_HOLM = "not shown after Holm"
NO_VERDICT = "no verdict"


class Levels(NamedTuple):
    """Ascending levels, their normal quantiles, and the position of the one that was asked for."""

    levels: tuple[float, ...]
    quantiles: Floats
    asked: int

    @classmethod
    def only(cls, level: float) -> Self:
        return cls((level,), np.array([normal_quantile(level)]), 0)


@lru_cache(maxsize=32)
def levels_around(level: float) -> Levels:
    """Return enough levels to read off a p-value."""
    z = normal_quantile(level)
    position = int(_P_VALUE_QUANTILES.searchsorted(z))
    levels = [math.erf(quantile / math.sqrt(2)) for quantile in _P_VALUE_QUANTILES]
    levels.insert(position, level)
    return Levels(tuple(levels), np.insert(_P_VALUE_QUANTILES, position, z), position)


class Margins(NamedTuple):
    """An estimate, and the distances down and up to the ends of its interval.

    The last axis runs over the levels, or has length one. Leading axes hold several estimates.
    The ``tail`` margins are the part beyond sampling error. They are zero unless the interval is
    of the kind ``WITH_TAIL``, and then ``n`` and ``coverage`` describe the sample.
    """

    value: Floats
    down: Floats
    up: Floats
    tail_down: Floats
    tail_up: Floats
    n: Floats
    coverage: Floats

    @classmethod
    def of(cls, estimate: Estimate, levels: Levels, counts: Counts | None = None) -> Self:
        value = estimate.value
        ends = [
            estimate.interval(level) if level and not math.isnan(value) else (value, value)
            for level in levels.levels
        ]
        # An interval that leaves out its own estimate is widened to reach it.
        down, up = margins = np.maximum((np.array(ends) - value) * [-1, 1], 0).T
        tails, n, coverage = np.zeros_like(margins), 1, 1.0
        if counts and estimate.method == WITH_TAIL:
            sampling = levels.quantiles * rarefy(counts, counts.n)[1].standard_error(counts)
            tails = np.sqrt(np.maximum(margins**2 - sampling**2, 0))
            n, coverage = counts.n, 1 - counts.singletons / counts.n
        facts = np.array([[value], [n], [coverage]], dtype=np.float64)
        return cls(facts[0], down, up, tails[0], tails[1], facts[1], facts[2])

    @classmethod
    def stacked(cls, several: Sequence[Self]) -> Self:
        return cls(*(np.array(field) for field in zip(*several, strict=True)))


def tail_correlation(first: Margins, second: Margins, shared: float = SHARED_TAIL) -> Floats:
    """Eq. 2. Two samples tend to misjudge their tails alike, unless they are sparse.

    The error of a sparse sample changes with its size, so at unequal sizes the two can be opposed.
    """
    sparseness = np.maximum(1 - np.minimum(first.coverage, second.coverage) / SPARSE_BELOW, 0)
    size_ratio = np.minimum(first.n, second.n) / np.maximum(first.n, second.n)
    correlation: Floats = shared * (1 - sparseness) - sparseness * (1 - size_ratio)
    return correlation


def margin_below(first: Margins, second: Margins, correlation: Floats | float) -> Floats:
    """Eq. 1: how far the interval reaches below first − second. Swap them for the reach above."""
    covariance = correlation * first.tail_down * second.tail_up
    margin: Floats = np.sqrt(first.down**2 + second.up**2 - 2 * covariance)
    return margin


def difference_margins(first: Margins, second: Margins) -> tuple[Floats, Floats, Floats]:
    """Return first − second, and how far its interval reaches down and up at each level."""
    correlation = tail_correlation(first, second)
    down, up = margin_below(first, second, correlation), margin_below(second, first, correlation)
    return first.value - second.value, down, up


def p_values(difference: Floats, down: Floats, up: Floats, levels: Levels) -> Floats:
    """Return, for each row, one minus the level at which the interval just reaches zero."""
    from scipy.special import ndtr

    slack = np.abs(difference) - np.where(difference > 0, down, up)
    slack = np.nan_to_num(slack, nan=_NO_SLACK, neginf=_NO_SLACK)
    # The p-value must agree with the interval that is shown, even if the others are not nested.
    wider, narrower = np.s_[:, levels.asked :], np.s_[:, levels.asked :: -1]
    has_interval = ~np.isnan((down + up)[:, levels.asked])
    slack[wider] = np.minimum.accumulate(slack[wider], axis=1)
    slack[narrower] = np.maximum.accumulate(slack[narrower], axis=1)

    rows = np.arange(len(slack))
    last = np.clip((slack > 0).sum(axis=1) - 1, 0, slack.shape[1] - 2)
    before, after = slack[rows, last], slack[rows, last + 1]
    step = np.divide(before, before - after, out=1.0 * (before > 0), where=before > after)
    z = np.interp(last + step.clip(0, 1), np.arange(slack.shape[1]), levels.quantiles)
    return np.where(has_interval, 2 * ndtr(-z), math.nan)


def holm(p_values: Floats) -> Floats:
    """Adjust p-values by Holm's step-down rule. A NaN is no test, and does not count.

    >>> holm(np.array([0.01, np.nan, 0.04, 0.03])).tolist()
    [0.03, nan, 0.06, 0.06]
    """
    tests = np.count_nonzero(~np.isnan(p_values))
    order = np.argsort(p_values, kind="stable")[:tests]
    adjusted = np.full(p_values.shape, math.nan)
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(tests, 0, -1)).clip(max=1)
    return adjusted


def verdict_of(low: float, high: float, *, survives_adjustment: bool = True) -> str:
    if math.isnan(low) or math.isnan(high):
        return NO_VERDICT
    if low <= 0 <= high:
        return NOT_SHOWN
    if not survives_adjustment:
        return NOT_AFTER_HOLM
    return FIRST_HIGHER if low > 0 else SECOND_HIGHER
