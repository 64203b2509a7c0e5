"""Noticing that the rarest symbols were filtered out of a sample.

In an honest sample the counts are nearly a mixture of Poisson distributions, so ln(j! E fⱼ) is
convex in j. Given the next few counts, a single rate (a flat population) therefore predicts the
fewest symbols with the lowest counts. A likelihood ratio tests for fewer even than that. That
test is weak on a hundred uneven symbols, so a plainer rule for uneven samples comes before it.
"""

import math
from collections.abc import Mapping

from entbench._model.counts import Counts

# Filters that keep only counts above 10 are in use. Higher ones pass for good sampling.
_HIGHEST_CUT = 11
# How far above the cut the counts are fitted. Each is tried.
_WINDOWS = (1, 2, 4, 8)
# The log likelihood ratio that raises the alarm; reports/advice has its false alarms.
_THRESHOLD = 7.0
# The plainer rule: this many symbols were seen 2 or 3 times, and one symbol at least this often.
_MANY_RARE = 14
_COMMON = 30


def singletons_seem_removed(counts: Counts) -> bool:
    if counts.singletons and 4 * counts.singletons >= counts.seen(2):
        return False
    if _tail_ends_abruptly(counts):
        return True
    cut = max(int(counts.occurrences[0]), 2)
    if cut > _HIGHEST_CUT:
        return False
    # Ten of each symbol is a balanced design, and no tail that was cut off.
    if cut > 3 and not (counts.seen(cut + 1) and counts.seen(cut + 2)):
        return False
    seen = [(times, counts.seen(times)) for times in range(1, cut + max(_WINDOWS) + 1)]
    return any(_shortfall(dict(seen[: cut + width]), cut) > _THRESHOLD for width in _WINDOWS)


def _tail_ends_abruptly(counts: Counts) -> bool:
    """In an uneven sample, symbols grow more numerous down to a count of 2, and none has 1."""
    rarest, next_rarest = counts.seen(2) + counts.seen(3), counts.seen(4) + counts.seen(5)
    is_uneven = int(counts.occurrences[-1]) >= _COMMON
    return not counts.singletons and is_uneven and rarest >= max(_MANY_RARE, next_rarest)


def _shortfall(seen: Mapping[int, int], cut: int) -> float:
    """Return the log likelihood ratio for too few symbols below the cut, against one rate."""
    total = sum(seen.values())
    above = {times: symbols for times, symbols in seen.items() if times >= cut}
    below = total - sum(above.values())
    if total < _THRESHOLD:
        return 0.0
    one_rate = _fitted_shares(seen)
    if below >= total * sum(one_rate[times] for times in range(1, cut)):
        return 0.0
    filtered = {j: share * (1 - below / total) for j, share in _fitted_shares(above).items()}
    filtered[1] = below / total
    return sum(f * math.log(filtered[j] / one_rate[j]) for j, f in seen.items() if f)


def _fitted_shares(seen: Mapping[int, int]) -> dict[int, float]:
    """Fit a Poisson distribution, confined to these counts, by Newton's method on its log rate."""
    mean = sum(times * symbols for times, symbols in seen.items()) / sum(seen.values())
    log_rate = math.log(mean)
    for _ in range(25):
        weights = {j: math.exp(j * log_rate - math.lgamma(j + 1)) for j in seen}
        total = sum(weights.values())
        shares = {j: weight / total for j, weight in weights.items()}
        fitted = sum(j * share for j, share in shares.items())
        if abs(mean - fitted) < 1e-9:
            break
        variance = sum((j - fitted) ** 2 * share for j, share in shares.items())
        log_rate += max(-1.0, min((mean - fitted) / variance, 1.0))
    return shares
