"""Reducing a chart's axes, legends and data to shapes on the page, and those to outlines."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby

import numpy as np
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from entbench._drawing.chart import (
    FAINT,
    GRID,
    TITLE_SIZE,
    Chart,
    Legend,
    Line,
    Marker,
    Plot,
    Polygon,
    Rectangle,
    Shape,
    Text,
)
from entbench._drawing.fonts import HALF_CAPITAL_HEIGHT, text_width

AXIS_WIDTH, GRID_WIDTH, TICK_LENGTH = 0.6, 0.5, 2.5
LEGEND_LINE = 11.0
# From an axis to its ticks' labels, to the middle of its label, and to the title's baseline.
TICK_LABEL_GAP, X_LABEL_GAP, Y_LABEL_GAP, TITLE_GAP = 6.0, 20.5, 30.0, 6.0
_SAMPLE_WIDTH, _LABEL_INDENT, _COLUMN_GAP = 15.0, 19.0, 9.0

Point = tuple[float, float]

_STROKES = [Path.MOVETO, Path.LINETO, Path.MOVETO, Path.LINETO, Path.LINETO]
_UP = np.array([(0, -1), (0, 0), (-0.3, -0.4), (0, 0), (0.3, -0.4)])
# "up" and "down" have their tip at the point, and "arrow" its middle.
_ARROWS = {"up": _UP, "down": -_UP, "arrow": np.add(_UP, (0, 0.5))}


@dataclass(frozen=True)
class Layer:
    """Shapes in the page's coordinates, to be drawn in order and cut off outside ``clip``."""

    shapes: Sequence[Shape]
    clip: Rectangle | None = None


@dataclass(frozen=True)
class Drawing:
    width: float
    height: float
    layers: Sequence[Layer]


def lay_out(chart: Chart) -> Drawing:
    layers = [layer for plot in chart.plots for layer in plot_layers(plot)]
    legends = [shape for legend in chart.legends for shape in _legend_shapes(legend)]
    return Drawing(chart.width, chart.height, [*layers, Layer([*legends, *chart.captions])])


def plot_layers(plot: Plot) -> list[Layer]:
    placed = [_on_page(shape, plot) for shape in sorted(plot.shapes, key=lambda s: s.layer)]
    clipped = [shape for shape in placed if _is_clipped(shape)]
    free = [shape for shape in placed if not _is_clipped(shape)]
    axes = [] if plot.bare else list(_axes(plot))
    return [Layer(axes), Layer(clipped, plot.area), Layer([*free, *plot.annotations])]


def text_origin(text: Text, aligned: bool = True) -> tuple[float, float]:
    """Return where a text's baseline starts, or if not ``aligned``, where it is anchored."""
    share = {"left": 0, "center": 0.5, "right": 1}[text.align] if aligned else 0
    back = share and share * text_width(text.text, text.size)
    down = HALF_CAPITAL_HEIGHT * text.size
    cos, sin = math.cos(math.radians(text.rotation)), math.sin(math.radians(text.rotation))
    return text.x - back * cos + down * sin, text.y + back * sin + down * cos


def _is_clipped(shape: Shape) -> bool:
    return isinstance(shape, Polygon) or (isinstance(shape, Line) and shape.clipped)


def _on_page(shape: Shape, plot: Plot) -> Shape:
    if isinstance(shape, Text):
        return replace(shape, x=plot.page_x([shape.x]).item(), y=plot.page_y([shape.y]).item())
    return replace(shape, x=plot.page_x(shape.x), y=plot.page_y(shape.y))


def _axes(plot: Plot) -> Iterator[Shape]:
    area = plot.area
    xs = plot.page_x([value for value, _ in plot.x.ticks]).tolist()
    ys = plot.page_y([value for value, _ in plot.y.ticks]).tolist()
    if plot.grid:
        across = [(area.left, y, area.right, y) for y in ys]
        upright = [(x, area.top, x, area.bottom) for x in xs]
        yield _segments(across if plot.grid == "y" else upright, GRID, GRID_WIDTH)
    spines_and_ticks = [
        (area.left, area.top, area.left, area.bottom),
        (area.left, area.bottom, area.right, area.bottom),
        *((x, area.bottom, x, area.bottom + TICK_LENGTH) for x in xs),
        *((area.left - TICK_LENGTH, y, area.left, y) for y in ys),
    ]
    yield _segments(spines_and_ticks, FAINT, AXIS_WIDTH)
    for x, (_, label) in zip(xs, plot.x.ticks, strict=True):
        yield Text(x, area.bottom + TICK_LABEL_GAP + 3, label, colour=FAINT, align="center")
    for y, (_, label) in zip(ys, plot.y.ticks, strict=True):
        yield Text(area.left - TICK_LABEL_GAP, y, label, colour=FAINT, align="right")
    middle_x, middle_y = area.left + area.width / 2, area.top + area.height / 2
    title_y = area.top - TITLE_GAP - HALF_CAPITAL_HEIGHT * TITLE_SIZE
    names = (
        Text(area.left, title_y, plot.title, TITLE_SIZE),
        Text(middle_x, area.bottom + X_LABEL_GAP, plot.x.label, colour=FAINT, align="center"),
        Text(
            area.left - Y_LABEL_GAP,
            middle_y,
            plot.y.label,
            colour=FAINT,
            align="center",
            rotation=90,
        ),
    )
    yield from (name for name in names if name.text)


def _segments(ends: Sequence[tuple[float, float, float, float]], colour: str, width: float) -> Line:
    x = [value for x0, _, x1, _ in ends for value in (x0, x1, math.nan)]
    y = [value for _, y0, _, y1 in ends for value in (y0, y1, math.nan)]
    return Line(x, y, colour, width)


def _legend_shapes(legend: Legend) -> Iterator[Shape]:
    rows = math.ceil(len(legend.entries) / legend.columns)
    left = legend.left
    for _, numbered in groupby(enumerate(legend.entries), lambda pair: pair[0] // rows):
        column = [entry for _, entry in numbered]
        for row, (label, sample) in enumerate(column):
            y = legend.top + (row + 0.6) * LEGEND_LINE
            yield from _sample(sample, left, y)
            yield Text(left + _LABEL_INDENT, y, label)
        left += _LABEL_INDENT + max(text_width(label) for label, _ in column) + _COLUMN_GAP


def _sample(sample: Line | Polygon, left: float, y: float) -> Iterator[Shape]:
    right = left + _SAMPLE_WIDTH
    if isinstance(sample, Polygon):
        yield replace(sample, x=[left, right, right, left], y=[y - 3, y - 3, y + 3, y + 3])
    else:
        yield replace(sample, x=[left, right], y=[y, y], marker=None)
        yield replace(sample, x=[(left + right) / 2], y=[y], width=0)


def marker_style(marker: Marker) -> MarkerStyle:
    is_arrow = marker.shape in _ARROWS
    shape = Path(_ARROWS[marker.shape], _STROKES) if is_arrow else marker.shape
    return MarkerStyle(shape, fillstyle="full")


@cache
def marker_outline(marker: Marker) -> Path:
    """Return a marker's outline about the origin, in points with y downwards."""
    style = marker_style(marker)
    flipped = Affine2D().scale(marker.size, -marker.size)
    return style.get_path().transformed(style.get_transform() + flipped)


def marker_fill(marker: Marker, colour: str) -> str | None:
    return {"solid": colour, "white": "#ffffff", "none": None}[marker.fill]


def corners(shape: Line | Polygon) -> list[Point]:
    return [point for run in unbroken_runs(shape) for point in run]


def unbroken_runs(shape: Line | Polygon) -> list[list[Point]]:
    """Split a shape's points at each NaN."""
    pairs = zip(np.asarray(shape.x).tolist(), np.asarray(shape.y).tolist(), strict=True)
    return [list(run) for gap, run in groupby(pairs, lambda xy: math.isnan(sum(xy))) if not gap]


def cubic_segments(path: Path) -> Iterator[tuple[str, list[float]]]:
    """Yield a path as SVG's commands M, L, C and Z, since PDF has no quadratic curves."""
    pen = np.zeros(2)
    for numbers, code in path.iter_segments(simplify=False):
        if code == Path.CLOSEPOLY:
            yield "Z", []
        elif code == Path.CURVE3:
            control, end = numbers[:2], numbers[2:]
            yield "C", [*(pen + 2 * control) / 3, *(end + 2 * control) / 3, *end]
        else:
            yield "M" if code == Path.MOVETO else "L" if code == Path.LINETO else "C", [*numbers]
        pen = numbers[-2:]
