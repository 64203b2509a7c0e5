"""An estimator's description, with where it claims to work."""

import inspect
import re
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

from entbench._model.estimate import Estimate
from entbench._model.quantity import ENTROPY, QUANTITIES, Quantity, quantity_named

EstimatorFunction = Callable[..., Estimate | float]


@dataclass(frozen=True, kw_only=True)
class Regime:
    """Bounds on K/N and N, outside which an estimator's number is shown but marked.

    An estimate is judged by its own K, and a table cell by the expected K. The bounds are plain
    numbers so that a stored study can be judged without the plugin that made it.

    Parameters
    ----------
    distinct_ratio_above, distinct_ratio_below : float, optional
        Strict bounds on K/N, the number of distinct symbols over the sample size.
    min_n, max_n : int, optional
        The least and the greatest sample size.

    Examples
    --------
    >>> Regime(distinct_ratio_above=0.9).holds(n=100, distinct=95)
    True
    """

    distinct_ratio_above: float | None = None
    distinct_ratio_below: float | None = None
    min_n: int | None = None
    max_n: int | None = None

    def holds(self, n: int, distinct: float) -> bool:
        """Say whether a sample lies within the regime.

        Parameters
        ----------
        n : int
            The sample size.
        distinct : float
            The number of distinct symbols, seen or expected.

        Returns
        -------
        bool
            True if every bound holds.
        """
        ratio = distinct / n
        return (
            (self.distinct_ratio_above is None or ratio > self.distinct_ratio_above)
            and (self.distinct_ratio_below is None or ratio < self.distinct_ratio_below)
            and (self.min_n is None or n >= self.min_n)
            and (self.max_n is None or n <= self.max_n)
        )

    def __str__(self) -> str:
        bounds = {
            "K/N >": self.distinct_ratio_above,
            "K/N <": self.distinct_ratio_below,
            "N >=": self.min_n,
            "N <=": self.max_n,
        }
        stated = [f"{name} {bound:g}" for name, bound in bounds.items() if bound is not None]
        return " and ".join(stated) or "any sample"


@dataclass(frozen=True)
class Estimator:
    """A function from a sample to nats, with what users should know of it.

    The function's keyword-only parameters are its options, and its docstring is its help. Two
    are special: ``alphabet`` is filled in from the source or the data when the user gives none,
    and ``rng`` is no option but receives a seeded numpy ``Generator``.

    Parameters
    ----------
    function : callable
        Takes a `Counts`, or for mutual information a `JointCounts`, and returns a float or an
        `Estimate`.
    name : str, optional
        What users select it by. The default is the function's name.
    aliases : tuple of str, optional
        Other names that it answers to.
    interval : str, optional
        The name of its interval's method, unless each `Estimate` names its own.
    regime : Regime, optional
        Where it claims to work.
    citation : str, optional
        The publication that defines it.
    requires : tuple of str, optional
        Distributions that it needs. Without them it is listed with an install hint.
    install : str, optional
        The command for that hint, where installing them with pip will not do.
    in_all : bool, default True
        Whether ``all`` selects it.
    quantity : {"entropy", "mi"}, optional
        What it estimates. The default is ``"mi"`` if the function's first parameter is annotated
        as `JointCounts`, and otherwise ``"entropy"``.

    Raises
    ------
    TypeError
        If `function` cannot be called.
    InputError
        If the quantity is unknown.
    """

    function: EstimatorFunction
    _: KW_ONLY
    name: str = ""
    aliases: tuple[str, ...] = ()
    interval: str | None = None
    regime: Regime | None = None
    citation: str | None = None
    requires: tuple[str, ...] = ()
    install: str | None = None
    in_all: bool = True
    quantity: str = ""

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise TypeError(f"an estimator must be a function, not {self.function!r}")
        quantity = quantity_named(self.quantity) if self.quantity else _annotated(self.function)
        object.__setattr__(self, "quantity", quantity.name)
        if not self.name:
            named = getattr(self.function, "func", self.function)  # see through functools.partial
            name = getattr(named, "__name__", type(named).__name__)
            object.__setattr__(self, "name", name.strip("<>"))


def _annotated(function: EstimatorFunction) -> Quantity:
    """Return the quantity whose type of sample the function's first parameter names."""
    try:
        first = next(iter(inspect.signature(function).parameters.values()))
    except (ValueError, StopIteration):  # compiled functions may have no signature
        return ENTROPY
    # By name, since the annotation may be text that cannot be evaluated.
    names = re.findall(r"\w+", str(first.annotation))
    return next((one for one in QUANTITIES.values() if one.sample_type.__name__ in names), ENTROPY)
