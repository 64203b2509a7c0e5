"""What the user asks of a comparison, checked before any work."""

import itertools
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from entbench._base.errors import InputError, unknown
from entbench._base.numbers import confidence_level, per_nat, whole_number
from entbench._diversity.settings import checked_coverage

DEFAULT_ESTIMATOR = "hedge"

# The positions of the first and the second sample.
Pair = tuple[int, int]


@dataclass(frozen=True)
class CompareSettings:
    """``size`` and ``coverage`` are None where each pair takes the most that both reach."""

    reference: Hashable
    size: int | None
    coverage: float | None
    level: float
    unit: str
    alphabet: int | None

    @classmethod
    def checked(
        cls,
        *,
        reference: Hashable,
        size: object,
        coverage: object,
        level: object,
        unit: str,
        alphabet: object,
    ) -> "CompareSettings":
        per_nat(unit)
        return cls(
            reference,
            None if size is None else whole_number(size, "size", minimum=2),
            None if coverage is None else checked_coverage(coverage),
            confidence_level(level),
            unit,
            None if alphabet is None else whole_number(alphabet, "alphabet", minimum=1),
        )

    def pairs(self, names: Sequence[Hashable]) -> list[Pair]:
        """Return each pair in the order of the samples, or each sample with the reference."""
        if len(names) < 2:
            found = f"only {names[0]!r}" if names else "none"
            raise InputError(
                f"a comparison needs two samples or more, and there is {found}: "
                "give a second sample, or a table of several"
            )
        seen = set()
        for name in names:
            if name in seen:
                raise InputError(f"two samples are called {name!r}: give each its own name")
            seen.add(name)
        if self.reference is None:
            return list(itertools.combinations(range(len(names)), 2))
        if self.reference not in names:
            if isinstance(self.reference, str) and all(isinstance(name, str) for name in names):
                raise unknown("reference sample", self.reference, list(map(str, names)))
            raise InputError(f"no sample is called {self.reference!r}; the first is {names[0]!r}")
        reference = names.index(self.reference)
        return [(other, reference) for other in range(len(names)) if other != reference]
