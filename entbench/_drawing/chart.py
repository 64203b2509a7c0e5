"""What a figure shows, as plain data from which every format is written.

Positions on the page are in points, from the top left corner.
"""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from entbench._base.numbers import Floats
from entbench._drawing.styles import Style

Values = Sequence[float] | Floats
Limits = tuple[float, float]

INK, FAINT, GRID = "#1c1e24", "#5d626e", "#e8e9ed"
FONT_SIZE, SMALL_FONT_SIZE, TITLE_SIZE = 7.5, 6.5, 9.0
# How many decades' room a symmetric log axis gives to each half of its linear middle.
LINEAR_DECADES = 2 / 3

EDGE = 8
_NOTE_LINE = 9
_CHARACTER_WIDTH = 0.55 * SMALL_FONT_SIZE


class Rectangle(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def inset(self, left: float, top: float, right: float, bottom: float) -> "Rectangle":
        return Rectangle(
            self.left + left, self.top + top, self.width - left - right, self.height - top - bottom
        )


class Tag(NamedTuple):
    """The estimator to which a shape belongs, by which the HTML page hides and highlights it."""

    style: Style
    role: str


class Marker(NamedTuple):
    """``shape`` is one of matplotlib's marker codes, or an arrow: "up", "down" or "arrow"."""

    shape: str
    size: float
    fill: Literal["solid", "white", "none"] = "solid"
    edge_width: float = 0.3


@dataclass(slots=True)
class Line:
    """Points joined by a line, with a gap at each NaN. A width of 0 leaves only the markers."""

    x: Values
    y: Values
    colour: str = INK
    width: float = 1.1
    dashes: tuple[float, ...] = ()
    alpha: float = 1.0
    marker: Marker | None = None
    clipped: bool = True
    layer: float = 2.0
    tag: Tag | None = None


@dataclass(slots=True)
class Polygon:
    x: Values
    y: Values
    colour: str
    alpha: float = 1.0
    layer: float = 1.0
    tag: Tag | None = None


@dataclass(slots=True)
class Text:
    """One line of text. ``y`` is at half the height of its capitals; ``rotation`` is in degrees."""

    x: float
    y: float
    text: str
    size: float = FONT_SIZE
    colour: str = INK
    align: Literal["left", "center", "right"] = "left"
    rotation: float = 0
    layer: float = 4.0
    tag: Tag | None = None


Shape = Line | Polygon | Text


@dataclass(frozen=True)
class Axis:
    """``ticks`` pairs values with their labels. A "symlog" scale is linear within ``threshold``."""

    limits: Limits
    ticks: Sequence[tuple[float, str]] = ()
    scale: Literal["linear", "log", "symlog"] = "linear"
    threshold: float = 1.0
    label: str = ""

    def fractions(self, values: Values) -> Floats:
        """Say how far along the axis each value lies: 0 at the first limit, and 1 at the second.

        >>> Axis((1, 100), scale="log").fractions([1, 10, 1000]).tolist()
        [0.0, 0.5, 1.5]
        """
        scaled = np.concatenate([self.limits, values], dtype=np.float64)
        if self.scale == "log":
            scaled = np.log10(scaled)
        elif self.scale == "symlog":
            sizes = np.abs(scaled) / self.threshold
            decades = LINEAR_DECADES * np.minimum(sizes, 1) + np.log10(np.maximum(sizes, 1))
            scaled = np.sign(scaled) * decades
        fractions: Floats = (scaled[2:] - scaled[0]) / (scaled[1] - scaled[0])
        return fractions


@dataclass
class Plot:
    """A pair of axes within ``area``.

    ``shapes`` are in the data's coordinates, and ``annotations`` in the page's. ``grid`` names the
    axis whose ticks get grid lines, and a ``bare`` plot draws no axes at all.
    """

    area: Rectangle
    x: Axis
    y: Axis
    title: str = ""
    grid: Literal["x", "y", ""] = ""
    bare: bool = False
    shapes: list[Shape] = field(default_factory=list)
    annotations: list[Shape] = field(default_factory=list)

    def page_x(self, values: Values) -> Floats:
        return self.area.left + self.area.width * self.x.fractions(values)

    def page_y(self, values: Values) -> Floats:
        return self.area.bottom - self.area.height * self.y.fractions(values)


@dataclass(frozen=True)
class Legend:
    """Labels, each after a sample shape whose own coordinates are ignored."""

    left: float
    top: float
    entries: Sequence[tuple[str, Line | Polygon]]
    columns: int = 1


@dataclass
class Chart:
    """``captions`` are the heading and notes, which the HTML page replaces with its own text."""

    width: float
    height: float
    plots: list[Plot] = field(default_factory=list)
    legends: list[Legend] = field(default_factory=list)
    captions: list[Text] = field(default_factory=list)


def add_captions(chart: Chart, heading: str, note: str = "") -> Chart:
    """Write a heading in the top 20 points, and lengthen the chart to hold a note below."""
    chart.captions.append(Text(EDGE, 11, heading, size=10))
    for line in textwrap.wrap(
        note, int((chart.width - 2 * EDGE) / _CHARACTER_WIDTH), break_on_hyphens=False
    ):
        chart.captions.append(Text(EDGE, chart.height, line, SMALL_FONT_SIZE, FAINT))
        chart.height += _NOTE_LINE
    return chart
