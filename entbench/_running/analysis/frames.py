"""A study as DataFrames. Pandas is slow to import, so the command line never comes here."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from entbench._base.numbers import per_nat
from entbench._model.quantity import Quantity
from entbench._running.storage.reader import TRIAL_COLUMNS, Reader, Series

if TYPE_CHECKING:
    import pandas as pd


def records_frame(
    records: Sequence[Mapping[str, object]], row_type: type | None = None
) -> pd.DataFrame:
    """``row_type``, a TypedDict, names the columns where there may be no records."""
    import pandas as pd

    columns = None if row_type is None else list(row_type.__annotations__)
    return pd.DataFrame(records, columns=columns)


def trials_frame(
    reader: Reader, series: Sequence[Series], quantity: Quantity, unit: str
) -> pd.DataFrame:
    import pandas as pd

    row = np.dtype((np.float64, len(TRIAL_COLUMNS)))  # NULL becomes NaN
    parts = [np.fromiter(reader.trials(one), dtype=row) for one in series]
    owner = np.repeat(np.arange(len(series)), [len(part) for part in parts])
    columns = dict(zip(TRIAL_COLUMNS, np.concatenate(parts).T, strict=True))
    del parts
    columns[quantity.estimate_field] = columns.pop("value")
    ids, status_of_trial = np.unique(columns["remark"], return_inverse=True)
    statuses = [reader.status(int(number)) for number in ids]

    def spread(values: Sequence[object], positions: np.ndarray) -> np.ndarray:
        return np.array(values, dtype=object).take(positions)

    return pd.DataFrame(
        {
            "data": spread([one.source["label"] for one in series], owner),
            "estimator": spread([one.estimator["label"] for one in series], owner),
            "n": np.array([one.n for one in series])[owner],
            "trial": columns["trial"].astype(np.int64),
            "unit": unit,
            "distinct": pd.array(columns["distinct"], dtype="Int64"),
            **{
                name: columns[name] * per_nat(unit)
                for name in ("truth", quantity.estimate_field, "std", "low", "high")
            },
            "interval": spread([one.interval for one in statuses], status_of_trial),
            "flags": spread([";".join(one.flags) for one in statuses], status_of_trial),
            "status": spread([one.status for one in statuses], status_of_trial),
            "error": spread([one.error for one in statuses], status_of_trial),
            "seconds": columns["seconds"],
            "quantity": quantity.name,
        }
    )
