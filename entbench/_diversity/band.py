"""A pointwise band for the mean plug-in entropy of a fresh sample. reports/curve measures it."""

import math

from entbench._model.estimate import normal_quantile


def band(
    least: float, most: float, std: float, n: int, size: int, level: float
) -> tuple[float, float]:
    """Widen the plausible values at ``size`` by the sampling error of ``n`` observations.

    A sample with no repeats, or of one symbol, has a standard error of zero. So each side also
    allows for z² of the events that may just have failed to occur, as the score interval for a
    Poisson count does: a new symbol raises the entropy, and a repeat lowers it.
    """
    z, t, ceiling = normal_quantile(level), size / n, math.log(size)
    new_symbol = max(ceiling - most, 0.0) / n
    repeat = 2 * math.log(2) / n * ((size - 1) / (n - 1) if t <= 1 else 1 + math.log(t))
    low = least - z * math.hypot(std, z * repeat)
    high = most + z * math.hypot(std, z * new_symbol)
    # No sample of this size has more entropy than one of all different symbols.
    return max(low, 0.0), max(min(high, ceiling), most)
