"""Differences between all pairs of many samples, as a matrix of colours."""

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from entbench._base.numbers import Floats
from entbench._drawing.chart import FAINT, FONT_SIZE
from entbench._plotting import parts

_MOST_NAMED_COLUMNS, _MOST_NAMED_ROWS = 50, 220
_STAGGERED_FONT_SIZE = 5.0
_NO_VALUE = "#b9bcc4"


def difference_matrix(names: list[object], values: Floats, title: str, blank: str) -> Figure:
    """``values`` holds row − column, NaN for no value, and zero for what ``blank`` describes."""
    size = len(names)
    if size <= _MOST_NAMED_COLUMNS:
        labels, side = parts.fitted(names, 110), max(260.0, 7.0 * size)
        figure = parts.new_figure(
            side + parts.widest(labels) + 60, side + parts.widest(labels) + 30
        )
        axes, font_size = figure.subplots(), min(FONT_SIZE, 0.85 * side / size)
        parts.name_ticks(axes.yaxis, labels, fontsize=font_size)
        parts.name_ticks(axes.xaxis, labels, fontsize=font_size, rotation=90)
    else:
        labels = parts.fitted(names, 100) if size <= _MOST_NAMED_ROWS else []
        figure = parts.new_figure(parts.PAGE_WIDTH, 40 + max(380, 3.0 * len(labels)))
        axes = figure.subplots()
        _name_rows_on_both_sides(axes, labels)
        axes.set(xticks=[], xlabel=f"The {size} samples, from the highest entropy to the lowest")
    parts.write(axes.set_title("", loc="left"), title)
    axes.spines[:].set_visible(True)
    parts.add_legend(figure, _colour(figure, axes, values, blank))
    return figure


def _name_rows_on_both_sides(axes: Axes, labels: list[str]) -> None:
    """Alternate between the left and the right, which fits twice as many names on a page."""
    for first, side in enumerate((axes, axes.secondary_yaxis("right"))):
        rows = range(first, len(labels), 2)
        parts.name_ticks(side.yaxis, labels[first::2], rows, fontsize=_STAGGERED_FONT_SIZE)
        side.tick_params(axis="y", length=2, width=0.4, pad=1.5)


def _colour(figure: Figure, axes: Axes, values: Floats, blank: str) -> list[tuple[str, Artist]]:
    """Fill the cells, and return the legend's entries."""
    # The palest colours are left out, so that a small difference cannot pass for none.
    steps = np.concatenate([np.linspace(0, 0.38, 128), np.linspace(0.62, 1, 128)])
    scale = ListedColormap(matplotlib.colormaps["RdBu_r"](steps))
    reach = float(np.nanmax(np.abs(values))) or 1.0
    image = axes.imshow(
        np.where(values == 0, np.nan, values), scale, aspect="auto", interpolation="none"
    )
    image.set_clim(-reach, reach)
    figure.colorbar(image, ax=axes, label="row − column", shrink=0.55, aspect=24, pad=0.02)
    white = Patch(facecolor="white", edgecolor=FAINT, linewidth=0.5)
    entries: list[tuple[str, Artist]] = [(blank, white)]
    if np.isnan(values).any():
        missing = np.where(np.isnan(values), 0.0, np.nan)
        axes.imshow(missing, ListedColormap([_NO_VALUE]), aspect="auto", interpolation="none")
        entries.append(("No value", Patch(facecolor=_NO_VALUE)))
    return entries
