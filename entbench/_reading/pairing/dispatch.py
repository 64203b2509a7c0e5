"""Sending a file's content to the code that counts its kind of pairs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from entbench._base.errors import InputError
from entbench._model.formats import Matrix, Rows
from entbench._model.joint_counts import JointCounts
from entbench._reading.context import Context, JointSamples
from entbench._reading.counting import kinds, text
from entbench._reading.counting.dispatch import with_options_used
from entbench._reading.layout import Lines, ParsedTable, table_of_rows
from entbench._reading.opening import line_blocks
from entbench._reading.options import Kind, Options
from entbench._reading.pairing import columns, contingency, long_counts

_NOT_FOR_PAIRS = ("sample", "pool", "bin", "word_bins", "start", "stop", "clock")


def refuse_other_options(options: Options) -> None:
    options.refuse(_NOT_FOR_PAIRS, "mutual information")
    if options.kind in ("multiplicities", "spikes"):
        raise InputError(f"--as {options.kind} does not apply to mutual information")
    if options.x:
        options.refuse(["id"], "pairs in columns")


def pair_text(blocks: Iterator[str], context: Context) -> JointSamples:
    """Read a text file that no format claims."""
    options, first = context.options, next(blocks)
    blocks, kind = chain([first], blocks), options.implied_kind()
    if options.sheet:
        raise InputError("--sheet is for xlsx and other workbooks, and this is text")
    if kind == "text" or (kind is None and not options.x and kinds.is_prose(first[:100_000])):
        options.require_fit("text")
        return {"": _next_tokens(blocks, context)}
    if kind is None and not options.x and options.header is None:
        # Only a header can show it to be a table of counts, so there is no use in asking.
        context = replace(context, options=replace(options, header=True))
    return _pair_table(Lines(line_blocks(blocks), context).table(), kind)


def pair_rows(rows: Rows, context: Context) -> JointSamples:
    kind = context.options.implied_kind(context.log.used_options) or rows.kind
    if kind == "text":
        raise InputError("running text is read from text files, not from workbooks or arrays")
    return _pair_table(table_of_rows(rows, context), kind)


def pair_matrix(matrix: Matrix, context: Context) -> JointSamples:
    context.log.kind = "table"
    joint = contingency.joint_of_matrix(matrix, context, context.options.drop)
    return with_options_used({"": joint}, context)


def _pair_table(table: ParsedTable, kind: Kind | None) -> JointSamples:
    context, options = table.context, table.context.options
    if not options.x:
        if kind != "table" and (kind or not _is_table_of_counts(table)):
            raise _unnamed_variables(table)
        context.log.kind = "table"
        options.require_fit("table", context.log.used_options)
        return with_options_used({"": contingency.read_contingency_table(table)}, context)
    options.require_fit(kind or "counts", context.log.used_options)
    counts = long_counts.count_column(table, kind)
    context.log.kind = "samples" if counts is None else "counts"
    options.require_fit("samples" if counts is None else "counts", context.log.used_options)
    return with_options_used(columns.read_pairs(table, counts), context)


def _is_table_of_counts(table: ParsedTable) -> bool:
    with suppress(InputError):  # its advice is for entropy
        return kinds.kind_of_table(table) == "table"
    return False


def _unnamed_variables(table: ParsedTable) -> InputError:
    return InputError(
        "name the two variables with --x NAME --y NAME "
        f"(it has {table.titles(table.columns)}); or give --as table for a contingency table, "
        "or --as text for each token and the next"
    )


def _next_tokens(blocks: Iterator[str], context: Context) -> JointCounts:
    n = context.options.ngram or 1
    before = "" if n == 1 else f"{n}-grams of "
    runs = text.count_runs(blocks, n + 1, context, f"{before}{{}} (x) and the next one (y)")
    earlier, _, following = zip(*(run.rpartition(text.BETWEEN_TOKENS) for run in runs), strict=True)
    return JointCounts.from_cells(earlier, following, list(runs.values()))
