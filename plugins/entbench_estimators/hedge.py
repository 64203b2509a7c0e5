"""An estimator whose interval includes the doubt about the tail. docs/hedge.md explains it."""

from functools import partial
from statistics import NormalDist

from entbench import Counts, Estimate, Estimator, Flag
from entbench_estimators._hedge.constants import MIN_SAMPLE_COVERAGE, TUNED
from entbench_estimators._hedge.prediction import Prediction, summarise

_Z95 = NormalDist().inv_cdf(0.975)

_FEW_COINCIDENCES = Flag(
    "few-coincidences",
    "With fewer than two repeated observations (N - K < 2), the sample sets no upper limit on the "
    "entropy. The estimate and the top of its interval rest on hedge's prior, and may be far too "
    "low.",
)
_LOW_SAMPLE_COVERAGE = Flag(
    "low-sample-coverage",
    f"The symbols seen hold under {MIN_SAMPLE_COVERAGE:.0%} of the probability (1 - f1/N), too "
    "little to bound the tail. The rest may be far rarer than the few repeats suggest, so the "
    "interval can miss by several nats. Take a larger sample.",
)


def hedge(counts: Counts) -> Estimate:
    """Zhang's estimator plus the unseen part, averaged over the tails that fit the rare counts.

    H = zhang + (f₁/N) T, where T is the depth of the tail. The candidates run from flat through
    Dirichlet to power laws with and without an end. The interval is asymmetric, and spans both
    the sampling error and the tails that fit; std is the width of the 95% interval over 3.92.
    This is entbench's own, unpublished method, and no interval is valid for every distribution.

    >>> result = hedge(Counts.from_multiplicities({1: 60, 2: 12, 3: 4, 4: 1}))
    >>> [round(x, 1) for x in (result.value, *result.interval())]
    [5.5, 5.0, 6.6]
    """
    prediction = Prediction.of(summarise(counts), TUNED)
    bounds = partial(_bounds, prediction)
    low, high = bounds(0.95)
    std = (high - low) / (2 * _Z95)
    flags = sparseness_flags(counts)
    return Estimate(float(prediction.value), std, flags=flags, bounds=bounds, includes_tail=True)


def sparseness_flags(counts: Counts) -> tuple[Flag, ...]:
    """Return the flags of a sample that is too sparse to bound the tail (Eq. 11)."""
    flags = []
    if counts.singletons and counts.n - counts.distinct < 2:
        flags.append(_FEW_COINCIDENCES)
    if counts.n - counts.singletons < MIN_SAMPLE_COVERAGE * counts.n:
        flags.append(_LOW_SAMPLE_COVERAGE)
    return tuple(flags)


def _bounds(prediction: Prediction, level: float) -> tuple[float, float]:
    low, high = prediction.interval(level)
    return float(low), float(high)


ESTIMATORS = [
    Estimator(
        hedge,
        interval="sampling and tail",
        citation="This project's own method, unpublished; see docs/hedge.md",
    )
]
