"""Drawing one series of points, so that a doubtful one never looks like a sound one."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from entbench._base.numbers import Floats
from entbench._drawing.chart import FAINT, Line, Marker, Plot, Polygon, Tag, Values
from entbench._drawing.styles import Style

Mask = NDArray[np.bool_]
_DOTTED = (1, 1.6)
_CROSS = Marker("x", 4.6, "none", 1.0)
_SIZES = {"*": 5.6, "P": 4.4, "D": 3.1, "s": 3.3}


@dataclass(frozen=True)
class Trace:
    """Points in order of x; y is NaN where there is no value."""

    style: Style
    x: Floats
    y: Floats
    partial: Mask
    off_regime: Mask


def draw_trace(plot: Plot, trace: Trace, arrow_shift: float = 1.0) -> set[str]:
    """Draw a trace, and return the names of the marks that were used.

    ``arrow_shift`` multiplies the x of arrows, so that those of several estimators can all be seen.
    """
    style, x, y = trace.style, trace.x, _near(plot, trace.y)
    bottom, top = plot.y.limits
    doubtful, known = trace.partial | trace.off_regime, ~np.isnan(y)
    dotted = known[:-1] & known[1:] & (doubtful[:-1] | doubtful[1:])
    if dotted.any():
        ends = np.flatnonzero(dotted)[:, None] + np.arange(2)
        _add_line(plot, style, "dotted", _broken(x[ends]), _broken(y[ends])).dashes = _DOTTED
    if (known & ~doubtful).any():
        _add_line(plot, style, "sound", x, np.where(doubtful, np.nan, y)).marker = marker_of(style)
    inside, used = (y >= bottom) & (y <= top), set()
    for role, meaning, chosen, marker in (
        ("partial", "partial", trace.partial & inside, _hollow(style)),
        ("off-regime", "off-regime", trace.off_regime & inside, _CROSS),
        ("above", "off-scale", y > top, Marker("up", 14, "none", 1.0)),
        ("below", "off-scale", y < bottom, Marker("down", 14, "none", 1.0)),
    ):
        if chosen.any():
            used.add(meaning)
            is_arrow = meaning == "off-scale"
            shift = arrow_shift if is_arrow else 1
            line = _add_line(plot, style, role, shift * x[chosen], y[chosen].clip(bottom, top))
            line.width, line.marker, line.clipped = 0, marker, not is_arrow
    return used


def draw_bars(
    plot: Plot, trace: Trace, low: Floats, high: Floats, width: float = 0.7, alpha: float = 0.6
) -> None:
    shown = ~(np.isnan(low) | np.isnan(high))
    if shown.any():
        x = np.column_stack([trace.x, trace.x])[shown]
        y = _near(plot, np.column_stack([low, high])[shown])
        line = _add_line(plot, trace.style, "bars", _broken(x), _broken(y))
        line.width, line.alpha, line.layer = width, alpha, 1.8


def draw_band(plot: Plot, trace: Trace, low: Floats, high: Floats, alpha: float) -> None:
    """Shade between sound neighbours; any other point gets a bar, which claims less."""
    sound = ~(np.isnan(low) | np.isnan(high) | trace.partial | trace.off_regime)
    unbanded = low.copy()
    for run in true_runs(sound):
        if len(run) > 1:
            x = trace.x[[*run, *run[::-1]]]
            y = _near(plot, np.concatenate([low[run], high[run[::-1]]]))
            plot.shapes.append(
                Polygon(x, y, trace.style.colour, alpha, tag=Tag(trace.style, "band"))
            )
            unbanded[run] = np.nan
    draw_bars(plot, trace, unbanded, high, width=2.0, alpha=0.25)


def true_runs(mask: Mask) -> Iterator[list[int]]:
    """
    >>> list(true_runs(np.array([True, True, False, True])))
    [[0, 1], [3]]
    """
    runs = groupby(range(len(mask)), key=mask.tolist().__getitem__)
    return (list(indices) for is_true, indices in runs if is_true)


def reference_line(x: Values, y: Values) -> Line:
    return Line(x, y, width=0.9, dashes=(5, 2))


def shading(x: Values = (0,), y: Values = (0,), tag: Tag | None = None) -> Polygon:
    return Polygon(x, y, "#70757f", alpha=0.15, layer=0.6, tag=tag)


def marker_of(style: Style, scale: float = 1.0) -> Marker:
    return Marker(style.marker, scale * _SIZES.get(style.marker, 3.8))


def legend_entries(styles: Iterable[Style]) -> list[tuple[str, Line | Polygon]]:
    return [(style.short, Line((), (), style.colour, marker=marker_of(style))) for style in styles]


def key_entries(
    used: Collection[str], meanings: Mapping[str, str]
) -> list[tuple[str, Line | Polygon]]:
    samples: dict[str, Line | Polygon] = {
        "partial": Line((), (), FAINT, dashes=_DOTTED, marker=Marker("o", 4.8, "white", 0.8)),
        "off-regime": Line((), (), FAINT, dashes=_DOTTED, marker=_CROSS),
        "off-scale": Line((), (), FAINT, width=0, marker=Marker("arrow", 9, "none", 1.0)),
        "regime": shading(),
    }
    return [(meaning, samples[mark]) for mark, meaning in meanings.items() if mark in used]


def _add_line(plot: Plot, style: Style, role: str, x: Floats, y: Floats) -> Line:
    # The first estimators lie on top.
    line = Line(x, y, style.colour, layer=3 - int(style.key[1:]) / 1000, tag=Tag(style, role))
    plot.shapes.append(line)
    return line


def _hollow(style: Style) -> Marker:
    return Marker(style.marker, marker_of(style).size + 1, "white", 0.8)


def _broken(pairs: Floats) -> Floats:
    """Lay segments end to end with gaps between, so that one line draws them all."""
    spaced = np.full((len(pairs), 3), np.nan)
    spaced[:, :2] = pairs
    return spaced.ravel()


def _near(plot: Plot, y: Floats) -> Floats:
    """Pull in values so far beyond the axis that a renderer would overflow."""
    bottom, top = plot.y.limits
    if plot.y.scale == "log":
        return y.clip(bottom / 1e6, top * 1e6)
    return y.clip(bottom - 100 * (top - bottom), top + 100 * (top - bottom))
