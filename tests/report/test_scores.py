"""The ranks, interval scores, profile, domains and calibration, against a study's trials."""

import numpy as np
import pytest

import entbench
from entbench import Estimate
from entbench._report import findings, heat, tables
from entbench._report.report_data import ReportData
from entbench._report.tables import calibration_table, interval_score_table
from tests.report import studies

SOURCES = ["poisson", "uniform[alphabet=20]", "geometric[mean=3]", "spikes"]


def tight(counts):
    return Estimate(studies.steady(counts).value, 0.12)


def vague(counts):
    return Estimate(studies.steady(counts).value, 5.0)


@pytest.fixture(scope="module")
def study():
    estimators = [vague, tight, studies.shifted("far", 1), studies.naive]
    return studies.run(estimators, SOURCES, sizes=[50, 200], calibration=[0.5, 0.8])


@pytest.fixture(scope="module")
def data(study):
    return ReportData.of_study(study)


def column(sortable, header):
    index = sortable.table.headers.index(header)
    return {name: row[index] for name, row in zip(sortable.names, sortable.numbers, strict=True)}


def x_of(axes, label):
    (line,) = (line for line in axes.lines if line.get_label() == label)
    return list(line.get_xdata())


def test_a_tie_is_shown_as_a_tie(data):
    ranks = {row[0]: row[1] for row in tables.leaderboard_table(data).table.rows}
    assert ranks["tight"].startswith("=1")
    assert ranks["vague"].startswith("=1")
    assert ranks["far"] == "4"
    assert "tie for the lead" in findings.accuracy(data)


def test_intervals_are_ranked_by_their_score_and_not_by_coverage(study, data):
    trials = study.trials.dropna(subset="low")
    misses = (trials.low - trials.truth).clip(lower=0) + (trials.truth - trials.high).clip(lower=0)
    scores = (
        (trials.high - trials.low + 40 * misses).groupby(trials.estimator, observed=True).mean()
    )
    table = interval_score_table(data)
    assert column(table, "mean score") == pytest.approx(scores.to_dict())
    assert table.names == ["tight", "vague", "far"]
    assert column(table, "coverage %")["vague"] == 1 > column(table, "coverage %")["tight"]
    widths = (trials.high - trials.low).groupby(trials.estimator, observed=True).mean()
    assert column(table, "width") == pytest.approx(widths.to_dict())


def test_the_leaderboards_figure_draws_its_ratios_and_their_intervals(study):
    rmse, score, coverage = entbench.figure(study, "leaderboard").axes
    record = study.leaderboard.set_index("estimator").loc["far"]
    for axes, field in ((rmse, "robust_ratio"), (score, "interval_score_ratio")):
        assert x_of(axes, "far") == [record[field]]
        assert x_of(axes, "_bars far") == [record[f"{field}_low"], record[f"{field}_high"]]
    assert x_of(coverage, "far") == pytest.approx([record.coverage])


def test_calibration_is_the_coverage_at_each_level(study, data):
    errors = study.trials.query("estimator == 'tight'").eval("abs(entropy - truth)")
    table = calibration_table(data)
    panels = entbench.figure(study, "calibration").axes
    for axes, (level, z) in zip(
        panels, {50: 0.67449, 80: 1.28155, 95: 1.95996}.items(), strict=True
    ):
        expected = (errors <= 0.12 * z).mean()
        assert column(table, f"{level}% interval")["tight"] == pytest.approx(expected)
        assert x_of(axes, "tight") == pytest.approx([expected])


def test_the_profile_is_the_share_of_cells_within_each_factor(study, data):
    ratios = study.summary.query("estimator == 'naive'").rmse_ratio
    assert 0 < column(tables.profile_table(data), "≤ 1.25×")["naive"] == (ratios <= 1.25).mean() < 1
    (axes,) = entbench.figure(study, "profile").axes
    (line,) = (line for line in axes.lines if line.get_label() == "naive")
    for factor, share in line.get_xydata()[::2]:
        assert share == (ratios <= factor + 1e-9).mean()


def test_a_domain_is_ranked_on_its_own_cells(study, data):
    found = heat.domain_map(data)
    tiles = dict(
        zip(found.estimators, found.tiles[found.row_names.index("spike words")], strict=True)
    )
    ratios = study.summary.query("estimator == 'naive' and data == 'spikes'").rmse_ratio
    assert tiles[data.styles["naive"]].value == pytest.approx(np.exp(np.log(ratios).mean()))
    rows = {row[0]: row[1:4] for row in tables.domain_table(data).rows}
    assert rows["spike words"] == ["1", "1", "2"]


@pytest.mark.usefixtures("svg_only")
def test_every_document_has_every_part(study, ordinary_folder, tmp_path):
    entbench.report(study, tmp_path)
    for document in ("report.html", "report.md", "tables.tex"):
        text = (tmp_path / document).read_text()
        for part in ("robust ratio", "mean score", "Performance profile"):
            assert part in text
        # These need real data, several levels and several domains.
        for part in ("tail ends", "Calibration", "By domain"):
            assert part in text
            assert part not in (ordinary_folder / document).read_text()
