"""What a comparison needs of one estimate, worked out once for all the pairs that it is in."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from entbench._base.numbers import Floats
from entbench._diversity.rarefaction import rarefy
from entbench._model.counts import Counts
from entbench._model.estimate import Estimate, normal_quantile

# The name of an interval that includes doubt about the unseen tail, as well as sampling error.
WITH_TAIL = "sampling and tail"
# Normal quantiles. The last stands for a p-value of 2.6e-12, which is the least that is reported.
_P_VALUE_QUANTILES = np.arange(0, 7.25, 0.25)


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
