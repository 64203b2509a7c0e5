"""From a name, function or class to its checks, and running one."""

import contextlib
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, cast

from entbench._base.errors import InputError, explain
from entbench._model.quantity import AnySource
from entbench._model.sources import BaseSource
from entbench._plugins.entries import SourceEntry
from entbench._plugins.index import EntryIndex
from entbench._plugins.registry import Paths, Registry, registry
from entbench._plugins.selection import EstimatorLike, SourceLike, select_estimators, select_sources
from entbench._plugins.syntax import Term, parse
from entbench.checks._estimators import ESTIMATOR_CHECKS
from entbench.checks._probes import FailedError, SkippedError
from entbench.checks._sources import source_checks


@dataclass(frozen=True)
class Result:
    """How a check ended.

    Attributes
    ----------
    status : {"passed", "failed", "skipped"}
        The verdict.
    message : str
        What held, or why the check failed or was skipped.
    """

    status: Literal["passed", "failed", "skipped"]
    message: str


@dataclass(frozen=True)
class Check:
    """One check, bound to one estimator or source. ``collect`` makes them.

    Calling it runs it, and raises ``AssertionError`` if it fails.

    Attributes
    ----------
    kind : {"estimator", "source"}
        What is checked.
    subject : str
        Its name, with the options given.
    name : str
        The check's name, such as ``"nats"``.
    """

    kind: str
    subject: str
    name: str
    _function: Callable[[], str] = field(repr=False)

    def run(self) -> Result:
        """Run the check. Whatever the subject raises becomes a failure.

        Returns
        -------
        Result
        """
        try:
            with warnings.catch_warnings(), contextlib.redirect_stdout(sys.stderr):
                # One verdict, whatever filters the caller has set.
                warnings.simplefilter("ignore")
                return Result("passed", self._function())
        except SkippedError as reason:
            return Result("skipped", str(reason))
        except FailedError as reason:
            return Result("failed", str(reason))
        except (Exception, SystemExit) as error:
            return Result("failed", f"It raised {explain(error)}.")

    def __call__(self) -> None:
        """Run the check, and raise ``AssertionError`` with the explanation if it fails."""
        __tracebackhide__ = True
        result = self.run()
        if result.status == "failed":
            raise AssertionError(f"{self.kind} {self.subject} fails {self.name}: {result.message}")

    def __str__(self) -> str:
        return f"{self.kind}-{self.subject}-{self.name}"


def collect(
    target: EstimatorLike | SourceLike, *, plugins: Paths = (), disable_plugins: Iterable[str] = ()
) -> list[Check]:
    """Gather the checks that apply to an estimator or a source.

    Parameters
    ----------
    target : str, callable, Estimator, Source or subclass of Source
        What to check. A name that belongs to an estimator and to a source gets the checks of both.
        Each is checked for its own quantity, entropy or mutual information.
    plugins : iterable of path-like, optional
        Plugin files to load beside the installed plugins.
    disable_plugins : iterable of str, optional
        Installed plugins to switch off.

    Returns
    -------
    list of Check
        The checks, not yet run.

    Raises
    ------
    InputError
        If a name or an option is unknown.

    Examples
    --------
    >>> {check.name: check.run().status for check in collect(lambda counts: 1.0)}["converges"]
    'failed'
    """
    loaded = registry(plugins, disable_plugins)
    if isinstance(target, str):
        return [check for term in parse(target) for check in _named_checks(term, loaded)]
    if issubclass(kind := target if isinstance(target, type) else type(target), BaseSource):
        return _source_checks(cast("SourceLike", target), SourceEntry(kind), loaded)
    return _estimator_checks(cast("EstimatorLike", target), loaded)


def _named_checks(term: Term, loaded: Registry) -> Iterator[Check]:
    estimator = term.name.lower() == "all" or term.name in loaded.estimators
    source = term.name in loaded.sources
    if not estimator and not source:
        raise loaded.unknown(term.name)
    if estimator and source:
        # Options that only one of the two has say which is meant.
        fits = _has_options(loaded.estimators, term), _has_options(loaded.sources, term)
        estimator, source = fits if any(fits) else (True, True)
    if estimator:
        yield from _estimator_checks(str(term), loaded)
    if source:
        for entry in loaded.sources.find_each(term.name):
            yield from _source_checks(str(term), entry, loaded)


def _has_options(index: EntryIndex[Any], term: Term) -> bool:
    return term.options.keys() <= {name.lower() for name in index.find(term.name).options}


def _estimator_checks(target: EstimatorLike, loaded: Registry) -> list[Check]:
    return [
        Check("estimator", choice.label, _name(check), partial(check, choice))
        for choice in select_estimators([target], loaded, quantity=None)
        for check in ESTIMATOR_CHECKS
    ]


def _source_checks(target: SourceLike, entry: SourceEntry, loaded: Registry) -> list[Check]:
    def build() -> AnySource:
        return select_sources([target], loaded, entry.quantity)[0].source

    try:
        label = select_sources([target], loaded, entry.quantity)[0].label
    except InputError:
        raise
    except Exception:  # a fault in its constructor, which each check will meet and explain
        label = entry.name if isinstance(target, type) else str(target)
    checks = source_checks(entry.quantity)
    return [Check("source", label, name, partial(check, build)) for name, check in checks.items()]


def _name(check: Callable[..., str]) -> str:
    return check.__name__.replace("_", "-")
