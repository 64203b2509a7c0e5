"""``entbench.mutual_information``."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from entbench._base.errors import InputError
from entbench._model.estimate import Estimate
from entbench._model.estimator import Estimator
from entbench._model.joint_counts import JointCounts
from entbench._model.quantity import MUTUAL_INFORMATION
from entbench._plugins.registry import registry
from entbench._plugins.selection import EstimatorLike, select_estimators

if TYPE_CHECKING:
    import pandas as pd


@overload
def mutual_information(
    joint: Mapping[str, JointCounts | None],
    estimator: EstimatorLike | Iterable[EstimatorLike] = ...,
    *,
    level: float = ...,
    permutations: int | None = ...,
    unit: str = ...,
    rng: int | np.random.Generator = ...,
    **options: object,
) -> pd.DataFrame: ...


@overload
def mutual_information(
    joint: JointCounts | Iterable[Any],
    estimator: EstimatorLike = ...,
    *,
    unit: str = ...,
    rng: int | np.random.Generator = ...,
    **options: object,
) -> Estimate: ...


def mutual_information(
    joint: Any,
    estimator: Any = "pym",
    *,
    unit: str = "nats",
    rng: int | np.random.Generator = 0,
    **options: Any,
) -> Estimate | pd.DataFrame:
    """Estimate the mutual information between two variables.

    Parameters
    ----------
    joint : JointCounts, table of counts, or dict of JointCounts
        One sample, or the dict of them that `read` returns with ``quantity="mi"``. A table is read
        by `JointCounts.from_table`.
    estimator : str, function or Estimator, default "pym"
        A name as in ``entbench list``, perhaps with options. An estimator of entropy serves as
        H(X) + H(Y) − H(X, Y), and then gives no interval. For a dict it may be several.
    unit : {"nats", "bits"}, default "nats"
        The unit of the result.
    rng : int or numpy.random.Generator, default 0
        Seeds an estimator that draws at random, and the p-value.
    **options
        The estimator's options. Its ``alphabet`` is the pair of those of x and y. With a dict,
        these are not passed on as such:

        level : float, default 0.95
            The level of the intervals.
        alphabet : (int or None, int or None), optional
            The numbers of possible values of x and of y, for the estimators that take them.
        permutations : int, optional
            The most permutations for the p-value, or 0 for none. By default 999, or fewer if slow.
        jobs : int, optional
            The most worker processes to use, as in `estimate`.

    Returns
    -------
    Estimate or pandas.DataFrame
        A value and the ends of its interval may be negative: nothing is cut off at zero. A dict
        gives the rows of ``entbench estimate --quantity mi --format csv``, with the conditional
        entropies and a p-value for independence.

    Raises
    ------
    InputError
        If the data are no table of counts, or the estimator, an option or the unit is unknown.

    Examples
    --------
    >>> joint = JointCounts.from_pairs("aabb", "ccdd")
    >>> round(mutual_information(joint, "plugin", unit="bits").value, 4)
    1.0
    >>> table = mutual_information({"trials": joint}, "plugin", unit="bits")
    >>> table[["sample", "value", "entropy_x_given_y"]].round(4).to_numpy().tolist()
    [['trials', 1.0, 0.0]]
    """
    if isinstance(joint, Mapping) and any(
        isinstance(j, JointCounts | None) for j in joint.values()
    ):
        return _frame(joint, estimator, unit, rng, options)
    if not (isinstance(estimator, str | Estimator) or callable(estimator)):
        raise InputError(
            "the second argument is one estimator; for paired observations, pass "
            "JointCounts.from_pairs(x, y), and for several estimators, {'name': joint}"
        )
    if not isinstance(joint, JointCounts):
        joint = JointCounts.from_table(joint)
    choice, *others = select_estimators(estimator, registry(), options, MUTUAL_INFORMATION)
    if others:
        raise InputError(f"{estimator!r} selects {1 + len(others)} estimators, where one is needed")
    return choice(joint.with_alphabet(None), joint.alphabet, rng).to(unit)


def _frame(
    samples: Mapping[Any, Any],
    estimator: Any,
    unit: str,
    rng: int | np.random.Generator,
    options: dict[str, Any],
) -> pd.DataFrame:
    import pandas as pd

    from entbench._information.records import Settings, information_records

    if not all(isinstance(joint, JointCounts | None) for joint in samples.values()):
        raise InputError("a dict of samples must hold only JointCounts, or None for an empty one")
    shared = {name: options.pop(name, None) for name in ("alphabet", "permutations", "jobs")}
    settings = Settings.checked(unit=unit, level=options.pop("level", 0.95), rng=rng, **shared)
    choices = select_estimators(estimator, registry(), options, MUTUAL_INFORMATION)
    return pd.DataFrame(information_records(samples, choices, settings))
