"""Counts of counts: how many symbols were seen once, twice, and so on."""

from collections import Counter

from entbench._base.errors import InputError
from entbench._model.counts import Counts
from entbench._reading.context import Samples
from entbench._reading.layout import numerals, vocabulary
from entbench._reading.layout.table import ParsedTable


def read_multiplicities(table: ParsedTable) -> Samples:
    table, log = _upright(table), table.context.log
    columns = table.filled
    if len(columns) > 2:
        columns = [column for column in table.numeric if column not in table.numbering]
    if len(columns) != 2:
        raise InputError(
            "multiplicities are two columns of numbers, a count and the number of symbols that "
            f"have it; found {len(columns)}"
        )
    parser = numerals.CountParser(table.mark(columns), table.context)
    rows = []
    for line, cells in table.rows:
        if any(vocabulary.is_total(cells[column]) for column in columns):
            log.skip(" ".join(cells))
        else:
            rows.append({c: table.parse_count(parser, line, c, cells[c]) for c in columns})
    symbols = _symbols_column(table, columns, rows)
    (times,) = set(columns) - {symbols}
    log.content.append(
        f"multiplicities: counts in {table.titles([times])}, "
        f"the number of symbols with each in {table.titles([symbols])}"
    )
    pairs: Counter[int] = Counter()
    for row_counts in rows:
        pairs[row_counts[times]] += row_counts[symbols]
    seen = any(count and number for count, number in pairs.items())
    return {"": Counts.from_multiplicities(pairs) if seen else None}


def _upright(table: ParsedTable) -> ParsedTable:
    """Turn a row of counts above a row of their numbers, as R prints them, into two columns."""
    rows = ([table.names] if table.has_header else []) + [cells for _, cells in table.head]
    if len(rows) != 2 or len(table.names) < 3 or not numerals.ascends(rows[0]):
        return table
    table.context.log.form.append("two rows, taken as columns")
    pairs = [(table.head[-1][0], list(pair)) for pair in zip(*rows, strict=True)]
    return ParsedTable(["", ""], pairs, iter(pairs), table.context, usual_mark=table.usual_mark)


def _symbols_column(table: ParsedTable, columns: list[int], rows: list[dict[int, int]]) -> int:
    first, second = columns
    if chosen := table.find(table.context.options.column):
        if len(chosen) > 1 or chosen[0] not in columns:
            raise InputError(f"--column must name one of {table.titles(columns)}")
        return chosen[0]
    if table.is_uniq:
        return first
    values = {column: [row[column] for row in rows] for column in columns}
    # A count is listed once, so a column with a repeat is the other one.
    repeating = [column for column in columns if len(set(values[column])) < len(rows)]
    for found in (table.named(vocabulary.MULTIPLICITY, columns), repeating):
        if len(found) == 1:
            return found[0]
    if not repeating and values[first] == sorted(values[first]):
        return second
    if values[second] == list(range(1, len(rows) + 1)):
        return first
    raise InputError(
        f"cannot tell which of {table.titles(columns)} is the number of symbols with each count: "
        "give --column NAME (or its position)"
    )
