"""Naming a plot's points or lines in a column at its side, where no names can collide."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from entbench._drawing.chart import Line, Plot, Tag, Text
from entbench._drawing.fonts import text_width
from entbench._drawing.styles import Style

LINE_HEIGHT = 10.5
_POINT_GAP, _LEADER_WIDTH, _VALUE_END, _NAME_START = 4, 13, 37, 41


class SideLabel(NamedTuple):
    """An estimator's name and a value, joined to the point (x, y) of the data."""

    style: Style
    x: float
    y: float
    value: str


def room_for(styles: Sequence[Style]) -> float:
    return _NAME_START + max(text_width(style.short) for style in styles) + 10


def add_side_labels(plot: Plot, labels: Sequence[SideLabel]) -> None:
    """Labels of points at one height keep their order, from the bottom up."""
    area = plot.area
    labels = sorted(labels, key=lambda label: label.y)
    heights = plot.y.fractions([label.y for label in labels]).clip(0, 1).tolist()
    places = _spread(heights, LINE_HEIGHT / area.height)
    for (style, x, _, value), height, place in zip(labels, heights, places, strict=True):
        start, end = area.bottom - area.height * height, area.bottom - area.height * place
        leader_x = [
            min(plot.page_x([x]).item() + _POINT_GAP, area.right),
            area.right,
            area.right + _LEADER_WIDTH,
        ]
        plot.annotations += [
            Line(leader_x, [start, start, end], style.colour, 0.4, tag=Tag(style, "leader")),
            Text(area.right + _VALUE_END, end, value, align="right", tag=Tag(style, "value")),
            Text(area.right + _NAME_START, end, style.short, tag=Tag(style, "name")),
        ]


def _spread(heights: Sequence[float], gap: float) -> list[float]:
    """Move ascending heights apart by ``gap``, keeping them between 0 and 1.

    >>> _spread([0.0, 0.0, 1.0, 1.0], 0.25)
    [0.0, 0.25, 0.75, 1.0]
    """
    steps = gap * np.arange(len(heights))
    raised = np.maximum.accumulate(np.array(heights) - steps)
    spread: list[float] = (np.minimum(raised, 1 - steps[-1]) + steps).tolist()
    return spread
