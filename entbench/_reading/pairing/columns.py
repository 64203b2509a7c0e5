"""Pairs in columns: one a row, or each with its count."""

from collections import Counter, defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from entbench._base.errors import InputError
from entbench._base.numbers import Integers
from entbench._model.counts import MAX_COUNT
from entbench._model.formats import Matrix
from entbench._reading.context import Context, JointSamples
from entbench._reading.counting import leaving_out, symbols
from entbench._reading.counting.matrix import sums_by, without_totals
from entbench._reading.counting.observations import warn_of_strays
from entbench._reading.layout import ParsedTable, label, numerals
from entbench._reading.pairing import long_counts
from entbench._reading.pairing.contingency import joint_or_none

# A cell's key is the number of its x, shifted by this many bits, plus that of its y.
_BITS = 31


class _Variable(NamedTuple):
    """The labels of x or y in order of appearance, and the position among them of each cell."""

    columns: list[int]
    labels: list[str]
    positions: Integers


def read_pairs(table: ParsedTable, counts_in: int | None) -> JointSamples:
    context, options, log = table.context, table.context.options, table.context.log
    groups, x, y = map(table.find, (options.by, options.x, options.y))
    counted = [] if counts_in is None else [counts_in]
    symbols.check_columns(table, log.kind, symbols=[*x, *y], counts=counted, groups=groups)
    log.content.append(f"pairs of {table.titles(x)} (x) and {table.titles(y)} (y)")
    if counts_in is None:
        long_counts.warn_of_unused_counts(table)
    else:
        long_counts.warn_of_unused_totals(table, counts_in)
        log.content.append(f"counts in {table.titles(counted)}")
    if groups:
        log.content.append(f"grouped by {table.titles(groups)}")
    parts, counts, variables = _occupied_cells(table, groups, x, y, counted)
    for part in parts.values() if counted else ():
        counts[part] = _less_totals(variables, part, counts[part], context)
    numbers, used_before = [], set(log.used_options)
    for variable in variables:
        # A rule that took --rank for x must still be asked about y.
        own = replace(log, used_options=set(used_before))
        numbers.append(_value_numbers(variable, counts, table, replace(context, log=own)))
        log.used_options |= own.used_options
        counts[numbers[-1] < 0] = 0
    rows, columns = numbers
    samples = {name: joint_or_none(rows[p], columns[p], counts[p]) for name, p in parts.items()}
    return samples or {"": None}


def _occupied_cells(
    table: ParsedTable, groups: list[int], x: list[int], y: list[int], counted: list[int]
) -> tuple[dict[str, slice], Integers, tuple[_Variable, _Variable]]:
    """Return where each group lies among the cells, their counts, and their two labels."""
    options = table.context.options
    parser = numerals.CountParser(table.mark(counted), table.context)
    dropping = leaving_out.Dropping(table)
    tallies: dict[str, dict[int, int]] = defaultdict(dict)
    seen_x: dict[tuple[str, ...], int] = {}
    seen_y: dict[tuple[str, ...], int] = {}
    middle, end = len(x), len(x) + len(y)
    chosen = [*x, *y, *counted]
    for group, line, cells, times in table.count_groups(groups, chosen, are_required=True):
        if options.drop and dropping.drops_row([*map(label, cells[:end]), *group]):
            continue
        if counted:
            times *= table.parse_count(parser, line, counted[0], cells[end])
        key = seen_x.setdefault(cells[:middle], len(seen_x)) << _BITS
        key += seen_y.setdefault(cells[middle:end], len(seen_y))
        tally = tallies[" ".join(group)]
        tally[key] = tally.get(key, 0) + times
    dropping.require_all_found()
    if sum(sum(tally.values()) for tally in tallies.values()) > MAX_COUNT:
        raise InputError("the counts add up past the limit of 2^63 - 1")
    keys = np.fromiter((key for tally in tallies.values() for key in tally), np.int64)
    counts = np.fromiter((n for tally in tallies.values() for n in tally.values()), np.int64)
    parts, start = {}, 0
    for name, tally in tallies.items():
        parts[name] = slice(start, start := start + len(tally))
    rows, columns = np.divmod(keys, 1 << _BITS)
    variables = _Variable(x, _labels(seen_x), rows), _Variable(y, _labels(seen_y), columns)
    return parts, counts, variables


def _labels(seen: dict[tuple[str, ...], int]) -> list[str]:
    return [label(symbols.JOINER.join(cells)) if all(cells) else "" for cells in seen]


def _less_totals(
    variables: tuple[_Variable, _Variable], part: slice, counts: Integers, context: Context
) -> Integers:
    """Treat the long counts of one group as the contingency table that they spell out."""
    names, index = [], []
    for variable in variables:
        present, positions = np.unique(variable.positions[part], return_inverse=True)
        labels = [variable.labels[number] for number in present.tolist()]
        # A total's label may fill several columns, and a missing value is never one.
        names.append([" ".join(dict.fromkeys(n.split(symbols.JOINER))) or "-" for n in labels])
        index.append(positions)
    matrix = Matrix(
        row_names=names[0], column_names=names[1], rows=index[0], columns=index[1], counts=counts
    )
    return without_totals(matrix, context).counts


def _value_numbers(
    variable: _Variable, counts: Integers, table: ParsedTable, context: Context
) -> Integers:
    """Number each cell's value in the labels' order, with -1 for one that is left out."""
    totals: Counter[str] = Counter()
    sums = sums_by(variable.positions, counts, len(variable.labels)).tolist()
    for name, total in zip(variable.labels, sums, strict=True):
        totals[name] += total
    if len(variable.columns) == 1:
        warn_of_strays(totals, context)
    changes = symbols.label_changes(totals, context, table.names[variable.columns[0]])
    values = [changes.get(name, name) for name in variable.labels]
    ordered = sorted({value for value in values if value is not None})
    ranks: dict[str | None, int] = {value: rank for rank, value in enumerate(ordered)}
    return np.array([ranks.get(value, -1) for value in values], np.int64)[variable.positions]
