import json
import math
import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import entbench
from tests.study.planted import always, board, by_cell, planted_study
from tests.study.support import run


def quantile_loss(quantile, probability, truth):
    return (probability - (truth < quantile)) * (truth - quantile)


def assert_scores_follow_from_the_trials(study):
    """The interval score is 2/α times the sum of its two ends' quantile losses."""
    alpha = 1 - study.settings["level"]
    trials = study.trials.dropna(subset="low")
    losses = quantile_loss(trials.low, alpha / 2, trials.truth)
    losses += quantile_loss(trials.high, 1 - alpha / 2, trials.truth)
    scores = (2 / alpha * losses).groupby([trials.data, trials.n, trials.estimator])
    summary = study.summary.query("intervals > 0").set_index(["data", "n", "estimator"])
    summary = summary.sort_index()
    assert (summary.interval_score > summary.width + 1e-6).any()
    np.testing.assert_allclose(summary.interval_score, scores.mean(), rtol=1e-9)
    np.testing.assert_allclose(summary.interval_score_mcse, scores.sem(), rtol=1e-7, atol=1e-12)


def test_the_score_of_a_new_study():
    settings = {"sizes": [10, 50], "trials": 30, "level": 0.8, "unit": "bits"}
    assert_scores_follow_from_the_trials(run("cae,plugin,ansb", "powerlaw,uniform", **settings))


def test_the_score_of_a_study_stored_by_the_first_release(tmp_path):
    stored = Path(__file__).parent / "stored" / "format-1"
    study = entbench.load(shutil.copytree(stored, tmp_path / "study"))
    assert_scores_follow_from_the_trials(study)
    assert set(study.summary.family) == {"uniform", "pitman-yor"}
    assert study.leaderboard.interval_rank.min() == 1
    assert set(study.calibration.level) == {0.9}
    assert set(study.domains.domain) == {"other"}


def test_the_calibrated_normal_interval_scores_best():
    normal_errors = stats.norm.ppf((np.arange(100) + 0.5) / 100).tolist()

    def interval(half_width):
        def errors(cell, difficulty, rng):
            error = normal_errors[difficulty]
            return error, error - half_width, error + half_width

        return errors

    estimators = {"narrow": interval(1.4), "calibrated": interval(1.96), "wide": interval(2.6)}
    narrow, calibrated, wide = planted_study(estimators, "a", trials=1000).summary.itertuples()
    assert abs(calibrated.interval_score - 4.675) < 3 * calibrated.interval_score_mcse
    assert narrow.interval_score > calibrated.interval_score < wide.interval_score


def test_a_truth_on_an_end_of_the_interval_is_covered():
    intervals = {
        "low-end": (0, 0, 1),
        "high-end": (0, -1, 0),
        "point": (0, 0, 0),
        "above": (1, 0.25, 1),
        "below": (-1, -1, -0.5),
    }
    summary = planted_study({k: always(v) for k, v in intervals.items()}, "a").summary
    assert summary.coverage.tolist() == [1, 1, 1, 0, 0]
    assert summary.interval_score.tolist() == pytest.approx([1, 1, 0, 0.75 + 10, 0.5 + 20])


def test_the_width_ratio_is_one_for_a_normal_interval_around_the_best_rmse():
    z = stats.norm.ppf(0.9)
    errors = {
        "best": by_cell([(1, -z, z), (2, -2 * z, 2 * z)]),
        "wide": by_cell([(5, -2 * z, 2 * z), (5, -16 * z, 16 * z)]),
        "point": by_cell([(5, 5, 5), (5, -z, z)]),
    }
    ratios = board(planted_study(errors, "ab", level=0.8, unit="bits")).width_ratio
    assert ratios.to_dict() == pytest.approx({"best": 1, "wide": 4, "point": 0.5})


def test_intervals_are_ranked_by_their_score_and_not_by_their_coverage():
    errors = {
        "wide": always((0.1, -10, 10)),
        "narrow": always((0.2, 0.1, 0.3)),
        "honest": always((0.3, -1, 1)),
        "bare": always(0.05),
    }
    table = board(planted_study(errors, "abc"))
    assert table.interval_rank.dropna().to_dict() == {"honest": 1, "narrow": 2, "wide": 3}
    assert table.interval_score_ratio.dropna().tolist() == pytest.approx([10, 2.1, 1])
    assert table.interval_score_ratio_low.dropna().tolist() == pytest.approx([10, 2.1, 1])
    assert table.interval_score_ratio_high.dropna().tolist() == pytest.approx([10, 2.1, 1])
    assert table.width.dropna().tolist() == pytest.approx([20, 0.2, 2])
    assert table.interval_ranked_cells.tolist() == [0, 3, 3, 3]


def test_the_leaderboard_averages_scores_and_combines_their_errors():
    study = run("plugin", "uniform", sizes=[1000, 3000, 10**6], trials=20, unit="bits")
    summary, record = study.summary, study.leaderboard.iloc[0]
    assert record.interval_score == pytest.approx(summary.interval_score.mean())
    assert record.interval_score_mcse == pytest.approx(
        math.sqrt((summary.interval_score_mcse**2).sum()) / 3
    )
    assert record.coverage == pytest.approx(summary.coverage.mean())
    assert record.worst_coverage == summary.coverage.min()
    assert record.under_covering_cells == summary.under_covers.sum() > 0


def test_withholding_the_intervals_that_would_miss_does_not_pay():
    def honest(cell, difficulty, rng):
        return (1, -1, 2) if difficulty < 80 else (9, 7, 10)

    def selective(cell, difficulty, rng):
        return (1, -1, 2) if difficulty < 80 else 9

    table = board(planted_study({"honest": honest, "selective": selective}, "abc", trials=40))
    assert table.interval_score["selective"] < table.interval_score["honest"]
    assert table.interval_rank.to_dict() == {"honest": 1, "selective": 2}


@pytest.mark.parametrize("low", [-1, math.inf])
def test_an_endless_interval_scores_worst(low):
    errors = {"endless": always((1, low, math.inf)), "finite": always((1, -1, 1))}
    study = planted_study(errors, "abc")
    assert study.summary.interval_score[0] == math.inf
    assert board(study).interval_score_ratio.to_dict() == pytest.approx(
        {"endless": 100, "finite": 1}
    )
    assert json.loads(study.format("json"))[0]["interval_score"] is None
    assert "inf" in str(study)


def test_calibration_agrees_with_a_study_run_at_each_level():
    settings = {"sizes": [20], "trials": 30, "unit": "bits"}
    study = run(["cae", lambda counts: 1.0], "powerlaw", calibration=[0.5], **settings)
    fields = ["estimator", "level", "intervals", "coverage", "coverage_mcse", "width"]
    for index, level in enumerate([0.5, 0.95]):
        expected = run("cae", "powerlaw", level=level, **settings).summary.iloc[0]
        found = study.calibration.iloc[index]
        assert found[fields].tolist() == pytest.approx(expected[fields].tolist())
        assert found.covered == pytest.approx(30 * expected.coverage)
    assert len(study.calibration) == 2
    assert "Calibration" in str(study)


def test_a_cell_with_one_interval_leaves_the_mean_score_an_error():
    calls = iter(range(10))

    def once(counts):
        return entbench.Estimate(1.0, 0.1 if next(calls) == 0 else math.nan)

    study = entbench.run(once, "powerlaw", sizes=[20], trials=10, isolate=False)
    assert study.summary.intervals[0] == 1
    assert study.leaderboard.interval_score_mcse[0] == study.summary.interval_score[0] > 0
