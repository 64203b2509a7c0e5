"""Whether a row is one pair, or stands for as many as another column says."""

from collections import Counter

from entbench._base.errors import InputError
from entbench._base.words import quote
from entbench._reading.layout import ParsedTable, numerals, vocabulary
from entbench._reading.options import Kind

# These may as well head the identifier of a row, or one more variable.
_WEAK_COUNT_NAMES = ("individual", "number", "read", "template", "occurrence", "umi", "total")


def count_column(table: ParsedTable, kind: Kind | None) -> int | None:
    """Return the column of counts, or None if each row is one pair."""
    options = table.context.options
    if options.column:
        if kind == "samples":
            raise InputError("--column names the counts of pairs, and --as samples has none")
        if len(options.column) > 1:
            raise InputError("the counts of pairs are in one column, and --column names several")
        if (column := table.find(options.column)[0]) in _variables(table):
            raise InputError(f"{table.titles([column])} cannot be both counts and a variable")
        return column
    if table.is_uniq and kind != "samples" and 0 not in _variables(table):
        return 0
    unused = [column for column in _unused(table) if column not in table.textual]
    named = table.named_counts(unused)
    if kind == "counts":
        found = named or [column for column in unused if column in table.numeric]
        if len(found) != 1:
            raise InputError("cannot tell which column holds the counts: give --column NAME")
        return found[0]
    named = [column for column in named if not _numbers_rows(table, column)]
    if kind == "samples" or not named:
        return None
    is_plain = len(named) == 1 and table.keys[named[0]] not in _WEAK_COUNT_NAMES
    if is_plain and set(_repeats(table)) == {1}:
        return named[0]
    raise InputError(
        f"{table.titles(named)} may hold counts: give --column {table.argument(named[:1])} "
        "if so, or --as samples if each row is one pair"
    )


def warn_of_unused_counts(table: ParsedTable) -> None:
    """Where rows count once, name a column that may say otherwise."""
    numbers = [column for column in _unused(table) if column in table.numeric]
    numbers = [column for column in numbers if not _numbers_rows(table, column)]
    suspects = [column for column in numbers if vocabulary.mentions_count(table.names[column])]
    # Observations seldom fall equally often on each pair, but the rows of long counts do.
    if not suspects and len(set(_repeats(table))) == 1:
        suspects = numbers[-1:]
    warnings = table.context.log.warnings
    if suspects and not any(table.title(suspects[0]) in text for text in warnings):  # a rule's
        advice = f"if that holds counts, give --column {table.argument(suspects[:1])}"
        if not table.is_whole(suspects[0]):
            advice = "if that holds the shares of the pairs, use their raw counts"
        warnings.append(
            f"each row counts once, whatever {table.titles(suspects[:1])} says: {advice}"
        )


def warn_of_unused_totals(table: ParsedTable, counts: int) -> None:
    """The margins of a third variable would count every pair twice."""
    for column in _unused(table):
        names = set(table.values(column)) if column != counts else ()
        if total := next((n for n in names if vocabulary.is_total(n) or n == "All"), None):
            table.context.log.warnings.append(
                f"the rows with {quote(total)} in {table.titles([column])} are counted: if they "
                f"are totals, remove them, or give --by {table.argument([column])}"
            )


def _variables(table: ParsedTable) -> list[int]:
    options = table.context.options
    return table.find((*options.x, *options.y, *options.by))


def _unused(table: ParsedTable) -> list[int]:
    dropped = (column for name in table.context.options.drop for column in table.lookup(name))
    taken = {*_variables(table), *dropped, *table.numbering}
    return [column for column in table.filled if column not in taken]


def _numbers_rows(table: ParsedTable, column: int) -> bool:
    return len(table.head) > 10 and numerals.counts_up(table.values(column))


def _repeats(table: ParsedTable) -> list[int]:
    """Return how many of the first rows hold each pair, within its group."""
    return list(Counter(zip(*map(table.values, _variables(table)), strict=True)).values())
