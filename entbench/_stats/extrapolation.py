"""The mean plug-in entropy at sizes above N: iNEXT's line, and the range that the sample allows.

The sample gives the curve's slope s = dh/d ln m at N, and its bend b = −ds/d ln m. A symbol of
probability p adds about p/(1 + 2mp) to the slope at size m. Among sums of such terms with that
slope and bend, the slope at m = tN is

    at least s / (1 + (t − 1) b/s), when the rare symbols are all equally rare;
    at most  s − b + b/t, when some are too rare ever to repeat and the rest are common.

Integrating over ln t gives the least and the most that the entropy can gain. As the term is only
approximate, a nearly uniform population can gain somewhat less than the least.
"""

import math
from dataclasses import dataclass

import numpy as np

from entbench._base.numbers import Floats
from entbench._model.counts import Counts
from entbench._stats.rarefaction import rarefy
from entbench._stats.subsamples import MATCHES, Influence, shares, tabulated

# An asymptote this many nats above the sample is as good as infinite, and exp does not overflow.
_LARGEST_GAP = 500.0


def _slope_terms(count: Floats) -> Floats:
    """Return d(n) = 1 − (n − 1) ln(n/(n − 1)), by its series where that cancels."""
    direct = 1.0 - (count - 1.0) * np.log1p(1.0 / np.maximum(count - 1.0, 1.0))
    return np.where(count < 1e4, direct, (0.5 + (1 / 6 + 1 / (12 * count)) / count) / count)


def _bend_terms(count: Floats) -> Floats:
    """Return (n − 1)(d(n − 1) − d(n)), by its series where that cancels."""
    direct = (count - 1.0) * (_slope_terms(np.maximum(count - 1.0, 1.0)) - _slope_terms(count))
    return np.where(count < 1e3, direct, (0.5 + (1 / 3 + 1 / (4 * count)) / count) / count)


_SLOPE_INFLUENCE = np.array(tabulated(_slope_terms(1.0 + MATCHES)))
_BEND_INFLUENCE = np.array(tabulated(_bend_terms(1.0 + MATCHES)))


@dataclass(frozen=True)
class CurveEnd:
    """The rarefaction curve at m = N, for N ≥ 2. ``step`` is h(N) − h(N − 1)."""

    counts: Counts
    entropy: float
    step: float
    slope: float
    bend: float
    influence: Influence

    @classmethod
    def of(cls, counts: Counts) -> "CurveEnd":
        times = np.append(counts.occurrences, counts.n).astype(np.float64)
        slopes, bends, weights = _slope_terms(times), _bend_terms(times), shares(counts)
        step = max(float(weights @ (slopes[:-1] - slopes[-1])), 0.0) / (counts.n - 1)
        log_step = math.log1p(1 / (counts.n - 1))
        slope = step / log_step
        bend = float(weights @ bends[:-1] - (1 - slope) * bends[-1]) / ((counts.n - 1) * log_step)
        entropy, influence = rarefy(counts, counts.n)
        return cls(counts, entropy, step, slope, max(bend, 0.0), influence)

    def extrapolated(self, size: int, asymptote: float) -> float:
        """Return iNEXT's value: exp h nears exp(asymptote) geometrically, from its last step.

        The line stays level if the asymptote is not above h(N).
        """
        if math.isnan(asymptote):
            return math.nan
        if asymptote <= self.entropy:
            return self.entropy
        # Both are in units of exp h(N).
        remaining = math.expm1(min(asymptote - self.entropy, _LARGEST_GAP))
        last_step = -math.expm1(-self.step)
        covered = -math.expm1(-(size - self.counts.n) * math.log1p(last_step / remaining))
        return self.entropy + math.log1p(remaining * covered)

    def plausible(self, size: int) -> tuple[float, float]:
        """Return the least and the most entropy at ``size`` that fit the slope and the bend."""
        if not self.slope:
            return self.entropy, self.entropy
        t, decay = size / self.counts.n, self.bend / self.slope
        # The integral is ln(1 + (1 − decay) x)/(1 − decay), which tends to x.
        x = (t - 1) / (1 + decay * (t - 1))
        least = x if abs(1 - decay) < 1e-9 else math.log1p((1 - decay) * x) / (1 - decay)
        most = math.log(t) - min(decay, 1.0) * _bend_weight(t)
        return self.entropy + self.slope * least, self.entropy + self.slope * most

    def influence_at(self, size: int) -> Influence:
        """Return the influence of the upper limit, which is linear in the slope and the bend."""
        t = size / self.counts.n
        # Common symbols add a constant to either, so the last tabulated count stands for them.
        rows = np.minimum(self.counts.occurrences, MATCHES.size) - 1
        slope, bend = Influence(*_SLOPE_INFLUENCE[:, rows]), Influence(*_BEND_INFLUENCE[:, rows])
        return self.influence.plus(math.log(t), slope).plus(-_bend_weight(t), bend)


def _bend_weight(t: float) -> float:
    return math.log(t) - 1 + 1 / t
