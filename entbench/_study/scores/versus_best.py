"""Comparing the estimators of one cell with its best, on the draws that they share.

A trial's loss (its squared error, or its interval score) counts at most ``MAX_LOSS_RATIO`` times
the best mean loss in the cell, and a trial with no answer counts exactly that. Withholding an
answer therefore never lowers the mean, however bad the answer would have been.
"""

import math
from collections.abc import Sequence

import numpy as np

from entbench._base.numbers import Floats
from entbench._study.scores import measures
from entbench._study.scores.rows import CappedRatio, SummaryRow
from entbench._study.storage.reader import Reader, Series

# Differences below this many nats are rounding error.
_EXACT = 1e-12

MAX_LOSS_RATIO = 100
JACKKNIFE_BATCHES = 10


def compare_cell(reader: Reader, cell: Sequence[Series], rows: Sequence[SummaryRow]) -> None:
    """Fill in the fields that measure each row, in nats, against the best complete one."""
    complete = [(one, row) for one, row in zip(cell, rows, strict=True) if not row["partial"]]
    if not complete:
        return
    best, best_row = min(complete, key=lambda pair: (pair[1]["rmse"], pair[1]["estimator"]))
    best_squares = reader.errors(best) ** 2
    best_mse = max(best_row["rmse"], _EXACT) ** 2
    best_score = _best_interval_score(rows)
    for series, row in zip(cell, rows, strict=True):
        if best_score is not None:
            row["_capped_interval_score"] = capped_ratio(
                _interval_scores(reader, series, row), best_score, power=1
            )
        squares = best_squares if series is best else reader.errors(series) ** 2
        row["_capped_rmse"] = capped_ratio(squares, best_mse, power=0.5)
        if best_row["rmse"] > _EXACT:
            row["rmse_ratio"] = row["rmse"] / best_row["rmse"]
            row["_best_rmse"] = best_row["rmse"]
        if series is best:
            row["standing"], row["excess_mse"], row["excess_mse_mcse"] = "best", 0.0, 0.0
        else:
            _test_against_best(row, (squares - best_squares)[~np.isnan(squares)])


def _interval_scores(reader: Reader, series: Series, row: SummaryRow) -> Floats:
    if not row["intervals"]:  # which spares reading its trials
        return np.full(series.planned, np.nan)
    return reader.interval_scores(series, row["level"])


def _best_interval_score(rows: Sequence[SummaryRow]) -> float | None:
    scores = [row["interval_score"] for row in rows if row["intervals"] == row["trials"]]
    best = min(scores, default=math.inf)
    return max(best, _EXACT) if math.isfinite(best) else None


def _test_against_best(row: SummaryRow, excess_squares: Floats) -> None:
    excess = measures.mean(excess_squares)
    if max(abs(excess.value), excess.mcse) < _EXACT * row["rmse"]:  # two forms of one formula
        excess = measures.Measure(0.0, 0.0)
    row["excess_mse"], row["excess_mse_mcse"] = excess
    if not row["partial"]:
        no_worse = excess.value < 0 or row["rmse"] <= _EXACT
        row["standing"] = "tie" if no_worse or measures.is_tie(excess, row["trials"]) else "worse"


def capped_ratio(losses: Floats, best_loss: float, power: float) -> CappedRatio:
    """Compare the loss of every planned trial, NaN if it has none, with a best mean loss > 0.

    ``power`` is 0.5 to turn a ratio of mean squared errors into one of RMSEs.

    >>> capped_ratio(np.array([2.0, 2.0, 1e9, np.nan]), best_loss=2.0, power=1)[:2]
    (50.5, 25.0)
    """
    ratios = losses / best_loss
    np.fmin(ratios, MAX_LOSS_RATIO, out=ratios)  # fmin turns NaN into the cap
    lost_share = float(np.isnan(losses).mean())
    # A row that beats the best complete one on the trials that it chose has not beaten it.
    value = max(float(ratios.mean()), 1.0)
    floor = max(lost_share * MAX_LOSS_RATIO, 1.0)
    return CappedRatio(value**power, floor**power, tuple(_jackknife(ratios) ** power))


def _jackknife(ratios: Floats) -> Floats:
    """Return the mean without each batch of trials, over the mean with all of them."""
    batches = [ratios[first::JACKKNIFE_BATCHES] for first in range(JACKKNIFE_BATCHES)]
    kept = ratios.size - np.array([batch.size for batch in batches])
    if not kept.all():  # a single trial
        return np.ones(JACKKNIFE_BATCHES)
    sums = np.array([batch.sum() for batch in batches])
    means = (sums.sum() - sums) / kept
    # Exact answers would otherwise give 0 / 0.
    smallest = 1 / MAX_LOSS_RATIO
    factors: Floats = np.maximum(means, smallest) / max(ratios.mean(), smallest)
    return factors
