"""Heat maps of estimator by source or by domain: tables in the page, and images elsewhere."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from statistics import fmean

from matplotlib import colormaps

from entbench._drawing.chart import (
    EDGE,
    INK,
    Axis,
    Chart,
    Plot,
    Polygon,
    Rectangle,
    Text,
    add_captions,
)
from entbench._drawing.fonts import text_width
from entbench._drawing.styles import Style, shortened
from entbench._report.report_data import ReportData, SourceRows
from entbench._study.scores.leaderboard import mean_rmse_ratio
from entbench._study.scores.rows import SummaryRow, is_off_regime, lacks_intervals
from entbench._tables.digits import MISSING, per_cent, ratio

_DARKEST_RATIO = 10
_MARKS = {
    "*": "* Some trials or sizes are left out, which can flatter it.",
    "†": "† Includes sizes outside the estimator's regime.",
}

_TILE_WIDTH, _TILE_HEIGHT, _HALF_GAP = 33, 15, 0.5
_HEADING_HEIGHT, _NARROWEST = 24, 280
_SLANT = 0.71  # the sine and cosine of 45 degrees


@dataclass(frozen=True)
class Tile:
    value: float = math.nan
    text: str = MISSING
    marks: str = ""
    fill: str = "#e9e9ec"
    dark: bool = False


@dataclass(frozen=True)
class HeatMap:
    """``tiles`` has a row for each source or domain, and a column for each estimator."""

    title: str
    meaning: str
    row_names: Sequence[str]
    estimators: Sequence[Style]
    tiles: Sequence[Sequence[Tile]]

    @property
    def notes(self) -> list[str]:
        tiles = [tile for row in self.tiles for tile in row]
        marks = [note for mark, note in _MARKS.items() if any(mark in t.marks for t in tiles)]
        empty = any(math.isnan(tile.value) for tile in tiles)
        return [self.meaning, *marks, *["Grey: nothing to show."] * empty]


def rmse_map(data: ReportData) -> HeatMap | None:
    if len(data.board) < 2:
        return None
    meaning = (
        "RMSE divided by the best at the same N, as a geometric mean over sizes: 1 is best at "
        f"every size. Darker is worse, up to {_DARKEST_RATIO}."
    )
    return _heat_map("RMSE relative to the best", meaning, data, _rmse_tile)


def domain_map(data: ReportData) -> HeatMap | None:
    if not data.is_ranked or not data.domains:
        return None
    tiles = []
    for records in data.domains.values():
        ratios = {record["estimator"]: record["robust_ratio"] for record in records}
        tiles.append(
            [_ratio_tile(ratios[s.name]) if s.name in ratios else Tile() for s in data.ranked]
        )
    meaning = "The robust ratio within each domain: 1 is best in every cell. Darker is worse."
    return HeatMap("RMSE by domain", meaning, list(data.domains), data.ranked, tiles)


def coverage_map(data: ReportData) -> HeatMap | None:
    meaning = (
        f"How often the {100 * data.level:g}% interval held the truth, in per cent, averaged "
        "over sizes. A tile is coloured if some size under-covers, and darker the lower it is."
    )
    return _heat_map("Coverage", meaning, data, _coverage_tile)


def _heat_map(
    title: str, meaning: str, data: ReportData, tile: Callable[[SourceRows, str], Tile]
) -> HeatMap | None:
    every = {style: [tile(one, style.name) for one in data.sources] for style in data.ranked}
    columns = {
        style: tiles for style, tiles in every.items() if any(t.text != MISSING for t in tiles)
    }
    if not columns:
        return None
    names = [source.name for source in data.sources]
    return HeatMap(title, meaning, names, list(columns), list(zip(*columns.values(), strict=True)))


def _rmse_tile(source: SourceRows, estimator: str) -> Tile:
    rows = [row for row in source.of(estimator) if not math.isnan(row["rmse_ratio"])]
    if not rows:
        return Tile()
    value = mean_rmse_ratio(rows)
    partial = len(rows) < len(source.sizes) or any(row["partial"] for row in rows)
    return _ratio_tile(value, _marks(rows, partial))


def _ratio_tile(value: float, marks: str = "") -> Tile:
    return _tile(value, ratio(value), marks, "Blues", min(math.log(value, _DARKEST_RATIO), 1))


def _coverage_tile(source: SourceRows, estimator: str) -> Tile:
    rows = [row for row in source.of(estimator) if row["intervals"]]
    if not rows:
        return Tile()
    value = fmean(row["coverage"] for row in rows)
    marks = _marks(rows, len(rows) < len(source.sizes) or any(map(lacks_intervals, rows)))
    if not any(row["under_covers"] for row in rows):
        return Tile(value, per_cent(value), marks, "#ffffff")
    depth = 0.12 + 0.88 * max(1 - value / rows[0]["level"], 0)
    return _tile(value, per_cent(value), marks, "Oranges", depth)


def _marks(rows: Sequence[SummaryRow], partial: bool) -> str:
    return "*" * partial + "†" * any(map(is_off_regime, rows))


@cache
def _shades(colours: str) -> list[str]:
    """Return a colour map's 256 colours, from light to dark."""
    return [f"#{r:02x}{g:02x}{b:02x}" for r, g, b, _ in colormaps[colours](range(256), bytes=True)]


def _tile(value: float, text: str, marks: str, colours: str, depth: float) -> Tile:
    return Tile(value, text, marks, _shades(colours)[round(255 * depth)], dark=depth > 0.63)


def heat_map_chart(heat: HeatMap) -> Chart:
    row_names = shortened(heat.row_names, 56)
    names = [style.short for style in heat.estimators]
    longest = max(map(text_width, names))
    slanted = longest > _TILE_WIDTH - 3
    overhang = _SLANT * longest if slanted else 0
    grid = Rectangle(
        EDGE + max(map(text_width, row_names)) + 6,
        _HEADING_HEIGHT + overhang + 12,
        _TILE_WIDTH * len(names),
        _TILE_HEIGHT * len(row_names),
    )
    # Its data coordinates are those of the page.
    plot = Plot(grid, Axis((grid.left, grid.right)), Axis((grid.bottom, grid.top)), bare=True)
    for column, name in enumerate(names):
        x, y = grid.left + (column + 0.5) * _TILE_WIDTH, grid.top - 7
        plot.shapes.append(
            Text(x, y, name, rotation=45) if slanted else Text(x, y, name, align="center")
        )
    across, down = _TILE_WIDTH / 2 - _HALF_GAP, _TILE_HEIGHT / 2 - _HALF_GAP
    for row, (name, tiles) in enumerate(zip(row_names, heat.tiles, strict=True)):
        y = grid.top + (row + 0.5) * _TILE_HEIGHT
        plot.shapes.append(Text(grid.left - 5, y, name, align="right"))
        for column, tile in enumerate(tiles):
            x = grid.left + (column + 0.5) * _TILE_WIDTH
            xs, ys = [x - across, *[x + across] * 2, x - across], [y - down] * 2 + [y + down] * 2
            plot.shapes += [
                Polygon(xs, ys, tile.fill),
                Text(x, y, tile.text + tile.marks, 7, "#ffffff" if tile.dark else INK, "center"),
            ]
    width = max(grid.right + max(overhang - _TILE_WIDTH / 2, 0) + EDGE, _NARROWEST)
    return add_captions(Chart(width, grid.bottom + 12, [plot]), heat.title, " ".join(heat.notes))
