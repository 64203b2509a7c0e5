"""Exact rarefaction: the mean plug-in entropy of a subsample drawn without replacement.

A symbol seen n times in N turns up J times among m observations, where J is hypergeometric, and

    h(m) = Σ_symbols E[−(J/m) ln(J/m)] = Σ_symbols (n/N) E[ln(m / (1 + R))],

with R as in ``subsamples``.
"""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from entbench._base.errors import InputError
from entbench._base.numbers import Floats
from entbench._model.counts import Counts
from entbench._stats.subsamples import LARGEST_MEAN, MATCHES, Influence, Matches, shares, tabulated

_LOG1P = np.log1p(MATCHES)
_INFLUENCE = tabulated(-_LOG1P)


def rarefied_entropy(counts: Counts | Iterable[Any], size: int) -> float:
    """Compute the mean plug-in entropy of ``size`` observations drawn without replacement.

    It is unbiased for the plug-in entropy of a fresh sample of that size. The error is below
    1e-9 nats, and the cost is at most about a thousand terms for each distinct count.

    Parameters
    ----------
    counts : Counts, or vector or mapping of counts
        The whole sample, of N observations.
    size : int
        The size of the subsample, from 1 to N.

    Returns
    -------
    float
        The entropy in nats.

    Raises
    ------
    InputError
        If the counts cannot be used, or ``size`` is not a whole number from 1 to N.

    See Also
    --------
    curve : Many sizes, also above N, with a band and the sample coverage.

    Examples
    --------
    >>> round(rarefied_entropy(Counts.from_counts([1, 2, 2, 4]), 4), 8)
    0.96394527
    """
    if not isinstance(counts, Counts):
        counts = Counts.from_counts(counts)
    if not isinstance(size, int | np.integer) or not 1 <= size <= counts.n:
        raise InputError(f"size must be a whole number from 1 to N = {counts.n}, not {size!r}")
    if size == counts.n:
        return _plugin_entropy(counts)
    (mean_logs,) = _means(Matches.of(counts, int(size)), with_influence=False)
    return _entropy(counts, int(size), mean_logs)


def rarefy(counts: Counts, size: int) -> tuple[float, Influence]:
    """Return h(m), and how each observation moves it."""
    mean_logs, single, pair = _means(Matches.of(counts, size), with_influence=True)
    return _entropy(counts, size, mean_logs), Influence(single, pair)


def _plugin_entropy(counts: Counts) -> float:
    surprisals = np.log1p((counts.n - counts.occurrences) / counts.occurrences)
    return float(shares(counts).dot(surprisals))


def _entropy(counts: Counts, size: int, mean_logs: Floats) -> float:
    if size == 1 or counts.distinct == 1:
        return 0.0
    if size == counts.n:
        return _plugin_entropy(counts)
    return max(float(shares(counts).dot(math.log(size) - mean_logs)), 0.0)


def _means(matches: Matches, *, with_influence: bool) -> Floats:
    """Return a row of E[ln(1 + R)], and on request the two rows of the influence."""
    functions = [_LOG1P, *_INFLUENCE] if with_influence else [_LOG1P]
    large = matches.mean >= LARGEST_MEAN
    if not large.any():
        return matches.expectations(functions)
    result = np.empty((len(functions), large.size))
    result[:, ~large] = matches.where(~large).expectations(functions)
    result[:, large] = _series(matches.where(large))[: len(functions)]
    return result


def _series(matches: Matches) -> list[Floats]:
    """Expand about R's mean. The first row is exact to about 1/mean³, the rest to 1/mean."""
    mean = 1.0 + matches.mean
    relative_variance = matches.variance / mean**2
    mean_logs = np.log(mean) - relative_variance / 2.0
    # The fourth central moment is 3 variance², to leading order.
    mean_logs += matches.third_moment / (3.0 * mean**3) - 0.75 * relative_variance**2
    return [mean_logs, 0.5 / mean - 1.0 - mean_logs, np.full(mean.size, -1.0)]
