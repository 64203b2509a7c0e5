"""A loss relative to the cell's best that an estimator cannot improve by declining to answer.

A trial's loss (its squared error, or its interval score) counts at most ``MAX_LOSS_RATIO`` times
the best mean loss in the cell, and a trial with no answer counts exactly that. Withholding an
answer therefore never lowers the mean, however bad the answer would have been.
"""

import numpy as np

from entbench._base.numbers import Floats
from entbench._running.analysis.rows import CappedRatio

MAX_LOSS_RATIO = 100
JACKKNIFE_BATCHES = 10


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
