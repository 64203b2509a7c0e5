"""A heat map as a figure."""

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
from entbench._drawing.styles import shortened
from entbench._reporting.heat import HeatMap

_TILE_WIDTH, _TILE_HEIGHT, _HALF_GAP = 33, 15, 0.5
_HEADING_HEIGHT, _NARROWEST = 24, 280
_SLANT = 0.71  # the sine and cosine of 45 degrees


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
