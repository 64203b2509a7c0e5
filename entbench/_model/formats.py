"""File formats and rules for plain tables, and what they exchange with the core."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from entbench._model.counts import Counts

# These belong to the readers, which this module must not import: it loads with every plugin.
_InputFile: TypeAlias = Any
_PlainTable: TypeAlias = Any


class BadCell(str):
    """A cell of `Rows` whose value is unknown: it is refused, or missing, only if it is used.

    Parameters
    ----------
    text : str
        What the cell shows, such as ``#N/A``.
    reason : str
        What the error says after the text, such as ``is an error cell``.
    """

    reason: str

    def __new__(cls, text: str, reason: str) -> "BadCell":
        cell = super().__new__(cls, text)
        cell.reason = reason
        return cell


@dataclass(frozen=True)
class Rows:
    """Rows of text cells, which the core reads as it reads a CSV file, with the same options.

    Parameters
    ----------
    rows : iterable of (int, list of str)
        Each row's number, for messages, and its cells, with ``""`` for an empty one. Read once.
    names : sequence of str, optional
        The names of the columns, with ``""`` for one that has none. If not given, the core looks
        for titles and a header, and obeys ``header`` and ``skip``.
    kind : str, optional
        What the rows hold, as in ``--as``, unless the user says. By default it is inferred.
    decimal : {"point", "comma"}, optional
        The decimal mark, if the format fixes it.
    count : callable, optional
        A faster way than ``rows`` to count observations. It takes the positions of some columns,
        from 0, and returns how many rows hold each tuple of cells in those.
    """

    rows: Iterable[tuple[int, list[str]]]
    _: KW_ONLY
    names: Sequence[str] | None = None
    kind: Literal["samples", "counts", "multiplicities", "table", "spikes"] | None = None
    decimal: Literal["point", "comma"] | None = None
    count: Callable[[Sequence[int]], Mapping[tuple[str, ...], int]] | None = None


@dataclass(frozen=True, kw_only=True)
class Matrix:
    """A sparse table of counts, to which the core applies ``sample``, ``pool`` and ``drop``.

    Parameters
    ----------
    row_names, column_names : sequence of str
        One for each row and column. A sample named ``""`` gets its position, from 1.
    rows, columns, counts : array_like
        The row, the column (both from 0) and the count of each cell that is not zero. A cell
        that is listed twice is summed, and a count that is not a whole number is refused.
    samples_in : {"rows", "columns"}, optional
        Where the samples lie, unless the user says. Without either, the file is refused.
    """

    row_names: Sequence[str]
    column_names: Sequence[str]
    rows: ArrayLike
    columns: ArrayLike
    counts: ArrayLike
    samples_in: Literal["rows", "columns"] | None = None


@dataclass(frozen=True)
class SpikeTrains:
    """Spike times, which are binned into words together with those of the other files.

    Parameters
    ----------
    units : sequence of (str, array_like)
        Each unit's name, and its spike times in seconds.
    start, stop : float, optional
        When the recording began and ended, in seconds, unless the user says.
    """

    units: Sequence[tuple[str, ArrayLike]]
    _: KW_ONLY
    start: float | None = None
    stop: float | None = None


@dataclass(frozen=True, kw_only=True)
class Columns:
    """What the core does with the columns of a table.

    Attributes
    ----------
    kind : {"samples", "counts", "table"}
        Whether a row is one observation, one symbol with its count, or part of a table.
    head : mapping of str to list of str
        The cells of up to 500 first rows, under each column's name (or position, if it has none).
    symbols, counts, groups : tuple of str
        The columns that label the symbols, that hold counts, and that tell samples apart.
    """

    kind: Literal["samples", "counts", "table"]
    head: Mapping[str, list[str]]
    symbols: tuple[str, ...]
    counts: tuple[str, ...]
    groups: tuple[str, ...]


Content = Counts | Mapping[str, Counts | None] | Rows | Matrix | SpikeTrains | None


@dataclass(frozen=True, kw_only=True)
class Format:
    """A file format: how to recognise it, and how to read it.

    Every format is asked about every file, so their order does not matter. A file that one
    recognises is never read as a plain table, and a file that two recognise is refused.

    Parameters
    ----------
    name : str
        What ``entbench list`` and messages call it.
    description : str
        One line for ``entbench list``.
    recognise : callable
        Takes an `entbench.formats.InputFile` and says whether it is in this format. It may look
        at ``head``, ``head_text``, ``path``, ``options`` and ``binary()``, but must not read on.
    read : callable
        Takes the same `InputFile` and returns a `Counts`, a dict of them by name (None for an
        empty sample), or the `Rows`, `Matrix` or `SpikeTrains` of `entbench.formats`. None means
        that the file is read as part of another. It raises ``ValueError`` to refuse the file.
    options : tuple of str, default ()
        The keywords of `entbench.read` that the reader itself obeys. The core applies those that
        fit what the reader returns, and refuses any other that the user gives.
    kinds : tuple of str, default ()
        The values of ``--as`` that are accepted when the reader returns finished counts.
    refines : tuple of str, default ()
        The names of more general formats, which give way when both recognise a file.
    fallback : bool, default False
        Whether it gives way to every other format, as "any other zip archive" should.

    Examples
    --------
    >>> import entbench
    >>> def read_rolls(file):
    ...     rolls = [line for number, line in file.lines() if number > 1]
    ...     return entbench.Counts.from_samples(rolls)
    >>> dice = Format(
    ...     name="dice",
    ...     description="Rolls of a die, one a line, under the line DICE.",
    ...     recognise=lambda file: file.head_text.startswith("DICE\\n"),
    ...     read=read_rolls,
    ... )
    """

    name: str
    description: str
    recognise: Callable[[_InputFile], bool]
    read: Callable[[_InputFile], Content]
    options: tuple[str, ...] = ()
    kinds: tuple[str, ...] = ()
    refines: tuple[str, ...] = ()
    fallback: bool = False


@dataclass(frozen=True, kw_only=True)
class TableRule:
    """A field's knowledge of plain tables, such as what a column means or how labels nest.

    Every rule sees every table, whatever file it came from. A rule warns with ``file.warn`` and
    refuses by raising ``ValueError``.

    Parameters
    ----------
    name : str
        What ``entbench list`` and messages call it.
    description : str
        One line for ``entbench list``.
    check_columns : callable, optional
        Called as ``check_columns(file, columns)`` with the `entbench.formats.Columns` that say
        what each column is used for.
    relabel : callable, optional
        Called as ``relabel(file, labels)`` with the distinct labels of the symbols. It returns
        None to leave them alone, or a new label for each: None leaves a symbol out, and equal
        labels are summed. If two rules relabel one table, the file is refused.
    options : tuple of str, default ()
        The keywords of `entbench.read` that ``relabel`` obeys, such as ``"rank"``. They are
        refused if it leaves the labels alone. If the file's format takes one that the user gave,
        ``relabel`` is not called.

    Examples
    --------
    >>> def without_spike_ins(file, labels):
    ...     if any(label.startswith("ERCC-") for label in labels):
    ...         file.note("spike-ins left out")
    ...         return [None if label.startswith("ERCC-") else label for label in labels]
    >>> rule = TableRule(name="ercc", description="No spike-ins.", relabel=without_spike_ins)
    """

    name: str
    description: str
    check_columns: Callable[[_InputFile, Columns], None] | None = None
    relabel: Callable[[_InputFile, Sequence[str]], Sequence[str | None] | None] | None = None
    options: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class SpikeRule(TableRule):
    """How spike times are found in a plain table, and how any spike times become a sample.

    One such rule can be active. It takes the ``name`` and ``description`` of a `TableRule`.

    Parameters
    ----------
    read_table : callable
        Called as ``read_table(file, table)`` with an `entbench.formats.PlainTable` that is read as
        ``spikes``. It returns `entbench.formats.SpikeTrains`.
    count_words : callable
        Called once as ``count_words(file, recordings)``, with the ``SpikeTrains`` of all files. It
        returns their `Counts`. ``file`` is the first, which is closed but still takes messages.
    """

    read_table: Callable[[_InputFile, _PlainTable], SpikeTrains]
    count_words: Callable[[_InputFile, Sequence[SpikeTrains]], Counts]
