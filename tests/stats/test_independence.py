"""The permutation test of independence."""

import numpy as np
import pytest
from scipy import stats

from entbench import JointCounts
from entbench._stats import independence
from entbench._stats.independence import permutation_test

WAYS = {
    "tables": {"_CELL_COST": 0, "_COLUMN_COST": 0},
    "shuffles": {},
    "rotations": {"_FEWEST_TO_ROTATE": 0},
    "a random part": {"_MOST_CELLS": 0, "_MOST_PAIRS": 150},
}


def use(way, monkeypatch):
    for name, value in WAYS[way].items():
        monkeypatch.setattr(independence, name, value)


@pytest.mark.parametrize("way", ["tables", "shuffles"])
def test_it_agrees_with_the_hypergeometric_law(way, monkeypatch):
    use(way, monkeypatch)
    # With equal margins, 8 or more in a corner is as extreme as 3 or fewer.
    exact = 2 * stats.hypergeom.sf(7, 22, 11, 11)
    joint = JointCounts.from_table([[8, 3], [3, 8]])
    found = permutation_test(joint, np.random.default_rng(0), 9999).p_value
    assert found == pytest.approx(exact, abs=4 * np.sqrt(exact / 9999))


@pytest.mark.parametrize("way", WAYS)
def test_false_alarms_come_at_the_level(way, monkeypatch):
    use(way, monkeypatch)
    rng, trials = np.random.default_rng(1), 600
    joints = (JointCounts.from_pairs(*rng.zipf(1.7, (2, 200)).clip(0, 12)) for _ in range(trials))
    p = np.array([permutation_test(joint, rng, 19).p_value for joint in joints])
    for level in (0.1, 0.5):
        error = np.sqrt(level * (1 - level) / trials)
        assert np.mean(p <= level) == pytest.approx(level, abs=3.5 * error)


@pytest.mark.parametrize("way", WAYS)
def test_a_copy_gets_the_least_p_value_and_never_zero(way, monkeypatch):
    use(way, monkeypatch)
    joint = JointCounts.from_table(np.eye(4, dtype=int) * 500)
    assert permutation_test(joint, np.random.default_rng(0), 19).p_value == 1 / 20


@pytest.mark.parametrize("table", [[[1]], [[5, 7]], np.eye(30, dtype=int)])
def test_a_table_that_no_permutation_changes_gets_one(table):
    assert permutation_test(JointCounts.from_table(table), np.random.default_rng(0)).p_value == 1


def test_huge_counts_are_never_spelt_out():
    joint = JointCounts.from_table([[10**15, 10**15], [10**15, 2 * 10**15]])
    result = permutation_test(joint, np.random.default_rng(0))
    assert result.p_value == 0.001
    assert 8e8 < result.tested_pairs < 1e9
