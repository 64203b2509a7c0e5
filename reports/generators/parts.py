"""The same estimators, ranked apart on several parts of the evidence."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from entbench._drawing.chart import Chart, add_captions
from entbench._report import dot_plots
from entbench._report.report_data import ReportData
from entbench._study.scores.leaderboard import LeaderboardRow
from entbench._study.scores.rows import SummaryRow
from entbench._study.tables.leaderboard_tables import rank_text
from entbench._tables.digits import MISSING, per_cent, ratio_with_interval
from entbench._tables.tables import Table

Parts = Mapping[str, ReportData]


def is_endless(row: SummaryRow) -> bool:
    return row["domain"] == "synthetic, endless"


def side_by_side(parts: Parts, by: Literal["rmse", "interval"]) -> Table:
    """Give each estimator's rank and ratio in each part, in the order of the first."""
    first = next(iter(parts.values()))
    rows = [
        [name, *(text for part in parts.values() for text in _standing(name, part, by))]
        for name in (
            r["estimator"] for r in (first.board if by == "rmse" else first.interval_board)
        )
    ]
    headers = ["estimator", *(header for title in parts for header in (f"{title}: rank", "ratio"))]
    return Table("", headers, rows)


def rmse_chart(parts: Parts, heading: str) -> Chart:
    """Draw the robust ratios of each part on one scale, in the order of the first."""
    columns = [replace(dot_plots.rmse_column(part), title=title) for title, part in parts.items()]
    widest = max((column.axis for column in columns), key=lambda axis: axis.limits[1])
    styles = next(iter(parts.values())).ranked
    chart = dot_plots.dot_chart(styles, [replace(column, axis=widest) for column in columns])
    return add_captions(chart, heading, "Bars: 95% intervals from resampling families of sources.")


def _standing(name: str, part: ReportData, by: Literal["rmse", "interval"]) -> tuple[str, str]:
    record = next((record for record in part.board if record["estimator"] == name), None)
    if record is None:
        return MISSING, MISSING
    return rank_text(record, part.board, by), _ratio(record, by)


def _ratio(record: LeaderboardRow, by: Literal["rmse", "interval"]) -> str:
    if by == "rmse":
        ends = record["robust_ratio_low"], record["robust_ratio_high"]
        return ratio_with_interval(record["robust_ratio"], *ends)
    ends = record["interval_score_ratio_low"], record["interval_score_ratio_high"]
    ratio = ratio_with_interval(record["interval_score_ratio"], *ends)
    return f"{ratio}, {per_cent(record['coverage'])}%"
