"""``entbench.compare``."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, overload

import numpy as np
import pandas as pd

from entbench._base.errors import InputError
from entbench._diversity.comparing.difference import Difference
from entbench._diversity.comparing.estimates import estimate_sample, require_intervals
from entbench._diversity.comparing.records import compare_records
from entbench._diversity.comparing.settings import DEFAULT_ESTIMATOR, CompareSettings
from entbench._diversity.samples import is_many, named_samples
from entbench._estimating.advice.suspect_samples import warn_of_samples
from entbench._estimating.records import with_declared_alphabet
from entbench._model.counts import Counts
from entbench._model.estimator import Estimator
from entbench._plugins.choices import EstimatorChoice
from entbench._plugins.registry import registry
from entbench._plugins.selection import EstimatorLike, select_estimators

Estimators = EstimatorLike | Iterable[EstimatorLike]

_AS_A_TABLE = "pass the two as {'a': first, 'b': second}, which gives a DataFrame"


@overload
def compare(
    first: pd.DataFrame | Mapping[Any, Any],
    second: EstimatorLike | list[str] | None = ...,
    estimator: Estimators | None = ...,
    **options: Any,
) -> pd.DataFrame: ...


@overload
def compare(
    first: Counts | Iterable[Any],
    second: Counts | Iterable[Any],
    estimator: EstimatorLike | None = ...,
    **options: Any,
) -> Difference: ...


def compare(
    first: Any,
    second: Any = None,
    estimator: Any = None,
    *,
    reference: Hashable = None,
    size: int | None = None,
    coverage: float | None = None,
    level: float = 0.95,
    unit: str = "nats",
    samples_in: Literal["rows", "columns"] | None = None,
    alphabet: int | None = None,
    rng: int | np.random.Generator = 0,
    **options: Any,
) -> Difference | pd.DataFrame:
    """Estimate the difference in entropy between two samples' populations, or between many.

    This compares populations from one sample of independent observations each. It is no test
    between groups of subjects.

    Parameters
    ----------
    first : Counts, vector, mapping or DataFrame
        One sample's counts. Or many samples: a mapping from names to samples, as `read` returns,
        or a table of counts, with ``samples_in``.
    second : Counts, vector or mapping, optional
        The sample whose entropy is subtracted. After many samples, the estimator may stand here.
    estimator : str, Estimator or callable, default "hedge"
        Any that has an interval. For many samples it may be several.
    reference : hashable, optional
        Many samples: the name of the one to subtract from each other. The default is every pair.
    size : int, optional
        Many samples: the common sample size. The default is the smaller N of each pair.
    coverage : float, optional
        Many samples: the common sample coverage. The default is the lower of each pair.
    level : float, default 0.95
        The level of the intervals and of the verdicts.
    unit : {"nats", "bits"}, default "nats"
        The unit of entropy.
    samples_in : {"rows", "columns"}, optional
        Which way the samples lie in a DataFrame.
    alphabet : int, optional
        The number of possible symbols, for an estimator that takes it.
    rng : int or numpy.random.Generator, default 0
        The seed of an estimator that draws at random.
    **options
        The estimator's options.

    Returns
    -------
    Difference or pandas.DataFrame
        For many samples, a row for each pair and estimator, with the fields of ``entbench compare
        --format csv``. ``difference``, ``low`` and ``high`` are of the full entropy, and are not
        adjusted. ``p_adjusted``, ``differs`` and ``verdict`` have Holm's adjustment. Fields that
        start with ``size_`` or ``coverage_`` answer the narrower questions. An empty sample gives
        NaN and a flag in its own rows.

    Raises
    ------
    InputError
        If there are not two samples, no estimator has an interval, or the counts or a setting
        cannot be used.

    See Also
    --------
    plot : Draw the DataFrame.

    Examples
    --------
    >>> wet, dry = [40, 30, 20, 5, 3, 1, 1], [80, 10, 5, 3, 1, 1]
    >>> result = compare(wet, dry, "hedge")
    >>> [round(x, 1) for x in (result.value, *result.interval(0.95))]
    [0.6, 0.3, 1.0]

    >>> table = compare({"wet": wet, "dry": dry, "bare": []}, reference="dry")
    >>> table[["first", "second", "verdict", "flags"]].to_numpy().tolist()
    [['wet', 'dry', 'first higher', []], ['bare', 'dry', 'no verdict', ['empty-sample']]]
    """
    if estimator is None and _names_estimators(second):
        second, estimator = None, second
    settings = CompareSettings.checked(
        reference=reference, size=size, coverage=coverage, level=level, unit=unit, alphabet=alphabet
    )
    selection = DEFAULT_ESTIMATOR if estimator is None else estimator
    choices = select_estimators(selection, registry(), options)
    if second is None:
        samples = named_samples(first, samples_in)
        return pd.DataFrame(compare_records(samples, choices, settings, rng))
    if samples_in is not None:
        raise InputError("samples_in applies to one DataFrame of samples, with no second sample")
    return _difference(first, second, choices, settings, rng)


def _names_estimators(given: object) -> bool:
    items = given if isinstance(given, list | tuple) and given else [given]
    return all(isinstance(item, str | Estimator) or callable(item) for item in items)


def _difference(
    first: Any,
    second: Any,
    choices: Sequence[EstimatorChoice],
    settings: CompareSettings,
    rng: int | np.random.Generator,
) -> Difference:
    if len(choices) > 1:
        raise InputError(f"two samples take one estimator; for several, {_AS_A_TABLE}")
    for setting in ("reference", "size", "coverage"):
        if getattr(settings, setting) is not None:
            raise InputError(f"{setting} applies to a table of results: {_AS_A_TABLE}")
    a, b = (
        with_declared_alphabet(name, _one_sample(name, data), settings.alphabet, choices)
        for name, data in (("first", first), ("second", second))
    )
    warn_of_samples([("first", a), ("second", b)])
    estimates = [estimate_sample(counts, choices[0], rng).to(settings.unit) for counts in (a, b)]
    require_intervals(choices, (one.flags for one in estimates if not math.isnan(one.value)))
    return Difference(estimates[0], estimates[1], settings.level, (a, b))


def _one_sample(name: str, data: Any) -> Counts | None:
    """Also take what `read` returns for a file of one sample."""
    if isinstance(data, pd.DataFrame) or (is_many(data) and len(data) > 1):
        raise InputError(
            f"{name} holds several samples: pass it alone to compare them, or pick out one"
        )
    try:
        ((_, counts),) = named_samples(data, None)
    except InputError as error:
        raise InputError(f"the {name} sample: {error}") from None
    return counts
