"""Making a table fit a terminal's width, without cutting a word."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from entbench._base.words import plain
from entbench._tables.tables import WIDTH, Table

_COLUMN_GAP = 2
_NOTE_SEPARATOR = ", "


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
