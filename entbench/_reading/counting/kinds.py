"""Inferring what a file holds, from positive evidence alone."""

import re
from statistics import median

from entbench._base.errors import InputError
from entbench._reading.context import Context
from entbench._reading.counting import count_tables, individuals, text
from entbench._reading.layout import cells, numerals, vocabulary
from entbench._reading.layout.lines import Lines
from entbench._reading.layout.table import ParsedTable
from entbench._reading.options import Kind

_SAMPLES_OR_COUNTS = (
    "a column of numbers may be raw samples or counts: give --as samples or --as counts "
    "(or --as spikes for spike times)"
)
_ANY = "give --as samples, counts, multiplicities, table, text or spikes"
_PROSE_WORDS = 6
# Markup, or a count after its label.
_NO_SAMPLE = re.compile(r"^[{\[<]|[:=]\d+$")


def is_prose(start: str) -> bool:
    """Say whether text is plainly sentences: long lines, of words, that are not columns."""
    lines = [line for line in start.split("\n")[:500] if cells.holds_data(line)]
    if not lines or 2 * len(set(lines)) <= len(lines) or start.lstrip()[:1] in "{[<":
        return False
    rows = [re.split(r"[\s,;|]+", line.strip()) for line in lines]
    words = [word for row in rows for word in row]
    numbers_at_ends = sum(row[0].isdecimal() or row[-1].isdecimal() for row in rows)
    heading = lines[0].strip().replace('"', "")  # such as id,review
    has_header = " " not in heading and re.search(r"\w[\t,;|]\S", heading)
    has_columns = len(lines) > 1 and any(
        len({line.count(mark) for line in lines[-20:]}) == 1 and mark in lines[-1]
        for mark in "\t,;|"
    )
    return (
        median(len(line.split()) for line in lines) >= _PROSE_WORDS
        and 5 * sum(map(numerals.is_number, words)) < len(words)
        and 2 * numbers_at_ends < len(lines)
        and not (has_columns or has_header)
    )


def kind_of_lines(lines: Lines, context: Context) -> Kind | None:
    """Decide on a file without columns of numbers, or return None if it has columns."""
    split, filled, options = lines.splitter, lines.filled, context.options
    if isinstance(split, cells.Delimited) or options.column or options.by or not filled:
        return None
    if 2 * sum(any(map(numerals.is_number, split(line))) for line in filled) >= len(filled):
        if type(split) is cells.Splitter:
            raise InputError(_SAMPLES_OR_COUNTS)
        return None
    if text.is_unspaced("".join(filled)):
        _doubt_unspaced_lines(filled, context)
    longest = max(len(cells.Spaced()(line)) for line in filled[1:] or filled)
    repeats = len(set(filled)) < len(filled)
    is_list = longest == 1 or (longest < _PROSE_WORDS and repeats)
    is_marked_up = filled[0][0] == ">" or (not repeats and _NO_SAMPLE.search(filled[-1]))
    if len(filled) > 1 and is_list and not is_marked_up:
        return "samples"
    raise InputError(f"the lines may be one sample each, running text or something else: {_ANY}")


def _doubt_unspaced_lines(lines: list[str], context: Context) -> None:
    """In Chinese or Thai, a line of a poem is as free of spaces as a label is."""
    distinct_share, length = len(set(lines)) / len(lines), median(map(len, lines))
    has_punctuation = 2 * sum(bool(re.search("[。，、！？]", line)) for line in lines) > len(lines)
    doubt = (
        "this script puts no spaces between words, so the lines may be running text: give "
        "--as text --tokens characters if so, or --as samples if each line is one observation"
    )
    if distinct_share > 0.9 and (length > 3 or has_punctuation):
        raise InputError(doubt)
    if has_punctuation or (distinct_share > 0.5 and length > 2) or length > 10:
        context.log.warnings.append(doubt)


def kind_of_table(table: ParsedTable) -> Kind:
    if chosen := table.find(table.context.options.column):
        return _kind_of_column(table, chosen)
    if table.is_uniq:
        return "counts"
    columns = [column for column in table.filled if column not in table.numbering]
    numeric = sorted(set(columns) & set(table.numeric))
    if not numeric:
        return "samples"
    if len(columns) == 1:
        raise InputError(_SAMPLES_OR_COUNTS)
    if table.named(vocabulary.TIME, numeric) and table.named(vocabulary.UNIT, columns):
        return "spikes"
    axis = count_tables.infer_axis(table)
    counted = table.named_counts(numeric)
    if len(numeric) > 2 and [table.keys[column] for column in counted] == ["total"]:
        counted = []
    identifiers = table.named(vocabulary.IDENTIFIER, numeric)
    if len(counted) == 1 and (identifiers or len(numeric) < len(columns)):
        # Beside other counts, N may as well be the northern site, or nitrogen.
        is_plain = axis != "rows" and table.keys[counted[0]] not in ("n", "total", "number")
        whole = [c for c in numeric if c not in identifiers and table.is_whole(c)]
        if is_plain or len(whole) == 1:
            individuals.refuse_numbered_individuals(table, counted[0])
            return "counts"
    individuals.refuse_individuals(table)
    if axis and not counted and (len(numeric) > 1 or table.keys[0] in ("otu", "asv", "feature")):
        return "table"
    if len(numeric) == 1 and len(columns) == 2 and _is_bare_count_list(table, *columns):
        return "counts"
    advice = individuals.advice_for_rows(table)
    measured = [column for column in numeric if vocabulary.is_no_count(table.names[column])]
    others = [column for column in numeric if column not in measured + identifiers]
    is_wide = len(others) > len(measured) + 1 and all(map(table.is_whole, others))
    sites, symbols = (table.named(n, table.textual) for n in (vocabulary.SITE, vocabulary.SYMBOL))
    is_long = sites and symbols and all(map(table.repeats, sites + symbols))
    if table.has_header and is_wide and not is_long:
        drop = f", with --drop {table.argument(measured)}" if measured else ""
        flags = f"--samples-in rows or --samples-in columns{drop}"
        advice.append(f"if it is a table of counts, give {flags}")
    advice.append(f"otherwise {_ANY}" if advice else _ANY)
    raise InputError(
        f"cannot tell what the numbers in {table.titles(numeric)} are: {'; '.join(advice)}"
    )


def _kind_of_column(table: ParsedTable, chosen: list[int]) -> Kind:
    if not set(chosen) & set(table.numeric):
        dropped = [c for name in table.context.options.drop for c in table.lookup(name)]
        counted = table.named_counts(c for c in table.numeric if c not in dropped)
        if counted:
            name = table.argument(counted) if len(counted) == 1 else "NAME"
            raise InputError(
                f"{table.titles(counted)} may hold counts: give --as samples if each row is one "
                "observation, or else name the labels with --id NAME, as in "
                f"--as counts --id {table.argument(chosen)} --column {name}"
            )
        return "samples"
    if len(chosen) == 1 and table.textual and table.named(vocabulary.COUNT, chosen):
        return "counts"
    raise InputError(_SAMPLES_OR_COUNTS)


def _is_bare_count_list(table: ParsedTable, first: int, second: int) -> bool:
    """Notice ``oak 12``, ``ash 3``: distinct labels, beside whole numbers that are not serial."""
    numbers, labels = (first, second) if first in table.numeric else (second, first)
    rows = len(table.head)
    is_serial = rows >= 10 and numerals.counts_up(table.values(numbers))
    are_distinct = len(set(table.values(labels))) >= 0.9 * rows
    return (
        not table.has_header
        and rows > 1
        and are_distinct
        and table.is_whole(numbers)
        and not is_serial
    )
