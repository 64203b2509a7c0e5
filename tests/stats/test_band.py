"""The band and the standard errors, against simulation from known populations."""

import math

import numpy as np
import pytest
from scipy.special import entr
from scipy.stats import binom

import entbench
from entbench import Counts, FiniteSource
from entbench._stats.standardized import entropy_at_coverage, entropy_at_size
from reports.generators.curve.measure import Population

TRIALS = 300
POPULATIONS = {
    "zipf": {int(count): 1 for count in 10**6 // np.arange(1, 1000)},
    "uniform": {1: 3000},
    "hardly any repeats": {1: 100_000},
    "nearly one symbol": {1: 2, 998: 1},
    "a head and an endless tail": {1: 100_000, 20_000: 5},
}


def draws(name, n):
    source = FiniteSource(Counts.from_multiplicities(POPULATIONS[name]).to_array())
    rng = np.random.default_rng(0)
    return [source.draw(n, rng) for _ in range(TRIALS)]


@pytest.mark.parametrize("size", [2, 50, 20_000])
def test_the_reports_truth_is_the_mean_plugin_entropy(size):
    j = np.arange(size + 1)
    expected = sum(binom.pmf(j, size, p) @ entr(j / size) for p in (0.1, 0.1, 0.8))
    assert Population({1: 2, 8: 1}).entropy(size) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("name", POPULATIONS)
def test_the_band_holds_the_truth(name):
    result = entbench.curve(dict(enumerate(draws(name, 400))), sizes=[100, 400, 800], level=0.9)
    for size, rows in result.groupby("n"):
        truth = Population(POPULATIONS[name]).entropy(size)
        held = ((rows.low <= truth) & (truth <= rows.high)).mean()
        assert held > 0.9 - 3 * math.sqrt(0.9 * 0.1 / TRIALS)


@pytest.mark.parametrize("name", ["zipf", "uniform"])
@pytest.mark.parametrize(
    "statistic",
    [
        lambda counts: entropy_at_size(counts, 200),
        lambda counts: entropy_at_size(counts, 1000),
        lambda counts: entropy_at_coverage(counts, 0.2),
    ],
    ids=["rarefied", "observed", "at a coverage"],
)
def test_the_standard_error_is_the_spread_over_samples(name, statistic):
    results = [statistic(counts) for counts in draws(name, 1000)]
    spread = np.std([result.value for result in results], ddof=1)
    typical = math.sqrt(np.mean([result.std**2 for result in results]))
    assert typical / spread == pytest.approx(1, abs=3.5 / math.sqrt(2 * TRIALS))


def test_common_symbols_have_the_plugin_estimates_classical_error():
    p = np.array([0.7, 0.2, 0.1])
    classical = math.sqrt((p @ np.log(p) ** 2 - (p @ np.log(p)) ** 2) / 10**6)
    result = entbench.curve(np.rint(p * 10**6), sizes=[10**4, 10**6, 2 * 10**6])
    assert result["std"].tolist() == pytest.approx([classical] * 3, rel=1e-3)


def test_the_band_has_no_jump_at_the_samples_own_size():
    counts = draws("zipf", 1000)[0]
    result = entbench.curve(counts, sizes=[999, 1000, 1001])
    assert np.ptp(result.high - result.low) < 1e-3
