"""Fitting a table of estimates to the width of a terminal."""

import itertools
import re
import textwrap
from collections.abc import Collection, Sequence
from dataclasses import replace

from entbench._base.words import plain
from entbench._tables.tables import WIDTH, Table

_COLUMN_GAP = 2
_NOTE_SEPARATOR = ", "


def fitted(table: Table, flag_numbers: dict[str, int] | None = None) -> Table:
    """While the table is too wide: leave out ``std``, number the flags, and wrap the text.

    Tables that share ``flag_numbers`` give a flag the same number.
    """
    table = replace(table, rows=[list(map(plain, row)) for row in table.rows])
    if "std" in table.headers and _too_wide(_widths(table)):
        table = _without_std(table)
    if table.headers[-1] == "flags" and _too_wide([*_widths(table)[:-1], _longest_flag(table)]):
        table = _with_numbered_flags(table, {} if flag_numbers is None else flag_numbers)
    return replace(table, rows=_wrapped(table))


def _widths(table: Table) -> list[int]:
    return [max(map(len, column)) for column in zip(table.headers, *table.rows, strict=True)]


def _too_wide(widths: list[int]) -> bool:
    return sum(widths) + 2 * (len(widths) - 1) > WIDTH


def _longest_flag(table: Table) -> int:
    return max((len(flag) for row in table.rows for flag in row[-1].split()), default=0)


def _without_std(table: Table) -> Table:
    std = table.headers.index("std")
    headers, *rows = ([*row[:std], *row[std + 1 :]] for row in (table.headers, *table.rows))
    left = {column - (column > std) for column in table.left}
    return Table(table.title, headers, rows, left, table.notes)


def _with_numbered_flags(table: Table, numbers: dict[str, int]) -> Table:
    flags = [list(filter(None, row[-1].split(", "))) for row in table.rows]
    used = {numbers.setdefault(flag, len(numbers) + 1): flag for own in flags for flag in own}
    if not used:
        return table
    rows = [
        [*row[:-1], ",".join(str(numbers[flag]) for flag in own)]
        for row, own in zip(table.rows, flags, strict=True)
    ]
    key = ", ".join(f"{number}={flag}" for number, flag in sorted(used.items()))
    return replace(table, rows=rows, notes=[f"Flags: {key}.", *table.notes])


def _wrapped(table: Table) -> list[list[str]]:
    widths, least = _widths(table), list(map(len, table.headers))
    if table.headers[-1] == "flags":
        least[-1] = max(least[-1], _longest_flag(table))
    while _too_wide(widths):
        can_shrink = [column for column in table.left if widths[column] > least[column]]
        if not can_shrink:
            break
        # A list of flags wraps well, and a name badly.
        widths[max(can_shrink, key=lambda c: (table.headers[c] == "flags", widths[c]))] -= 1
    lines: list[list[str]] = []
    for row in table.rows:
        cells = [
            [cell] if len(cell) <= width else textwrap.wrap(cell, width, break_on_hyphens=False)
            for cell, width in zip(row, widths, strict=True)
        ]
        lines += map(list, itertools.zip_longest(*cells, fillvalue=""))
    return lines


def short_names(labels: Collection[str], longest: int) -> dict[str, str]:
    """Shorten long labels, keeping the options' values if they fit, since those tell rows apart."""
    names = {label: label for label in labels}
    long = sorted(label for label in labels if len(plain(label)) > longest)
    for number, label in enumerate(long, start=1):
        name, bracket, options = plain(label).partition("[")
        values = bracket + re.sub(r"\w+=", "", options)
        room = longest - len(values)
        short = (name if len(name) <= room else name[: room - 1] + ".") + values
        if room < 3 or short in names.values():
            short = f"{name[: longest - 4]} #{number}"
        names[label] = short
    return names


def fits(table: Table) -> bool:
    return sum(_column_widths(table)) + _COLUMN_GAP * (len(table.headers) - 1) <= WIDTH


def with_notes_wrapped(table: Table) -> Table:
    """Continue the last column on further rows, breaking only between its notes."""
    room = WIDTH - sum(width + _COLUMN_GAP for width in _column_widths(table)[:-1])
    rows: list[Sequence[str]] = []
    for *cells, notes in table.rows:
        first, *rest = _wrap(notes.split(_NOTE_SEPARATOR), room)
        rows.append([*cells, first])
        rows += [[*[""] * len(cells), line] for line in rest]
    return replace(table, rows=rows)


def with_notes_below(table: Table) -> Table:
    """Replace the last column by numbers that refer to lines under the table."""
    texts = dict.fromkeys(row[-1] for row in table.rows if row[-1])
    marks = {text: f"[{number}]" for number, text in enumerate(texts, start=1)}
    rows = [[*cells, marks.get(notes, "")] for *cells, notes in table.rows]
    below = [f"{mark} {text}" for text, mark in marks.items()]
    return replace(table, rows=rows, notes=[*below, *table.notes])


def _column_widths(table: Table) -> list[int]:
    columns = zip(table.headers, *table.rows, strict=True)
    return [max(len(plain(cell)) for cell in column) for column in columns]


def _wrap(notes: Sequence[str], room: int) -> list[str]:
    lines = [notes[0]]
    for note in notes[1:]:
        joined = lines[-1] + _NOTE_SEPARATOR + note
        if len(plain(joined)) <= room:
            lines[-1] = joined
        else:
            lines.append(note)
    return lines
