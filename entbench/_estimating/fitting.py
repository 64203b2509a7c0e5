"""Fitting a table of estimates to the width of a terminal."""

import itertools
import textwrap
from dataclasses import replace

from entbench._base.words import plain
from entbench._tables.tables import WIDTH, Table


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
