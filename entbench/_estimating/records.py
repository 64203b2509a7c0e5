"""One record for each sample and estimator."""

import contextlib
import math
import sys
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from entbench._base.errors import InputError, describe, notes
from entbench._base.numbers import confidence_level, per_nat
from entbench._base.progress import progress
from entbench._estimating.advice.benchmark import TrackRecord, benchmark
from entbench._estimating.advice.suspect_samples import warn_of_samples
from entbench._estimating.parallel import map_in_order
from entbench._model.counts import Counts, checked_alphabet
from entbench._model.estimate import Flag
from entbench._plugins.choices import EstimatorChoice
from entbench._plugins.entries import CALLER
from entbench._plugins.loading import PluginFile

Record = dict[str, Any]

EMPTY = Flag("empty-sample", "The sample holds no observations, so it has no entropy.")
FAILED = Flag("failed", "The estimator stopped with an error on this sample.")
# Under this N, estimate, compare and curve all call a sample tiny.
TINY_BELOW = 20
TINY = Flag(
    "tiny-sample", f"With under {TINY_BELOW} observations, no estimate or interval is dependable."
)
_LARGEST_EXPONENT = math.log(sys.float_info.max)


class _Outcome(NamedTuple):
    """An estimate in nats with its interval worked out, as a worker can send it back."""

    flags: Sequence[str]
    value: float = math.nan
    std: float = math.nan
    low: float = math.nan
    high: float = math.nan
    method: str | None = None
    error: str | None = None


def estimate_records(
    samples: Iterable[tuple[Any, Counts | None]],
    choices: Sequence[EstimatorChoice],
    *,
    unit: str = "nats",
    level: float = 0.95,
    alphabet: object = None,
    rng: int | np.random.Generator = 0,
    jobs: int | None = None,
    plugin_files: Sequence[PluginFile] = (),
) -> list[Record]:
    """Apply each estimator to each sample. ``alphabet`` replaces the one that a sample declares."""
    per_nat(unit)  # a mistyped unit is refused before the work
    level = confidence_level(level)
    declared = [
        (name, with_declared_alphabet(name, counts, alphabet, choices)) for name, counts in samples
    ]
    warnings = warn_of_samples(declared)
    # A generator and the caller's own functions may have state, which workers would not share.
    if isinstance(rng, np.random.Generator) or any(c.entry.provider == CALLER for c in choices):
        jobs = 1
    attempt_all = partial(_attempt_all, choices, level, rng)
    attempts = map_in_order(attempt_all, [counts for _, counts in declared], jobs, plugin_files)
    records = []
    with progress("Estimating", len(declared)) as advance:
        for (name, counts), outcomes, own in zip(declared, attempts, warnings, strict=True):
            for choice, outcome in zip(choices, outcomes, strict=True):
                if outcome.error:
                    notes.warning("%s failed on sample %r: %s", choice.label, name, outcome.error)
                record = _record(name, choice.label, counts, outcome, unit, level)
                records.append(record | _advice(choice, counts, outcome, own, level))
            advance(1)
    return records


def _record(
    name: Any, label: str, counts: Counts | None, outcome: _Outcome, unit: str, level: float
) -> Record:
    scale, value = per_nat(unit), outcome.value
    return {
        "sample": name,
        "estimator": label,
        "n": counts.n if counts else 0,
        "distinct": counts.distinct if counts else 0,
        "unit": unit,
        "entropy": value * scale,
        "std": outcome.std * scale,
        "low": outcome.low * scale,
        "high": outcome.high * scale,
        "interval": outcome.method,
        "flags": list(outcome.flags),
        "level": level,
        "singletons": counts.singletons if counts else 0,
        "sample_coverage": 1 - counts.singletons / counts.n if counts else math.nan,
        "exp_entropy": _exp(value),
        "error": outcome.error,
        "exp_low": _exp(outcome.low),
        "exp_high": _exp(outcome.high),
    }


def _exp(nats: float) -> float:
    return math.exp(nats) if nats < _LARGEST_EXPONENT else math.nan


def _advice(
    choice: EstimatorChoice,
    counts: Counts | None,
    outcome: _Outcome,
    warnings: list[Flag],
    level: float,
) -> Record:
    track_record = TrackRecord()
    if counts and not math.isnan(outcome.low):
        track_record = benchmark().track_record(choice, counts, level, is_suspect=bool(warnings))
    is_tiny = counts is not None and counts.n < TINY_BELOW
    return {
        "warnings": [*warnings, *[TINY] * is_tiny],
        "recommended": benchmark().recommends(choice),
        "benchmark_coverage": track_record.held,
        "benchmark_populations": track_record.populations,
        "benchmark_untested": track_record.untested,
    }


def with_declared_alphabet(
    name: Any, counts: Counts | None, alphabet: Any, choices: Sequence[EstimatorChoice]
) -> Counts | None:
    """Apply the alphabet. One that is too small is bad input, and no estimator's failure."""
    if counts is None:
        return None
    try:
        for choice in choices:
            if (told := choice.alphabet(None)) is not None:
                checked_alphabet(told, counts.distinct)
        return counts if alphabet is None else counts.with_alphabet(alphabet)
    except InputError as error:
        raise InputError(f"sample {name!r}: {error}") from None


def _attempt_all(
    choices: Sequence[EstimatorChoice],
    level: float,
    rng: int | np.random.Generator,
    counts: Counts | None,
) -> list[_Outcome]:
    if counts is None:
        return [_Outcome((EMPTY,))] * len(choices)
    outcomes = []
    for choice in choices:
        try:
            # An estimator that prints must not spoil the results on standard output.
            with contextlib.redirect_stdout(sys.stderr):
                result = choice(counts, counts.alphabet, rng)
                low, high = result.interval(level)
            outcomes.append(
                _Outcome(result.flags, result.value, result.std, low, high, result.method)
            )
        except (Exception, SystemExit) as error:
            outcomes.append(_Outcome((FAILED,), error=describe(error)))
    return outcomes
