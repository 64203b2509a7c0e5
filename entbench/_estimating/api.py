"""``entbench.estimate``."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from entbench._base.errors import InputError
from entbench._estimating.advice.benchmark import benchmark
from entbench._estimating.advice.defaults import why_no_recommendation
from entbench._estimating.advice.suspect_samples import warn_of_sample
from entbench._model.counts import Counts
from entbench._model.estimate import Estimate
from entbench._model.joint_counts import JointCounts
from entbench._plugins.choices import EstimatorChoice
from entbench._plugins.registry import Registry, registry
from entbench._plugins.selection import EstimatorLike, select_estimators

if TYPE_CHECKING:
    import pandas as pd

_PLAIN = (str, int, float, bool, type(None))


@overload
def estimate(
    data: pd.DataFrame,
    estimator: EstimatorLike | Iterable[EstimatorLike] | None = ...,
    *,
    samples_in: Literal["rows", "columns"],
    level: float = ...,
    unit: str = ...,
    rng: int | np.random.Generator = ...,
    **options: object,
) -> pd.DataFrame: ...


@overload
def estimate(
    data: Mapping[str, Counts | None],
    estimator: EstimatorLike | Iterable[EstimatorLike] | None = ...,
    *,
    level: float = ...,
    unit: str = ...,
    rng: int | np.random.Generator = ...,
    **options: object,
) -> pd.DataFrame: ...


@overload
def estimate(
    data: Counts | Iterable[Any],
    estimator: EstimatorLike | None = ...,
    *,
    unit: str = ...,
    rng: int | np.random.Generator = ...,
    **options: object,
) -> Estimate: ...


def estimate(
    data: Any,
    estimator: Any = "pym",
    *,
    unit: str = "nats",
    rng: int | np.random.Generator = 0,
    **options: Any,
) -> Estimate | pd.DataFrame:
    """Estimate the entropy of one sample, or of each of many.

    Parameters
    ----------
    data : Counts, vector or mapping of counts, DataFrame, or dict of Counts
        One sample is a `Counts`, or one count for each symbol. Many samples are a DataFrame of
        counts, or the dict that `read` returns.
    estimator : str, function, Estimator or None, default "pym"
        A name as in ``entbench list``, perhaps with options, as in ``"nsb[alphabet=100]"``. For
        many samples it may be several, as a list or joined by commas. None takes the one that the
        benchmark recommends; for many samples the command's default ones follow it.
    unit : {"nats", "bits"}, default "nats"
        The unit of the result.
    rng : int or numpy.random.Generator, default 0
        Seeds an estimator that draws at random.
    **options
        The estimator's options. With many samples, these four are not passed on as such:

        samples_in : {"rows", "columns"}
            Which way the samples of a DataFrame lie. It must be given.
        level : float, default 0.95
            The level of the intervals.
        alphabet : int, optional
            The number of possible symbols, for the estimators that take one.
        jobs : int, optional
            The most worker processes to use. By default, work of over a few seconds takes all
            cores. A function of your own, or a ``Generator`` as ``rng``, keeps it in this process.

    Returns
    -------
    Estimate or pandas.DataFrame
        For many samples, a row for each sample and estimator, with the fields of
        ``entbench estimate --format csv``. An empty sample, or an estimator that raises, gives NaN
        and a flag in that row alone. ``benchmark_coverage`` is how often the interval held the
        truth on similar samples; to get it for one sample, pass ``{"name": counts}``.

    Raises
    ------
    InputError
        If the data are not counts, or an estimator, option or unit is unknown.
    RunError
        If a worker process dies.

    Notes
    -----
    If singletons seem to have been removed, or the values look continuous, a warning goes to the
    ``entbench`` logger.

    Examples
    --------
    >>> round(estimate([1, 2, 2, 4], "plugin").value, 4)
    1.273

    >>> import pandas as pd
    >>> plots = pd.DataFrame({"oak": [3, 0], "ash": [3, 0]}, index=["wet", "dry"])
    >>> result = estimate(plots, "plugin", samples_in="rows", unit="bits")
    >>> result[["sample", "n", "entropy", "flags"]].to_numpy().tolist()
    [['wet', 6, 1.0, []], ['dry', 0, nan, ['empty-sample']]]
    """
    if not isinstance(data, Counts):
        if isinstance(data, JointCounts):
            raise InputError(
                "a JointCounts holds pairs: use entbench.mutual_information, or pass its .x, .y "
                "or .xy for an entropy"
            )
        if _is_many(data):
            from entbench._estimating.frames import estimate_frame

            return estimate_frame(data, estimator, unit, rng, options)
        data = Counts.from_counts(data)
    if estimator is None:
        if why_not := why_no_recommendation(registry()):
            raise InputError(f"{why_not}: name an estimator")
        estimator = benchmark().recommended
    if type(estimator) is str and all(type(value) in _PLAIN for value in options.values()):
        choice = _remembered(estimator, registry(), **options)
    else:
        choice = _only_choice(estimator, registry(), **options)
    warn_of_sample(data)
    return choice(data, data.alphabet, rng).to(unit)


def _is_many(data: object) -> bool:
    if isinstance(data, dict | Mapping):
        return bool(data) and isinstance(next(iter(data.values())), Counts | None)
    return "pandas" in sys.modules and isinstance(data, sys.modules["pandas"].DataFrame)


def _only_choice(estimator: Any, plugins: Registry, /, **options: Any) -> EstimatorChoice:
    choice, *others = select_estimators(estimator, plugins, options)
    if others:
        raise InputError(
            f"{estimator!r} selects {1 + len(others)} estimators, where one is needed; "
            "for a table of several, pass {'name': counts} with a Counts"
        )
    return choice


_remembered = lru_cache(maxsize=256, typed=True)(_only_choice)
