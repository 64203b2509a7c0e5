"""Numbers written for people, with only the digits that mean something."""

import math

MISSING = "-"
# Differences this small are rounding error in entropies of order one.
_NEGLIGIBLE = 1e-26
_MOST_DIGITS = 6
_TIME_UNITS = (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9))


def with_error(value: float, error: float) -> str:
    """Write a value to its standard error's first digit, or second if the first is a 1.

    The parentheses hold the error in units of the value's last digit. Six digits are the most.

    >>> with_error(-0.14237, 0.0361), with_error(2.61e-7, 1.24e-8), with_error(1234.5, 31.0)
    ('-0.14(4)', '2.61(12)e-7', '1.23(3)e3')
    """
    if math.isnan(value):
        return MISSING
    if not _NEGLIGIBLE < error < math.inf or error < abs(value) * 1e-12:
        return f"{value:.3g}" if abs(value) > _NEGLIGIBLE else "0"
    place = math.floor(math.log10(error / 1.95))  # of the last digit shown
    if value:
        place = max(place, math.floor(math.log10(abs(value))) - _MOST_DIGITS + 1)
    digits, error_digits = round(value / 10.0**place), round(error / 10.0**place)
    shown = f"({error_digits})" if error_digits else ""
    if -5 <= place <= 0:
        return f"{digits * 10.0**place + 0.0:.{-place}f}{shown}"
    decimals = len(str(max(abs(digits), error_digits))) - 1
    if -3 <= place + decimals <= 0:
        return f"{digits * 10.0**place + 0.0:.{-place}f}{shown}"
    return f"{digits / 10**decimals:.{decimals}f}{shown}e{place + decimals}"


def percentage(share: float, error: float) -> str:
    """Write a share in per cent. At 0 and 100 the standard error is zero, and is left out."""
    if math.isnan(share):
        return MISSING
    if not error:
        return f"{100 * share:.0f}"
    decimals = max(0, -math.floor(math.log10(100 * error / 0.95)))
    return f"{100 * share:.{decimals}f}({round(100 * error * 10**decimals)})"


def fixed(value: float, decimals: int, suffix: str = "") -> str:
    return MISSING if math.isnan(value) else f"{value:.{decimals}f}{suffix}"


def ratio(value: float) -> str:
    """Write a ratio, with fewer decimals as it grows.

    >>> ratio(1.234), ratio(9.996), ratio(12.34), ratio(123456.0)
    ('1.23', '10', '12', '1e+05')
    """
    if value >= 1e4:
        return f"{value:.0e}"
    return fixed(value, 2 if value < 9.995 else 0)


def ratio_with_interval(value: float, low: float, high: float, dash: str = "–") -> str:
    """
    >>> ratio_with_interval(1.5, 1.25, 12), ratio_with_interval(1.5, math.nan, math.nan)
    ('1.50 (1.25–12)', '1.50')
    """
    return ratio(value) if math.isnan(low) else f"{ratio(value)} ({ratio(low)}{dash}{ratio(high)})"


def per_cent(share: float) -> str:
    """Round to a whole per cent, but never to 0 or 100 from in between.

    >>> per_cent(0.951), per_cent(0.999), per_cent(0.001), per_cent(1.0)
    ('95', '>99', '<1', '100')
    """
    if math.isnan(share):
        return MISSING
    return "<1" if 0 < share < 0.01 else ">99" if 0.99 < share < 1 else f"{100 * share:.0f}"


def duration(seconds: float) -> str:
    """
    >>> duration(0.00123), duration(250e-6), duration(0.000999)
    ('1.2 ms', '250 µs', '1 ms')
    """
    if math.isnan(seconds):
        return MISSING
    seconds = float(f"{seconds:.2g}")
    name, size = next((unit for unit in _TIME_UNITS if seconds >= unit[1]), _TIME_UNITS[0])
    return f"{seconds / size:g} {name}"
