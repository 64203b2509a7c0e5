"""A table as plugins see it, without the core's ways of inferring and counting."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from entbench._reading.layout import numerals, vocabulary
from entbench._reading.layout.table import ParsedTable, Row

_MEANINGS = {
    "time": vocabulary.TIME,
    "unit": vocabulary.UNIT,
    "count": vocabulary.COUNT,
    "measurement": vocabulary.METADATA,
}


@dataclass(frozen=True)
class Column:
    """A column of a `PlainTable`, judged by its name and its first rows.

    Attributes
    ----------
    position : int
        Its place in a row, from 0.
    name, title : str
        Its heading, or ``""``; and what a message calls it.
    key : str
        The name in lower case, without punctuation or a unit: ``spiketime`` for "Spike time (ms)".
    meanings : frozenset of str
        Which of ``"time"``, ``"unit"``, ``"count"`` and ``"measurement"`` the name suggests.
    head : list of str
        Its cells in up to 500 first rows.
    is_numeric, is_text, is_whole, numbers_rows : bool
        Whether it holds mostly numbers; mostly text; no fractions; only the numbers of the rows.
    """

    position: int
    name: str
    title: str
    key: str
    meanings: frozenset[str]
    head: list[str]
    is_numeric: bool
    is_text: bool
    is_whole: bool
    numbers_rows: bool


class PlainTable:
    """A table whose separator, titles and header the core has dealt with.

    Attributes
    ----------
    columns : list of Column
    rows : iterator of (int, list of str)
        Each row's line, and a cell for each column. Read it once.
    """

    def __init__(self, table: ParsedTable) -> None:
        self._table = table
        self.rows: Iterator[Row] = table.rows
        self.columns = [
            Column(
                position=column,
                name=table.names[column],
                title=table.title(column),
                key=key,
                meanings=frozenset(name for name, keys in _MEANINGS.items() if key in keys),
                head=table.values(column),
                is_numeric=column in table.numeric,
                is_text=column in table.textual,
                is_whole=table.is_whole(column),
                numbers_rows=column in table.numbering,
            )
            for column, key in enumerate(table.keys)
        ]

    def find(self, names: Iterable[str]) -> list[Column]:
        """Return the columns that a flag names, or raise `InputError` for one that is not there.

        Parameters
        ----------
        names : iterable of str
            Headings in any case, or positions from 1.

        Returns
        -------
        list of Column
            One for each name.
        """
        return [self.columns[column] for column in self._table.find(names)]

    def fault(self, line: int, column: Column, problem: str) -> Exception:
        """Return the error to raise about one cell.

        Parameters
        ----------
        line : int
            The line of its row.
        column : Column
            Its column.
        problem : str
            What is wrong, and how to mend it.

        Returns
        -------
        InputError
            Its message starts with the line and the column.
        """
        return self._table.fault(line, column.position, problem)

    def number(self, cell: str) -> float:
        """Read a number as people write it, obeying ``--decimal``, or raise ``ValueError``.

        Parameters
        ----------
        cell : str
            Such as ``0.25``, ``0,25`` or ``1 400``.

        Returns
        -------
        float
            Its value.
        """
        is_told = self._table.context.options.decimal
        return numerals.real(cell, self._table.mark(()) if is_told else None)

    @staticmethod
    def is_total(name: str) -> bool:
        """Say whether a label is a word for a total, such as "Sum" or "Gesamt".

        Parameters
        ----------
        name : str
            The label of a row or column.

        Returns
        -------
        bool
            Whether it is such a word.
        """
        return vocabulary.is_total(name)
