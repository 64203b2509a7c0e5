"""The interval and the p-value of a difference. Equation numbers are those of docs/compare.md."""

import math

import numpy as np

from entbench._base.numbers import Floats
from entbench._diversity.comparing.margins import Levels, Margins

# Both were chosen on the tuning tables. reports/compare measures them beside other choices.
SHARED_TAIL = 0.3
SPARSE_BELOW = 0.3
# Stands for an interval that is missing or endless at some level, and so shows nothing there.
_NO_SLACK = -1e100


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
