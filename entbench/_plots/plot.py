"""``entbench.plot``."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Sequence
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from entbench._base.errors import InputError
from entbench._plots.curves import draw_curves
from entbench._plots.differences import draw_differences
from entbench._plots.files import checked_path, save
from entbench._plots.intervals import draw_intervals
from entbench._samples.text import Record

if TYPE_CHECKING:
    import pandas as pd

# Each figure, after the columns that it needs besides estimator, low and high.
_FIGURES: list[tuple[set[str], Callable[[Sequence[Record]], Figure]]] = [
    ({"first", "second", "difference"}, draw_differences),
    ({"sample", "n", "entropy", "observed_n", "reliable_to"}, draw_curves),
    ({"sample", "entropy", "distinct"}, draw_intervals),
    ({"sample", "value", "quantity"}, draw_intervals),
]


def plot(results: pd.DataFrame, file: str | os.PathLike[str] | None = None) -> Figure:
    """Draw the results of `estimate`, `compare` or `curve`, as ``--plot`` does.

    Parameters
    ----------
    results : pandas.DataFrame
        What one of those functions returned, with all its columns and any of its rows. Sort the
        rows to order the samples.
    file : str or path, optional
        Also save the figure here, as PNG, SVG or PDF by the suffix.

    Returns
    -------
    matplotlib.figure.Figure
        It is not known to pyplot, so it opens no window and need not be closed.

    Raises
    ------
    InputError
        If ``results`` is empty or of another kind, or ``file`` has another suffix or no folder.

    See Also
    --------
    figure : The figures of a benchmark study.

    Examples
    --------
    >>> import entbench
    >>> figure = plot(entbench.curve([1, 1, 2, 2, 4, 10]))
    >>> [axes.get_ylabel() for axes in figure.axes]
    ['Entropy (nats)', 'Sample coverage']
    """
    import pandas as pd

    path = None if file is None else checked_path(file)
    if not isinstance(results, pd.DataFrame):
        raise InputError(
            f"plot needs a DataFrame of results, not {type(results).__name__}; "
            "estimate and compare give one for a mapping of samples, such as {'wet': a, 'dry': b}"
        )
    columns = set(results.columns)
    if results.empty or not _figures_for(columns):
        raise InputError("plot needs rows from estimate, compare or curve, with all their columns")
    for setting in columns & {"unit", "level"}:
        if results[setting].nunique() > 1:
            raise InputError(f"the rows differ in {setting}, so they cannot share a figure")
    plain = results.astype(object).where(results.notna(), None)
    records = [dict(zip(plain.columns, row, strict=True)) for row in plain.to_numpy()]
    figure = draw(records)
    if path:
        save(figure, path)
    return figure


def draw(records: Sequence[Record]) -> Figure:
    """Draw the answer to any question, which its fields tell."""
    return _figures_for(records[0].keys())[0](records)


def _figures_for(fields: Collection[str]) -> list[Callable[[Sequence[Record]], Figure]]:
    return [figure for own, figure in _FIGURES if own | {"estimator", "low", "high"} <= set(fields)]
