"""The checks of a source. Each returns what held, or raises with what did not."""

import math
import pickle
from collections.abc import Callable
from numbers import Real

import cloudpickle
import numpy as np

from entbench._base.errors import InputError, describe
from entbench._model.quantity import AnySource, Quantity, Sample, quantity_of
from entbench.checks._probes import PROBES, FailedError, SkippedError, wrong_unit

Build = Callable[[], AnySource]

_SIZES = (1, 2, 100, 10**4)
_LARGE_SIZES = (10**6, 10**7)  # the second only where the first cannot decide
_SEEDS = 16
_ROUNDING = 1e-9


def draws(build: Build) -> str:
    source = build()
    for n in _SIZES:
        population, counts = _trial(source, n, seed=n)
        try:
            counts.with_alphabet(population.alphabet)
        except InputError as error:
            seen = PROBES[quantity_of(type(source))].smallest_alphabet(counts)
            raise FailedError(
                f"It drew {seen} distinct symbols, but declares alphabet={population.alphabet}: "
                f"{error}."
            ) from None
    return "It draws as many samples as it is asked for, within its alphabet."


def seeded(build: Build) -> str:
    source, rebuilt = build(), build()
    for n in _SIZES:
        first, *others = (_outcome(each, n, seed=0) for each in (source, source, rebuilt))
        if any(other != first for other in others):
            raise FailedError(
                "One seed gave different draws or truths. Take all random numbers from the rng "
                "given to draw and population, keep nothing between draws, and seed any that "
                "__init__ uses."
            )
    _, counts = _trial(source, _SIZES[-1], seed=0)
    # Samples of a single symbol, or of nearly all singletons, rightly have equal counts.
    varies = 1 < counts.distinct < 0.99 * counts.n - 3
    if varies and all(_trial(source, counts.n, seed)[1] == counts for seed in range(1, _SEEDS)):
        raise FailedError(
            f"{_SEEDS} seeds all gave the same draw. Use the rng given to draw, not a generator "
            "with a seed of its own."
        )
    return "The seed alone decides its draws."


def truth(build: Build) -> str:
    source = build()
    quantity = quantity_of(type(source))
    for n in _LARGE_SIZES:
        population, counts = _trial(source, n, seed=n)
        stated, alphabet = _stated_truth(population, quantity), population.alphabet
        low, high = PROBES[quantity].limits_on_truth(counts, alphabet)
        finding = (
            f"It states {stated:.4f} nats, and {counts.n} draws allow {low:.4f} to {high:.4f}."
        )
        if not low - _ROUNDING <= stated <= high + _ROUNDING:
            raise FailedError(f"{finding} {_advice(quantity, stated, (low, high), alphabet)}")
        if stated * math.log(2) <= low:
            return finding
    raise SkippedError(f"{finding} That agrees, but too loosely to tell nats from bits.")


def expected_distinct(build: Build) -> str:
    source = build()
    for n in _SIZES:
        trials = [_trial(source, n, seed) for seed in range(_SEEDS // 2)]
        stated = [population.expected_distinct(counts.n) for population, counts in trials]
        if None in stated:
            raise SkippedError("It leaves E[K] to be averaged from its draws.")
        expected = float(np.mean(np.array(stated)))
        seen = float(np.mean([counts.distinct for _, counts in trials]))
        # The variance of K is at most its mean.
        if not abs(seen - expected) <= 6 * math.sqrt(seen / len(trials)):
            raise FailedError(
                f"expected_distinct({trials[0][1].n}) is {expected:.1f}, but its draws average "
                f"{seen:.1f} distinct symbols. Correct it, or return None."
            )
    return "Its draws have as many distinct symbols as it expects."


def pickles(build: Build) -> str:
    source = build()
    try:
        copy = pickle.loads(cloudpickle.dumps(source))
    except Exception as error:
        raise FailedError(
            f"It cannot be sent to a worker: {describe(error)}. Keep arrays and numbers in it, "
            "not open files or locks."
        ) from None
    if _outcome(copy, _SIZES[-1], seed=0) != _outcome(source, _SIZES[-1], seed=0):
        raise FailedError("A pickled copy, such as a worker gets, draws differently.")
    return "A copy sent to a worker draws the same."


def source_checks(quantity: Quantity) -> dict[str, Callable[[Build], str]]:
    """Return the checks by name. That of the truth is named after the quantity."""
    return {
        "draws": draws,
        "seeded": seeded,
        quantity.words.replace(" ", "-"): truth,
        "expected-distinct": expected_distinct,
        "pickles": pickles,
    }


def _trial(source: AnySource, n: int, seed: int) -> tuple[AnySource, Sample]:
    rng = np.random.default_rng(seed)
    population = source.population(rng)
    quantity = quantity_of(type(source))
    if not isinstance(population, quantity.source_type):
        found, expected = type(population).__name__, quantity.source_type.__name__
        raise FailedError(f"population returned {found}, not a {expected}.")
    n = min(n, source.max_n)
    counts = population.draw(n, rng)
    advice = PROBES[quantity].constructors
    if not isinstance(counts, quantity.sample_type):
        found, expected = type(counts).__name__, quantity.sample_type.__name__
        raise FailedError(f"draw returned {found}: wrap it in entbench.{expected}. {advice}")
    if counts.n != n:
        raise FailedError(f"Asked for {n} samples, it drew {counts.n}. {advice}")
    return population, counts


def _outcome(source: AnySource, n: int, seed: int) -> tuple[str, Sample]:
    population, counts = _trial(source, n, seed)
    stated = quantity_of(type(source)).truth(population)
    return repr(stated), counts  # as text, where NaN equals itself


def _stated_truth(population: AnySource, quantity: Quantity) -> float:
    stated = quantity.truth(population)
    if not isinstance(stated, Real) or not math.isfinite(stated):
        raise FailedError(
            f"Its {quantity.words} is {stated!r:.80}: "
            f"set self.{quantity.truth_attribute} to a number of nats."
        )
    return float(stated)


def _advice(
    quantity: Quantity, stated: float, limits: tuple[float, float], alphabet: object
) -> str:
    low, high = limits
    unit = wrong_unit(stated, low) or wrong_unit(stated, high)
    if unit or low <= stated * math.log(2) <= high:
        return f"That looks like {unit or 'bits'}: use natural logarithms."
    advice = f"It must be the {quantity.words} of what draw really samples, after any cut-off."
    if stated > high and alphabet is None:
        return f"{advice} If more than 2^64 rare symbols hold the rest, declare the alphabet."
    return advice
