"""The interval, the p-value and Holm's adjustment, against independent forms."""

import math
from statistics import NormalDist

import numpy as np
import pytest

import entbench
from entbench import Counts, Estimate
from entbench._stats.differences import holm
from reports.generators.compare.methods import PlugIn, hutcheson

SMALL = Counts.from_multiplicities({1: 60, 2: 12, 3: 4, 4: 1})
LARGE = Counts.from_multiplicities({1: 300, 2: 90, 3: 40, 5: 20, 30: 6, 120: 1})
SPARSE = Counts.from_multiplicities({1: 190, 2: 5})


def mover(first, second, level):
    (low1, high1), (low2, high2) = first.interval(level), second.interval(level)
    difference = first.value - second.value
    return (
        difference - math.hypot(first.value - low1, high2 - second.value),
        difference + math.hypot(high1 - first.value, second.value - low2),
    )


@pytest.mark.parametrize("estimator", ["plugin", "cwj", "pym"])
@pytest.mark.parametrize("level", [0.5, 0.95, 0.999])
def test_other_estimators_combine_by_plain_mover(estimator, level):
    first, second = (entbench.estimate(counts, estimator) for counts in (SMALL, LARGE))
    result = entbench.compare(SMALL, LARGE, estimator)
    assert result.value == first.value - second.value
    assert result.interval(level) == pytest.approx(mover(first, second, level))


@pytest.mark.parametrize(
    ("first", "correlation"),
    [(SMALL, 0.3), (SPARSE, 0.3 / 6 - 5 / 6 * (1 - SPARSE.n / LARGE.n))],
)
def test_hedge_follows_the_documented_equations(first, correlation):
    def margins(counts):
        estimate = entbench.estimate(counts, "hedge")
        sampling = 1.959964 * entbench.curve(counts, sizes=counts.n)["std"].item()
        whole = np.abs(np.array(estimate.interval()) - estimate.value)
        return whole, np.sqrt(whole**2 - sampling**2)

    (whole1, tail1), (whole2, tail2) = margins(first), margins(LARGE)
    down, up = np.sqrt(whole1**2 + whole2[::-1] ** 2 - 2 * correlation * tail1 * tail2[::-1])
    result = entbench.compare(first, LARGE)
    assert result.interval() == pytest.approx((result.value - down, result.value + up))


def test_swapping_the_samples_mirrors_the_result():
    forward, backward = entbench.compare(SPARSE, LARGE), entbench.compare(LARGE, SPARSE)
    assert forward.interval() == pytest.approx([-end for end in backward.interval()[::-1]])
    assert forward.p_value == pytest.approx(backward.p_value)


def test_a_sample_against_itself_has_an_interval_around_zero():
    result = entbench.compare(SMALL, SMALL)
    low, high = result.interval()
    assert low == -high < 0
    assert (result.value, result.p_value, result.verdict) == (0, 1, "no difference shown")


@pytest.mark.parametrize("gap", [0.01, 0.5, 0.9799, 0.9801, 3.0])
def test_normal_intervals_give_the_p_value_of_a_z_test(gap):
    def normal(counts):
        return Estimate(20 + gap, 0.3) if counts.n == SMALL.n else Estimate(20, 0.4)

    result = entbench.compare(SMALL, LARGE, normal)
    assert result.p_value == pytest.approx(2 * NormalDist().cdf(-gap / 0.5), rel=1e-4)
    assert (result.p_value < 0.05) == (result.verdict == "first higher")


def test_hedges_interval_reaches_zero_at_the_p_value():
    result = entbench.compare(LARGE, [40, 20, 10, 5, 2, 2, *[1] * 30])
    assert 1e-4 < result.p_value < 0.5
    assert result.interval(1 - result.p_value)[0] == pytest.approx(0, abs=0.01)


def test_the_p_value_agrees_with_an_interval_that_exists_at_one_level_only():
    def fixed(counts):
        value = math.log(counts.n)
        ends = {0.95: (value - 0.1, value + 0.1)}
        return Estimate(value, bounds=lambda level: ends.get(level, (math.nan, math.nan)))

    assert entbench.compare(LARGE, SMALL, fixed).verdict == "first higher"
    assert entbench.compare(LARGE, SMALL, fixed).p_value == pytest.approx(0.05)
    assert entbench.compare([50, 51], [50, 50], fixed).p_value > 0.05


def test_holm_matches_its_step_down_rule():
    p = np.random.default_rng(0).uniform(size=30) ** 4
    for alpha in (0.001, 0.05, 0.5):
        rejected = set()
        for rank, position in enumerate(np.argsort(p)):
            if p[position] > alpha / (p.size - rank):
                break
            rejected.add(position)
        assert set(np.flatnonzero(holm(p) <= alpha)) == rejected


def test_hutchesons_test_matches_ecoltest():
    samples = ([1, 2, 2, 4], [4, 2, 3, 2, 4, 2, 1, 1])
    value, error, freedom = hutcheson(*(PlugIn.of([Counts.from_counts(x)]) for x in samples))
    assert ((value / error).item(), freedom.item()) == pytest.approx((-3.76066376, 17.1115407))


def test_unequal_samples_of_one_population_seldom_differ_by_hedge_but_do_by_plugin():
    source, rng, trials = entbench.source("mobydick"), np.random.default_rng(1), 100
    pairs = [(source.draw(300, rng), source.draw(3000, rng)) for _ in range(trials)]

    def alarms(estimator):
        return sum("higher" in entbench.compare(*pair, estimator).verdict for pair in pairs)

    # At a true rate of 5%, more than 12 of 100 has a chance of 0.0015.
    assert alarms("hedge") <= 12
    assert alarms("plugin") > 90


def test_the_estimate_says_whether_its_tail_is_shared():
    def copy_of_hedge(**fields):
        def copy(counts):
            result = entbench.estimate(counts, "hedge")
            return entbench.Estimate(result.value, result.std, bounds=result.bounds, **fields)

        return entbench.compare([30, 9, 4, 2, *[1] * 25], [40, 8, 3, 2, *[1] * 20], copy).interval()

    by_hedge = entbench.compare([30, 9, 4, 2, *[1] * 25], [40, 8, 3, 2, *[1] * 20]).interval()
    assert copy_of_hedge(includes_tail=True, method="mine") == by_hedge
    assert copy_of_hedge(method="sampling and tail") == by_hedge  # as 0.2.0 documented
    low, high = copy_of_hedge(method="mine")
    assert low < by_hedge[0] < by_hedge[1] < high
