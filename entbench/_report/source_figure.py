"""One source's figure: its panels, a legend, and a key to the marks."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from entbench._drawing import marks
from entbench._drawing.chart import Chart, Legend, Plot, Rectangle, Text
from entbench._drawing.styles import Style, shortened
from entbench._report.panels import VIEWS, Panel
from entbench._report.report_data import SourceRows

PANEL_WIDTH, PANEL_HEIGHT = 252, 178
MARGINS = (40, 20, 8, 30)
_HEADING_HEIGHT, _KEY_HEIGHT, _LEGEND_LINE = 24, 18, 11.5


@dataclass(frozen=True)
class FramedPlot:
    """A panel with the part of the figure that it fills, which the page shows as one image."""

    view: str
    plot: Plot
    frame: Rectangle


@dataclass(frozen=True)
class SourceFigure:
    """``panels`` has a list for each group of estimators; ``used`` names the marks drawn."""

    chart: Chart
    panels: list[list[FramedPlot]]
    used: set[str]


def source_figure(source: SourceRows, groups: Sequence[Sequence[Style]]) -> SourceFigure:
    layout = _one_group() if len(groups) == 1 else _columns(len(groups), len(groups[0]))
    bottom = max(frame.bottom for column in layout for frame in column)
    width = max(frame.right for column in layout for frame in column)
    chart = Chart(width, bottom + _KEY_HEIGHT)
    chart.captions.append(Text(8, 12, shortened([source.name], 64)[0], size=11))
    framed: list[list[FramedPlot]] = []
    used: set[str] = set()
    for styles, (legend, *frames) in zip(groups, layout, strict=True):
        framed.append([])
        for (view, draw), frame in zip(VIEWS.items(), frames, strict=True):
            draw(panel := Panel(frame.inset(*MARGINS), source, styles))
            used |= panel.used
            chart.plots.append(panel.plot)
            framed[-1].append(FramedPlot(view, panel.plot, frame))
        entries = marks.estimator_entries(styles)
        chart.legends.append(Legend(legend.left + MARGINS[0], legend.top, entries))
    add_key(chart, bottom, used)
    return SourceFigure(chart, framed, used)


def add_key(chart: Chart, top: float, used: Collection[str]) -> None:
    if used:
        chart.legends.append(Legend(8, top, marks.key_entries(used), columns=len(used)))


def _one_group() -> list[list[Rectangle]]:
    """Return the legend's frame and then the panels', which fill two columns."""
    *panels, legend = (
        _frame(column, _HEADING_HEIGHT + row * PANEL_HEIGHT)
        for row, column in (divmod(index, 2) for index in range(len(VIEWS) + 1))
    )
    return [[legend.inset(0, MARGINS[1], 0, 0), *panels]]


def _columns(groups: int, names: int) -> list[list[Rectangle]]:
    """Give each group a column, headed by its legend."""
    legend_height = _LEGEND_LINE * names + 4
    tops = [_HEADING_HEIGHT + legend_height + row * PANEL_HEIGHT for row in range(len(VIEWS))]
    return [
        [_frame(column, _HEADING_HEIGHT, legend_height), *(_frame(column, top) for top in tops)]
        for column in range(groups)
    ]


def _frame(column: int, top: float, height: float = PANEL_HEIGHT) -> Rectangle:
    return Rectangle(column * PANEL_WIDTH, top, PANEL_WIDTH, height)
