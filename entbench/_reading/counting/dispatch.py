"""Sending a file's content to the code that counts its kind of data."""

from collections.abc import Iterator
from itertools import chain
from typing import TypeVar

from entbench._base.errors import InputError
from entbench._base.words import listing, quote
from entbench._model.formats import Matrix, Rows, SpikeTrains
from entbench._reading.context import Context, Samples, calling_plugin
from entbench._reading.counting import (
    count_lists,
    count_tables,
    individuals,
    kinds,
    matrix,
    multiplicities,
    observations,
    text,
)
from entbench._reading.layout import Lines, ParsedTable, table_of_rows
from entbench._reading.layout.view import PlainTable
from entbench._reading.opening import line_blocks
from entbench._reading.options import Kind

Read = TypeVar("Read")

_COUNTERS = {
    "samples": observations.count_columns,
    "counts": count_lists.read_count_list,
    "multiplicities": multiplicities.read_multiplicities,
    "table": count_tables.read_count_table,
}


def count_text(blocks: Iterator[str], name: str, context: Context) -> Samples | SpikeTrains:
    """Read a text file that no format claims: running text, a list or a table."""
    options, first = context.options, next(blocks)
    blocks, kind = chain([first], blocks), options.implied_kind()
    if options.sheet:
        raise InputError("--sheet is for xlsx and other workbooks, and this is text")
    if kind is None and not options.column and kinds.is_prose(first[:100_000]):
        kind = "text"
    if kind:
        options.require_fit(kind)
    if kind == "text":
        return text.count_tokens(blocks, context)
    lines = Lines(line_blocks(blocks), context)
    if kind == "spikes" and not any(line[0] != "#" for line in lines.filled):
        context.log.warnings.append("it holds no spikes, and counts as one silent unit")
        return SpikeTrains([(name, [])])
    kind = kind or kinds.kind_of_lines(lines, context)
    if kind == "samples" and observations.holds_whole_lines(lines, context):
        options.require_fit(kind)
        context.log.kind = kind
        return with_options_used(observations.count_lines(lines, context), context)
    return _count_table(lines.table(), kind)


def count_rows(rows: Rows, context: Context) -> Samples | SpikeTrains:
    kind = context.options.implied_kind(context.log.used_options) or rows.kind
    return _count_table(table_of_rows(rows, context), kind)


def count_matrix(content: Matrix, context: Context) -> Samples:
    context.log.kind = "table"
    return with_options_used(matrix.read_format_matrix(content, context), context)


def _count_table(table: ParsedTable, kind: Kind | None) -> Samples | SpikeTrains:
    options = table.context.options
    if kind == "table" and not (options.kind or options.samples_in):
        individuals.refuse_individuals(table)  # --pool and --sample do not vouch for the file
    table.context.log.kind = kind = kind or kinds.kind_of_table(table)
    options.require_fit(kind, table.context.log.used_options)
    if kind == "text":
        raise InputError("running text is read from text files, not from workbooks or arrays")
    if kind == "spikes":
        rule = table.context.spike_rule()
        with calling_plugin(rule.name):
            trains: SpikeTrains = rule.read_table(table.context.file, PlainTable(table))
        return trains
    return with_options_used(_COUNTERS[kind](table), table.context)


def with_options_used(samples: Read, context: Context) -> Read:
    """Speak up about options that turned out to change nothing."""
    options, log = context.options, context.log
    if options.rank and "rank" not in log.used_options:
        raise InputError("--rank is for lineages, such as k__Bacteria|g__Vibrio, and it has none")
    if unseen := [text for text in options.na if text not in log.found_missing]:
        log.warnings.append(
            f"--na changes nothing for {listing(map(quote, unseen))}: none is there"
        )
    elif options.missing == "drop" and not log.found_missing:
        log.warnings.append(
            "--missing drop left nothing out, as no cell is empty: "
            "give --na TEXT if some text stands for a missing value"
        )
    return samples
