"""What the checks share: their samples and populations, and their ways to end."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import identity

from entbench._model.counts import Counts
from entbench._model.joint_counts import JointCounts
from entbench._model.quantity import ENTROPY, MUTUAL_INFORMATION, AnySource, Quantity, Sample
from entbench._model.sources import FiniteJointSource, FiniteSource
from entbench.checks._bracket import entropy_limits, information_limits

_ODD_COUNTS = {
    "a single observation": {1: 1},
    "one symbol seen 50 times": {50: 1},
    "two symbols seen once each": {1: 2},
    "100 symbols seen once each": {1: 100},
    "a single repeat among 100 symbols": {1: 99, 2: 1},
    "doubletons and no singleton": {2: 20},
    "one singleton beside a count of a million": {1: 1, 10**6: 1},
    "30000 symbols seen once or twice": {1: 20_000, 2: 10_000},
}
_ODD_TABLES = {
    "a single pair": [[1]],
    "one pair seen 50 times": [[50]],
    "a constant x": [[20, 10, 1]],
    "a constant y": [[20], [10], [1]],
    "100 pairs in which no x or y repeats": identity(100),
    "100 pairs with two values of y, in which no x repeats": [[1, 0], [0, 1]] * 50,
    "a table whose cells are all equal": [[5, 5], [5, 5]],
    "one pair seen once beside one seen a million times": [[1, 0], [0, 10**6]],
    "10000 values of x, each seen twice with its own y": 2 * identity(10_000),
}
_ZIPF = 1 / np.arange(1, 51)

_BASES = {"bits": 2, "base-10 logarithms": 10}


@dataclass(frozen=True)
class Probes:
    """The mappings are keyed by descriptions for the messages."""

    odd_samples: Mapping[str, Sample]
    populations: Mapping[str, AnySource]
    # A population whose truth is the logarithm of the given size, and its description.
    of_log_size: Callable[[int], AnySource]
    log_size_description: str
    smallest_alphabet: Callable[[Any], Any]
    # From a sample and the declared alphabet to (low, high).
    limits_on_truth: Callable[[Any, Any], tuple[float, float]]
    constructors: str  # how to make a sample, for an author who has not


PROBES: dict[Quantity, Probes] = {
    ENTROPY: Probes(
        odd_samples={name: Counts.from_multiplicities(one) for name, one in _ODD_COUNTS.items()},
        populations={
            "a biased coin": FiniteSource([1, 3], alphabet=2),
            "8 equally likely symbols": FiniteSource(np.ones(8), alphabet=8),
            "Zipf's law on 50 symbols": FiniteSource(_ZIPF, alphabet=50),
        },
        of_log_size=lambda size: FiniteSource(np.ones(size), alphabet=size),
        log_size_description="equally likely symbols",
        smallest_alphabet=lambda counts: counts.distinct,
        limits_on_truth=entropy_limits,
        constructors=(
            "Raw observations go to Counts.from_samples, and one count a symbol to "
            "Counts.from_counts."
        ),
    ),
    MUTUAL_INFORMATION: Probes(
        odd_samples={name: JointCounts.from_table(one) for name, one in _ODD_TABLES.items()},
        populations={
            "independent x and y": FiniteJointSource(np.outer([1, 2, 5], [1, 3]), alphabet=(3, 2)),
            "a noisy copy of 8 symbols": FiniteJointSource(1 + 24 * np.eye(8), alphabet=(8, 8)),
            "Zipf's law on 50 symbols, in two classes": FiniteJointSource(
                _ZIPF[:, None] * np.tile([[9, 1], [2, 8]], (25, 1)), alphabet=(50, 2)
            ),
        },
        of_log_size=lambda size: FiniteJointSource(identity(size), alphabet=(size, size)),
        log_size_description="equally likely symbols paired with their copies",
        smallest_alphabet=lambda joint: joint.shape,
        limits_on_truth=information_limits,
        constructors=(
            "Raw observations go to JointCounts.from_pairs, and counts to JointCounts.from_table "
            "or JointCounts.from_cells."
        ),
    ),
}


def wrong_unit(value: float, nats: float) -> str | None:
    """Name the unit in which ``value`` would be within 5% of ``nats``, if there is one."""
    for unit, base in _BASES.items():
        if math.isclose(value * math.log(base), nats, rel_tol=0.05):
            return unit
    return None


class FailedError(Exception):
    """The subject is at fault, for the reason given."""


class SkippedError(Exception):
    """The check does not apply or cannot decide, for the reason given."""
