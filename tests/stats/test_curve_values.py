"""The curve's numbers, against iNEXT and against their definitions.

inext.json holds what iNEXT 3.0.2 gave under R for q = 1: the logarithm of ``TD.m.est`` and
``Chat.Ind`` at each size, and ``invChat.Ind`` at the coverages 0.5, 0.9 and 0.99.
"""

import itertools
import json
import math
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest

import entbench
from entbench import Counts
from entbench._stats.coverage import sample_coverage, size_for_coverage
from entbench._stats.standardized import entropy_at_coverage

INEXT = {row["name"]: row for row in json.loads(Path(__file__).with_name("inext.json").read_text())}


def sample(name):
    return Counts.from_multiplicities({int(k): v for k, v in INEXT[name]["multiplicities"].items()})


@pytest.mark.parametrize("name", sorted(set(INEXT) - {"few-singletons"}))
def test_the_curve_is_that_of_inext(name):
    result = entbench.curve(sample(name), sizes=INEXT[name]["sizes"])
    assert result.entropy.tolist() == pytest.approx(INEXT[name]["entropy"], abs=1e-9)
    assert result.sample_coverage.tolist() == pytest.approx(INEXT[name]["coverage"], abs=1e-9)


def test_the_one_departure_from_inext_is_a_series_that_it_rounds_to_zero():
    counts, expected = sample("few-singletons"), INEXT["few-singletons"]
    n, ratio = counts.n, mp.mpf(counts.n - 1) / (counts.n - 1 + 2 * counts.seen(2))
    series = float(mp.fsum(ratio**j / (n - 1 + j) for j in range(1, 300))) / n
    whole = entbench.estimate(counts, "cwj").value
    result = entbench.curve(counts, lambda counts: whole - series, sizes=expected["sizes"])
    assert result.entropy.tolist() == pytest.approx(expected["entropy"], abs=1e-9)


@pytest.mark.parametrize("name", ["paper", "sparse", "no-doubletons", "zipf", "steep", "even"])
def test_the_size_for_a_coverage_is_that_of_inext_rounded_up(name):
    sizes = [size_for_coverage(sample(name), coverage) for coverage in (0.5, 0.9, 0.99)]
    assert sizes == [math.ceil(size) for size in INEXT[name]["size_at"]]


@pytest.mark.parametrize("name", ["paper", "no-singletons", "zipf", "steep", "even"])
def test_entropy_at_a_coverage_is_that_of_inext(name):
    # iNEXT finds the size only to about 1e-4.
    expected = INEXT[name]["entropy_at"][0]
    assert entropy_at_coverage(sample(name), 0.5).value == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("coverage", [0.0, 0.01, 0.95])
def test_a_coverage_that_no_subsample_has_gives_a_flag(coverage):
    result = entropy_at_coverage(sample("paper"), coverage)
    assert math.isnan(result.value)
    assert result.flags == ("coverage-out-of-reach",)


@pytest.mark.parametrize("counts", [[1, 2, 2, 4], [7, 1], [1] * 5, [4]])
def test_coverage_is_the_chance_that_one_more_observation_was_seen(counts):
    observations = np.repeat(np.arange(len(counts)), counts).tolist()
    for size in range(1, len(observations)):
        subsamples = itertools.combinations(observations, size + 1)
        expected = np.mean([each.count(last) > 1 for each in subsamples for last in each])
        assert sample_coverage(Counts.from_counts(counts), size) == pytest.approx(expected)


@pytest.mark.parametrize("size", [3, 100, 5000, 900_000])
def test_the_coverage_of_large_counts_is_the_ratio_of_binomial_coefficients(size):
    counts = Counts.from_counts([1, 2, 300, 30_000, 900_000])
    n = counts.n
    with mp.workdps(30):
        missed = sum(c * mp.binomial(n - c, size) for c in counts.occurrences.tolist())
        expected = float(1 - missed / n / mp.binomial(n - 1, size))
    assert sample_coverage(counts, size) == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize(
    "multiplicities",
    [
        {1: 10**18},
        {1: 10**17, 2: 10**17, 10**18: 1},
        {1: 3, 10**18: 4},
        {10**12: 2},
        {3999: 10**15},
    ],
)
def test_enormous_samples_give_rising_curves_inside_their_bands(multiplicities):
    counts = Counts.from_multiplicities(multiplicities)
    n = counts.n
    result = entbench.curve(counts, sizes=[1, 1000, n // 2, n - 2, n - 1, n, n + 1, 2 * n])
    assert (np.diff(result.entropy) > -1e-12).all()
    assert (np.diff(result.sample_coverage) > -1e-12).all()
    assert ((result.low <= result.entropy) & (result.entropy <= result.high)).all()
    # An observation's surprisal is at most ln N, which bounds the standard error.
    assert (result.high - result.low)[result.n <= n + 1].max() < 4 * math.log(n) / math.sqrt(n)
