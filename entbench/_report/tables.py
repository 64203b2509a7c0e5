"""The report's tables: the study's own with its notes, and those that only a report has."""

import math
from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean
from typing import Any

from entbench._base.words import plural
from entbench._report.report_data import (
    ReportData,
    SourceRows,
    has_value,
    is_off_regime,
    lacks_intervals,
)
from entbench._study.scores.leaderboard import DomainRow, LeaderboardRow, profile
from entbench._study.scores.measures import UNDER_COVERAGE_P
from entbench._study.scores.rows import SummaryRow
from entbench._study.scores.versus_best import MAX_LOSS_RATIO
from entbench._study.tables.leaderboard_tables import rank_text
from entbench._study.tables.legend import ranking_notes
from entbench._study.tables.source_table import source_table
from entbench._tables.digits import (
    MISSING,
    duration,
    per_cent,
    percentage,
    ratio,
    ratio_with_interval,
    with_error,
)
from entbench._tables.tables import Entry, SortableTable, Table, sortable_table

_SORT_FIELDS = {
    "N": "n",
    "bias": "bias",
    "variance": "variance",
    "RMSE": "rmse",
    "MSE - best": "excess_mse",
    "coverage %": "coverage",
    "interval score": "interval_score",
}
_LEADERS_NAMED = 4


def source_numbers(source: SourceRows, data: ReportData) -> SortableTable:
    table = source_table(source.rows, {name: name for name in data.styles})
    fields = [_SORT_FIELDS.get(header) for header in table.headers]
    records: Sequence[Mapping[str, Any]] = source.rows
    numbers = [[record[field] if field else None for field in fields] for record in records]
    return SortableTable(table, [row["estimator"] for row in source.rows], numbers)


def leaderboard_table(data: ReportData, timed: bool = True) -> SortableTable:
    lines = {record["estimator"]: _standing(record, data, timed) for record in data.board}
    notes = []
    if len(lines) > 1:
        notes += [
            "A cell is one source at one N.",
            *(note for note in ranking_notes(data.board) if not note.startswith("Score ratio")),
            "RMSE ratio: the plain geometric mean, with no cap, over the trials that gave a value. "
            "One cell in which a rival is lucky, or is told the answer, can move it.",
        ]
    if timed:
        notes.append("Time is the mean for one estimate, averaged over cells.")
    return sortable_table("Leaderboard", lines, notes)


def profile_table(data: ReportData) -> SortableTable | None:
    if not data.is_ranked or data.board[0]["ranked_cells"] < 2:
        return None
    lines: dict[str, dict[str, Entry]] = {record["estimator"]: {} for record in data.board}
    for point in profile(data.rows):
        header = "best" if point["factor"] == 1 else f"≤ {point['factor']:g}×"
        lines[point["estimator"]][header] = Entry(per_cent(point["share"]), point["share"])
    note = (
        f"The per cent of the {data.board[0]['ranked_cells']} cells in which an estimator's RMSE "
        "is within a factor of the best. A cell in which it left a trial without a value is within "
        "no factor. Higher is better."
    )
    return sortable_table("Performance profile", lines, [note])


def domain_table(data: ReportData) -> Table | None:
    if not data.domains:
        return None
    rows = [
        [
            domain,
            *(str(records[0][count]) for count in ("sources", "families", "cells")),
            _most_accurate(records),
            _best_interval(records),
        ]
        for domain, records in data.domains.items()
    ]
    headers = ("domain", "sources", "families", "cells", "most accurate", "best interval")
    note = (
        "Most accurate: those that tie for first place, with their robust ratios. Best interval: "
        "the lowest score ratio, with its mean coverage. A domain of one or two families says "
        "little about other data from its field."
    )
    return Table("By domain", headers, rows, left=(0, 4, 5), notes=[note])


def _most_accurate(records: Sequence[DomainRow]) -> str:
    tied = [f"{r['estimator']} {ratio(r['robust_ratio'])}" for r in records if r["rmse_rank"] == 1]
    unnamed = len(tied) - _LEADERS_NAMED
    return ", ".join(tied[:_LEADERS_NAMED]) + (f" and {unnamed} more" if unnamed > 0 else "")


def _best_interval(records: Sequence[DomainRow]) -> str:
    scored = [record for record in records if not math.isnan(record["interval_score_ratio"])]
    if not scored:
        return "none given"
    best = min(scored, key=lambda record: record["interval_score_ratio"])
    return f"{best['estimator']}, covering {per_cent(best['coverage'])}%"


def _standing(record: LeaderboardRow, data: ReportData, timed: bool) -> dict[str, Entry]:
    robust = record["robust_ratio"], record["robust_ratio_low"], record["robust_ratio_high"]
    plain = record["rmse_ratio"], record["rmse_ratio_low"], record["rmse_ratio_high"]
    wins = record["best_or_tie"]
    comparison = {
        "rank": Entry(rank_text(record, data.board, "rmse"), record["rmse_rank"] or math.nan),
        "robust ratio": Entry(ratio_with_interval(*robust), robust[0]),
        "RMSE ratio": Entry(ratio_with_interval(*plain), plain[0]),
        "wins": Entry(f"{wins} of {record['compared_cells']}", wins),
    }
    return {
        **(comparison if len(data.board) > 1 else {}),
        **({"time": Entry(duration(record["seconds"]), record["seconds"])} if timed else {}),
        "cautions": Entry("; ".join(_cautions(data.of(record["estimator"]), data.cells))),
    }


def _cautions(rows: Sequence[SummaryRow], cells: int) -> Iterator[str]:
    valued = [row for row in rows if has_value(row)]
    for caution, number in {
        "partial": sum(row["partial"] for row in valued),
        "no value": len(rows) - len(valued),
        "not run": cells - len(rows),
        "off-regime": sum(map(is_off_regime, valued)),
        "told the alphabet": sum(bool(row["told_alphabet"]) for row in rows),
    }.items():
        if number:
            yield f"{caution} in {plural(number, 'cell')}"
    for kind in ("failed", "pending"):
        if number := sum(row[kind] for row in rows):
            yield f"{plural(number, 'trial')} {kind}"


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
