"""Numbering the distinct values of a sequence, so that two sequences can be counted in pairs."""

import sys
from collections.abc import Hashable, Iterable, Mapping, Set
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from entbench._base.errors import InputError
from entbench._base.numbers import Integers
from entbench._model.tally import hashable, is_missing

MISSING_NUMBER = -1
_MAX_KEY = 2**62


def number_values(values: Any, name: str) -> Integers:
    """Give equal values equal numbers from 0, perhaps with gaps. A row of a table is one value.

    The numbers follow the order of the values, or if they have none, that of their appearance.
    """
    if isinstance(values, Mapping | Set) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a sequence of observations, not {type(values).__name__}")
    if hasattr(values, "toarray"):
        raise InputError(f"{name} cannot be a sparse matrix: pass its .toarray()")
    if "pandas" in sys.modules and (numbers := _pandas(values)) is not None:
        return numbers
    if isinstance(values, np.ndarray) and hasattr(values, "mask"):
        return _objects(values.tolist())  # masked entries become None
    if hasattr(values, "__array__"):
        return _array(np.asarray(values), name)
    return _objects(values)


def without_gaps(numbers: Integers) -> Integers:
    """Renumber non-negative numbers as 0, 1, 2, ... in the same order."""
    if numbers.max() > 4 * numbers.size:
        return np.unique(numbers, return_inverse=True)[1]
    ranks: Integers = np.cumsum(np.bincount(numbers) > 0) - 1
    return ranks[numbers]


def _pandas(values: Any) -> Integers | None:
    import pandas as pd

    if isinstance(values, pd.MultiIndex):
        values = values.to_frame(index=False)
    if isinstance(values, pd.DataFrame):
        return _combined([_column(column) for _, column in values.items()], len(values))
    is_column = isinstance(values, pd.Series | pd.Index | pd.api.extensions.ExtensionArray)
    return _column(values) if is_column else None


def _column(column: Any) -> Integers:
    import pandas as pd

    if column.dtype == object:  # it may hold lists, which pandas cannot number
        return _objects(column.tolist())
    return np.asarray(pd.factorize(column, sort=True)[0], np.int64)


def _array(array: NDArray[Any], name: str) -> Integers:
    if array.ndim == 0:
        raise InputError(f"{name} must be a sequence of observations, not a single value")
    if array.ndim > 1:
        columns = array.reshape(len(array), -1).T if array.size else ()
        return _combined([_array(column, name) for column in columns], len(array))
    if array.dtype.kind not in "iubfcmM":
        return _objects(array.tolist())
    numbers = np.unique(array, return_inverse=True)[1]
    return np.where(np.isnan(array), MISSING_NUMBER, numbers)


def _combined(columns: list[Integers], length: int) -> Integers:
    """Number the rows that these numbered columns form. A row with a missing part is missing."""
    keys, missing = np.zeros(length, np.int64), np.zeros(length, np.bool_)
    for column in columns if length else ():
        missing |= column == MISSING_NUMBER
        base = int(column.max()) + 2
        if int(keys.max()) * base > _MAX_KEY:
            keys = without_gaps(keys)
        keys = keys * base + column + 1
    return np.where(missing, MISSING_NUMBER, without_gaps(keys)) if length else keys


def _objects(values: Iterable[Any]) -> Integers:
    seen: dict[Hashable, int] = {}
    keys = (value if type(value) in (str, int) else hashable(value) for value in values)
    numbers = np.fromiter((seen.setdefault(key, len(seen)) for key in keys), np.int64)
    present: list[Any] = [key for key in seen if not is_missing(key)]
    with suppress(TypeError):
        present = sorted(present)
    ranks = np.full(len(seen), MISSING_NUMBER)
    ranks[[seen[key] for key in present]] = np.arange(len(present))
    return ranks[numbers]
