"""The forms in which a Python caller may hand over samples."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from entbench._base.errors import InputError
from entbench._estimating.frames import frame_samples
from entbench._model.counts import Counts, count_vector


def named_samples(data: Any, samples_in: str | None) -> list[tuple[Any, Counts | None]]:
    """Return each sample with its name. A lone one is called "sample"; an empty one is None."""
    if isinstance(data, pd.DataFrame):
        return frame_samples(data, samples_in)
    if samples_in is not None:
        raise InputError(f"samples_in applies to a DataFrame, not to a {type(data).__name__}")
    if not is_many(data):
        return [("sample", sample_counts(data))]
    samples = []
    for name, sample in data.items():
        try:
            samples.append((name, None if sample is None else sample_counts(sample)))
        except InputError as error:
            raise InputError(f"sample {name!r}: {error}") from None
    return samples


def is_many(data: object) -> bool:
    """Tell a table, or a mapping from names to samples, from a mapping from symbols to counts."""
    if not isinstance(data, Mapping):
        return isinstance(data, pd.DataFrame)
    values = data.values()
    return bool(data) and (
        all(value is None for value in values)
        or any(isinstance(v, Counts | Iterable) and not isinstance(v, str) for v in values)
    )


def sample_counts(sample: Any) -> Counts | None:
    if isinstance(sample, Counts):
        return sample
    if isinstance(sample, str | os.PathLike):
        raise InputError("expected counts, not text: for a file, pass entbench.read(file)")
    vector = count_vector(sample.values() if isinstance(sample, Mapping) else sample, "count")
    return Counts.from_counts(vector) if vector.any() else None
