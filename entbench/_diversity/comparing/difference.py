"""What ``entbench.compare`` returns for two samples."""

from dataclasses import dataclass, field

from entbench._base.numbers import Floats, confidence_level, per_nat
from entbench._model.counts import Counts
from entbench._model.estimate import Estimate
from entbench._stats.differences import (
    Levels,
    Margins,
    difference_margins,
    levels_around,
    p_values,
    verdict_of,
)


@dataclass(frozen=True, repr=False)
class Difference:
    """The entropy of one population minus that of another. `compare` makes it.

    Attributes
    ----------
    first, second : Estimate
        The entropy of each.
    level : float
        The level of `verdict`, and the default level of `interval`.

    Examples
    --------
    >>> import entbench
    >>> result = entbench.compare([50, 30, 20], [20, 20, 20, 20, 20], "plugin", unit="bits")
    >>> round(result.value, 3), result.verdict
    (-0.836, 'second higher')
    """

    first: Estimate
    second: Estimate
    level: float
    _samples: tuple[Counts | None, Counts | None] = field(compare=False)

    @property
    def value(self) -> float:
        """The first entropy minus the second. It is NaN if either is, and `flags` says why."""
        return self.first.value - self.second.value

    @property
    def unit(self) -> str:
        """The unit of the value and its intervals."""
        return self.first.unit

    @property
    def flags(self) -> tuple[str, ...]:
        """The flags of both estimates."""
        return tuple(dict.fromkeys([*self.first.flags, *self.second.flags]))

    @property
    def p_value(self) -> float:
        """One minus the level at which the interval just reaches zero."""
        levels = levels_around(self.level)
        return float(p_values(*self._margins(levels), levels).item())

    @property
    def verdict(self) -> str:
        """One of "first higher", "second higher", "no difference shown" and "no verdict"."""
        return verdict_of(*self.interval())

    def interval(self, level: float | None = None) -> tuple[float, float]:
        """Compute an interval for the true difference.

        Parameters
        ----------
        level : float, optional
            How often the interval is meant to hold the truth. The default is the level that
            `compare` was given, or 0.95.

        Returns
        -------
        low, high : float
            The ends, which may be negative. Both are NaN if either estimate has no interval.

        Raises
        ------
        InputError
            If the level is not between 0 and 1.
        """
        levels = Levels.only(self.level if level is None else confidence_level(level))
        value, down, up = self._margins(levels)
        scale = per_nat(self.unit)
        return (value - down).item() * scale, (value + up).item() * scale

    def _margins(self, levels: Levels) -> tuple[Floats, Floats, Floats]:
        first, second = (
            Margins.stacked([Margins.of(estimate.to("nats"), levels, counts)])
            for estimate, counts in zip((self.first, self.second), self._samples, strict=True)
        )
        return difference_margins(first, second)

    def __float__(self) -> float:
        return float(self.value)

    def __repr__(self) -> str:
        low, high = self.interval()
        return (
            f"Difference(value={self.value:.4g}, interval=({low:.4g}, {high:.4g}), "
            f"level={self.level}, verdict={self.verdict!r}, unit={self.unit!r}, flags={self.flags})"
        )
