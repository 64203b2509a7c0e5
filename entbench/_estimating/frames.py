"""Many samples in, and a DataFrame out."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from entbench._base.errors import InputError, notes
from entbench._base.numbers import whole_number
from entbench._estimating.advice.defaults import recommended_first
from entbench._estimating.records import estimate_records
from entbench._model.counts import Counts, count_vector
from entbench._plugins.registry import registry
from entbench._plugins.selection import select_estimators
from entbench._reading.layout.vocabulary import is_total


def estimate_frame(
    data: Any, estimator: Any, unit: str, rng: int | np.random.Generator, options: dict[str, Any]
) -> pd.DataFrame:
    level, alphabet = options.pop("level", 0.95), options.pop("alphabet", None)
    if isinstance(data, Mapping):
        samples = list(data.items())
        if not all(isinstance(counts, Counts | None) for _, counts in samples):
            raise InputError("a mapping of samples must hold only Counts, or None for an empty one")
    else:
        samples = frame_samples(data, options.pop("samples_in", None))
    jobs = options.pop("jobs", None)
    if estimator is None:
        estimator = recommended_first(registry())
    choices = select_estimators(estimator, registry(), options)
    if jobs is not None and any("jobs" in choice.entry.options for choice in choices):
        # An estimator's own option of that name comes first.
        choices, jobs = select_estimators(estimator, registry(), {**options, "jobs": jobs}), 1
    jobs = None if jobs is None else whole_number(jobs, "jobs", minimum=1)
    records = estimate_records(
        samples, choices, unit=unit, level=level, alphabet=alphabet, rng=rng, jobs=jobs
    )
    return pd.DataFrame(records)


def frame_samples(frame: pd.DataFrame, samples_in: object) -> list[tuple[Any, Counts | None]]:
    if samples_in not in ("rows", "columns"):
        raise InputError(
            "say which way the DataFrame of counts lies: samples_in='rows' or samples_in='columns' "
            "(for raw observations, use Counts.from_samples)"
        )
    if not len(frame.index if samples_in == "rows" else frame.columns):
        raise InputError("the DataFrame holds no samples")
    table = np.zeros(frame.shape, np.int64, order="F")
    for position, (name, column) in enumerate(frame.items()):
        table[:, position] = _counts(name, column)
    _warn_of_totals("row", frame.index, table)
    _warn_of_totals("column", frame.columns, table.T)
    names, symbols = frame.index, frame.columns
    if samples_in == "columns":
        names, symbols, table = symbols, names, table.T
    if symbols.has_duplicates:
        notes.warning("the DataFrame repeats the labels of some symbols; each counts as its own")
    return [
        (name, Counts.from_counts(row) if row.any() else None)
        for name, row in zip(names, table, strict=True)
    ]


def _counts(name: object, column: "pd.Series[Any]") -> Any:
    if column.hasnans:
        raise InputError(
            f"row {column.index[column.isna()].tolist()[0]!r}, column {name!r} is missing: "
            "use .fillna(0) if it means none"
        )
    try:
        return count_vector(column.to_numpy(), "count")
    except InputError as error:
        raise InputError(
            f"column {name!r}: {error}. Drop such columns, or move labels into the index"
        ) from None


def _warn_of_totals(what: str, names: "pd.Index[Any]", table: Any) -> None:
    if len(names) > 2 and table[-1].any() and (table[:-1].sum(axis=0) == table[-1]).all():
        last = str(names[-1])
        if is_total(last) or last == "All" or np.count_nonzero(table[-1]) > 2:
            notes.warning("%s %r is the sum of the others: drop it if it is a total", what, last)
