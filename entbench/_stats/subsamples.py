"""Means over all subsamples of one size, drawn without replacement, and their standard errors.

Follow one of the m observations of a subsample. If its symbol was seen n times in N, then R, the
number of the others that share its symbol, is hypergeometric: m − 1 draws from N − 1 observations,
of which n − 1 match. Entropy, sample coverage and their errors are all means of functions of R.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from entbench._base.numbers import Floats, Integers
from entbench._model.counts import Counts

# A direct sum reaches this far each side of the mean, which leaves out under 1e-12 of the mass.
_REACH_IN_SDS, _REACH_IN_COUNTS = 7.5, 15.0
_TERMS_AT_ONCE = 2**14  # keeps the arrays in the processor's cache
_FIRST_WEIGHT = 1e-150  # the weights can rise by more than a float's range above 1

# A direct sum needs R's mean to be below this, and then asks only for these values of R.
LARGEST_MEAN = 4000.0
MATCHES = np.arange(5200.0)


class Matches(NamedTuple):
    """The distribution of R for each distinct count."""

    others: int
    matching: Integers
    draws: int

    @classmethod
    def of(cls, counts: Counts, size: int) -> "Matches":
        return cls(counts.n - 1, counts.occurrences - 1, size - 1)

    def where(self, chosen: NDArray[np.bool_]) -> "Matches":
        return self._replace(matching=self.matching[chosen])

    @property
    def mean(self) -> Floats:
        return self.matching.astype(np.float64) * (self.draws / max(self.others, 1))

    @property
    def variance(self) -> Floats:
        unmatched = (self.others - self.matching) / float(max(self.others, 1))
        return self.mean * unmatched * ((self.others - self.draws) / max(self.others - 1, 1))

    @property
    def third_moment(self) -> Floats:
        skew = 1.0 - 2.0 * self.matching / float(max(self.others, 1))
        return self.variance * skew * ((self.others - 2 * self.draws) / max(self.others - 2, 1))

    def expectations(self, functions: Sequence[Floats]) -> Floats:
        """Return a row of means for each function, which is given by its values at MATCHES."""
        table = np.asarray(functions)
        if self.draws == self.others:
            return table[:, self.matching]
        result = np.empty((len(functions), self.matching.size))
        reach = _REACH_IN_SDS * np.sqrt(self.variance) + _REACH_IN_COUNTS
        starts = np.floor(self.mean - reach)
        # Sums of similar length are done together, as the rows of one array.
        lengths = 64 * np.ceil((2.0 * reach + 1.0) / 64).astype(np.int64)
        for length in np.unique(lengths).tolist():
            similar = np.flatnonzero(lengths == length)
            windows = sliding_window_view(table, length, axis=1)
            rows_at_once = _TERMS_AT_ONCE // length
            for first in range(0, similar.size, rows_at_once):
                rows = similar[first : first + rows_at_once]
                least, weights = self._weights(rows, starts[rows], length)
                sums = np.vecdot(weights, windows[:, least])
                result[:, rows] = sums / weights.sum(axis=1)
        return result

    def _weights(self, rows: Integers, start: Floats, length: int) -> tuple[Integers, Floats]:
        """Return ``start``, raised to R's least value, and ``length`` weights from there.

        The weights come from the ratios P(r + 1)/P(r), since log-gammas of N lose their digits.
        """
        matching = self.matching[rows, None]
        spare = (self.others - matching - self.draws).astype(np.float64)
        first = np.maximum(start[:, None], np.maximum(-spare, 0.0))
        r = first + np.arange(length - 1)
        ratios = np.empty((rows.size, length))
        ratios[:, 0] = _FIRST_WEIGHT
        # The ratio is zero at R's greatest value, and so are all the weights after it.
        ratios[:, 1:] = (matching - r) * (float(self.draws) - r) / ((r + 1.0) * (spare + 1.0 + r))
        return first[:, 0].astype(np.int64), ratios.cumprod(axis=1)


def shares(counts: Counts) -> Floats:
    """Return the share of the sample that each distinct count holds."""
    return counts.occurrences * counts.symbols / float(counts.n)


@dataclass(frozen=True)
class Influence:
    """For each distinct count n, ``single`` is ΔG(n) and ``pair`` is (n − 1) Δ²G(n).

    They give the standard error of a statistic (1/N) Σ_symbols G(n) without resampling. The
    jackknife's variance comes from the first differences of G. It counts twice the part that
    pairs of observations cause, which is nearly all of it where few symbols repeat. The second
    differences measure that part, so it is taken off once.

    Δ is the backward difference. For a mean over subsamples, both are means of ``tabulated``.
    """

    single: Floats
    pair: Floats

    def plus(self, weight: float, other: "Influence") -> "Influence":
        """Return the influence of this statistic plus ``weight`` times another."""
        return Influence(self.single + weight * other.single, self.pair + weight * other.pair)

    def standard_error(self, counts: Counts) -> float:
        if counts.n < 2:
            return math.nan
        weights = shares(counts)
        jackknife = weights @ (self.single - weights @ self.single) ** 2 / (counts.n - 1)
        pairs = weights @ (self.pair**2 / np.maximum(counts.occurrences - 1, 1)) / (2 * counts.n)
        return math.sqrt(max(jackknife - pairs, jackknife / 2))


def tabulated(per_observation: Floats) -> tuple[Floats, Floats]:
    """Return ΔG(n) and (n − 1) Δ²G(n) from G(n)/n, all at n = 1 + MATCHES."""
    single = np.diff((1.0 + MATCHES) * per_observation, prepend=0.0)
    return single, MATCHES * np.diff(single, prepend=0.0)
