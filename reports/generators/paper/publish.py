"""Writing the paper's report."""

import math
from collections import Counter
from dataclasses import replace
from pathlib import Path

from entbench import InputError, Study
from entbench._drawing.chart import Chart
from entbench._drawing.matplotlib_figure import report_style
from entbench._report import heat
from entbench._report.contents import FIGURE_KEY
from entbench._report.heat import heat_map_chart
from entbench._report.report_data import ReportData
from entbench._report.source_figure import coverage, estimates, rmse, time
from entbench._study.scores.rows import SummaryRow
from entbench._study.scores.scores import Scores
from reports.generators import pages
from reports.generators.paper import evidence, experiments, explanations
from reports.generators.paper.claims import claims
from reports.generators.paper.comparison import comparison
from reports.generators.paper.experiments import NAMES
from reports.generators.studies import GetStudy

_FAMILIES = {
    "stick-breaking": experiments.STICK_BREAKING,
    "power-laws": experiments.POWER_LAWS,
    "real-data": (experiments.MOBY_DICK, experiments.SPIKES),
    "finite": (experiments.ZIPF, experiments.UNIFORM, experiments.POISSON),
}


def publish(get_study: GetStudy, folder: Path) -> None:
    study = get_study("paper")
    if {row["data"] for row in study.summary_rows()} != NAMES.keys():
        raise InputError("the study does not hold the paper's ten experiments")
    rows = _with_undisturbed_times(study)
    data = ReportData(Scores(rows, study.calibration_rows(), study.versions))
    judged = claims(evidence.Evidence(data))
    with report_style():
        pages.write_report(
            "paper",
            study,
            folder,
            _figures(data),
            data=data,
            claims=judged,
            verdicts=Counter(claim.verdict for group in judged.values() for claim in group),
            rules=evidence,
            figure_key=FIGURE_KEY,
        )


def _with_undisturbed_times(study: Study) -> list[SummaryRow]:
    """Replace mean times by the first decile: on a busy machine, many trials are interrupted."""
    answered = study.trials[study.trials["status"] == "ok"]
    deciles = answered.groupby(["data", "n", "estimator"])["seconds"].quantile(0.1).to_dict()
    return [
        {**row, "seconds": deciles.get((row["data"], row["n"], row["estimator"]), math.nan)}
        for row in study.summary_rows()
    ]


def _figures(data: ReportData) -> pages.Figures:
    named = {one.name: replace(one, name=NAMES[one.name]) for one in data.sources}
    views = (estimates, rmse, coverage)
    return {
        **{
            family: comparison(data, [named[label] for label in labels], views)
            for family, labels in _FAMILIES.items()
        },
        "time": comparison(data, [named[one] for one in _FAMILIES["real-data"]], [time]),
        **pages.overview_charts(data, "leaderboard", "calibration", "profile", "cost"),
        "rmse": _heat_map(heat.rmse_map(data)),
        "coverage": _heat_map(heat.coverage_map(data)),
        **{name: draw() for name, draw in explanations.FIGURES.items()},
    }


def _heat_map(found: heat.HeatMap | None) -> Chart | None:
    if found is None:
        return None
    return heat_map_chart(replace(found, row_names=[NAMES[label] for label in found.row_names]))
