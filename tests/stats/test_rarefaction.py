"""Exact rarefaction, against enumeration, hypergeometric sums in mpmath, and iNEXT."""

import itertools
import math

import mpmath as mp
import numpy as np
import pytest
from scipy.special import entr

import entbench
from entbench import Counts, rarefied_entropy


@pytest.mark.parametrize("counts", [[1, 1], [2, 1], [1, 2, 2, 4], [9, 1], [1] * 7, [6], [5, 5]])
def test_it_is_the_mean_over_every_subsample(counts):
    observations = np.repeat(np.arange(len(counts)), counts)
    for size in range(1, observations.size + 1):
        subsamples = itertools.combinations(observations, size)
        expected = np.mean([entr(np.bincount(each) / size).sum() for each in subsamples])
        result = rarefied_entropy(Counts.from_counts(counts), size)
        assert result == pytest.approx(expected, abs=1e-13)


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        ({1: 1, 2: 2, 4: 1}, 0.96394527),
        ({1: 2, 2: 3, 3: 1, 4: 2}, 1.68342748),
        ({1: 60, 2: 12, 3: 4, 4: 1}, 3.72211889),
    ],
)
def test_values_of_inext_at_half_the_sample(sample, expected):
    counts = Counts.from_multiplicities(sample)
    assert rarefied_entropy(counts, counts.n // 2) == pytest.approx(expected, abs=1e-8)


def by_definition(sample, size):
    """Sum −(j/m) ln(j/m) C(n, j) C(N − n, m − j) / C(N, m) over all j that matter."""
    n = sum(count * symbols for count, symbols in sample.items())
    entropy = 0
    with mp.workdps(40):
        for count, symbols in sample.items():
            mean = count * size // n
            reach = 40 + 9 * math.isqrt(min(mean, size - mean, count - mean))
            first = max(1, size + count - n, mean - reach)
            chance = mp.binomial(count, first) * mp.binomial(n - count, size - first)
            chance /= mp.binomial(n, size)
            for j in range(first, min(count, size, mean + reach) + 1):
                entropy -= symbols * chance * j / size * mp.log(mp.mpf(j) / size)
                chance *= mp.mpf((count - j) * (size - j)) / (j + 1) / (n - count - size + j + 1)
    return float(entropy)


@pytest.mark.parametrize(
    ("sample", "size"),
    [
        ({1: 10**6, 2: 10**5, 50: 10**4, 3000: 100, 10**5: 3}, 10**6),
        ({1: 4 * 10**8, 2: 2 * 10**8, 700: 10**5, 30000: 4000}, 25 * 10**7),
        ({7990: 1000}, 3995 * 1000),  # just below the switch to the series
        ({8010: 1000}, 4005 * 1000),  # and just above it
        ({41000: 300}, 123 * 10**4),  # skewed
        ({41000: 2}, 8200),  # symmetric, since each symbol has half of the sample
        ({1: 5, 10**9: 1}, 10**9),
        ({1: 5, 10**9: 1}, 3000),
        ({3: 10, 5000: 2, 9000: 1}, 19029),
        ({1: 10**18, 3000: 10**15}, 4 * 10**18 - 20),
        ({2: 10**18, 10**18: 2}, 7),
    ],
)
def test_large_samples_match_the_hypergeometric_sum(sample, size):
    result = rarefied_entropy(Counts.from_multiplicities(sample), size)
    assert result == pytest.approx(by_definition(sample, size), abs=1e-10)


def test_the_curve_of_thousands_of_distinct_counts_is_concave_and_ends_at_the_plugin_value():
    counts = Counts.from_counts(np.arange(1, 4473))  # N = 10⁷
    sizes = np.linspace(counts.n // 5, counts.n - 1, 5).astype(int)
    curve = [rarefied_entropy(counts, size) for size in sizes]
    assert (np.diff(curve) > 0).all()
    assert (np.diff(curve, 2) < 0).all()
    assert curve[-1] == pytest.approx(entbench.estimate(counts, "plugin").value, abs=1e-9)


@pytest.mark.parametrize("size", [0, 10, -1, 2.5])
def test_a_size_outside_the_sample_is_refused(size):
    with pytest.raises(ValueError, match="from 1 to N = 9"):
        rarefied_entropy(Counts.from_counts([1, 2, 2, 4]), size)


def test_quadratic_is_the_intercept_of_a_parabola_in_the_reciprocal_size():
    sample = {1: 4 * 10**8 + 3, 2: 2 * 10**8, 700: 3 * 10**5}
    counts = Counts.from_multiplicities(sample)
    sizes = np.array([counts.n, counts.n // 2, counts.n // 4])
    curve = [by_definition(sample, size) for size in sizes.tolist()]
    expected = np.polyfit(counts.n / sizes, curve, 2)[-1]
    assert entbench.estimate(counts, "quadratic").value == pytest.approx(expected, abs=1e-9)


def test_quadratic_needs_four_observations():
    assert entbench.estimate([2, 1], "quadratic").flags == ("too-few-observations",)
    assert entbench.estimate([4], "quadratic").value == 0
