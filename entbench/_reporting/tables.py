"""The report's tables of accuracy, and of one source's numbers."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from entbench._base.words import plural
from entbench._reporting.report_data import ReportData, SourceRows, has_value, is_off_regime
from entbench._running.analysis.breakdowns import DomainRow, profile
from entbench._running.analysis.leaderboard import LeaderboardRow
from entbench._running.analysis.leaderboard_tables import rank_text
from entbench._running.analysis.legend import ranking_notes
from entbench._running.analysis.rows import SummaryRow
from entbench._running.analysis.tables import source_table
from entbench._tables.digits import duration, per_cent, ratio, ratio_with_interval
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
