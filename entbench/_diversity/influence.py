"""Standard errors of statistics of the form (1/N) Σ_symbols G(n), without resampling.

The jackknife's variance comes from the first differences of G. It counts twice the part that
pairs of observations cause, which is nearly all of it where few symbols repeat. The second
differences measure that part, so it is taken off once.
"""

import math
from dataclasses import dataclass

import numpy as np

from entbench._base.numbers import Floats
from entbench._diversity.subsamples import MATCHES, shares
from entbench._model.counts import Counts


@dataclass(frozen=True)
class Influence:
    """For each distinct count n, ``single`` is ΔG(n) and ``pair`` is (n − 1) Δ²G(n).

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
