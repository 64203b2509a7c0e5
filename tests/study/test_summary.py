import json
import math
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import entbench
from entbench import Estimate, Estimator, Regime
from tests.study.support import assert_same_numbers, run

EXACT = json.loads((Path(__file__).parents[1] / "reference" / "exact_bias.json").read_text())
LN2 = math.log(2)


class Coin(entbench.Source):
    """Knows no expected K."""

    entropy = LN2

    def draw(self, n, rng):
        return entbench.Counts.from_samples(rng.integers(2, size=n))


def noisy(name, bias=0.0, sd=1.0):
    def function(counts, *, rng):
        return LN2 + rng.normal(bias, sd)

    return Estimator(function, name=name)


def rows(study):
    return study.summary.set_index("estimator")


@pytest.mark.parametrize("case", EXACT, ids=lambda case: f"{case['data']}-{case['n']}")
def test_simulated_bias_agrees_with_the_exact_bias(case):
    summary = run(list(case["bias"]), case["data"], sizes=[case["n"]], trials=500).summary
    for row in summary.itertuples():
        assert row.truth == pytest.approx(case["truth"], abs=1e-9)
        assert row.distinct_ratio == pytest.approx(case["distinct_ratio"], abs=1e-9)
        assert abs(row.bias - case["bias"][row.estimator]) < 4 * row.bias_mcse


def test_the_summary_follows_from_the_trials():
    study = run("mima,cae", "powerlaw", sizes=[30], trials=60, level=0.8, unit="bits")
    for name, row in rows(study).iterrows():
        trials = study.trials[study.trials.estimator == name]
        error = trials.entropy - trials.truth
        assert row.truth == pytest.approx(1.637622289 / LN2)
        assert row["mean"] == pytest.approx(trials.entropy.mean())
        assert (row.bias, row.bias_mcse) == pytest.approx((error.mean(), error.sem()))
        assert row.variance == pytest.approx(trials.entropy.var())
        assert row.rmse == pytest.approx((error**2).mean() ** 0.5)
        assert row.coverage == trials.truth.between(trials.low, trials.high).mean()
        assert row.width == pytest.approx((trials.high - trials.low).mean())
        assert (trials.high - trials.entropy).tolist() == pytest.approx(1.2815516 * trials["std"])


def test_each_trial_is_the_estimate_of_the_sample_that_draw_returns():
    study = run("nsb,cae", "uniform[alphabet=30]", sizes=[20], trials=3, seed=5)
    for row in study.trials.itertuples():
        counts = entbench.draw("uniform[alphabet=30]", n=20, trial=row.trial, seed=5)
        assert entbench.estimate(counts, row.estimator).value == row.entropy


def test_no_number_depends_on_what_else_the_study_holds():
    alone = run([noisy("a"), "cae"], "powerlaw", sizes=[50], trials=10).trials
    crowd = run(
        ["cae", noisy("b"), noisy("a")], "poisson,POWERLAW[exponent=2.0]", sizes=[9, 50], trials=20
    ).trials.query("n == 50 and trial < 10 and data != 'poisson'")
    for name in ("a", "cae"):
        expected = alone[alone.estimator == name].entropy.tolist()
        assert crowd[crowd.estimator == name].entropy.tolist() == expected
    assert not set(crowd.query("estimator == 'b'").entropy) & set(alone.entropy)


def test_the_seed_decides_the_draws():
    first, again, other = (run("plugin", "powerlaw", sizes=99, trials=9, seed=s) for s in (1, 1, 2))
    assert_same_numbers(first, again)
    assert not set(first.trials.entropy) & set(other.trials.entropy)


def test_a_partial_row_is_marked_and_is_never_best():
    def picky(counts):
        return LN2 if counts.distinct == 2 else math.nan

    study = run([picky, "plugin"], Coin, sizes=[3], trials=40)
    row, undefined = rows(study).loc["picky"], (study.trials.distinct == 1).sum() // 2
    assert (row.trials, row.undefined, row.failed, row.rmse) == (40, undefined, 0, 0)
    assert row.partial
    assert study.summary.query("standing == 'best'").estimator.tolist() == ["plugin"]
    assert f"PARTIAL, {undefined} undefined" in study.format("markdown")
    board = study.leaderboard.set_index("estimator").loc["picky"]
    assert (board.rmse_ratio, board.undefined_share) == (1, undefined / 40)
    assert study.leaderboard.estimator[0] == "plugin"


def test_no_intervals_give_no_coverage_rather_than_zero():
    (record,) = json.loads(run(noisy("bare"), Coin, sizes=[5], trials=5).format("json"))
    assert [record[field] for field in ("coverage", "width", "interval")] == [None] * 3


def test_the_bootstrap_serves_only_estimators_without_an_interval():
    def bare(counts):
        return entbench.estimate(counts, "plugin").value

    summary = rows(run([bare, "cae"], "poisson", sizes=[50], trials=4, bootstrap=20))
    assert "bootstrap" in summary.interval["bare"]
    assert "bootstrap" not in summary.interval["cae"]
    assert summary.intervals["bare"] == 4


def test_under_coverage_is_marked():
    def overconfident(counts, *, rng):
        return Estimate(rng.normal(LN2, 0.1), 0.03)

    def honest(counts, *, rng):
        return Estimate(rng.normal(LN2, 0.1), 0.1)

    study = run([overconfident, honest], Coin, sizes=[2])
    assert study.summary.under_covers.tolist() == [True, False]
    assert "LOW" in next(line for line in str(study).splitlines() if "overconfident" in line)


def test_a_cells_regime_follows_the_expected_distinct_ratio():
    summary = run("ansb,plugin", "uniform", sizes=[100, 1000], trials=5).summary
    assert summary.in_regime.tolist() == [True, None, False, None]
    assert summary.bias.notna().all()


def test_without_probabilities_the_ratio_comes_from_the_draws():
    picky = Estimator(lambda counts: 1.0, regime=Regime(distinct_ratio_above=0.5))
    study = run(picky, Coin, sizes=[2, 8], trials=50)
    drawn = study.trials.groupby("n").distinct.mean() / [2, 8]
    assert study.summary.distinct_ratio.tolist() == drawn.tolist()
    assert study.summary.in_regime.tolist() == [True, False]


def test_the_table_says_who_was_told_the_alphabet():
    def peeking(counts):
        return counts.alphabet or 0

    estimators = ["nsb,nsb[alphabet=500]", peeking]
    summary = run(estimators, "uniform[alphabet=9],poisson", sizes=[20], trials=2).summary
    assert summary.told_alphabet.tolist() == [True, True, None, False, True, None]
    assert summary["flags"][3] == "alphabet-assumed:2"
    assert summary["mean"][2] == pytest.approx(0)


def test_errors_are_measured_against_each_trials_own_truth():
    class Dice(entbench.Source):
        entropy = 1.0

        def population(self, rng):
            return entbench.FiniteSource(np.ones(rng.integers(1, 7)))

        def draw(self, n, rng):
            raise AssertionError

    study = run(lambda counts: math.log(counts.distinct), Dice, sizes=[500], trials=30)
    assert study.trials.truth.nunique() > 3
    assert study.summary.rmse[0] < 1e-12
    assert study.summary.truth[0] == pytest.approx(study.trials.truth.mean())
    assert "varies by trial" in str(study)


def test_comparisons_are_paired_on_the_shared_draws():
    def shifted(counts):
        return entbench.estimate(counts, "plugin").value - 0.002

    study = run(["plugin", shifted], "powerlaw", sizes=[20], trials=100)
    squares = (study.trials.entropy - study.trials.truth).to_numpy().reshape(2, -1) ** 2
    difference, row = squares[1] - squares[0], rows(study).loc["shifted"]
    assert row.excess_mse == pytest.approx(difference.mean())
    assert row.excess_mse_mcse == pytest.approx(difference.std(ddof=1) / 10)
    # Pairing resolves a difference far below the RMSE's own error.
    assert row.rmse - rows(study).rmse["plugin"] < row.rmse_mcse / 5
    assert study.summary.standing.tolist() == ["best", "worse"]


def test_equally_good_estimators_tie():
    study = run([noisy("a"), noisy("b"), noisy("c", bias=3)], Coin, sizes=[2])
    assert sorted(study.summary.standing[:2]) == ["best", "tie"]
    assert study.summary.standing[2] == "worse"


def test_rounding_error_does_not_break_a_tie():
    def rounded_down(counts):
        return entbench.estimate(counts, "plugin").value - 1e-15

    summary = run(["plugin", rounded_down], "uniform", sizes=[20], trials=20).summary
    assert summary.standing.tolist() == ["best", "tie"]
    assert summary.excess_mse.tolist() == summary.excess_mse_mcse.tolist() == [0, 0]


def test_the_leaderboard_averages_ratios_geometrically():
    def steady(counts):
        return LN2 + 0.2

    def improving(counts):
        return LN2 + 1.6 / counts.n

    board = run([improving, steady], Coin, sizes=[1, 16], trials=2).leaderboard
    assert board.estimator.tolist() == ["steady", "improving"]
    assert board.rmse_ratio.tolist() == pytest.approx([2**0.5, 8**0.5])
    assert board.worst_rmse_ratio.tolist() == pytest.approx([2, 8])


def test_an_alphabet_bound_by_partial_is_kept():
    def echo(counts, *, alphabet: int | None = None):
        return alphabet

    summary = run(partial(echo, alphabet=50), "uniform,poisson", sizes=5, trials=2).summary
    assert summary["mean"].tolist() == pytest.approx([50, 50])
    assert summary.told_alphabet.all()


def test_a_cell_with_an_exact_estimator_gives_a_win_but_no_ratio():
    study = run([lambda counts: LN2, "plugin"], Coin, sizes=[5, 9], trials=9)
    assert study.leaderboard.rmse_ratio.isna().all()
    assert "2 of 2" in str(study)
