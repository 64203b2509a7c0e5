"""Flags of a sample that is tiny, or is not what every estimator assumes."""

from collections.abc import Iterable
from typing import Any

from entbench._base.errors import notes
from entbench._base.words import listing
from entbench._model.counts import Counts
from entbench._model.estimate import Flag
from entbench._stats.singletons import singletons_seem_removed

# The least N at which reports/curve measures its band.
TINY_BELOW = 20
TINY = Flag(
    "tiny-sample",
    f"With under {TINY_BELOW} observations, no estimate, interval or verdict is dependable. "
    "One observation gives no comparison, band or extrapolation.",
)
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
SUSPECT_FLAGS = (SINGLETONS_REMOVED, CONTINUOUS)
_MOST_NAMED = 3


def warn_of_sample(counts: Counts) -> None:
    for flag in _suspicions(counts):
        notes.warning("%s: %s", flag, flag.meaning)


def flag_samples(samples: Iterable[tuple[Any, Counts | None]]) -> list[list[Flag]]:
    """Return each sample's flags, and log one line for each kind of suspect sample."""
    found = [(name, _flags(counts) if counts else []) for name, counts in samples]
    for flag in SUSPECT_FLAGS:
        if names := [repr(name) for name, own in found if flag in own]:
            notes.warning("%s in %s: %s", flag, listing(names, _MOST_NAMED), flag.meaning)
    return [own for _, own in found]


def _flags(counts: Counts) -> list[Flag]:
    return _suspicions(counts) + ([TINY] if counts.n < TINY_BELOW else [])


def _suspicions(counts: Counts) -> list[Flag]:
    if counts.looks_continuous:
        return [CONTINUOUS]
    return [SINGLETONS_REMOVED] if singletons_seem_removed(counts) else []
