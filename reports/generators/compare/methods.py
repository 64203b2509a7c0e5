"""The ways to compare two samples that are measured. Each gives a 95% interval."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Self

import numpy as np
from scipy.special import stdtrit

from entbench import Counts, Estimate
from entbench._base.numbers import Floats
from entbench._stats.differences import (
    Levels,
    Margins,
    difference_margins,
    margin_below,
    tail_correlation,
)
from entbench._stats.subsamples import shares

LEVEL = 0.95
SHIPPED, PLAIN, HUTCHESON = "`entbench compare`", "Plain MOVER", "Hutcheson's test"
# Student's quantile is nearly linear in the reciprocal of the degrees of freedom.
_RECIPROCALS = np.linspace(1e-9, 0.2, 401)
_STUDENT = stdtrit(1 / _RECIPROCALS, (1 + LEVEL) / 2)

Ends = tuple[Floats, Floats]


class PlugIn(NamedTuple):
    """Plug-in entropies, with the variances that Hutcheson's test gives them."""

    value: Floats
    variance: Floats
    n: Floats

    @classmethod
    def of(cls, samples: list[Counts]) -> Self:
        rows = []
        for counts in samples:
            surprisals = np.log(counts.n / counts.occurrences)
            entropy = shares(counts) @ surprisals
            rows.append(
                (entropy, shares(counts) @ (surprisals - entropy) ** 2 / counts.n, counts.n)
            )
        return cls(*np.array(rows).T[..., None])


class Prepared(NamedTuple):
    """What the methods need of several samples, which lie along the first axis."""

    hedge: Margins
    hedge_at_90: Margins
    plug_in: PlugIn

    @classmethod
    def of(cls, samples: list[Counts], estimates: list[Estimate]) -> Self:
        at_90 = Margins.stacked([Margins.of(one, Levels.only(0.9)) for one in estimates])
        return cls(margins_of(samples, estimates), at_90, PlugIn.of(samples))


def margins_of(samples: list[Counts], estimates: list[Estimate]) -> Margins:
    pairs = zip(samples, estimates, strict=True)
    return Margins.stacked([Margins.of(one, Levels.only(LEVEL), counts) for counts, one in pairs])


def as_shipped(first: Margins, second: Margins) -> Ends:
    value, down, up = difference_margins(first, second)
    return value - down, value + up


def hutcheson(first: PlugIn, second: PlugIn) -> tuple[Floats, Floats, Floats]:
    """Return the difference, its standard error and the degrees of freedom."""
    # Samples without repeats have no variance, and the test is undefined. The floor makes it
    # reject just where the two entropies are unequal.
    v1, v2 = np.maximum(first.variance, 1e-24), np.maximum(second.variance, 1e-24)
    freedom = (v1 + v2) ** 2 / (v1**2 / first.n + v2**2 / second.n)
    return first.value - second.value, np.sqrt(v1 + v2), freedom


def _hutcheson(first: Prepared, second: Prepared) -> Ends:
    value, error, freedom = hutcheson(first.plug_in, second.plug_in)
    margin = error * np.interp(1 / freedom, _RECIPROCALS, _STUDENT)
    return value - margin, value + margin


def _mover(first: Margins, second: Margins, correlation: Floats | float = 0.0) -> Ends:
    value = first.value - second.value
    down, up = margin_below(first, second, correlation), margin_below(second, first, correlation)
    return value - down, value + up


def _sharing(shared: float, first: Prepared, second: Prepared) -> Ends:
    return _mover(first.hedge, second.hedge, tail_correlation(first.hedge, second.hedge, shared))


def _midpoints(first: Prepared, second: Prepared) -> Ends:
    a, b = first.hedge, second.hedge
    centre = a.value + (a.up - a.down) / 2 - b.value - (b.up - b.down) / 2
    margin = np.hypot(a.up + a.down, b.up + b.down) / 2
    return centre - margin, centre + margin


METHODS: dict[str, Callable[[Prepared, Prepared], Ends]] = {
    SHIPPED: lambda first, second: as_shipped(first.hedge, second.hedge),
    PLAIN: lambda first, second: _mover(first.hedge, second.hedge),
    HUTCHESON: _hutcheson,
    **{f"Shared tail {shared}": partial(_sharing, shared) for shared in (0, 0.45, 0.6, 0.9)},
    "MOVER of 90% intervals": lambda first, second: _mover(first.hedge_at_90, second.hedge_at_90),
    "Midpoints and half-widths": _midpoints,
}
