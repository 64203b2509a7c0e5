"""Intervals for averages over cells, from resampling whole families of sources.

Cells of one family are alike, so the family is the independent unit. With a dozen families the
percentiles of a bootstrap are too narrow. The bootstrap therefore gives only the standard error,
and the interval is Student's, with degrees of freedom from the effective number of families.
"""

import math
from collections.abc import Sequence

import numpy as np

from entbench._base.numbers import Floats
from entbench._running.analysis.measures import t_quantile

MIN_FAMILIES = 3
RESAMPLES = 1000
_SEED = 0


class FamilyBootstrap:
    """The resamples of some cells, given the family of each.

    ``weights`` says how often each cell (column) occurs in each resample (row).
    """

    def __init__(self, family_of_cell: Sequence[str]) -> None:
        # Sorted names and a fixed seed make the result independent of the order of the sources.
        _, family_index, sizes = np.unique(family_of_cell, return_inverse=True, return_counts=True)
        self.families = count = len(sizes)
        # Kish's effective number: a few large families carry less evidence than many equal ones.
        self._effective = max(float(sizes.sum() ** 2 / (sizes**2).sum()), MIN_FAMILIES)
        draws = np.random.default_rng(_SEED).multinomial(count, [1 / count] * count, RESAMPLES)
        self.weights: Floats = draws[:, family_index].astype(np.float64)

    def margin(self, replicates: Floats) -> Floats:
        """Return the half-width of the 95% interval, from resamples along the last axis."""
        # Resampling F families understates a variance by the factor (F - 1) / F.
        correction = math.sqrt(self._effective / (self._effective - 1))
        margins: Floats = t_quantile(self._effective - 1) * correction * replicates.std(axis=-1)
        return margins


def geometric_mean_interval(
    values: Sequence[float], family_of_cell: Sequence[str]
) -> tuple[float, float]:
    """Return the 95% interval of a geometric mean over cells; NaN with too few families."""
    logs = np.log(values)
    if len(set(family_of_cell)) < MIN_FAMILIES or not np.isfinite(logs).all():
        return math.nan, math.nan
    bootstrap = FamilyBootstrap(family_of_cell)
    margin = bootstrap.margin(bootstrap.weights @ logs / bootstrap.weights.sum(axis=1))
    return float(np.exp(logs.mean() - margin)), float(np.exp(logs.mean() + margin))
