"""Warnings that a sample is not what every estimator assumes."""

from collections.abc import Iterable
from typing import Any

from entbench._base.errors import notes
from entbench._model.counts import Counts
from entbench._model.estimate import Flag
from entbench._stats.singletons import singletons_seem_removed

SINGLETONS_REMOVED = Flag(
    "singletons-removed",
    "Many symbols are rare, yet few or none were seen once, as after a denoiser or an abundance "
    "filter. Sample coverage is then unknown, and estimates and intervals leave out the unseen "
    "symbols. Use the unfiltered counts if you have them.",
)
CONTINUOUS = Flag(
    "looks-continuous",
    "The values look continuous, and each distinct number counts as a symbol. The entropy then "
    "reflects the rounding and the sample size. Bin the values first, unless they are codes.",
)
_MOST_NAMED = 3


def sample_warnings(counts: Counts | None) -> list[Flag]:
    if counts is None:
        return []
    if counts.looks_continuous:
        return [CONTINUOUS]
    return [SINGLETONS_REMOVED] if singletons_seem_removed(counts) else []


def warn_of_sample(counts: Counts) -> None:
    for warning in sample_warnings(counts):
        notes.warning("%s: %s", warning, warning.meaning)


def warn_of_samples(samples: Iterable[tuple[Any, Counts | None]]) -> list[list[Flag]]:
    """Return each sample's warnings, and log one line for each kind that occurs."""
    found = [(name, sample_warnings(counts)) for name, counts in samples]
    for warning in (SINGLETONS_REMOVED, CONTINUOUS):
        if names := [repr(name) for name, own in found if warning in own]:
            more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
            listed = ", ".join(names[:_MOST_NAMED]) + more
            notes.warning("%s in %s: %s", warning, listed, warning.meaning)
    return [own for _, own in found]
