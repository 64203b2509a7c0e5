"""One record for each pair of samples and estimator."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from entbench._base.numbers import per_nat
from entbench._diversity.comparing.estimates import SampleEstimate, estimate_samples
from entbench._diversity.comparing.narrower import at_common_coverage, at_common_size
from entbench._diversity.comparing.questions import ANSWER_FIELDS, AT_COVERAGE, AT_SIZE, FULL
from entbench._diversity.comparing.settings import CompareSettings, Pair
from entbench._estimating.advice.suspect_samples import warn_of_samples
from entbench._estimating.records import Record, with_declared_alphabet
from entbench._model.counts import Counts
from entbench._plugins.choices import EstimatorChoice
from entbench._plugins.loading import PluginFile
from entbench._stats.differences import (
    FIRST_HIGHER,
    SECOND_HIGHER,
    Margins,
    difference_margins,
    holm,
    levels_around,
    p_values,
    verdict_of,
)

_PAIRS_AT_ONCE = 2048  # bounds the memory


def compare_records(
    samples: Sequence[tuple[Any, Counts | None]],
    choices: Sequence[EstimatorChoice],
    settings: CompareSettings,
    rng: int | np.random.Generator = 0,
    plugin_files: Sequence[PluginFile] = (),
) -> list[Record]:
    """Compare the samples. Each estimator and each narrower question is its own Holm family."""
    names = [name for name, _ in samples]
    pairs = settings.pairs(names)
    counts = [with_declared_alphabet(*sample, settings.alphabet, choices) for sample in samples]
    warn_of_samples(zip(names, counts, strict=True))
    outcomes = estimate_samples(
        list(zip(names, counts, strict=True)),
        choices,
        levels_around(settings.level),
        rng,
        plugin_files,
    )
    by_estimator = [_full_entropy(own, pairs, settings) for own in zip(*outcomes, strict=True)]
    narrower = _narrower([one if one and one.n > 1 else None for one in counts], pairs, settings)
    sizes = [one.n if one else 0 for one in counts]
    return [
        {
            "first": names[first],
            "second": names[second],
            "estimator": choice.label,
            **answers[position],
            "first_n": sizes[first],
            "second_n": sizes[second],
            **narrower[position],
            "unit": settings.unit,
            "level": settings.level,
            "adjustment": "holm" if len(pairs) > 1 else "none",
        }
        for position, (first, second) in enumerate(pairs)
        for choice, answers in zip(choices, by_estimator, strict=True)
    ]


def _full_entropy(
    outcomes: Sequence[SampleEstimate], pairs: Sequence[Pair], settings: CompareSettings
) -> list[Record]:
    margins = [(outcomes[first].margins, outcomes[second].margins) for first, second in pairs]
    entropies = [outcome.margins.value.item() * per_nat(settings.unit) for outcome in outcomes]
    return [
        {
            **answer,
            "flags": list(dict.fromkeys([*outcomes[first].flags, *outcomes[second].flags])),
            "error": outcomes[first].error or outcomes[second].error,
            "first_entropy": entropies[first],
            "second_entropy": entropies[second],
        }
        for (first, second), answer in zip(pairs, _answers(margins, FULL, settings), strict=True)
    ]


def _narrower(
    samples: Sequence[Counts | None], pairs: Sequence[Pair], settings: CompareSettings
) -> list[Record]:
    sizes, size_margins = at_common_size(samples, pairs, settings)
    coverages, coverage_margins = at_common_coverage(samples, pairs, settings)
    at_size = _answers(size_margins, AT_SIZE, settings)
    at_coverage = _answers(coverage_margins, AT_COVERAGE, settings)
    return [
        {
            "common_size": sizes[position],
            **at_size[position],
            "common_coverage": coverages[position],
            **at_coverage[position],
        }
        for position in range(len(pairs))
    ]


def _answers(
    pairs: Sequence[tuple[Margins, Margins]], prefix: str, settings: CompareSettings
) -> list[Record]:
    """Answer one question for every pair."""
    levels, scale, parts = levels_around(settings.level), per_nat(settings.unit), []
    for start in range(0, len(pairs), _PAIRS_AT_ONCE):
        firsts, seconds = zip(*pairs[start : start + _PAIRS_AT_ONCE], strict=True)
        value, down, up = difference_margins(Margins.stacked(firsts), Margins.stacked(seconds))
        low, high = (value - down)[:, levels.asked], (value + up)[:, levels.asked]
        p = p_values(value, down, up, levels)
        parts.append([value[:, 0] * scale, low * scale, high * scale, p])
    numbers = np.hstack(parts)
    rows = np.vstack([numbers, holm(numbers[-1])]).T.tolist()
    fields = [prefix + field for field in ANSWER_FIELDS]
    return [dict(zip(fields, _with_verdict(row, settings.level), strict=True)) for row in rows]


def _with_verdict(numbers: list[float], level: float) -> list[object]:
    _, low, high, p, adjusted = numbers
    survives = adjusted == p or adjusted <= 1 - level
    verdict = verdict_of(low, high, survives_adjustment=survives)
    differs = verdict in (FIRST_HIGHER, SECOND_HIGHER)
    return [*numbers, differs, verdict]
