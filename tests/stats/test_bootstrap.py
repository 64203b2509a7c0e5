import math
import pickle

import numpy as np
import pytest

import entbench
from entbench import Counts
from entbench._stats.bootstrap import _bounds, bootstrap
from entbench._stats.stand_ins import GroupedPopulation, stand_ins

SAMPLE = Counts.from_multiplicities({1: 30, 2: 10, 3: 4, 7: 1, 25: 1})


def observed(counts):
    p = counts.occurrences / counts.n
    return float(-counts.symbols @ (p * np.log(p)))


def resampled(counts, estimator=observed, resamples=20, seed=0):
    return bootstrap(estimator, counts, observed(counts), resamples, np.random.default_rng(seed))


@pytest.mark.parametrize(
    ("n", "size"), [(300, 100), (300, 1000), (5000, 1000), (5000, 10**6), (10**7, 10**7)]
)
def test_grouped_draws_have_the_multiplicities_of_a_multinomial(n, size):
    sizes = np.array([2.0, size, 3 * size])
    p = np.array([0.2, 0.5, 0.3]) / sizes
    rng, repeats = np.random.default_rng(0), 100
    draws = [GroupedPopulation(p, sizes).draw(n, rng) for _ in range(repeats)]
    assert {counts.n for counts in draws} == {n}
    for r in (1, 2, 3):
        expected = sizes @ (float(math.comb(n, r)) * p**r * np.exp((n - r) * np.log1p(-p)))
        mean = np.mean([counts.seen(r) for counts in draws])
        assert abs(mean - expected) < 4 * math.sqrt(expected / repeats) + 1e-9


@pytest.mark.parametrize("most", [None, 1, 2, 50, 500])
def test_a_stand_in_has_the_entropy_of_its_symbols_listed_one_by_one(most):
    weights, sizes = np.array([9.0, 0.01, 1.0, 0.5]), np.array([1, 900.4, 20.3, 30.4])
    population = GroupedPopulation.rounded(weights, sizes, most)
    listed = np.repeat(population.probabilities, population.sizes.astype(int))
    assert listed.size == (most or 952)
    assert listed.sum() == pytest.approx(1)
    assert population.entropy == pytest.approx(entbench.FiniteSource(listed).entropy)


@pytest.mark.parametrize(
    "selection", ["uniform[alphabet=1e4]", "uniform", "powerlaw[exponent=1.5]"]
)
def test_resamples_look_like_the_sample_where_plain_ones_lose_symbols(selection):
    rng = np.random.default_rng(0)
    counts = entbench.source(selection).draw(10**4, rng).with_alphabet(None)
    draws = [population.draw(counts.n, rng) for population in stand_ins(counts, 30, rng)]
    mean = np.mean([draw.distinct for draw in draws])
    assert abs(mean - counts.distinct) < 3 * math.sqrt(counts.distinct)


@pytest.mark.parametrize("selection", ["powerlaw[exponent=1.5]", "uniform[alphabet=300]"])
def test_it_covers_the_truth_where_the_percentile_interval_misses(selection):
    source, rng, trials = entbench.source(selection), np.random.default_rng(0), 50
    ours = percentile = 0
    for trial in range(trials):
        counts = source.draw(200, rng).with_alphabet(None)
        low, high = resampled(counts, resamples=40, seed=trial).interval()
        ours += low <= source.entropy <= high
        plain = entbench.FiniteSource(counts.to_array())
        low, high = np.quantile([observed(plain.draw(200, rng)) for _ in range(40)], [0.025, 0.975])
        percentile += low <= source.entropy <= high
    assert ours / trials > 0.95 - 4 * math.sqrt(0.95 * 0.05 / trials)
    assert percentile / trials < 0.2


def test_a_constant_bias_moves_the_value_and_not_the_interval():
    rng = np.random.default_rng(0)
    shifted = bootstrap(lambda c: observed(c) + 5, SAMPLE, observed(SAMPLE) + 5, 20, rng)
    assert shifted.value == observed(SAMPLE) + 5
    assert shifted.interval() == pytest.approx(resampled(SAMPLE).interval())
    assert shifted.method == "bias-aware bootstrap"


def test_when_well_sampled_its_std_is_the_delta_methods():
    p, n, resamples = np.array([0.7, 0.2, 0.1]), 10**4, 400
    expected = math.sqrt((p @ np.log(p) ** 2 - (p @ np.log(p)) ** 2) / n)
    result = resampled(Counts.from_counts(np.rint(p * n)), resamples=resamples)
    assert result.std == pytest.approx(expected, rel=4 / math.sqrt(2 * resamples))


@pytest.mark.parametrize(("resamples", "level"), [(3, 0.95), (39, 0.95), (9, 0.8)])
def test_few_resamples_still_reach_the_level(resamples, level):
    draws = np.random.default_rng(0).normal(size=(1500, resamples + 1))
    bounds = np.array([_bounds(row[1:], level) for row in draws])
    covered = np.mean((bounds[:, 0] <= draws[:, 0]) & (draws[:, 0] <= bounds[:, 1]))
    assert covered == pytest.approx(level, abs=4 * math.sqrt(level * (1 - level) / len(draws)))


@pytest.mark.parametrize(
    "multiplicities",
    [
        {1: 1},
        {5: 1},
        {1: 10**6},
        {2: 50},
        {10: 99, 11: 1},
        {10**15: 3},
        {1: 10**9, 2: 10**8, 1000: 10**5},
    ],
)
@pytest.mark.parametrize("declared", [False, True])
def test_resamples_of_odd_and_huge_samples_keep_n_and_the_alphabet(multiplicities, declared):
    counts = Counts.from_multiplicities(multiplicities)
    counts = counts.with_alphabet(counts.distinct if declared else None)
    seen = []
    result = resampled(counts, lambda c: seen.append(c) or observed(c), resamples=5)
    assert {(c.n, c.alphabet) for c in seen} == {(counts.n, counts.alphabet)}
    low, high = result.interval()
    assert 0 <= low <= high < math.inf
    assert not result.flags


@pytest.mark.parametrize("trouble", [lambda: math.nan, lambda: 1 / 0])
@pytest.mark.parametrize(("bad", "flag"), [(5, "bootstrap-partial"), (11, "bootstrap-failed")])
def test_undefined_resamples_are_flagged_and_the_value_is_kept(trouble, bad, flag):
    calls = iter(range(20))
    result = resampled(SAMPLE, lambda c: trouble() if next(calls) < bad else observed(c))
    assert (result.value, result.flags) == (observed(SAMPLE), (flag,))
    assert math.isnan(result.interval()[0]) == (flag == "bootstrap-failed")


def test_the_seed_decides_the_interval_which_can_be_pickled():
    first = resampled(SAMPLE)
    assert pickle.loads(pickle.dumps(first)).interval() == resampled(SAMPLE).interval()
    assert first.interval() != resampled(SAMPLE, seed=1).interval()


def test_one_resample_is_refused():
    with pytest.raises(ValueError, match="at least 2"):
        resampled(SAMPLE, resamples=1)
