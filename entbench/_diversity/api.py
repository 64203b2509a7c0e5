"""``entbench.curve``."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd

from entbench._diversity.records import curve_records
from entbench._diversity.samples import named_samples
from entbench._diversity.settings import DEFAULT_ASYMPTOTE, DEFAULT_COVERAGE, CurveSettings
from entbench._model.counts import Counts
from entbench._plugins.registry import registry
from entbench._plugins.selection import EstimatorLike, select_estimators


def curve(
    data: Counts | Iterable[Any] | Mapping[Any, Any] | pd.DataFrame,
    estimator: EstimatorLike | Iterable[EstimatorLike] = DEFAULT_ASYMPTOTE,
    *,
    sizes: int | Iterable[int] | None = None,
    coverage: float = DEFAULT_COVERAGE,
    level: float = 0.95,
    unit: str = "nats",
    samples_in: Literal["rows", "columns"] | None = None,
    alphabet: int | None = None,
    rng: int | np.random.Generator = 0,
    **options: object,
) -> pd.DataFrame:
    """Compute entropy and sample coverage against sample size.

    The entropy at a size is the mean plug-in entropy of a sample of that size. It is rarefied
    exactly below N, and extrapolated above N as in iNEXT.

    Parameters
    ----------
    data : Counts, vector, mapping or DataFrame
        One sample's counts; a mapping from names to samples, as `read` returns; or a table of
        counts, with ``samples_in``.
    estimator : str, Estimator, callable or a list of them, default "cwj"
        What gives the asymptote of the extrapolation. It has no effect up to N.
    sizes : int or iterable of int, optional
        The sample sizes. The default is round numbers up to each sample's 2N, with N itself.
    coverage : float, default 0.95
        The sample coverage that ``n_for_coverage`` is to reach.
    level : float, default 0.95
        How often the band is meant to hold the truth, at each size.
    unit : {"nats", "bits"}, default "nats"
        The unit of entropy.
    samples_in : {"rows", "columns"}, optional
        Which way the samples lie in a DataFrame.
    alphabet : int, optional
        The number of possible symbols, for an estimator that takes it.
    rng : int or numpy.random.Generator, default 0
        The seed of an estimator that draws at random. The band draws nothing.
    **options
        The estimator's options.

    Returns
    -------
    pandas.DataFrame
        One row for each sample, estimator and size ``n``, with ``entropy``, its band from ``low``
        to ``high``, ``sample_coverage``, ``flags``, ``reliable_to``, ``n_for_coverage`` and more.
        An empty sample gives NaN and a flag in its own rows.

    Raises
    ------
    InputError
        If the counts, the estimator or a setting cannot be used.

    See Also
    --------
    plot : Draw the result.

    Examples
    --------
    >>> result = curve([1, 2, 2, 4], sizes=[4, 9, 18])
    >>> result[["n", "entropy", "sample_coverage", "method"]].round(4)
        n  entropy  sample_coverage         method
    0   4   0.9639           0.6349    rarefaction
    1   9   1.2730           0.9259       observed
    2  18   1.4177           0.9981  extrapolation
    """
    settings = CurveSettings.checked(
        sizes=sizes, coverage=coverage, level=level, unit=unit, alphabet=alphabet
    )
    choices = select_estimators(estimator, registry(), options)
    samples = named_samples(data, samples_in)
    return pd.DataFrame(curve_records(samples, choices, settings, rng))
