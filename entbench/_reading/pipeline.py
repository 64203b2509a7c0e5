"""The one way through: open each file, recognise it, read it, and name its samples."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from entbench._base.errors import InputError, notes
from entbench._base.progress import progress
from entbench._base.words import plural
from entbench._model.counts import Counts
from entbench._model.formats import Format, Matrix, Rows, SpikeTrains, TableRule
from entbench._plugins.registry import Registry
from entbench._reading import counting, pairing
from entbench._reading.context import (
    Context,
    JointSamples,
    ReadLog,
    Samples,
    calling_plugin,
    unused_name,
)
from entbench._reading.opening import File, InputFile, name_of, opened, size_of
from entbench._reading.options import Options
from entbench._reading.recognition import read_with, recognise


@dataclass
class _ReadFile:
    """What one file held. Spike trains are binned later, with those of the other files."""

    name: str
    stem: str
    context: Context
    content: Samples | JointSamples | SpikeTrains


def read_files(
    given: Any, options: Options, plugins: Registry, respell: Callable[[str], str] = str
) -> dict[str, Any]:
    """Read files into the samples of ``options.quantity``. Flags in warnings get ``respell``."""
    definitions = [entry.definition for entry in plugins.formats.entries()]
    formats = [item for item in definitions if isinstance(item, Format)]
    rules = [item for item in definitions if isinstance(item, TableRule)]
    files = list(_list_files(given))
    paths = tuple(Path(file) for file in files if isinstance(file, str | os.PathLike))
    read = _read_pairs if options.wants_pairs else _read
    results: list[_ReadFile] = []
    with progress("Reading", sum(size_of(file) or 0 for file in files) or None) as advance:
        for file in files:
            with _errors_about(name_of(file)), ExitStack() as stack:
                log = ReadLog()
                stream = stack.enter_context(opened(file, log, advance))
                input_file = InputFile(file, stream, options, log, stack, paths)
                context = Context(options, log, rules, input_file)
                content = read(input_file, formats, context)
            if content is not None:
                results.append(_ReadFile(input_file.name, input_file.stem, context, content))
            if options.pool and len(results) > 1:
                raise InputError("--pool joins the samples of one table, not several files")
    if not results:
        raise InputError("there is no file to read: the folder or list is empty")
    if any(isinstance(result.content, SpikeTrains) for result in results):
        results = [_population(results)]
    return _named_samples(results, respell)


def _list_files(given: Any) -> Iterator[File]:
    """List the files, with each folder replaced by the visible files in it."""
    is_one = isinstance(given, str) or hasattr(given, "read") or not isinstance(given, Iterable)
    for file in [given] if is_one else given:
        is_path = isinstance(file, str | os.PathLike)
        if not is_path and not hasattr(file, "read"):
            raise InputError(f"expected a path or an open file, not {type(file).__name__}")
        if is_path and file not in ("-", "") and os.path.isdir(file):  # noqa: PTH112 (never raises)
            inside = sorted(Path(file).iterdir())
            yield from (path for path in inside if path.is_file() and path.name[0] not in ".~")
        else:
            yield file


def _read(file: InputFile, formats: list[Format], context: Context) -> Samples | SpikeTrains | None:
    format = recognise(file, formats)
    if format is None:
        return counting.count_text(file.text_blocks(), file.stem, context)
    content = read_with(format, file, context.log)
    if isinstance(content, Rows):
        return counting.count_rows(content, context)
    if isinstance(content, Matrix):
        return counting.count_matrix(content, context)
    if content is None or isinstance(content, SpikeTrains):
        return content
    return {"": content} if isinstance(content, Counts) else dict(content)


def _read_pairs(file: InputFile, formats: list[Format], context: Context) -> JointSamples | None:
    pairing.refuse_other_options(context.options)
    format = recognise(file, formats)
    if format is None:
        return pairing.pair_text(file.text_blocks(), context)
    content = read_with(format, file, context.log)
    if isinstance(content, Rows):
        return pairing.pair_rows(content, context)
    if isinstance(content, Matrix):
        return pairing.pair_matrix(content, context)
    if content is None:
        return None
    raise InputError(f"the format {format.name} gives single symbols, and no pairs of them")


def _population(results: list[_ReadFile]) -> _ReadFile:
    """Make one sample of the spike trains of all files."""
    name, stem, context = results[0].name, results[0].stem, results[0].context
    if len(results) > 1:
        name, stem = f"{name} and {plural(len(results) - 1, 'more file')}", "population"
    recordings = []
    for result in results:
        if not isinstance(result.content, SpikeTrains):
            raise InputError(f"{result.name}: it holds no spike times, unlike the other files")
        recordings.append(result.content)
        if (log := result.context.log) is not context.log:
            context.log.form += log.form
            context.log.skip(log.first_skipped, log.skipped)
            context.log.warnings += [f"{result.name}: {warning}" for warning in log.warnings]
    with _errors_about(name), calling_plugin((rule := context.spike_rule()).name):
        words: Samples = {"": rule.count_words(context.file, recordings)}
    return _ReadFile(name, stem, context, words)


def _named_samples(results: list[_ReadFile], respell: Callable[[str], str]) -> dict[str, Any]:
    """Say how each file was read, and put its name before those of its samples."""
    named: dict[str, Any] = {}
    stems_differ = len({result.stem for result in results}) == len(results)
    for result in results:
        samples, log = result.content, result.context.log
        assert not isinstance(samples, SpikeTrains)
        if notes.isEnabledFor(logging.INFO):
            size = sum(counts.n for counts in samples.values() if counts)
            several = f"{len(samples)} samples, in all " if len(samples) > 1 else ""
            notes.info("read %s as %s: %sN = %d", result.name, log, several, size)
        for warning in dict.fromkeys(log.warnings):
            notes.warning("%s: %s", result.name, respell(warning))
        stem = result.stem if stems_differ else result.name
        for name, counts in samples.items():
            full_name = f"{stem}: {name}" if name and len(results) > 1 else name or stem
            named[unused_name(full_name, named)] = counts
    return named


@contextmanager
def _errors_about(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
