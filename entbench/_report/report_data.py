"""A study's summary, arranged as the report needs it."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from entbench._drawing.styles import COLOURS, Style, grouped, styles_of
from entbench._report.files import distinct_stems, stem_of
from entbench._study.scores.leaderboard import DomainRow, LeaderboardRow, by_domain, leaderboard
from entbench._study.scores.rows import SummaryRow, group_rows, quantity_of_rows
from entbench._study.scores.summary import CalibrationRow
from entbench._study.study import Study


@dataclass(frozen=True)
class SourceRows:
    """One source's rows of the summary; ``stem`` names the files of its figure."""

    name: str
    stem: str
    rows: Sequence[SummaryRow]

    @cached_property
    def sizes(self) -> list[int]:
        return sorted({row["n"] for row in self.rows})

    @property
    def unit(self) -> str:
        return self.rows[0]["unit"]

    def of(self, estimator: str) -> list[SummaryRow]:
        return [row for n in self.sizes if (row := self.row(estimator, n))]

    def row(self, estimator: str, n: int) -> SummaryRow | None:
        return self._by_estimator_and_size.get((estimator, n))

    @cached_property
    def _by_estimator_and_size(self) -> dict[tuple[str, int], SummaryRow]:
        return {(row["estimator"], row["n"]): row for row in self.rows}


class ReportData:
    """``board`` is the leaderboard of ``rows``; ``groups`` says which estimators share a panel."""

    def __init__(
        self,
        rows: Sequence[SummaryRow],
        board: Sequence[LeaderboardRow],
        calibration: Sequence[CalibrationRow],
    ) -> None:
        self.rows, self.board, self.calibration = rows, board, calibration
        self.level, self.unit = rows[0]["level"], rows[0]["unit"]
        self.quantity = quantity_of_rows(rows)
        by_source = group_rows(rows, lambda row: row["_source_id"]).values()
        names = [own_rows[0]["data"] for own_rows in by_source]
        stems = distinct_stems(f"source-{stem_of(name)}".rstrip("-") for name in names)
        self.sources = list(map(SourceRows, names, stems, by_source))
        self._by_estimator = group_rows(rows, lambda row: row["estimator"])
        # The study's own order keeps styles alike across studies; past one panel, it matters more
        # that the leaders are seen together.
        by_rank = [record["estimator"] for record in board]
        self.styles = styles_of(list(self._by_estimator) if len(board) <= len(COLOURS) else by_rank)
        self.groups = grouped(list(self.styles.values()))

    @classmethod
    def of_study(cls, study: Study) -> Self:
        return cls(study.summary_rows(), study.leaderboard_rows(), study.calibration_rows())

    def part(self, keep: Callable[[SummaryRow], bool]) -> "ReportData":
        """Rank the estimators afresh on some of the cells. They keep their colours."""
        rows = [row for row in self.rows if keep(row)]
        cells = {(row["data"], row["n"]) for row in rows}
        calibration = [one for one in self.calibration if (one["data"], one["n"]) in cells]
        part = ReportData(rows, leaderboard(rows), calibration)
        part.styles, part.groups = self.styles, self.groups
        return part

    @property
    def ranked(self) -> list[Style]:
        return [self.styles[record["estimator"]] for record in self.board]

    @cached_property
    def interval_board(self) -> list[LeaderboardRow]:
        """The estimators that give intervals, by their interval score."""
        entrants = [record for record in self.board if not math.isnan(record["coverage"])]
        return sorted(entrants, key=lambda r: (r["interval_rank"] or 0, r["interval_score_ratio"]))

    @cached_property
    def coverage_by_level(self) -> dict[float, dict[str, list[float]]]:
        """Each estimator's interval coverage in each cell, by level; empty for a single level."""
        coverages: dict[float, dict[str, list[float]]] = defaultdict(dict)
        for record in sorted(self.calibration, key=lambda record: record["level"]):
            coverages[record["level"]].setdefault(record["estimator"], []).append(
                record["coverage"]
            )
        return dict(coverages) if len(coverages) > 1 else {}

    @cached_property
    def domains(self) -> dict[str, list[DomainRow]]:
        """The ranked estimators of each domain, best first; empty for a single domain."""
        if not self.is_ranked or len({row["domain"] for row in self.rows}) < 2:
            return {}
        domains: dict[str, list[DomainRow]] = {}
        for record in by_domain(self.rows):
            if record["rmse_rank"]:
                domains.setdefault(record["domain"], []).append(record)
        return domains

    @property
    def is_ranked(self) -> bool:
        return len(self.board) > 1 and self.board[0]["rmse_rank"] is not None

    @property
    def cells(self) -> int:
        return sum(len(source.sizes) for source in self.sources)

    def of(self, estimator: str) -> list[SummaryRow]:
        return self._by_estimator[estimator]


def has_value(row: SummaryRow) -> bool:
    return not math.isnan(row["mean"])


def is_off_regime(row: SummaryRow) -> bool:
    return row["in_regime"] is False


def is_finite_table(row: SummaryRow) -> bool:
    return row["_population_size"] is not None


def lacks_intervals(row: SummaryRow) -> bool:
    """Say whether a row's coverage rests on fewer trials than were planned."""
    return row["intervals"] < row["trials"]
