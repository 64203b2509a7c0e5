"""What the user asks of a curve, checked before any work."""

from collections.abc import Iterable
from dataclasses import dataclass

from entbench._base.errors import InputError
from entbench._base.numbers import confidence_level, per_nat, real_number, whole_number
from entbench._model.counts import MAX_COUNT

# Extrapolation counts as reliable up to this multiple of N, where iNEXT also stops by default.
RELIABLE_FACTOR = 2
DEFAULT_ASYMPTOTE = "cwj"
DEFAULT_COVERAGE = 0.95
ROUND_DIGITS = (1, 2, 3, 5, 7)


@dataclass(frozen=True)
class CurveSettings:
    """``sizes`` is None where each sample takes its default sizes."""

    sizes: tuple[int, ...] | None
    coverage: float
    level: float
    unit: str
    alphabet: int | None

    @classmethod
    def checked(
        cls, *, sizes: object, coverage: object, level: object, unit: str, alphabet: object
    ) -> "CurveSettings":
        per_nat(unit)
        return cls(
            None if sizes is None else _sizes(sizes),
            checked_coverage(coverage),
            confidence_level(level),
            unit,
            None if alphabet is None else whole_number(alphabet, "alphabet", minimum=1),
        )


def checked_coverage(given: object) -> float:
    coverage = real_number(given, "coverage")
    if not 0 < coverage < 1:
        raise InputError(f"coverage must lie between 0 and 1, such as 0.95, not {given}")
    return coverage


def default_sizes(n: int) -> tuple[int, ...]:
    """Return round sizes, which samples share, and also N and the end of reliable extrapolation.

    >>> default_sizes(40)
    (1, 2, 3, 5, 7, 10, 20, 30, 40, 50, 60, 70, 80)
    """
    last = RELIABLE_FACTOR * n
    rounded = (digit * 10**power for power in range(len(str(last))) for digit in ROUND_DIGITS)
    return tuple(sorted({n, (n + last) // 2, last, *(size for size in rounded if size < last)}))


def _sizes(given: object) -> tuple[int, ...]:
    if isinstance(given, str):
        given = given.split(",")
    items = given if isinstance(given, Iterable) else [given]
    sizes = sorted({whole_number(item, "a size", minimum=1) for item in items})
    if not sizes:
        raise InputError("sizes is empty: give at least one, or leave it out for the default")
    if sizes[-1] > MAX_COUNT:
        raise InputError("a size is past the limit of 2^63 - 1")
    return tuple(sizes)
