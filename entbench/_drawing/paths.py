"""The outlines of markers, and the pieces of lines and curves."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import groupby

import numpy as np
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from entbench._drawing.chart import Line, Marker, Polygon

Point = tuple[float, float]

_STROKES = [Path.MOVETO, Path.LINETO, Path.MOVETO, Path.LINETO, Path.LINETO]
_UP = np.array([(0, -1), (0, 0), (-0.3, -0.4), (0, 0), (0.3, -0.4)])
# "up" and "down" have their tip at the point, and "arrow" its middle.
_ARROWS = {"up": _UP, "down": -_UP, "arrow": np.add(_UP, (0, 0.5))}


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


def points(shape: Line | Polygon) -> list[Point]:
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
