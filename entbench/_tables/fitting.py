"""Fitting a table to the width of a terminal."""

import itertools
import re
import textwrap
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from entbench._base.words import plain
from entbench._tables.tables import WIDTH, Table

_COLUMN_GAP = 2
_BETWEEN_ITEMS = ", "


def fitted(table: Table, list_below: Callable[[Table], Table]) -> Table:
    """While it is too wide: leave out optional columns, move its list below it, and wrap cells.

    ``list_below`` is `with_footnotes` or `with_numbered_flags`.
    """
    if not _too_wide(_widths(table)):
        return table
    table = _without_optional_columns(table)
    if table.ends_in_list and not fits_with_list_wrapped(table):
        table = list_below(table)
    return replace(table, rows=_wrapped_rows(table))


def with_footnotes(table: Table) -> Table:
    """Give each distinct list a line under the table. This suits items that hold numbers."""
    texts = dict.fromkeys(row[-1] for row in table.rows if row[-1])
    marks = {text: f"[{number}]" for number, text in enumerate(texts, start=1)}
    rows = [[*cells, marks.get(text, "")] for *cells, text in table.rows]
    below = [f"{mark} {text}" for text, mark in marks.items()]
    return replace(table, rows=rows, notes=[*below, *table.notes])


def with_numbered_flags(table: Table, numbers: dict[str, int]) -> Table:
    """Number each flag. Tables that share ``numbers`` give a flag the same one."""
    lists = [_items(row[-1]) for row in table.rows]
    used = {numbers.setdefault(flag, len(numbers) + 1): flag for own in lists for flag in own}
    if not used:
        return table
    rows = [
        [*row[:-1], ",".join(str(numbers[flag]) for flag in own)]
        for row, own in zip(table.rows, lists, strict=True)
    ]
    key = ", ".join(f"{number}={flag}" for number, flag in sorted(used.items()))
    notes = [f"Flags: {key}.", *table.notes]
    return replace(table, rows=rows, notes=notes)


def fits_with_list_wrapped(table: Table) -> bool:
    """Say whether it is enough to continue the last column's list on further rows."""
    return not _too_wide(_widths_with_list_wrapped(table))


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


def _widths(table: Table) -> list[int]:
    columns = zip(table.headers, *table.rows, strict=True)
    return [max(len(plain(cell)) for cell in column) for column in columns]


def _widths_with_list_wrapped(table: Table) -> list[int]:
    widths = _widths(table)
    if table.ends_in_list:
        items = (item for row in table.rows for item in _items(row[-1]))
        widths[-1] = max(len(plain(text)) for text in (table.headers[-1], *items))
    return widths


def _too_wide(widths: list[int]) -> bool:
    return sum(widths) + _COLUMN_GAP * (len(widths) - 1) > WIDTH


def _items(cell: str) -> list[str]:
    return list(filter(None, cell.split(_BETWEEN_ITEMS)))


def _without_optional_columns(table: Table) -> Table:
    kept = [column for column, header in enumerate(table.headers) if header not in table.optional]
    headers, *rows = ([row[column] for column in kept] for row in (table.headers, *table.rows))
    left = [new for new, old in enumerate(kept) if old in table.left]
    return replace(table, headers=headers, rows=rows, left=left)


def _wrapped_rows(table: Table) -> list[Sequence[str]]:
    widths = _narrowed_widths(table)
    lines: list[Sequence[str]] = []
    for row in table.rows:
        cells = list(map(_wrapped_text, row, widths))
        if table.ends_in_list:
            cells[-1] = _wrapped_list(row[-1], widths[-1])
        lines += itertools.zip_longest(*cells, fillvalue="")
    return lines


def _narrowed_widths(table: Table) -> list[int]:
    """Narrow the list first, since it wraps well, and then the widest columns of text."""
    widths, least = _widths(table), _widths_with_list_wrapped(table)
    list_column = len(widths) - 1 if table.ends_in_list else None
    for column, header in enumerate(table.headers):
        if column in table.left and column != list_column and not table.text_kept_whole:
            least[column] = len(header)
    while _too_wide(widths):
        can_shrink = [column for column, width in enumerate(widths) if width > least[column]]
        if not can_shrink:
            break
        widths[max(can_shrink, key=lambda column: (column == list_column, widths[column]))] -= 1
    return widths


def _wrapped_text(cell: str, width: int) -> list[str]:
    # A cell that fits is kept as it is, with its colour.
    if len(plain(cell)) <= width:
        return [cell]
    return textwrap.wrap(plain(cell), width, break_on_hyphens=False)


def _wrapped_list(cell: str, width: int) -> list[str]:
    lines: list[str] = []
    for item in _items(cell):
        if lines and len(plain(joined := lines[-1] + _BETWEEN_ITEMS + item)) <= width:
            lines[-1] = joined
        else:
            lines.append(item)
    return lines
