"""Means over all subsamples of one size, drawn without replacement.

Follow one of the m observations of a subsample. If its symbol was seen n times in N, then R, the
number of the others that share its symbol, is hypergeometric: m − 1 draws from N − 1 observations,
of which n − 1 match. Entropy, sample coverage and their errors are all means of functions of R.
"""

from collections.abc import Sequence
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
