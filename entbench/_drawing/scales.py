"""Axis limits that one diverging estimator cannot stretch, and their ticks."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from matplotlib.ticker import MaxNLocator

from entbench._drawing.chart import Axis, Limits

# Below this an error is rounding, which a log scale would blow up.
NEGLIGIBLE = 1e-12
_MOST_TICKS = 7
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def linear_limits(values: Iterable[float], margin: float = 0.07) -> Limits:
    finite = [value for value in values if math.isfinite(value)] or [0]
    low, high = min(finite), max(finite)
    size = max(abs(low), abs(high))
    room = margin * (high - low) if high - low > 1e-9 * max(size, 1) else 0.1 * max(size, 1)
    return low - room, high + room


def log_limits(values: Iterable[float], fewest_decades: float = 0.2) -> Limits:
    logs = [math.log10(value) for value in values if NEGLIGIBLE < value < 1e200] or [0]
    span = max(logs) - min(logs)
    room = max(0.06 * span, (fewest_decades - span) / 2)
    return 10 ** (min(logs) - room), 10 ** (max(logs) + room)


def number(value: float) -> str:
    """
    >>> [number(value) for value in (0, 1000, 1e4, 3e5, -0.01, 1e-4, 12345)]
    ['0', '1000', '10⁴', '3×10⁵', '−0.01', '10⁻⁴', '12345']
    """
    sign = "−" * (value < 0)
    mantissa, exponent = f"{abs(value):.12e}".split("e")
    mantissa = mantissa.rstrip("0").rstrip(".")
    if -4 < int(exponent) < 4 or (len(mantissa) > 3 and 0 < int(exponent) < 7):
        return f"{sign}{abs(value):.10g}"
    factor = "" if mantissa == "1" else f"{mantissa}×"
    return f"{sign}{factor}10{str(int(exponent)).translate(_SUPERSCRIPTS)}"


def log_ticks(limits: Limits) -> list[float]:
    """
    >>> log_ticks((8, 1200)), log_ticks((0.9, 6))
    ([10.0, 100.0, 1000.0], [1.0, 2.0, 5.0])
    """
    low, high = limits
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in ((1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 5, 7)):
        every = [float(f"{step}e{power}") for power in powers for step in steps]
        ticks = [tick for tick in every if low <= tick <= high]
        if len(ticks) >= 3:
            return ticks[:: math.ceil(len(ticks) / _MOST_TICKS)]
    return _round_values(limits, 5)


def log_axis(limits: Limits, label: Callable[[float], str] = number) -> Axis:
    return Axis(limits, [(tick, label(tick)) for tick in log_ticks(limits)], "log")


def linear_axis(limits: Limits) -> Axis:
    """
    >>> [label for _, label in linear_axis((-0.1, 0.7)).ticks]
    ['0.0', '0.2', '0.4', '0.6']
    """
    ticks = _round_values(limits, 6)
    decimals = max(0, math.ceil(-math.log10(ticks[1] - ticks[0]) - 1e-6))
    if decimals > 4 or max(map(abs, ticks)) >= 1e5:
        return Axis(limits, [(tick, number(tick)) for tick in ticks])
    return Axis(limits, [(tick, f"{tick:z.{decimals}f}".replace("-", "−")) for tick in ticks])


def per_cent_axis() -> Axis:
    return Axis((-0.04, 1.04), [(quarter / 4, str(25 * quarter)) for quarter in range(5)])


def signed_log_axis(values: Sequence[float]) -> Axis:
    """Show two decades on each side of zero, unless the values are all of one magnitude."""
    low, high = min([0, *values]), max([0, *values])
    largest = max(-low, high)
    if largest <= NEGLIGIBLE or min(map(abs, values)) > largest / 10:
        return linear_axis(linear_limits([low, high]))
    power = math.floor(math.log10(largest) - 1.5)
    threshold = 10.0**power
    limits = min(1.6 * low, -0.6 * threshold), max(1.6 * high, 0.6 * threshold)
    ticks = [0, *(sign * 10.0 ** (power + step) for sign in (-1, 1) for step in range(4))]
    shown = sorted(tick for tick in ticks if limits[0] <= tick <= limits[1])
    return Axis(limits, [(tick, number(tick)) for tick in shown], "symlog", threshold)


def size_axis(sizes: Sequence[int]) -> Axis:
    limits = log_limits(sizes)
    closest = min((b / a for a, b in pairwise(sizes)), default=math.inf)
    have_room = math.log(closest) > math.log(limits[1] / limits[0]) / _MOST_TICKS
    ticks = sizes if have_room else log_ticks(limits)
    return Axis(limits, [(tick, number(tick)) for tick in ticks], "log", label="sample size N")


def _round_values(limits: Limits, intervals: int) -> list[float]:
    ticks = MaxNLocator(intervals, steps=[1, 2, 5, 10]).tick_values(*limits)
    return [float(tick) for tick in ticks if limits[0] <= tick <= limits[1]]
