"""A study's scores, arranged once for the terminal, the notebook and the report."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

from entbench._study.scores.leaderboard import DomainRow, LeaderboardRow, by_domain, leaderboard
from entbench._study.scores.rows import (
    CalibrationRow,
    SummaryRow,
    cell_of,
    group_rows,
    quantity_of_rows,
)


class Scores:
    """Some summary rows of one study, with their calibration and all that follows from them.

    ``versions`` are those of entbench, numpy and scipy that made the study.
    """

    def __init__(
        self,
        rows: Sequence[SummaryRow],
        calibration: Sequence[CalibrationRow],
        versions: Mapping[str, str],
    ) -> None:
        self.rows, self.calibration, self.versions = rows, calibration, versions
        self.level, self.unit = rows[0]["level"], rows[0]["unit"]
        self.quantity = quantity_of_rows(rows)
        self.cells = len(set(map(cell_of, rows)))
        self.by_source = list(group_rows(rows, lambda row: row["_source_id"]).values())
        self.by_estimator = group_rows(rows, lambda row: row["estimator"])

    @cached_property
    def board(self) -> list[LeaderboardRow]:
        return leaderboard(self.rows)

    @cached_property
    def interval_board(self) -> list[LeaderboardRow]:
        """The estimators that give intervals, by their interval score."""
        entrants = [record for record in self.board if not math.isnan(record["coverage"])]
        return sorted(entrants, key=lambda r: (r["interval_rank"] or 0, r["interval_score_ratio"]))

    @cached_property
    def coverage_by_level(self) -> dict[float, dict[str, list[float]]]:
        """Each estimator's interval coverage in each cell, by level; empty for a single level."""
        coverages: dict[float, dict[str, list[float]]] = {}
        for record in sorted(self.calibration, key=lambda record: record["level"]):
            by_estimator = coverages.setdefault(record["level"], {})
            by_estimator.setdefault(record["estimator"], []).append(record["coverage"])
        return coverages if len(coverages) > 1 else {}

    @cached_property
    def domains(self) -> dict[str, list[DomainRow]]:
        """The ranked estimators of each domain, best first; empty if there is none to compare."""
        if len(self.board) < 2 or len({row["domain"] for row in self.rows}) < 2:
            return {}
        domains: dict[str, list[DomainRow]] = {}
        for record in by_domain(self.rows):
            if record["rmse_rank"]:
                domains.setdefault(record["domain"], []).append(record)
        return domains

    @property
    def is_ranked(self) -> bool:
        return len(self.board) > 1 and self.board[0]["rmse_rank"] is not None

    def of(self, estimator: str) -> list[SummaryRow]:
        return self.by_estimator[estimator]
