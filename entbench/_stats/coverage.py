"""Sample coverage against sample size, by the formulas of iNEXT 3.0.2.

Sample coverage is the chance that the next observation shows a symbol that was already seen.
"""

import bisect
import math

import numpy as np

from entbench._base.errors import InputError
from entbench._base.numbers import Floats, real_number
from entbench._model.counts import Counts
from entbench._stats.subsamples import MATCHES, Influence, Matches, shares, tabulated

_ALONE = (MATCHES == 0).astype(np.float64)
_INFLUENCE = tabulated(_ALONE)
# Above this mean of R, the chance that R is 0, 1 or 2 is below 1e-14.
_NEVER_ALONE = 40.0
_LONGEST_PRODUCT = 20_000


def sample_coverage(counts: Counts, size: int) -> float:
    """Return the expected sample coverage of ``size`` observations, below or above N."""
    if size < counts.n:
        alone, weights = _chance_alone(counts, size), shares(counts)
        # Divided by the total, so that rounding leaves a coverage of 0 or 1 exact.
        return float((weights * (1.0 - alone)).sum() / weights.sum())
    unseen = counts.singletons / counts.n * math.exp(-_decay(counts) * (size - counts.n + 1))
    return 1.0 - unseen


def size_for_coverage(counts: Counts, coverage: float) -> int:
    """Return the least size whose sample coverage reaches ``coverage``, which is below 1."""
    if coverage <= sample_coverage(counts, counts.n):
        sizes = range(1, counts.n)
        return 1 + bisect.bisect_left(sizes, coverage, key=lambda m: sample_coverage(counts, m))
    fall = math.log(counts.singletons / counts.n) - math.log1p(-coverage)
    return counts.n + max(math.ceil(fall / _decay(counts)) - 1, 1)


def unseen_influence(counts: Counts, size: int) -> Influence:
    """Return how each observation moves 1 − sample coverage, at a size below N."""
    return Influence(*_means(counts, size, list(_INFLUENCE)))


def _chance_alone(counts: Counts, size: int) -> Floats:
    """Return the chance that a subsample misses the n − 1 others of an observation's symbol."""
    # A running product over those others is quicker than a sum over R, unless they are many.
    others = min(int(counts.occurrences[-1]) - 1, int(_NEVER_ALONE * counts.n / size))
    if others > _LONGEST_PRODUCT:
        return np.asarray(_means(counts, size, [_ALONE])[0])
    missed = np.maximum(1.0 - size / (counts.n - 1 - np.arange(others)), 0.0).cumprod()
    return np.concatenate([[1.0], missed, [0.0]])[np.minimum(counts.occurrences - 1, others + 1)]


def _means(counts: Counts, size: int, functions: list[Floats]) -> Floats:
    # The next observation is new if it is alone in a subsample that is one larger.
    matches = Matches.of(counts, size + 1)
    rare = matches.mean < _NEVER_ALONE
    result = np.zeros((len(functions), rare.size))
    result[:, rare] = matches.where(rare).expectations(functions)
    return result


def _decay(counts: Counts) -> float:
    """Return by how much each further observation lowers the logarithm of the unseen share."""
    n, f1, f2 = counts.n, counts.singletons, counts.seen(2)
    odds = (n - 1) * f1 / (2 * f2) if f2 else (n - 1) * (f1 - 1) / 2
    return math.log1p(1 / odds) if odds > 0 else math.inf


def checked_coverage(given: object) -> float:
    coverage = real_number(given, "coverage")
    if not 0 < coverage < 1:
        raise InputError(f"coverage must lie between 0 and 1, such as 0.95, not {given}")
    return coverage
