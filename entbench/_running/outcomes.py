"""What comes back from trials."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from entbench._base.errors import describe, traceback_text
from entbench._model.quantity import Sample

_MAX_ERROR_LENGTH = 300

# An interval at one calibration level: (level, low, high).
LevelInterval = tuple[float, float, float]


class TrialStatus(NamedTuple):
    """The part of an outcome that is text. Many trials share one, so it is stored once."""

    status: str  # "ok", "undefined" or "failed"
    flags: tuple[str, ...] = ()
    interval: str | None = None  # the name of the interval's method
    error: str | None = None


class Draw(NamedTuple):
    """A trial's sample; ``counts`` is None if the source failed."""

    trial: int
    truth: float
    counts: Sample | None


class Outcome(NamedTuple):
    """One estimator's result on the latest draw."""

    estimator_index: int
    numbers: tuple[float, ...]  # value, std, low, high, seconds
    status: TrialStatus
    traceback: str | None = None
    calibration: tuple[LevelInterval, ...] = ()

    @classmethod
    def failed(
        cls, estimator_index: int, error: BaseException | str, prefix: str = ""
    ) -> "Outcome":
        if isinstance(error, str):
            message = details = error
        else:
            message, details = describe(error), traceback_text(error)
        status = TrialStatus("failed", error=(prefix + message)[:_MAX_ERROR_LENGTH])
        return cls(estimator_index, (math.nan,) * 5, status, details)


class Failure(NamedTuple):
    """A failed trial, with what is needed to reproduce it."""

    trial: int
    traceback: str
    counts: Sample | None


@dataclass
class BlockResults:
    """The outcomes of a block of trials, in plain tuples, which are quick to send and to store.

    Attributes
    ----------
    rows
        By estimator index: (trial, truth, distinct, value, std, low, high, seconds, status index).
    calibration_rows
        By estimator index: (trial, level, low, high).
    statuses
        Each distinct status, in the order of the rows' status indices.
    first_failures
        By estimator index.
    seconds
        How long the whole block took.
    """

    rows: dict[int, list[tuple[Any, ...]]] = field(default_factory=dict)
    calibration_rows: dict[int, list[tuple[float, ...]]] = field(default_factory=dict)
    statuses: list[TrialStatus] = field(default_factory=list)
    first_failures: dict[int, Failure] = field(default_factory=dict)
    seconds: float = 0.0
    _status_indices: dict[object, int] = field(default_factory=dict)
    _latest_draw: Draw = field(default=Draw(0, math.nan, None))

    def add(self, event: Draw | Outcome) -> None:
        """Take a draw, or an outcome that belongs to the latest draw."""
        if isinstance(event, Draw):
            self._latest_draw = event
            return
        trial, truth, counts = self._latest_draw
        estimator_index, numbers, status, details, calibration = event
        distinct = None if counts is None else counts.distinct
        row = (trial, truth, distinct, *numbers, self._index_of(status))
        self.rows.setdefault(estimator_index, []).append(row)
        for interval in calibration:
            self.calibration_rows.setdefault(estimator_index, []).append((trial, *interval))
        if details is not None:
            self.first_failures.setdefault(estimator_index, Failure(trial, details, counts))

    def _index_of(self, status: TrialStatus) -> int:
        # Flags compare by name alone, but two estimators may give one name different meanings.
        key = (status, *[getattr(flag, "meaning", "") for flag in status.flags])
        index = self._status_indices.setdefault(key, len(self.statuses))
        if index == len(self.statuses):
            self.statuses.append(status)
        return index
