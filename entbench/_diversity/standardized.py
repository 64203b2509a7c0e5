"""Entropy at a given size or sample coverage within the sample, for comparing samples."""

import math
from functools import partial

from entbench._diversity.band import band
from entbench._diversity.coverage import sample_coverage, size_for_coverage, unseen_influence
from entbench._diversity.rarefaction import rarefied_entropy, rarefy
from entbench._model.counts import Counts
from entbench._model.estimate import Estimate, Flag

METHOD = "jackknife"
NO_COVERAGE = Flag(
    "coverage-out-of-reach",
    "No subsample has this sample coverage: one observation gives more, or all of them less.",
)
# The curve's gradient is taken over this factor each way, as one step rests on too few symbols.
_GRADIENT_SPAN = 1.5


def entropy_at_size(counts: Counts, size: int) -> Estimate:
    """Estimate the mean plug-in entropy of ``size`` ≤ N fresh observations.

    The interval is the band of the curve, which stays open where ``std`` is zero.
    """
    if not 1 <= size <= counts.n:
        raise ValueError(f"size must be from 1 to N = {counts.n}, not {size}")
    entropy, influence = rarefy(counts, size)
    if counts.n < 2:
        return Estimate(entropy)
    std = influence.standard_error(counts)
    bounds = partial(band, entropy, entropy, std, counts.n, size)
    return Estimate(entropy, std, method=METHOD, bounds=bounds)


def entropy_at_coverage(counts: Counts, coverage: float) -> Estimate:
    """Estimate the mean plug-in entropy at the size that has this sample coverage.

    The coverage is at most ``sample_coverage(counts, counts.n)``. The error includes that of
    finding the size. As in iNEXT, exp H is interpolated between whole sizes.
    """
    own = sample_coverage(counts, counts.n)
    if counts.n < 2 or not 0 < coverage <= own or coverage < sample_coverage(counts, 1):
        return Estimate(math.nan, flags=(NO_COVERAGE,))
    size = counts.n if coverage == own else size_for_coverage(counts, coverage)
    entropy, influence = rarefy(counts, size)
    if coverage < own and size > 1:
        above, below = sample_coverage(counts, size), sample_coverage(counts, size - 1)
        last_step = math.expm1(rarefied_entropy(counts, size - 1) - entropy)
        entropy += math.log1p(last_step * (above - coverage) / (above - below))
    unseen = unseen_influence(counts, min(size, counts.n - 1))
    std = influence.plus(_gradient(counts, size), unseen).standard_error(counts)
    return Estimate(entropy, std, method=METHOD)


def _gradient(counts: Counts, size: int) -> float:
    """Return the entropy gained for each unit of sample coverage, near ``size``."""
    sizes = max(int(size / _GRADIENT_SPAN), 1), min(math.ceil(size * _GRADIENT_SPAN), counts.n)
    low, high = (sample_coverage(counts, m) for m in sizes)
    gain = rarefied_entropy(counts, sizes[1]) - rarefied_entropy(counts, sizes[0])
    # Where the coverage is already complete, no error in it moves the size.
    return gain / (high - low) if high - low > 1e-12 else 0.0
