"""Holm's adjustment, and what a comparison shows, in words."""

import math

import numpy as np

from entbench._base.numbers import Floats

FIRST_HIGHER, SECOND_HIGHER = "first higher", "second higher"
NOT_SHOWN = "no difference shown"
NOT_AFTER_HOLM = "not shown after Holm"
NO_VERDICT = "no verdict"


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


def verdict(low: float, high: float, *, survives_adjustment: bool = True) -> str:
    if math.isnan(low) or math.isnan(high):
        return NO_VERDICT
    if low <= 0 <= high:
        return NOT_SHOWN
    if not survives_adjustment:
        return NOT_AFTER_HOLM
    return FIRST_HIGHER if low > 0 else SECOND_HIGHER
