"""Which tables a study shows, in a document, a terminal and a notebook."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from entbench._study.scores.leaderboard import LeaderboardRow, by_domain, profile
from entbench._study.scores.rows import SummaryRow, group_rows
from entbench._study.scores.summary import CalibrationRow
from entbench._study.tables import leaderboard_tables, legend
from entbench._study.tables.leaderboard_tables import Names
from entbench._study.tables.source_table import source_table
from entbench._tables.fitting import fits, short_names, with_notes_below, with_notes_wrapped
from entbench._tables.tables import Table

_TERMINAL_COLUMNS = (
    *("N", "estimator", "bias", "variance", "RMSE", "vs best"),
    *("coverage %", "interval score", "notes"),
)
_PROFILE_FACTORS = (1.25, 2.0, 5.0)
_SHORT_NAME, _LONG_NAME = 17, 28


@dataclass(frozen=True)
class StudyDisplay:
    rows: Sequence[SummaryRow]
    board: Sequence[LeaderboardRow]
    calibration: Sequence[CalibrationRow]

    def for_document(self) -> list[Table]:
        """Return every table in full, for Markdown and LaTeX."""
        names = self._full_names()
        sources = [source_table(rows, names) for rows in self._sources()]
        return [*sources, *self._across_cells(names), self._legend(names, full=True)]

    def for_terminal(self, full_legend: bool) -> list[Table]:
        names = short_names(self._full_names(), _LONG_NAME)
        tables = self._narrow_tables(names)
        if not all(map(fits, tables)):
            names = short_names(self._full_names(), _SHORT_NAME)
            tables = self._narrow_tables(names, last_resort=True)
        return [*tables, self._legend(names, full_legend)]

    def for_notebook(self) -> tuple[Table, list[Table]]:
        """Return the table to show at once, and those to fold away."""
        names = self._full_names()
        sources = [source_table(rows, names, _TERMINAL_COLUMNS) for rows in self._sources()]
        tables = [*self._across_cells(names), *sources, self._legend(names, full=True)]
        return tables[0], tables[1:]

    def _full_names(self) -> dict[str, str]:
        return {record["estimator"]: record["estimator"] for record in self.board}

    def _sources(self) -> list[list[SummaryRow]]:
        return list(group_rows(self.rows, lambda row: row["_source_id"]).values())

    def _has_leaderboard(self) -> bool:
        several_estimators = len(self.board) > 1
        several_cells = len(self.rows) > len(self.board)
        return several_estimators and several_cells

    def _across_cells(self, names: Names, narrow: bool = False) -> list[Table]:
        tables = []
        if self._has_leaderboard():
            shares = profile(self.rows, _PROFILE_FACTORS)
            by_rmse = leaderboard_tables.rmse_table(self.board, names, shares)
            tables += [
                replace(by_rmse, notes=[*by_rmse.notes, legend.uncertainty_note(self.board)]),
                leaderboard_tables.interval_table(self.board, names),
            ]
        if len({record["level"] for record in self.calibration}) > 1:
            tables.append(leaderboard_tables.calibration_table(self.calibration, names))
        if self._has_leaderboard() and len({row["domain"] for row in self.rows}) > 1:
            domains = leaderboard_tables.domain_table(by_domain(self.rows), names)
            tables.append(with_notes_wrapped(domains) if narrow else domains)
        return [table for table in tables if table.rows]

    def _narrow_tables(self, names: Names, last_resort: bool = False) -> list[Table]:
        """With ``last_resort``, notes that have no room beside a table go below it."""
        # Where there is a leaderboard, it shows the interval score, and the notes get the room.
        dropped = "interval score" if self._has_leaderboard() else None
        columns = [column for column in _TERMINAL_COLUMNS if column != dropped]
        tables = []
        for rows in self._sources():
            table = _each_size_once(source_table(rows, names, columns))
            wrapped = with_notes_wrapped(table)
            tables.append(with_notes_below(table) if last_resort and not fits(wrapped) else wrapped)
        return [*tables, *self._across_cells(names, narrow=True)]

    def _legend(self, names: Names, full: bool) -> Table:
        notes = sorted(f"{short} is {name}." for name, short in names.items() if short != name)
        if full and self._has_leaderboard():
            notes += legend.ranking_notes(self.board)[:-1]  # the last is under the leaderboard
        notes += legend.full_legend(self.rows) if full else legend.short_legend(self.rows)
        return Table("How to read this", (), (), notes=notes)


def _each_size_once(table: Table) -> Table:
    """Print each N only on its first line, which also sets its lines apart."""
    lines = []
    for _, group in groupby(table.rows, key=lambda line: line[0]):
        first, *rest = group
        lines += [first, *(["", *line[1:]] for line in rest)]
    return replace(table, rows=lines)
