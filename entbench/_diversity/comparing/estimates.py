"""Estimating each sample once, and the flags of samples and estimators that cannot be compared."""

import contextlib
import math
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from entbench._base.errors import InputError, describe, notes
from entbench._base.progress import progress
from entbench._diversity.records import SMALLEST_MEASURED
from entbench._estimating.advice.suspect_samples import sample_warnings
from entbench._estimating.parallel import map_in_order
from entbench._estimating.records import EMPTY, FAILED
from entbench._model.counts import Counts
from entbench._model.estimate import Estimate, Flag
from entbench._plugins.choices import EstimatorChoice
from entbench._plugins.entries import CALLER
from entbench._plugins.loading import PluginFile
from entbench._stats.differences import Levels, Margins

TINY = Flag(
    "tiny-sample",
    f"A sample has under {SMALLEST_MEASURED} observations, too few to rely on the verdict. "
    "One observation gives no comparison.",
)
NO_INTERVAL = Flag("no-interval", "The estimator gave no interval, so there is no verdict.")


class SampleEstimate(NamedTuple):
    """One estimator's result on one sample, as a worker can send it back."""

    margins: Margins
    flags: tuple[str, ...]
    error: str | None = None


def estimate_sample(
    counts: Counts | None, choice: EstimatorChoice, rng: int | np.random.Generator
) -> Estimate:
    if counts is None:
        return Estimate(math.nan, flags=(EMPTY,))
    if counts.n == 1:
        return Estimate(math.nan, flags=(TINY,))
    result = choice(counts, counts.alphabet, rng)
    lacks_interval = not math.isnan(result.value) and result.method is None
    found = {TINY: counts.n < SMALLEST_MEASURED, NO_INTERVAL: lacks_interval}
    flags = [flag for flag in found if found[flag]]
    return replace(result, flags=(*sample_warnings(counts), *flags, *result.flags))


def require_intervals(choices: Sequence[EstimatorChoice], flags: Iterable[Sequence[str]]) -> None:
    """Refuse estimators of which none has an interval. ``flags`` holds those of each value."""
    lacking = [NO_INTERVAL in own for own in flags]
    if lacking and all(lacking) and not any(c.entry.definition.interval for c in choices):
        raise InputError(
            f"a comparison needs an interval, and there is none from "
            f"{', '.join(choice.label for choice in choices)}: entbench list shows which have one"
        )


def estimate_samples(
    samples: Sequence[tuple[Any, Counts | None]],
    choices: Sequence[EstimatorChoice],
    levels: Levels,
    rng: int | np.random.Generator,
    plugin_files: Sequence[PluginFile],
) -> list[list[SampleEstimate]]:
    """Return a list of outcomes for each sample, with one for each estimator."""
    # A generator and the caller's own functions may have state, which workers would not share.
    has_state = isinstance(rng, np.random.Generator) or CALLER in {
        c.entry.provider for c in choices
    }
    attempts = map_in_order(
        partial(_attempt_all, choices, levels, rng),
        [counts for _, counts in samples],
        1 if has_state else None,
        plugin_files,
    )
    results = []
    with progress("Estimating", len(samples)) as advance:
        for (name, _), outcomes in zip(samples, attempts, strict=True):
            for choice, outcome in zip(choices, outcomes, strict=True):
                if outcome.error:
                    notes.warning("%s failed on sample %r: %s", choice.label, name, outcome.error)
            results.append(outcomes)
            advance(1)
    with_value = (one for own in results for one in own if not np.isnan(one.margins.value).any())
    require_intervals(choices, (outcome.flags for outcome in with_value))
    return results


def _attempt_all(
    choices: Sequence[EstimatorChoice],
    levels: Levels,
    rng: int | np.random.Generator,
    counts: Counts | None,
) -> list[SampleEstimate]:
    outcomes = []
    for choice in choices:
        try:
            # An estimator that prints must not spoil the results on standard output.
            with contextlib.redirect_stdout(sys.stderr):
                result = estimate_sample(counts, choice, rng)
                outcomes.append(SampleEstimate(Margins.of(result, levels, counts), result.flags))
        except (Exception, SystemExit) as error:
            nothing = Margins.of(Estimate(math.nan), levels)
            outcomes.append(SampleEstimate(nothing, (FAILED,), describe(error)))
    return outcomes
