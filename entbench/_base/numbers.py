"""Reading numbers and units from options, flags and study files."""

import math
import re
from decimal import Decimal, InvalidOperation
from numbers import Integral, Real

import numpy as np
from numpy.typing import NDArray

from entbench._base.errors import InputError, unknown

_POWER = re.compile(r"(\d{1,6})(?:\^|\*\*)(\d{1,4})")
_MAX_DIGITS = 4000

_PER_NAT = {"nats": 1.0, "bits": 1 / math.log(2)}
UNITS = tuple(_PER_NAT)

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def whole_number(value: object, what: str, minimum: int | None = None) -> int:
    """Read an integer, also written as ``1e3``, ``14.0`` or ``2^64``, without rounding."""
    number = value if type(value) is int else _exact_integer(value)
    if number is None:
        raise InputError(f"{what} must be a whole number, not {value!r}")
    if minimum is not None and number < minimum:
        raise InputError(f"{what} must be at least {minimum}, not {number}")
    return number


def real_number(value: object, what: str) -> float:
    """Read a finite number; ``e`` is Euler's."""
    number = math.nan
    if isinstance(value, str | Real) and not isinstance(value, bool):
        try:
            number = math.e if value == "e" else float(_exact_integer(value) or value)
        except (ValueError, OverflowError):
            number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{what} must be a finite number, not {value!r}")
    return number


def confidence_level(value: object) -> float:
    """Read the level of an interval."""
    level = real_number(value, "level")
    if not 0 < level < 1:
        raise InputError(f"level must lie between 0 and 1, such as 0.95, not {value}")
    return level


def _exact_integer(value: object) -> int | None:
    if isinstance(value, bool) or not isinstance(value, str | Real):
        return None
    if isinstance(value, Integral):
        return int(value)
    text = str(value).strip()
    if power := _POWER.fullmatch(text):
        base, exponent = int(power[1]), int(power[2])
        return base**exponent if exponent * math.log10(base or 1) <= _MAX_DIGITS else None
    try:
        number = Decimal(text)
    except InvalidOperation:
        return None
    if not number.is_finite() or number.adjusted() > _MAX_DIGITS:
        return None
    return int(number) if number == number.to_integral_value() else None


def per_nat(unit: str) -> float:
    """Return how many of ``unit`` make one nat."""
    if unit not in _PER_NAT:
        raise unknown("unit", str(unit), UNITS)
    return _PER_NAT[unit]
