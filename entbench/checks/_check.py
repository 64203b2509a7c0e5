"""One check of one subject, and its result."""

import contextlib
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from entbench._base.errors import explain


class FailedError(Exception):
    """The subject is at fault, for the reason given."""


class SkippedError(Exception):
    """The check does not apply or cannot decide, for the reason given."""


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
