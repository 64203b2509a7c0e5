"""Which tables a study shows, in a document, a terminal and a notebook."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from entbench._study.scores.ranking import MAX_RMSE_RATIO, MIN_FAMILIES
from entbench._study.scores.scores import Scores
from entbench._study.tables import legend
from entbench._study.tables.leaderboard_tables import (
    Notation,
    accuracy_lines,
    calibration_lines,
    domain_lines,
    headers_of,
    interval_lines,
    profile_lines,
)
from entbench._study.tables.source_table import source_table
from entbench._tables.digits import fixed
from entbench._tables.fitting import fits_with_list_wrapped, fitted, short_names, with_footnotes
from entbench._tables.tables import Lines, Table, sortable_table

# What is printed for each estimator's label.
Names = Mapping[str, str]

_TERMINAL_COLUMNS = (
    *("N", "estimator", "bias", "variance", "RMSE", "vs best"),
    *("coverage %", "interval score", "notes"),
)
_PROFILE_HEADERS = {factor: f"<{factor:g}x" for factor in (1.25, 2.0, 5.0)}
_SHORT_NAME, _LONG_NAME = 17, 28


def for_document(scores: Scores) -> list[Table]:
    """Return every table in full, for Markdown and LaTeX."""
    names = _full_names(scores)
    sources = [source_table(rows, names) for rows in scores.by_source]
    return [*sources, *_across_cells(scores, names), _legend(scores, names, full=True)]


def for_terminal(scores: Scores, full_legend: bool) -> list[Table]:
    names = short_names(_full_names(scores), _LONG_NAME)
    tables = _narrow_tables(scores, names)
    if not all(map(fits_with_list_wrapped, tables)):
        names = short_names(_full_names(scores), _SHORT_NAME)
        tables = _narrow_tables(scores, names)
    # A name that was cut in two would no longer match the legend's.
    tables = [fitted(replace(table, text_kept_whole=True), with_footnotes) for table in tables]
    return [*tables, _legend(scores, names, full_legend)]


def for_notebook(scores: Scores) -> tuple[Table, list[Table]]:
    """Return the table to show at once, and those to fold away."""
    names = _full_names(scores)
    sources = [source_table(rows, names, _TERMINAL_COLUMNS) for rows in scores.by_source]
    tables = [*_across_cells(scores, names), *sources, _legend(scores, names, full=True)]
    return tables[0], tables[1:]


def _full_names(scores: Scores) -> Names:
    return {record["estimator"]: record["estimator"] for record in scores.board}


def _has_leaderboard(scores: Scores) -> bool:
    several_estimators = len(scores.board) > 1
    several_cells = len(scores.rows) > len(scores.board)
    return several_estimators and several_cells


def _narrow_tables(scores: Scores, names: Names) -> list[Table]:
    # Where there is a leaderboard, it shows the interval score, and the notes get the room.
    dropped = "interval score" if _has_leaderboard(scores) else None
    columns = [column for column in _TERMINAL_COLUMNS if column != dropped]
    sources = [_each_size_once(source_table(rows, names, columns)) for rows in scores.by_source]
    return [*sources, *_across_cells(scores, names)]


def _each_size_once(table: Table) -> Table:
    """Print each N only on its first line, which also sets its lines apart."""
    lines = []
    for _, group in groupby(table.rows, key=lambda line: line[0]):
        first, *rest = group
        lines += [first, *(["", *line[1:]] for line in rest)]
    return replace(table, rows=lines)


def _across_cells(scores: Scores, names: Names) -> list[Table]:
    notation = Notation(names.__getitem__, "-", lambda share: fixed(100 * share, 0))
    tables = []
    if _has_leaderboard(scores):
        tables += [_accuracy_table(scores, notation), _interval_table(scores, notation)]
    if scores.coverage_by_level:
        lines = calibration_lines(scores, notation, scores.board)
        title = "Calibration: mean coverage % at each level"
        tables.append(sortable_table(title, lines, headers_of(lines)).table)
    if _has_leaderboard(scores):
        tables.append(_domain_table(scores, notation))
    return [table for table in tables if table.rows]


def _accuracy_table(scores: Scores, notation: Notation) -> Table:
    within = profile_lines(scores, notation, _PROFILE_HEADERS, "%")
    lines = {
        name: {**line, **within[name]} for name, line in accuracy_lines(scores, notation).items()
    }
    factors, notes = headers_of(within)[1:], [legend.uncertainty_note(scores.board)]
    if factors:
        notes.insert(
            0,
            f"Robust ratio: typical RMSE over the best; no value counts as {MAX_RMSE_RATIO:g}. "
            "<2x: cells within twice the best.",
        )
    headers = ["rank", "estimator", "robust ratio", "wins", *factors, "no value"]
    return _ranked_table("Leaderboard", lines, headers, notes)


def _interval_table(scores: Scores, notation: Notation) -> Table:
    title = "Intervals, by interval score (width plus a penalty for missing; lower is better)"
    headers = ("rank", "estimator", "score ratio", "mean score", "coverage %", "lowest", "width")
    return _ranked_table(title, interval_lines(scores, notation), headers)


def _ranked_table(
    title: str, lines: Lines, headers: Sequence[str], notes: Sequence[str] = ()
) -> Table:
    # The rank and the ratio align left too, since only some have an interval after them.
    return replace(sortable_table(title, lines, headers, notes).table, left=(0, 1, 2))


def _domain_table(scores: Scores, notation: Notation) -> Table:
    headers = ("domain", "cells", "families", "leaders (robust ratio)")
    note = (
        f"From {MIN_FAMILIES} families, = means that other sources could change the order. With "
        "fewer, it allows only for Monte Carlo error, and ranks hold only for these sources."
    )
    table = sortable_table("By domain", domain_lines(scores, notation), headers, [note]).table
    return replace(table, ends_in_list=True)


def _legend(scores: Scores, names: Names, full: bool) -> Table:
    notes = sorted(f"{short} is {name}." for name, short in names.items() if short != name)
    if full and _has_leaderboard(scores):
        notes += legend.ranking_notes(scores.board)[:-1]  # the last is under the leaderboard
    notes += legend.full_legend(scores) if full else legend.short_legend(scores)
    return Table("How to read this", (), (), notes=notes)
