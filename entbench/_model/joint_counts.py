"""A sample of pairs, reduced to all that an estimator of mutual information needs of it."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from entbench._base.errors import InputError, unknown
from entbench._base.numbers import Integers, whole_number
from entbench._model.counts import MAX_COUNT, Counts, count_vector, read_only
from entbench._model.numbering import MISSING_NUMBER, number_values, without_gaps
from entbench._model.tally import MISSING, Missing

Alphabets = tuple[int | None, int | None] | int | str | None
# The row, the column and the unchecked content of each cell.
Cells = tuple[NDArray[np.int64], NDArray[np.int64], NDArray[Any]]

_UNKNOWN_SIZE = "?"
_MOST_CELLS_SHOWN = 200
_NAMES_OF_TOTALS = {"all", "sum", "total", "totals"}


class AlphabetPair(NamedTuple):
    """How many values x and y can take; None where that is unknown."""

    x: int | None
    y: int | None

    @classmethod
    def read(cls, value: object) -> AlphabetPair | None:
        """Read a pair, text such as ``12x672`` or ``?x2``, or one number that holds for both."""
        if isinstance(value, str):
            value = [
                None if side.strip() == _UNKNOWN_SIZE else side for side in re.split("[x×]", value)
            ]
        sides = list(value) if isinstance(value, list | tuple | np.ndarray) else [value]
        if len(sides) not in (1, 2):
            raise InputError(f"an alphabet of pairs has two sizes, as in 12x672, not {len(sides)}")
        x, y = (
            None if side is None else whole_number(side, f"the alphabet of {name}", minimum=1)
            for name, side in (("x", sides[0]), ("y", sides[-1]))
        )
        return None if x is None and y is None else cls(x, y)

    @property
    def xy(self) -> int | None:
        """The number of possible pairs, if both sides are known."""
        return None if self.x is None or self.y is None else self.x * self.y

    def __str__(self) -> str:
        return "x".join(_UNKNOWN_SIZE if side is None else str(side) for side in self)


def checked_pair(alphabet: object, shape: tuple[int, int]) -> AlphabetPair | None:
    """Read the alphabets of x and y, and refuse one that cannot hold the values seen."""
    pair = AlphabetPair.read(alphabet)
    for name, size, seen in zip("xy", pair or (None, None), shape, strict=True):
        if size is not None and size < seen:
            raise InputError(f"the alphabet of {name}, {size}, is below its {seen} distinct values")
    return pair


@dataclass(frozen=True, slots=True, init=False, eq=False, repr=False)
class JointCounts:
    """An immutable, sparse table: cell (``rows[i]``, ``columns[i]``) holds ``counts[i]`` pairs.

    Build one with `from_pairs`, `from_table` or `from_cells`. It keeps no labels: the values of x
    that were seen are its rows, and those of y its columns, each numbered from 0 in ascending
    order, or in that of a table.

    Attributes
    ----------
    rows, columns, counts : numpy.ndarray
        The row, column and count of each occupied cell, ordered by row and then by column.
    row_totals, column_totals : numpy.ndarray
        How often each x and each y was seen. None of them is zero.
    x, y, xy : Counts
        The samples of x alone, of y alone and of the pairs, each with its alphabet if it is known.
    alphabet : tuple or None
        The numbers of possible values of x and of y, of which one may be None. It is None if
        neither was declared. Empty rows and columns do not declare it.

    Examples
    --------
    >>> joint = JointCounts.from_table([[3, 0], [1, 4]])
    >>> expected = joint.row_totals[joint.rows] * (joint.column_totals[joint.columns] / joint.n)
    >>> round(float(joint.counts @ np.log(joint.counts / expected)) / joint.n, 4)
    0.3804
    """

    rows: Integers
    columns: Integers
    counts: Integers
    row_totals: Integers
    column_totals: Integers
    x: Counts
    y: Counts
    xy: Counts
    alphabet: AlphabetPair | None

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("use JointCounts.from_pairs, .from_table or .from_cells")

    @classmethod
    def from_pairs(
        cls,
        x: Iterable[Any],
        y: Iterable[Any],
        *,
        alphabet: Alphabets = None,
        missing: Missing = "error",
    ) -> JointCounts:
        """Count raw observations of two variables.

        Parameters
        ----------
        x, y : iterable
            Any hashable values, arrays or Series of one length, paired by position. Each row of a
            table is one value.
        alphabet : (int or None, int or None), optional
            The numbers of possible values of x and of y, where they are known.
        missing : {"error", "drop", "keep"}, default "error"
            What becomes of None, NaN, NaT, NA and masked entries: they are refused, their pairs
            are left out, or they count as one more value.

        Returns
        -------
        JointCounts

        Raises
        ------
        InputError
            If the lengths differ, there is no pair, a value is missing, or an alphabet is too
            small.

        Examples
        --------
        >>> JointCounts.from_pairs(["wet", "dry", "wet"], ["oak", "ash", "oak"])
        JointCounts.from_cells([0, 1], [0, 1], [1, 2])
        """
        return _from_labels(x, y, None, alphabet, missing)

    @classmethod
    def from_cells(
        cls,
        x: Iterable[Any],
        y: Iterable[Any],
        counts: Iterable[Any],
        *,
        alphabet: Alphabets = None,
        missing: Missing = "error",
    ) -> JointCounts:
        """Take long counts: the pair (``x[i]``, ``y[i]``) was seen ``counts[i]`` times.

        Parameters
        ----------
        x, y : iterable
            The values, as for `from_pairs`. The counts of a pair that is listed twice are added.
        counts : iterable
            Whole numbers. Zeros are ignored.
        alphabet : (int or None, int or None), optional
            The numbers of possible values of x and of y, where they are known.
        missing : {"error", "drop", "keep"}, default "error"
            As for `from_pairs`.

        Returns
        -------
        JointCounts

        Raises
        ------
        InputError
            If the lengths differ, a count is negative or fractional, all are zero, a value is
            missing, or an alphabet is too small.

        Examples
        --------
        >>> JointCounts.from_cells(["wet", "dry"], ["oak", "ash"], [20, 10]).n
        30
        """
        return _from_labels(x, y, count_vector(counts, "count"), alphabet, missing)

    @classmethod
    def from_table(cls, table: Any, *, alphabet: Alphabets = None) -> JointCounts:
        """Take a contingency table, with a row for each x and a column for each y.

        Parameters
        ----------
        table : array_like, DataFrame or scipy sparse matrix
            Whole numbers, without totals. Empty rows and columns are ignored.
        alphabet : (int or None, int or None), optional
            The numbers of possible values of x and of y, where they are known.

        Returns
        -------
        JointCounts

        Raises
        ------
        InputError
            If it is no table, a count is negative or fractional, all are zero, or an alphabet is
            too small.

        Examples
        --------
        >>> JointCounts.from_table([[3, 0], [0, 0], [1, 4]]).shape
        (2, 2)
        """
        rows, columns, counts = table_cells(table)
        return from_numbered_cells(rows, columns, count_vector(counts, "count"), alphabet)

    @property
    def n(self) -> int:
        """The number of pairs, N."""
        return self.xy.n

    @property
    def distinct(self) -> int:
        """The number of distinct pairs seen, K, which is that of the occupied cells."""
        return self.xy.distinct

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of distinct values of x and of y that were seen."""
        return self.x.distinct, self.y.distinct

    def to_array(self) -> Integers:
        """Expand the sample to a dense table, which takes memory for every cell, empty or not.

        Returns
        -------
        numpy.ndarray
            The counts, of the shape `shape`.
        """
        table = np.zeros(self.shape, np.int64)
        table[self.rows, self.columns] = self.counts
        return table

    def transpose(self) -> JointCounts:
        """Exchange x and y.

        Returns
        -------
        JointCounts
        """
        alphabet = self.y.alphabet, self.x.alphabet
        return from_numbered_cells(self.columns, self.rows, self.counts, alphabet)

    def with_alphabet(self, alphabet: Alphabets) -> JointCounts:
        """Declare other alphabets for the same sample.

        Parameters
        ----------
        alphabet : (int or None, int or None) or None
            The numbers of possible values of x and of y, or None if both are unknown.

        Returns
        -------
        JointCounts

        Raises
        ------
        InputError
            If an alphabet is below the number of values seen.
        """
        if alphabet is None and self.alphabet is None:
            return self
        arrays = self.rows, self.columns, self.counts, self.row_totals, self.column_totals
        return _assemble(arrays, (self.x, self.y, self.xy), alphabet)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, JointCounts) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        alphabet = "" if self.alphabet is None else f", alphabet={tuple(self.alphabet)}"
        if self.distinct > _MOST_CELLS_SHOWN:
            size = f"{self.n} pairs in {self.distinct} cells of {self.shape[0]} x {self.shape[1]}"
            return f"<JointCounts of {size}{alphabet}>"
        cells = ", ".join(str(array.tolist()) for array in (self.rows, self.columns, self.counts))
        return f"JointCounts.from_cells({cells}{alphabet})"

    def __reduce__(self) -> tuple[Any, ...]:
        return from_numbered_cells, (self.rows, self.columns, self.counts, self.alphabet)

    def _identity(self) -> tuple[object, ...]:
        return self.rows.tobytes(), self.columns.tobytes(), self.counts.tobytes(), self.alphabet


def from_numbered_cells(
    rows: Integers, columns: Integers, counts: Integers, alphabet: Alphabets = None
) -> JointCounts:
    """Build a sample from checked cells, in any order and perhaps repeated or empty."""
    if not counts.any():
        raise InputError("the sample is empty: mutual information needs at least one pair")
    # Python's integers near the limit, because a total in int64 would wrap around silently.
    if counts.sum(dtype=np.float64) > MAX_COUNT / 2 and (n := sum(counts.tolist())) > MAX_COUNT:
        raise InputError(f"the counts add up to {n}, past the limit of 2^63 - 1")
    occupied = counts > 0
    rows, columns = without_gaps(rows[occupied]), without_gaps(columns[occupied])
    keys = rows * (columns.max() + 1) + columns
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    counts = np.add.reduceat(counts[occupied][order], starts)
    rows, columns = rows[order[starts]], columns[order[starts]]
    totals = _totals(rows, counts), _totals(columns, counts)
    arrays = tuple(map(read_only, (rows, columns, counts, *totals)))
    return _assemble(arrays, tuple(map(Counts.from_counts, (*totals, counts))), alphabet)


def _totals(numbers: Integers, counts: Integers) -> Integers:
    totals = np.zeros(numbers.max() + 1, np.int64)
    np.add.at(totals, numbers, counts)  # bincount would round to floats
    return totals


def _assemble(
    arrays: tuple[Integers, ...], samples: tuple[Counts, ...], alphabet: Alphabets
) -> JointCounts:
    x, y, xy = samples
    pair = checked_pair(alphabet, (x.distinct, y.distinct))
    known = pair or AlphabetPair(None, None)
    declared = x.with_alphabet(known.x), y.with_alphabet(known.y), xy.with_alphabet(known.xy)
    joint = object.__new__(JointCounts)
    for name, value in zip(JointCounts.__slots__, (*arrays, *declared, pair), strict=True):
        object.__setattr__(joint, name, value)
    return joint


def _from_labels(
    x: Iterable[Any], y: Iterable[Any], counts: Integers | None, alphabet: Alphabets, missing: str
) -> JointCounts:
    if missing not in MISSING:
        raise unknown("value of missing", str(missing), MISSING)
    rows, columns = number_values(x, "x"), number_values(y, "y")
    if rows.size != columns.size:
        raise InputError(f"x has {rows.size} values and y has {columns.size}: they must pair up")
    if counts is None:
        counts = np.ones(rows.size, np.int64)
    elif counts.size != rows.size:
        raise InputError(f"there are {rows.size} pairs but {counts.size} counts")
    incomplete = (rows == MISSING_NUMBER) | (columns == MISSING_NUMBER)
    if missing == "error" and incomplete.any():
        raise InputError(
            f"a value is missing (None, NaN, NaT, NA or masked) in {incomplete.sum()} of the "
            "pairs: pass missing='drop' to leave them out or missing='keep' to count them"
        )
    if missing == "drop":
        counts = np.where(incomplete, 0, counts)
    return from_numbered_cells(rows - MISSING_NUMBER, columns - MISSING_NUMBER, counts, alphabet)


def table_cells(table: Any) -> Cells:
    """List the cells of an array, DataFrame or scipy sparse matrix that are not zero."""
    if "pandas" in sys.modules and isinstance(table, sys.modules["pandas"].DataFrame):
        table = _frame_contents(table)
    if hasattr(table, "tocoo") and table.ndim == 2:
        sparse = table.tocoo()
        return sparse.row.astype(np.int64), sparse.col.astype(np.int64), sparse.data
    if np.ma.is_masked(table):
        raise InputError("a cell of the table is masked: fill the missing values first")
    try:
        array = np.asarray(table)
    except ValueError:
        raise InputError("the rows of the table differ in length") from None
    if array.ndim != 2:
        raise InputError(
            "expected a table with a row for each x and a column for each y, not "
            + (f"an array of shape {array.shape}" if array.ndim else type(table).__name__)
        )
    rows, columns = np.nonzero(array != 0)
    return rows, columns, array[rows, columns]


def _frame_contents(frame: Any) -> Any:
    if frame.size and all(getattr(dtype, "fill_value", None) == 0 for dtype in frame.dtypes):
        return frame.sparse.to_coo()
    for name, column in frame.items():
        if column.dtype.kind not in "iuf" and any(isinstance(value, str) for value in column):
            raise InputError(
                f"column {name!r} holds no counts: make labels the index, "
                "or for raw observations use JointCounts.from_pairs"
            )
    if frame.isna().to_numpy().any():
        raise InputError("a cell of the table is missing: use .fillna(0) if that means none")
    array = frame.to_numpy()
    for labels, lines, kind in ((frame.index, array, "row"), (frame.columns, array.T, "column")):
        is_named_total = len(labels) > 1 and str(labels[-1]).lower() in _NAMES_OF_TOTALS
        if is_named_total and (lines[:-1].sum(axis=0) == lines[-1]).all():
            raise InputError(f"the {kind} {labels[-1]!r} holds the totals of the others: drop it")
    return array


def joint_or_none(rows: Integers, columns: Integers, counts: Integers) -> JointCounts | None:
    return from_numbered_cells(rows, columns, counts) if counts.any() else None
