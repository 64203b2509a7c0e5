"""What is estimated: all that differs between a study of entropy and one of mutual information."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from entbench._base.errors import unknown
from entbench._base.numbers import whole_number
from entbench._model.counts import Counts, checked_alphabet
from entbench._model.joint_counts import AlphabetPair, JointCounts, checked_pair
from entbench._model.sources import BaseSource, JointSource, Source

Sample = Counts | JointCounts
AnySource = BaseSource[Any]


@dataclass(frozen=True, eq=False)
class Quantity:
    """A property of a population that estimators are benchmarked on."""

    name: str  # in settings, flags and the ``quantity`` field
    words: str  # in sentences and headings
    estimate_field: str  # the column that holds an estimate
    estimate_title: str  # over a plot of estimates
    sample_type: type[Sample]
    simplest_sample: Sample  # fits any alphabet, so that options can be tried on it
    source_type: type[AnySource]
    truth_attribute: str  # of a source
    lowest_bound: float  # where intervals are cut off
    can_bootstrap: bool
    alphabet_type: type  # of an estimator's ``alphabet`` option
    read_alphabet: Callable[[Any], Any]  # from what a source or the user declares
    checked_alphabet: Callable[[object, Any], Any]  # refuses one too small for a sample

    def truth(self, source: AnySource) -> Any:
        """Return what a source gives as its true value, unchecked; None if it gives nothing."""
        return getattr(source, self.truth_attribute, None)

    def __str__(self) -> str:
        return self.name

    def __reduce__(self) -> tuple[Any, ...]:
        return quantity_named, (self.name,)


ENTROPY = Quantity(
    name="entropy",
    words="entropy",
    estimate_field="entropy",
    estimate_title="Estimate",
    sample_type=Counts,
    simplest_sample=Counts.from_counts([4]),
    source_type=Source,  # type: ignore[type-abstract]
    truth_attribute="entropy",
    lowest_bound=0.0,
    can_bootstrap=True,
    alphabet_type=int,
    read_alphabet=lambda alphabet: whole_number(alphabet, "alphabet", minimum=1),
    checked_alphabet=lambda alphabet, counts: checked_alphabet(alphabet, counts.distinct),
)
MUTUAL_INFORMATION = Quantity(
    name="mi",
    words="mutual information",
    estimate_field="value",
    estimate_title="Mutual information",
    sample_type=JointCounts,
    simplest_sample=JointCounts.from_table([[4]]),
    source_type=JointSource,  # type: ignore[type-abstract]
    truth_attribute="mutual_information",
    # The truth is often exactly 0. Cut off there, an interval far below it would seem to hold it.
    lowest_bound=-math.inf,
    # The bootstrap models unseen symbols, but not how unseen values of x and y would pair up.
    can_bootstrap=False,
    alphabet_type=AlphabetPair,
    read_alphabet=AlphabetPair.read,
    checked_alphabet=lambda alphabet, joint: checked_pair(alphabet, joint.shape),
)
QUANTITIES = {quantity.name: quantity for quantity in (ENTROPY, MUTUAL_INFORMATION)}


def quantity_named(name: object) -> Quantity:
    """Find a quantity by its name or its words, in any case."""
    if isinstance(name, str) and name in QUANTITIES:
        return QUANTITIES[name]
    text = str(name).lower().replace("-", " ").replace("_", " ")
    for quantity in QUANTITIES.values():
        if text in (quantity.name, quantity.words):
            return quantity
    raise unknown("quantity", str(name), QUANTITIES)


def quantity_of(source_type: type[AnySource]) -> Quantity:
    """Return the quantity whose truth this kind of source knows."""
    return next(one for one in QUANTITIES.values() if issubclass(source_type, one.source_type))
