"""The checks of an estimator. Each returns what held, or raises with what did not."""

import itertools
import math
import warnings
from collections.abc import Iterator

import numpy as np

from entbench._base.errors import InputError, explain
from entbench._model.estimate import Estimate
from entbench._model.quantity import AnySource, Sample
from entbench._plugins.choices import EstimatorChoice
from entbench.checks._probes import PROBES, FailedError, SkippedError, wrong_unit

_WELL_SAMPLED = (10**4, 10**5, 10**6, 10**7, 10**8, 10**9)
_TOLERANCE = 0.02  # nats: five standard errors at N = 10^5
_PROGRESS = 0.8  # a tenfold N must leave at most this share of the error
# Pairs of (N, alphabet) of uniform populations, from well sampled to nearly all singletons.
_UNIT_PROBES = (
    ((10**5, 8), (10**5, 200)),
    ((500, 4), (500, 16)),
    ((1000, 1000), (10**4, 10**4)),
    ((3000, 10**5), (10**4, 10**6)),
)
_LEVELS = (0.5, 0.8, 0.95, 0.99)


def repeatable(estimator: EstimatorChoice) -> str:
    samples = [
        (counts, description)
        for description, population in _populations(estimator)
        if _fits(estimator, counts := _sample(population, 60))
    ]
    first = [_numbers(_call(estimator, *sample)) for sample in samples]
    # In another order, so that anything kept from one call to the next shows.
    for sample, before in reversed(list(zip(samples, first, strict=True))):
        after = _numbers(_call(estimator, *sample))
        if not np.array_equal(before, after, equal_nan=True):
            raise FailedError(
                f"Two calls on one sample gave (value, std, low, high) = {before}, then {after}. "
                "Keep nothing between calls, and take random numbers only from a keyword-only "
                "parameter rng, which entbench seeds. In another language, use that language's "
                "own generator."
            )
    return "The same input gives the same result."


def odd_inputs(estimator: EstimatorChoice) -> str:
    advice = "Return a number for every sample, or NaN where the estimator is undefined."
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        for counts, description in _odd_samples(estimator):
            try:
                _call(estimator, counts, description)
            except FailedError as error:
                raise FailedError(f"{error} {advice}") from None
    return "Tiny, lopsided and all-singleton samples raise no error and no numerical warning."


def converges(estimator: EstimatorChoice) -> str:
    judged = [_converges_on(estimator, *pair) for pair in _populations(estimator)]
    if not any(judged):
        regime = estimator.entry.definition.regime
        raise SkippedError(f"Its regime, {regime}, excludes well-sampled data.")
    return f"On well-sampled data it comes within {_TOLERANCE} nats of the truth."


def nats(estimator: EstimatorChoice) -> str:
    quantity = estimator.quantity
    population, description = PROBES[quantity].of_log_size, PROBES[quantity].log_size_description
    for probes in _UNIT_PROBES:
        samples = [_sample(population(size), n) for n, size in probes]
        if not all(_in_regime(estimator, c) and _fits(estimator, c) for c in samples):
            continue
        truths = [math.log(size) for _, size in probes]
        values = [_call(estimator, counts, description).value for counts in samples]
        units = {wrong_unit(value, truth) for value, truth in zip(values, truths, strict=True)}
        if len(units) == 1 and (unit := units.pop()):
            raise FailedError(
                f"It gave {values[0]:.3f} for {probes[0][1]} {description}, whose "
                f"{quantity.words} is {truths[0]:.3f} nats: that looks like {unit}. Use natural "
                "logarithms; entbench converts units itself."
            )
        if np.allclose(values, truths, rtol=0.1, atol=0):
            return "It answers in nats."
    raise SkippedError("No sample within its regime gave a value near enough to tell the unit.")


def intervals(estimator: EstimatorChoice) -> str:
    ample = [
        (_sample(population, 10**4), description)
        for description, population in _populations(estimator)
    ]
    scant = [
        (_sample(population, 30), description)
        for description, population in _populations(estimator)
    ]
    odd, found = list(_odd_samples(estimator)), False
    for counts, description in (*ample, *scant, *odd):
        try:
            result = _call(estimator, counts, description)
        except FailedError:
            if (counts, description) in odd or not _fits(estimator, counts):
                continue  # odd-inputs reports it
            raise
        # An estimator may have an interval at some levels only.
        asked = {level: result.interval(level) for level in _LEVELS}
        given = {level: ends for level, ends in asked.items() if not np.isnan(ends).all()}
        if not given:
            continue
        lows, highs = zip(*given.values(), strict=True)
        found = True
        if not all(a <= b for a, b in itertools.pairwise((*lows[::-1], *highs))):
            shown = ", ".join(
                f"{level:.0%} ({low:.4g}, {high:.4g})"
                for level, low, high in zip(given, lows, highs, strict=True)
            )
            raise FailedError(
                f"On {description} its intervals are {shown}. Each must be (low, high), and "
                "hold those of the lower levels."
            )
        # An interval that is cut off at zero need not hold a negative value.
        holds_value = lows[-1] <= max(result.value, 0) and result.value <= highs[-1]
        if (counts, description) in ample and not holds_value:
            raise FailedError(
                f"On {counts.n} draws of {description} its value, {result.value:.4g}, lies "
                f"outside its own {max(given):.0%} interval ({lows[-1]:.4g}, {highs[-1]:.4g}). The "
                "bounds must be the ends themselves, in the value's unit, not distances from it."
            )
    if not found:
        remedy = "; run --bootstrap can supply one" if estimator.quantity.can_bootstrap else ""
        raise SkippedError(f"It gives no interval{remedy}.")
    return "Its intervals are ordered, and grow with their level."


ESTIMATOR_CHECKS = (repeatable, odd_inputs, converges, nats, intervals)


def _converges_on(estimator: EstimatorChoice, description: str, population: AnySource) -> bool:
    """Go on to larger samples while the error falls; return False if none is in the regime."""
    samples = (_sample(population, n) for n in _WELL_SAMPLED)
    usable = [c for c in samples if _in_regime(estimator, c) and _fits(estimator, c)]
    truth, previous = estimator.quantity.truth(population), math.inf
    for counts in usable:
        value = _call(estimator, counts, description).value
        error = abs(value - truth)
        last = counts is usable[-1]
        if counts.n > _WELL_SAMPLED[0] or last:
            if error <= _TOLERANCE:
                return True
            if last or not error <= _PROGRESS * previous:
                raise FailedError(
                    f"On {counts.n} draws of {description} it gave {value:.4f}, where the truth is "
                    f"{truth:.4f} nats, and more data does not close the gap. If it "
                    "is not meant for well-sampled data, say so with Estimator(..., "
                    "regime=Regime(...))."
                )
        previous = math.inf if math.isnan(error) else error
    return False


def _populations(estimator: EstimatorChoice) -> list[tuple[str, AnySource]]:
    return list(PROBES[estimator.quantity].populations.items())


def _sample(population: AnySource, n: int) -> Sample:
    sample: Sample = population.draw(n, np.random.default_rng(n))
    return sample.with_alphabet(population.alphabet)


def _odd_samples(estimator: EstimatorChoice) -> Iterator[tuple[Sample, str]]:
    probes = PROBES[estimator.quantity]
    for description, counts in probes.odd_samples.items():
        if _fits(estimator, counts):
            yield counts, description
            smallest = probes.smallest_alphabet(counts)
            if estimator.alphabet(smallest) != estimator.alphabet(None):
                yield counts.with_alphabet(smallest), f"{description}, with alphabet={smallest}"


def _fits(estimator: EstimatorChoice, counts: Sample) -> bool:
    alphabet = estimator.alphabet(None)
    try:
        if isinstance(alphabet, int | tuple):
            estimator.quantity.checked_alphabet(alphabet, counts)
    except InputError:
        return False
    return True


def _in_regime(estimator: EstimatorChoice, counts: Sample) -> bool:
    regime = estimator.entry.definition.regime
    return regime is None or regime.holds(counts.n, counts.distinct)


def _call(estimator: EstimatorChoice, counts: Sample, description: str) -> Estimate:
    try:
        # As in a study, the alphabet arrives only through the option.
        return estimator(counts.with_alphabet(None), counts.alphabet, rng=0)
    except Exception as error:
        raise FailedError(
            f"On {description} (N = {counts.n}) it raised {explain(error)}."
        ) from None


def _numbers(result: Estimate) -> tuple[float, ...]:
    return result.value, result.std, *result.interval()
