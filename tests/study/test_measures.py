import math

import numpy as np
import pytest
from scipy import stats

from entbench._study.scores import measures

RESAMPLES = 4000
# A standard deviation from this many resamples has a relative error of 1/sqrt(2 B): allow four.
TOLERANCE = 4 / math.sqrt(2 * RESAMPLES)


@pytest.fixture(params=["normal", "skewed"])
def errors(request):
    rng = np.random.default_rng(1)
    return rng.normal(0.3, 1, 1000) if request.param == "normal" else rng.gamma(2, 1, 1000) - 1


@pytest.mark.parametrize(
    ("measure", "definition"),
    [
        (measures.mean, lambda e: e.mean(-1)),
        (measures.variance, lambda e: e.var(-1, ddof=1)),
        (measures.rmse, lambda e: np.sqrt((e**2).mean(-1))),
        (
            lambda e: measures.coverage(int((abs(e) < 1.5).sum()), e.size),
            lambda e: (abs(e) < 1.5).mean(-1),
        ),
    ],
    ids=["bias", "variance", "rmse", "coverage"],
)
def test_standard_errors_match_a_bootstrap(errors, measure, definition):
    resamples = np.random.default_rng(2).choice(errors, (RESAMPLES, errors.size))
    value, mcse = measure(errors)
    assert value == pytest.approx(definition(errors))
    assert mcse == pytest.approx(definition(resamples).std(), rel=TOLERANCE)


@pytest.mark.parametrize("measure", [measures.mean, measures.variance, measures.rmse])
def test_too_few_trials_give_no_standard_error(measure):
    assert all(map(math.isnan, measure(np.array([]))))
    assert math.isnan(measure(np.array([0.5]))[1])
    assert measure(np.full(7, 0.1))[1] == 0


def test_the_error_of_the_variance_in_a_worked_example():
    # The variance is 6.5, and the fourth central moment (16 + 16 + 1 + 1 + 256) / 5 = 58.
    errors = np.array([-2.0, -2.0, -1.0, 1.0, 4.0])
    assert measures.variance(errors) == pytest.approx((6.5, math.sqrt((58 - 6.5**2 * 2 / 4) / 5)))


@pytest.mark.parametrize("covered", range(178, 186))
def test_under_coverage_is_an_exact_binomial_test(covered):
    p = stats.binomtest(covered, 200, 0.95, alternative="less").pvalue
    assert measures.under_covers(covered, 200, 0.95) == (p < 0.01)


def test_ties_are_a_paired_t_test():
    samples = np.random.default_rng(3).normal(0.7, 1, (50, 8))
    ties = [measures.is_tie(measures.mean(sample), 8) for sample in samples]
    assert ties == list(stats.ttest_1samp(samples, 0, axis=1).pvalue > 0.05)
    assert 10 < sum(ties) < 40
