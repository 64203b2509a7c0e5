"""Populations that could have given a sample, with the symbols that it missed.

Symbols seen often nearly keep their frequencies. For the rare ones, call N·p a symbol's rate; let
the rates of the population follow a gamma law that may diverge at zero as a power law does. Then

    (r + 1) E[f_{r+1}] / E[f_r] = a (1 + t (r − 1)),

where f_r symbols are seen r times: t = 0 is a uniform population, t = 1 a Dirichlet process, and
t = s/(s − 1) a power law of exponent s. An observation whose symbol was seen r times has a
gamma-distributed rate with that mean and the scale a·t. Sharing the mass r·f_r/N among symbols of
such rates takes more symbols than were seen: the rest are the unseen ones.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincinv, gammaln, logsumexp, ndtr

from entbench._base.numbers import Floats
from entbench._model.counts import Counts

_RARE = 10
# The law is only roughly true, so more rare symbols than this do not make its fit surer.
_MOST_EVIDENCE = 300
_MAX_SCALE = 1.5  # a·t is 1 for a power law, and less for all lighter tails
_SHARE_RANGE = (1e-4, 0.9)  # of t/(1 + t); the entropy diverges at 1
_MOST_EXCESS = 30  # a tail that stops early has 1 to 30 times the fewest unseen symbols possible
_GRID, _ZOOMS, _NEGLIGIBLE = 48, 3, 15.0
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(7)

# For drawing from a GroupedPopulation.
_FEW_SYMBOLS = 512
_FEW_DRAWS = 2048
_MAX_BOXES = 2**62
_POISSON_SPREADS = 10


def stand_ins(counts: Counts, number: int, rng: np.random.Generator) -> Iterator[GroupedPopulation]:
    """Yield populations that differ as much as the sample leaves (a, t) in doubt."""
    rare = counts.occurrences <= _RARE
    times, symbols = counts.occurrences.astype(float), counts.symbols.astype(float)
    masses = np.outer((times * symbols)[rare], _WEIGHTS / _WEIGHTS.sum()).ravel()
    common_rates, common_symbols = _common(times, symbols)
    for a, t in _posterior_draws(counts, number, rng):
        shapes = 1 / t + times[rare, None] - 1
        rates = a * t * gammaincinv(shapes, ndtr(_NODES)).ravel()
        yield GroupedPopulation.rounded(
            np.concatenate([rates, common_rates]),
            np.concatenate([masses / rates, common_symbols]),
            _most_symbols(counts, a, rng),
        )


def _common(times: Floats, symbols: Floats) -> tuple[Floats, Floats]:
    """Return the rates and numbers of the symbols that the rare mass does not stand for.

    As in Good and Turing's rule, the mass of count r belongs to the symbols of count r − 1. So
    the symbols of the last rare count are still to be placed, in the mass of the higher counts.
    """
    kept = (times >= _RARE) & (times[-1] > _RARE)
    discount = _RARE * symbols[times == _RARE].sum() / max(symbols[kept].sum(), 1)
    return times[kept] - discount, symbols[kept]


def _most_symbols(counts: Counts, a: float, rng: np.random.Generator) -> int | None:
    """Decide where the tail ends, which no sample shows: half go on, and half stop early."""
    if rng.random() < 0.5:
        return counts.alphabet
    fewest_unseen = counts.singletons / a  # Chao's lower bound
    most = counts.distinct + int(fewest_unseen * _MOST_EXCESS ** rng.random())
    return min(most, counts.alphabet or most)


def _posterior_draws(counts: Counts, number: int, rng: np.random.Generator) -> Floats:
    """Draw rows of (a, t) from a grid in ln a and t/(1 + t) that closes in on the posterior."""
    seen = np.array([counts.seen(times) for times in range(1, _RARE + 1)], dtype=float)
    # Evidence lies in the symbols outside the commonest count, such as a sparse sample's repeats.
    seen *= _MOST_EVIDENCE / max(seen.sum() - seen.max(), _MOST_EVIDENCE)
    box = np.array([[np.log(1e-3 / counts.n), np.log(2.0 * _RARE)], _SHARE_RANGE])
    for _ in range(_ZOOMS + 1):
        cell = (box[:, 1] - box[:, 0]) / _GRID
        points = box[:, 0] + cell * (np.indices((_GRID, _GRID)).reshape(2, -1).T + 0.5)
        density = _log_density(_parameters(points), seen)
        kept = points[density > density.max() - _NEGLIGIBLE]
        wanted = np.column_stack([kept.min(axis=0) - 2 * cell, kept.max(axis=0) + 2 * cell])
        box = wanted.clip(box[:, :1], box[:, 1:])
    weights = np.exp(density - density.max())
    return _parameters(rng.choice(points, size=number, p=weights / weights.sum()))


def _parameters(points: Floats) -> Floats:
    return np.column_stack([np.exp(points[:, 0]), points[:, 1] / (1 - points[:, 1])])


def _log_density(parameters: Floats, seen: Floats) -> Floats:
    """The likelihood of the rare counts, times Jeffreys's prior for a Poisson mean."""
    a, t = parameters.T
    r = np.arange(1, _RARE)
    steps = np.log(a[:, None] * (1 + t[:, None] * (r - 1)) / (r + 1))
    log_f = np.column_stack([np.zeros(a.size), steps.cumsum(axis=1)])
    likelihood = (log_f - logsumexp(log_f, axis=1, keepdims=True)) @ seen
    return np.where(a * t < _MAX_SCALE, likelihood + np.log(a) / 2, -np.inf)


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
