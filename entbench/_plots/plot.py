"""``entbench.plot``."""

import os
from collections.abc import Callable, Sequence

import pandas as pd
from matplotlib.figure import Figure

from entbench._base.errors import InputError
from entbench._diversity.comparing.questions import one_for_each_question
from entbench._plots.curves import draw_curves
from entbench._plots.differences import draw_differences
from entbench._plots.files import checked_path, save
from entbench._plots.intervals import draw_intervals
from entbench._plots.parts import Record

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
    path = None if file is None else checked_path(file)
    if not isinstance(results, pd.DataFrame):
        raise InputError(
            f"plot needs a DataFrame of results, not {type(results).__name__}; "
            "estimate and compare give one for a mapping of samples, such as {'wet': a, 'dry': b}"
        )
    columns = set(results.columns)
    draw = next((f for own, f in _FIGURES if own | {"estimator", "low", "high"} <= columns), None)
    if draw is None or results.empty:
        raise InputError("plot needs rows from estimate, compare or curve, with all their columns")
    for setting in columns & {"unit", "level"}:
        if results[setting].nunique() > 1:
            raise InputError(f"the rows differ in {setting}, so they cannot share a figure")
    plain = results.astype(object).where(results.notna(), None)
    records = [dict(zip(plain.columns, row, strict=True)) for row in plain.to_numpy()]
    figure = draw(one_for_each_question(records) if "size_difference" in columns else records)
    if path:
        save(figure, path)
    return figure
