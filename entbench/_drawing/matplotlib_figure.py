"""A chart as a matplotlib figure, with real axes that its user can go on to change."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib import patches
from matplotlib import text as texts
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Affine2D, Transform

from entbench._drawing import chart as charts
from entbench._drawing import fonts, layout
from entbench._drawing.chart import Chart, Legend, Line, Plot, Polygon, Shape, Text
from entbench._drawing.layout import marker_fill, marker_style

_SETTINGS: dict[str, Any] = {
    "font.family": [fonts.FAMILY],
    "font.size": charts.FONT_SIZE,
    "text.color": charts.INK,
    "text.parse_math": False,
    "axes.edgecolor": charts.FAINT,
    "axes.labelcolor": charts.FAINT,
    "axes.linewidth": layout.AXIS_WIDTH,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": charts.TITLE_SIZE,
    "axes.titlelocation": "left",
    "axes.titlepad": layout.TITLE_GAP,
    "axes.titley": 1.0,
    "axes.axisbelow": True,
    "grid.color": charts.GRID,
    "grid.linewidth": layout.GRID_WIDTH,
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    **{f"{axis}tick.color": charts.FAINT for axis in "xy"},
    **{f"{axis}tick.major.size": layout.TICK_LENGTH for axis in "xy"},
    **{f"{axis}tick.major.width": layout.AXIS_WIDTH for axis in "xy"},
}
# Matplotlib divides its ``linscale`` by this, 1 - 1/base.
_SYMLOG_ADJUSTMENT = 0.9


@contextmanager
def report_style() -> Iterator[None]:
    """Make figures in the report's style, whatever the user's matplotlib settings are."""
    with matplotlib.style.context(["default", _SETTINGS]):
        yield


def matplotlib_figure(chart: Chart) -> Figure:
    with report_style():
        figure = Figure(figsize=(chart.width / 72, chart.height / 72))
        to_fractions = Affine2D().scale(1 / chart.width, -1 / chart.height).translate(0, 1)
        for plot in chart.plots:
            _add_axes(figure, plot, to_fractions)
        for legend in chart.legends:
            _add_legend(figure, legend, to_fractions)
        annotations = [shape for plot in chart.plots for shape in plot.annotations]
        for shape in (*annotations, *chart.captions):
            artist = _artist(shape)
            artist.set_transform(to_fractions + figure.transFigure)
            figure.add_artist(artist)
    return figure


def _add_axes(figure: Figure, plot: Plot, to_fractions: Transform) -> None:
    area = plot.area
    corners = to_fractions.transform([(area.left, area.bottom), (area.right, area.top)])
    (left, bottom), (right, top) = corners
    axes = figure.add_axes((left, bottom, right - left, top - bottom))
    for name, axis, drawn in (("x", plot.x, axes.xaxis), ("y", plot.y, axes.yaxis)):
        middle = {
            "linthresh": axis.threshold,
            "linscale": _SYMLOG_ADJUSTMENT * charts.LINEAR_DECADES,
        }
        getattr(axes, f"set_{name}scale")(axis.scale, **(middle if axis.scale == "symlog" else {}))
        drawn.set_minor_locator(NullLocator())
        drawn.set_ticks(
            [value for value, _ in axis.ticks], [fonts.drawable(label) for _, label in axis.ticks]
        )
        axes.set(**{f"{name}lim": axis.limits, f"{name}label": axis.label})
    axes.set_title(fonts.drawable(plot.title), family=fonts.families(plot.title))
    if plot.grid:
        axes.grid(axis=plot.grid)
    if plot.bare:
        axes.set_axis_off()
    for shape in plot.shapes:
        axes.add_artist(_artist(shape))


def _add_legend(figure: Figure, legend: Legend, to_fractions: Transform) -> None:
    # Labels are set afterwards, since matplotlib drops any that start with an underscore.
    drawn = figure.legend(
        [_artist(sample) for _, sample in legend.entries],
        ["label"] * len(legend.entries),
        loc="upper left",
        bbox_to_anchor=tuple(to_fractions.transform((legend.left, legend.top))),
        ncols=legend.columns,
        borderaxespad=0,
        borderpad=0.2,
        columnspacing=1.2,
        handletextpad=0.5,
    )
    for text, (label, _) in zip(drawn.get_texts(), legend.entries, strict=True):
        text.set(text=fonts.drawable(label), family=fonts.families(label))


def _artist(shape: Shape) -> Artist:
    if isinstance(shape, Text):
        artist: Artist = _text(shape)
    else:
        artist = _line(shape) if isinstance(shape, Line) else _polygon(shape)
    artist.set_zorder(shape.layer)
    if shape.tag:
        # An underscore keeps error bars and the like out of a legend that the user makes.
        style, role = shape.tag
        artist.set_label(style.name if role == "sound" else f"_{role} {style.name}")
    return artist


def _line(line: Line) -> Line2D:
    dashes = (0, line.dashes) if line.dashes else "solid"
    drawn = Line2D(line.x, line.y, color=line.colour, alpha=line.alpha, solid_capstyle="butt")
    drawn.set(linestyle=dashes if line.width else "none", lw=line.width, clip_on=line.clipped)
    if marker := line.marker:
        drawn.set(
            marker=marker_style(marker),
            markersize=marker.size,
            markerfacecolor=marker_fill(marker, line.colour) or "none",
            markeredgewidth=marker.edge_width,
        )
    return drawn


def _polygon(polygon: Polygon) -> patches.Polygon:
    corners = np.column_stack([polygon.x, polygon.y])
    return patches.Polygon(corners, facecolor=polygon.colour, alpha=polygon.alpha, linewidth=0)


def _text(text: Text) -> texts.Text:
    return texts.Text(
        text.x,
        text.y,
        fonts.drawable(text.text),
        color=text.colour,
        size=text.size,
        family=fonts.families(text.text),
        horizontalalignment=text.align,
        verticalalignment="center_baseline",
        rotation=text.rotation,
        rotation_mode="anchor",
        clip_on=False,
    )
