"""The report's tables of intervals."""

import math
from collections.abc import Sequence
from statistics import fmean

from entbench._reporting.report_data import ReportData, is_off_regime, lacks_intervals
from entbench._running.analysis.capping import MAX_LOSS_RATIO
from entbench._running.analysis.leaderboard import LeaderboardRow
from entbench._running.analysis.leaderboard_tables import rank_text
from entbench._running.analysis.measures import UNDER_COVERAGE_P
from entbench._running.analysis.rows import SummaryRow
from entbench._tables.digits import MISSING, per_cent, percentage, ratio_with_interval, with_error
from entbench._tables.tables import Entry, SortableTable, sortable_table


def interval_score_table(data: ReportData) -> SortableTable | None:
    if not data.interval_board:
        return None
    lines = {record["estimator"]: _scores(record, data) for record in data.interval_board}
    notes = [
        f"The interval score (Gneiting and Raftery 2007) is the {100 * data.level:g}% interval's "
        f"width, plus {2 / (1 - data.level):.3g} times the distance by which it misses the truth. "
        "Lower is better, and neither widening nor narrowing an honest interval improves it.",
        f"Mean score, with its Monte Carlo error, and width are in {data.unit}. They and coverage "
        "are means over cells, of the trials that gave an interval.",
    ]
    if len(lines) > 1:
        notes.append(
            "The rank is by the score ratio, which is to the score what the robust ratio is to "
            f"RMSE. A trial without an interval counts as {MAX_LOSS_RATIO} times the best score."
        )
    return sortable_table("Intervals, by interval score", lines, notes)


def calibration_table(data: ReportData) -> SortableTable | None:
    if not data.coverage_by_level:
        return None
    lines = {
        record["estimator"]: {
            f"{100 * level:g}% interval": _mean_coverage(by_name.get(record["estimator"], []))
            for level, by_name in data.coverage_by_level.items()
        }
        for record in data.interval_board
    }
    note = "How often each interval held the truth, in per cent, as a mean over cells."
    return sortable_table("Calibration", lines, [note])


def under_coverage_table(data: ReportData) -> SortableTable | None:
    """List the estimators that give intervals, those that under-cover least often first."""
    judged = [
        rows
        for style in data.ranked
        if (rows := [row for row in data.of(style.name) if row["intervals"]])
    ]
    if not judged:
        return None
    judged.sort(key=lambda rows: fmean(bool(row["under_covers"]) for row in rows))
    note = (
        f"A cell under-covers if an exact binomial test at {UNDER_COVERAGE_P:.0%} finds that the "
        f"{100 * data.level:g}% interval holds the truth less often than that. Few trials give "
        "the test little power."
    )
    lines = {rows[0]["estimator"]: _shortfall(rows) for rows in judged}
    return sortable_table("Where intervals under-cover", lines, [note])


def _scores(record: LeaderboardRow, data: ReportData) -> dict[str, Entry]:
    score, score_ratio = record["interval_score"], record["interval_score_ratio"]
    ends = record["interval_score_ratio_low"], record["interval_score_ratio_high"]
    rank = record["interval_rank"] or math.nan
    comparison = {
        "rank": Entry(rank_text(record, data.board, "interval"), rank),
        "score ratio": Entry(ratio_with_interval(score_ratio, *ends), score_ratio),
    }
    return {
        **(comparison if len(data.interval_board) > 1 else {}),
        "mean score": Entry(with_error(score, record["interval_score_mcse"]), score),
        "coverage %": Entry(per_cent(record["coverage"]), record["coverage"]),
        "width": Entry(f"{record['width']:.3g}", record["width"]),
    }


def _mean_coverage(coverages: Sequence[float]) -> Entry:
    if not coverages:
        return Entry(MISSING, math.nan)
    return Entry(per_cent(fmean(coverages)), fmean(coverages))


def _shortfall(rows: Sequence[SummaryRow]) -> dict[str, Entry]:
    low = [row for row in rows if row["under_covers"]]
    # Among equals, a whole cell within the regime is the fairest example.
    worst = min(
        low,
        key=lambda row: (row["coverage"], is_off_regime(row), lacks_intervals(row)),
        default=min(rows, key=lambda row: row["coverage"]),
    )
    cautions = ["off-regime"] * is_off_regime(worst)
    if lacks_intervals(worst):
        cautions.append(f"only {worst['intervals']} of {worst['trials']} trials")
    return {
        "interval": Entry("; ".join(dict.fromkeys(str(row["interval"]) for row in rows))),
        "cells that under-cover": Entry(f"{len(low)} of {len(rows)}", len(low) / len(rows)),
        "worst %": Entry(percentage(worst["coverage"], worst["coverage_mcse"]), worst["coverage"]),
        "where": Entry(", ".join([worst["data"], f"N = {worst['n']}", *cautions])),
    }
