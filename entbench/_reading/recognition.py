"""Which plugin's format a file is in, and what that format reads from it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from entbench._base.errors import InputError
from entbench._model.counts import Counts
from entbench._model.formats import Content, Format, Matrix, Rows, SpikeTrains
from entbench._reading.context import ReadLog, calling_plugin
from entbench._reading.opening.input_file import InputFile


def recognise(file: InputFile, formats: Iterable[Format]) -> Format | None:
    """Return the most specific format that claims the file, in whatever order they come."""
    claims = []
    for format in formats:
        with calling_plugin(format.name):
            if format.recognise(file):
                claims.append(format)
    claims = [format for format in claims if not format.fallback] or claims
    general = {name for format in claims for name in format.refines}
    claims = [format for format in claims if format.name not in general] or claims
    if len(claims) > 1:
        raise InputError(
            f"it is recognised as {' and as '.join(sorted(format.name for format in claims))}: "
            "switch one off with --disable-plugin NAME, or let one format refine the other"
        )
    return claims[0] if claims else None


def read_with(format: Format, file: InputFile, log: ReadLog) -> Content:
    """Call a format's reader, and refuse the options that neither it nor the core would obey."""
    log.form.append(format.name)
    log.used_options.update(format.options)
    with calling_plugin(format.name):
        content: Content = format.read(file)
    options, what = file.options, f"the format {format.name}"
    unused = [name for name in options.given() if name not in format.options]
    if isinstance(content, Rows):
        layout = ("header", "skip") if content.names is not None else ()
        options.refuse([name for name in unused if name in ("separator", "sheet", *layout)], what)
        return replace(content, rows=_guarded(content.rows, format.name))
    if isinstance(content, Matrix):
        kinds = ["table", "counts", *format.kinds]
        obeyed = ["samples_in", "sample", "pool", "drop", "keep_totals", "missing", "na", "rank"]
    elif isinstance(content, SpikeTrains):
        kinds, obeyed = ["spikes"], ["bin", "word_bins", "start", "stop", "drop"]
    elif content is None:
        return None
    else:
        samples = content.values() if isinstance(content, Mapping) else [content]
        if not samples or not all(isinstance(counts, Counts | None) for counts in samples):
            raise InputError(
                f"{what} must return Counts, a dict of Counts by name, Rows, Matrix or "
                f"SpikeTrains, not {content!r:.60}"
            )
        kinds, obeyed = list(format.kinds), []
    if options.kind and options.kind not in kinds:
        raise InputError(f"--as {options.kind} does not apply to {what}")
    options.refuse([name for name in unused if name not in obeyed], what)
    return content


def _guarded(rows: Iterable[tuple[int, list[str]]], name: str) -> Iterator[tuple[int, list[str]]]:
    with calling_plugin(name):
        yield from rows
