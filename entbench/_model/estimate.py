"""What an estimator returns, and the checks on it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import lru_cache, partial
from numbers import Real
from statistics import NormalDist
from typing import Any, Self

import numpy as np

from entbench._base.numbers import confidence_level, per_nat
from entbench._model.quantity import ENTROPY, quantity_named

Bounds = Callable[[float], tuple[float, float]]

# No entropy comes near this, and the fourth powers in a summary would overflow past it.
_LARGEST = 1e50


class Flag(str):
    """A short name that qualifies an estimate, with its meaning in plain words.

    It is a string, so ``"outside-regime" in result.flags`` works.

    Parameters
    ----------
    name : str
        Lower-case words joined by hyphens, such as ``"no-repeats"``.
    meaning : str, optional
        A sentence for the legend of a table.
    """

    meaning: str

    def __new__(cls, name: str, meaning: str = "") -> Self:
        flag = super().__new__(cls, name)
        flag.meaning = meaning
        return flag


@dataclass(frozen=True, slots=True)
class Estimate:
    """An estimate of entropy or mutual information, with its uncertainty.

    Parameters
    ----------
    value : float
        The estimate. It is NaN where the estimator is undefined, and `flags` then says why.
    std : float, default NaN
        A standard error or a posterior standard deviation, if there is one.
    flags : tuple of str, optional
        Names, or `Flag` objects, that qualify the estimate.
    method : str, optional
        The name of the interval's method, such as ``"posterior sd"``.
    bounds : callable, optional
        A function from a level to ``(low, high)``, for an interval other than value ± z·std.
    unit : {"nats", "bits"}, default "nats"
        The unit of the numbers.
    quantity : {"entropy", "mi"}, default "entropy"
        What is estimated. An estimator need not set it: entbench does so on what it returns.
    includes_tail : bool, default False
        Whether the interval allows for the unseen tail as well as for sampling error. Two samples
        tend to misjudge their tails alike, which `compare` then takes into account.

    Examples
    --------
    >>> low, high = Estimate(2.0, 0.1).interval(0.95)
    >>> round(low, 3), round(high, 3)
    (1.804, 2.196)
    """

    value: float
    std: float = math.nan
    _: KW_ONLY
    flags: tuple[str, ...] = ()
    method: str | None = None
    bounds: Bounds | None = field(default=None, repr=False, compare=False)
    unit: str = "nats"
    quantity: str = field(default=ENTROPY.name, repr=False)
    includes_tail: bool = field(default=False, repr=False, compare=False)

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """Compute an interval for the true value.

        Parameters
        ----------
        level : float, default 0.95
            How often the interval is meant to hold the truth.

        Returns
        -------
        low, high : float
            The ends, which for entropy are cut off at zero. Both are NaN if the estimator gives no
            interval.

        Raises
        ------
        InputError
            If the level is not between 0 and 1.
        """
        quantile = normal_quantile(level)
        if self.bounds is not None:
            low, high = map(float, self.bounds(level))
        else:
            low, high = self.value - quantile * self.std, self.value + quantile * self.std
        if not (low < 0 or high < 0):  # written so that NaN passes through
            return low, high
        lowest = quantity_named(self.quantity).lowest_bound
        return lowest if low < lowest else low, lowest if high < lowest else high

    def to(self, unit: str) -> Estimate:
        """Convert the estimate and its intervals to another unit.

        Parameters
        ----------
        unit : {"nats", "bits"}
            The unit wanted.

        Returns
        -------
        Estimate

        Raises
        ------
        InputError
            If the unit is unknown.
        """
        if unit == self.unit:
            return self
        scale = per_nat(unit) / per_nat(self.unit)
        bounds = None if self.bounds is None else partial(_scaled, self.bounds, scale)
        return replace(
            self, value=self.value * scale, std=self.std * scale, bounds=bounds, unit=unit
        )

    def __float__(self) -> float:
        return float(self.value)


@lru_cache(maxsize=32)
def normal_quantile(level: float) -> float:
    """Return the z for which ±z holds ``level`` of a standard normal distribution."""
    return NormalDist().inv_cdf((1 + confidence_level(level)) / 2)


def _scaled(bounds: Bounds, scale: float, level: float) -> tuple[float, float]:
    low, high = bounds(level)
    return low * scale, high * scale


class InvalidResultError(Exception):
    """A plugin returned something that cannot be what it claims."""


def checked_result(result: object, quantity: str = "entropy") -> Estimate:
    """Return the result as an ``Estimate`` in nats, made of plain floats and strings."""
    if not isinstance(result, Estimate):
        return Estimate(_number(result, "value"), quantity=quantity)
    value = _number(result.value, "value")
    std = math.nan if result.std is None else _number(result.std, "std")
    if std < 0:
        raise InvalidResultError(f"the estimator returned a negative std, {std}")
    if result.method is not None and type(result.method) is not str:
        raise InvalidResultError(f"the estimator's method is {result.method!r:.80}, not a string")
    flags = _flags(result.flags)
    is_plain = value is result.value and std is result.std and flags is result.flags
    if not is_plain or result.quantity != quantity:
        result = replace(result, value=value, std=std, flags=flags, quantity=quantity)
    return result.to("nats")


def _number(value: Any, what: str) -> float:
    if type(value) is float and not abs(value) > _LARGEST:  # the usual case, at a tenth of the cost
        return value
    scalar = value[()] if isinstance(value, np.ndarray) else value
    if isinstance(scalar, bool) or not isinstance(scalar, Real):
        raise InvalidResultError(f"the estimator's {what} is {value!r:.80}, not a number")
    number = float(scalar)
    if abs(number) > _LARGEST:
        raise InvalidResultError(f"the estimator's {what} is {number}; return NaN where undefined")
    return number


def _flags(given: Any) -> tuple[str, ...]:
    if type(given) is tuple and (not given or {*map(type, given)} <= {str, Flag}):
        return given
    if isinstance(given, set | frozenset):
        given = sorted(given)
    flags = given if isinstance(given, list | tuple) else [given]
    if not all(isinstance(flag, str) for flag in flags):
        raise InvalidResultError(f"the estimator's flags are {given!r:.80}, not strings")
    return tuple(Flag(flag, getattr(flag, "meaning", "")) for flag in flags)
