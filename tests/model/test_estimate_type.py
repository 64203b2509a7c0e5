import math

import numpy as np
import pytest
from scipy import stats

import entbench
from entbench import Estimate, Estimator, Regime
from entbench._model.estimate import InvalidResultError


@pytest.mark.parametrize("level", [0.5, 0.95, 0.999])
def test_the_default_interval_is_normal(level):
    assert Estimate(3.0, 0.5).interval(level) == pytest.approx(stats.norm.interval(level, 3, 0.5))


def test_no_interval_goes_below_zero():
    assert Estimate(0.1, 1.0).interval()[0] == 0
    assert Estimate(-0.1, 0.01).interval() == (0, 0)
    assert Estimate(0.1, bounds=lambda level: (-1, level)).interval(0.5) == (0, 0.5)


def test_without_a_spread_there_is_no_interval():
    assert all(map(math.isnan, Estimate(1.0).interval()))


def test_a_percentage_is_no_level():
    with pytest.raises(ValueError, match="between 0 and 1"):
        Estimate(1.0, 0.1).interval(95)


def test_bits_scale_the_value_the_spread_and_the_bounds():
    ln2 = math.log(2)
    bits = Estimate(2 * ln2, ln2, bounds=lambda _: (ln2, 4 * ln2)).to("bits")
    assert (bits.value, bits.std, *bits.interval()) == pytest.approx((2, 1, 1, 4))


def test_any_estimator_can_declare_a_regime():
    picky = Estimator(lambda counts: 1.0, regime=Regime(distinct_ratio_below=0.5, min_n=4))
    assert entbench.estimate([5], picky).flags == ()
    assert entbench.estimate([3], picky).flags == ("outside-regime",)
    assert entbench.estimate([2, 2], picky).flags == ("outside-regime",)


def test_an_undefined_estimate_always_has_a_flag():
    assert entbench.estimate([1], lambda counts: math.nan).flags == ("undefined",)


@pytest.mark.parametrize(
    "nonsense",
    [
        None,
        "1.5",
        True,
        (1.0, 0.1),
        1j,
        math.inf,
        1e300,
        Estimate(1.0, -0.1),
        Estimate(1.0, flags=([],)),
        Estimate(1.0, 0.1, method=3),
    ],
)
def test_nonsense_is_refused(nonsense):
    with pytest.raises(InvalidResultError):
        entbench.estimate([1, 2], lambda counts: nonsense)


def test_an_estimator_that_takes_a_seed_draws_what_its_generator_would():
    def eager(counts, *, rng):
        return rng.random()

    def lazy(counts, *, rng: int | np.random.Generator):
        assert isinstance(rng, int)
        return np.random.default_rng(rng).random()

    assert entbench.estimate([1], lazy, rng=5).value == entbench.estimate([1], eager, rng=5).value
