"""A population held as groups of equally likely symbols, so that their number costs nothing."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln

from entbench._base.numbers import Floats
from entbench._model.counts import Counts

_FEW_SYMBOLS = 512
_FEW_DRAWS = 2048
_MAX_BOXES = 2**62
_POISSON_SPREADS = 10


@dataclass(frozen=True)
class GroupedPopulation:
    """``sizes[i]`` symbols each have the probability ``probabilities[i]``.

    The sizes are whole numbers, held as floats because a heavy tail takes them past 2^63.
    """

    probabilities: Floats
    sizes: Floats

    @classmethod
    def rounded(cls, weights: Floats, sizes: Floats, most: int | None) -> GroupedPopulation:
        """Build one from fractional sizes, pooling the rarest symbols to leave ``most`` in all."""
        order = np.argsort(-weights)
        weights, sizes = weights[order], sizes[order]
        # Rounding the running total carries each fraction on to the next, rarer group.
        totals = np.maximum(np.rint(sizes.cumsum()), 1)
        whole = np.diff(totals, prepend=0)
        if most is not None and int(totals[-1]) > most:
            room = float(most) - (totals - whole)
            with np.errstate(divide="ignore"):
                pooled = (weights * whole)[::-1].cumsum()[::-1] / room
            # Pool from the first group that is rarer than the pool would be.
            start = int(np.argmax((pooled >= weights) | (totals >= float(most))))
            weights = np.append(weights[:start], pooled[start])
            whole = np.append(whole[:start], room[start])
        weights, whole = weights[whole > 0], whole[whole > 0]
        return cls(weights / (weights @ whole), whole)

    @property
    def entropy(self) -> float:
        return abs(float((self.sizes * self.probabilities) @ np.log(self.probabilities)))

    def draw(self, n: int, rng: np.random.Generator) -> Counts:
        """Return the counts of exactly ``n`` independent samples."""
        spread = 2 * _POISSON_SPREADS * np.sqrt(n * self.probabilities)
        listed = self.sizes <= np.maximum(_FEW_SYMBOLS, spread)
        singly = np.repeat(self.probabilities[listed], self.sizes[listed].astype(np.int64))
        shares = np.concatenate([(self.sizes * self.probabilities)[~listed], singly])
        # Reversed, so that rounding in numpy's running remainder lands on a large share.
        drawn = rng.multinomial(n, shares[::-1] / shares.sum())[::-1]
        crowded = self.sizes[~listed]
        multiplicities = _tally(drawn[crowded.size :])
        for balls, boxes in zip(drawn[: crowded.size].tolist(), crowded.tolist(), strict=True):
            multiplicities.update(_occupancy(balls, min(int(boxes), _MAX_BOXES), rng))
        del multiplicities[0]
        return Counts.from_multiplicities(multiplicities)


def _occupancy(balls: int, boxes: int, rng: np.random.Generator) -> Counter[int]:
    """Throw balls into equal boxes, and count the boxes by their contents, in O(√balls)."""
    levels, filled = np.zeros(1, dtype=np.int64), np.array([boxes])
    # Given their total, Poisson counts are an exact throw: aim a little short, then top up.
    thrown = 0 if balls <= _FEW_DRAWS else balls + 1
    while thrown > balls:
        rate = (balls - 2 * math.sqrt(balls)) / boxes
        reach = _POISSON_SPREADS * (math.sqrt(rate) + 1)
        # Descending, so that the empty boxes, nearly all when sparse, take the remainder.
        levels = np.arange(int(rate + reach), max(int(rate - reach), 0) - 1, -1)
        log_mass = levels * math.log(rate) - gammaln(levels + 1)
        mass = np.exp(log_mass - log_mass.max())
        filled = rng.multinomial(boxes, mass / mass.sum())
        thrown = int(levels @ filled)
    hit, added = np.unique(rng.integers(boxes, size=balls - thrown), return_counts=True)
    before = levels[filled.cumsum().searchsorted(hit, side="right")]
    result = Counter(dict(zip(levels.tolist(), filled.tolist(), strict=True)))
    result.subtract(_tally(before))
    result.update(_tally(before + added))
    return result


def _tally(counts: NDArray[np.int64]) -> Counter[int]:
    values, times = np.unique(counts, return_counts=True)
    return Counter(dict(zip(values.tolist(), times.tolist(), strict=True)))
