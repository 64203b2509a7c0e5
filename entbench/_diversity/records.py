"""One record for each sample, estimator and size."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from entbench._base.numbers import per_nat
from entbench._base.progress import progress
from entbench._diversity.settings import RELIABLE_FACTOR, CurveSettings, default_sizes
from entbench._estimating.advice.suspect_samples import sample_warnings
from entbench._estimating.records import Record, estimate_records
from entbench._model.counts import Counts
from entbench._model.estimate import Flag
from entbench._plugins.choices import EstimatorChoice
from entbench._stats.coverage import sample_coverage, size_for_coverage
from entbench._stats.extrapolation import CurveEnd
from entbench._stats.standardized import band, entropy_at_size

# The least N at which reports/curve measures the band.
SMALLEST_MEASURED = 20

FAR = Flag(
    "far-extrapolation",
    f"Beyond {RELIABLE_FACTOR}N the entropy and the coverage rest on a guess about the unseen "
    "symbols, and the band can miss too.",
)
TINY = Flag(
    "tiny-sample",
    f"The sample has under {SMALLEST_MEASURED} observations, and the band was not tested on so "
    "few. One observation gives no band and no extrapolation.",
)
NO_REPEATS = Flag(
    "no-repeats",
    "No symbol was seen twice, so the sample cannot tell where the curve levels off.",
)
LOW_ASYMPTOTE = Flag(
    "low-asymptote",
    "The estimator's value is not above the sample's own entropy, so the extrapolation stays "
    "level.",
)


@dataclass(frozen=True)
class _Point:
    entropy: float = math.nan
    std: float = math.nan
    low: float = math.nan
    high: float = math.nan
    coverage: float = math.nan
    flags: tuple[str, ...] = ()


def curve_records(
    samples: Sequence[tuple[Any, Counts | None]],
    choices: Sequence[EstimatorChoice],
    settings: CurveSettings,
    rng: int | np.random.Generator = 0,
) -> list[Record]:
    """Give each sample a curve for each estimator of its asymptote."""
    asymptotes = iter(
        estimate_records(samples, choices, alphabet=settings.alphabet, rng=rng, jobs=1)
    )
    records: list[Record] = []
    with progress("Rarefying", len(samples)) as advance:
        for _, counts in samples:
            records += _sample_records(counts, [next(asymptotes) for _ in choices], settings)
            advance(1)
    return records


def _sample_records(
    counts: Counts | None, asymptotes: list[Record], settings: CurveSettings
) -> Iterator[Record]:
    n, scale = counts.n if counts else 0, per_nat(settings.unit)
    sizes = settings.sizes or default_sizes(n)
    within = {m: _rarefied(counts, m, settings.level) for m in sizes if counts and m <= n}
    end = CurveEnd.of(counts) if counts and n > 1 else None
    needed = size_for_coverage(counts, settings.coverage) if counts and n > 1 else math.nan
    sample_flags = _sample_flags(counts)
    for asymptote in asymptotes:
        for size in sizes:
            if size in within:
                point = within[size]
            elif end:
                point = _extrapolated(end, size, asymptote, settings.level)
            else:
                point = _Point(flags=() if counts else tuple(asymptote["flags"]))
            yield {
                "sample": asymptote["sample"],
                "estimator": asymptote["estimator"],
                "n": size,
                "entropy": point.entropy * scale,
                "low": point.low * scale,
                "high": point.high * scale,
                "sample_coverage": point.coverage,
                "std": point.std * scale,
                "method": _method(size, n),
                "flags": list(dict.fromkeys([*sample_flags, *point.flags])),
                "unit": settings.unit,
                "level": settings.level,
                "observed_n": n,
                "observed_coverage": sample_coverage(counts, n) if counts and end else math.nan,
                "reliable_to": RELIABLE_FACTOR * n if end else n,
                "asymptote": asymptote["entropy"] * scale,
                "target_coverage": settings.coverage,
                "n_for_coverage": needed,
                "error": asymptote["error"],
            }


def _rarefied(counts: Counts, size: int, level: float) -> _Point:
    result = entropy_at_size(counts, size)
    coverage = sample_coverage(counts, size) if counts.n > 1 else math.nan
    return _Point(result.value, result.std, *result.interval(level), coverage)


def _extrapolated(end: CurveEnd, size: int, asymptote: Record, level: float) -> _Point:
    counts, limit = end.counts, asymptote["entropy"]
    entropy = end.extrapolated(size, limit)
    std = end.influence_at(size).standard_error(counts)
    values = [value for value in (*end.plausible(size), entropy) if not math.isnan(value)]
    low, high = band(min(values), max(values), std, counts.n, size, level)
    flags: list[str] = [FAR] if size > RELIABLE_FACTOR * counts.n else []
    if limit <= end.entropy + 1e-12 and counts.distinct > 1:
        flags.append(LOW_ASYMPTOTE)
    # The estimator's other flags are mostly about its interval, which is not used here.
    flags += [flag for flag in asymptote["flags"] if math.isnan(limit) or flag == "outside-regime"]
    return _Point(entropy, std, low, high, sample_coverage(counts, size), tuple(flags))


def _sample_flags(counts: Counts | None) -> list[Flag]:
    if counts is None:
        return []
    found = {TINY: counts.n < SMALLEST_MEASURED, NO_REPEATS: 1 < counts.n == counts.distinct}
    return [*sample_warnings(counts), *(flag for flag, applies in found.items() if applies)]


def _method(size: int, n: int) -> str | None:
    if not n:
        return None
    return "rarefaction" if size < n else "observed" if size == n else "extrapolation"
