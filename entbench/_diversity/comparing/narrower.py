"""Each pair's estimates at a common sample size, and at a common sample coverage."""

import math
from collections.abc import Callable, Sequence
from functools import cache

from entbench._base.progress import progress
from entbench._diversity.comparing.settings import CompareSettings, Pair
from entbench._diversity.settings import ROUND_DIGITS
from entbench._model.counts import Counts
from entbench._model.estimate import Estimate
from entbench._stats.coverage import sample_coverage
from entbench._stats.differences import Margins, levels_around
from entbench._stats.singletons import singletons_seem_removed
from entbench._stats.standardized import entropy_at_coverage, entropy_at_size

# With more pairs than this, common values are rounded down, so that pairs share their rarefaction.
MOST_UNROUNDED_PAIRS = 300
# A sample's coverage is too uncertain to match if it has fewer repeats, N − K, than this.
FEWEST_REPEATS = 5

_ROUND_NUMBERS = [digit * 10**power for power in range(19) for digit in ROUND_DIGITS]
_BILLIONTHS = [number for number in _ROUND_NUMBERS if number < 10**8]
_ROUND_COVERAGES = [
    *(tenths / 10 for tenths in range(1, 11)),
    *(number / 10**9 for number in _BILLIONTHS),
    *((10**9 - number) / 10**9 for number in _BILLIONTHS),
]

# For each pair, the common value and both estimates there. NaN stands where there is none.
Standardized = tuple[list[float], list[tuple[Margins, Margins]]]


def at_common_size(
    samples: Sequence[Counts | None], pairs: Sequence[Pair], settings: CompareSettings
) -> Standardized:
    reached = [counts.n if counts else math.nan for counts in samples]
    common = _common(reached, pairs, settings.size, _ROUND_NUMBERS)
    return common, _margins(samples, pairs, common, _entropy_at_size, settings.level)


def at_common_coverage(
    samples: Sequence[Counts | None], pairs: Sequence[Pair], settings: CompareSettings
) -> Standardized:
    usable = [one if one and _has_known_coverage(one) else None for one in samples]
    reached = [sample_coverage(counts, counts.n) if counts else math.nan for counts in usable]
    common = _common(reached, pairs, settings.coverage, _ROUND_COVERAGES)
    return common, _margins(usable, pairs, common, entropy_at_coverage, settings.level)


def _has_known_coverage(counts: Counts) -> bool:
    return counts.n - counts.distinct >= FEWEST_REPEATS and not singletons_seem_removed(counts)


def _entropy_at_size(counts: Counts, size: float) -> Estimate:
    return entropy_at_size(counts, int(size)) if size <= counts.n else Estimate(math.nan)


def _common(
    reached: list[float], pairs: Sequence[Pair], chosen: float | None, round_values: Sequence[float]
) -> list[float]:
    """Return the user's choice for each pair, or else the most that both of its samples reach."""
    if chosen is not None:
        return [chosen] * len(pairs)
    if len(pairs) > MOST_UNROUNDED_PAIRS:
        reached = [max((x for x in round_values if x <= most), default=most) for most in reached]
    both = ((reached[first], reached[second]) for first, second in pairs)
    return [math.nan if math.isnan(sum(two)) else min(two) for two in both]


def _margins(
    samples: Sequence[Counts | None],
    pairs: Sequence[Pair],
    common: list[float],
    entropy_at: Callable[[Counts, float], Estimate],
    level: float,
) -> list[tuple[Margins, Margins]]:
    @cache
    def margins(position: int, target: float) -> Margins:
        counts, estimate = samples[position], Estimate(math.nan)
        if counts and not math.isnan(target):
            estimate = entropy_at(counts, target)
        return Margins.of(estimate, levels_around(level))

    results = []
    with progress("Rarefying", len(pairs)) as advance:
        for (first, second), target in zip(pairs, common, strict=True):
            results.append((margins(first, target), margins(second, target)))
            advance(1)
    return results
