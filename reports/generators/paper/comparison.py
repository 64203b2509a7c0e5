"""The paper's figures of convergence: a column for each experiment, and a row for each view."""

from collections.abc import Callable, Sequence

from entbench._drawing import marks
from entbench._drawing.chart import Chart, Legend, Rectangle, Text
from entbench._report.report_data import ReportData, SourceRows
from entbench._report.source_figure import MARGINS, Panel, add_key

_WIDTH, _HEIGHT, _HEADING, _LEGEND = 236, 165, 22, 34
_NAME_WIDTH = 52


def comparison(
    data: ReportData, sources: Sequence[SourceRows], views: Sequence[Callable[[Panel], None]]
) -> Chart:
    styles = list(data.styles.values())
    width, bottom = _WIDTH * len(sources), _HEADING + _HEIGHT * len(views)
    chart = Chart(width, bottom + _LEGEND)
    used: set[str] = set()
    for column, source in enumerate(sources):
        chart.captions.append(Text(column * _WIDTH + MARGINS[0], 12, source.name, size=11))
        for row, view in enumerate(views):
            frame = Rectangle(column * _WIDTH, _HEADING + row * _HEIGHT, _WIDTH, _HEIGHT)
            view(panel := Panel(frame.inset(*MARGINS), source, styles))
            chart.plots.append(panel.plot)
            used |= panel.used
    chart.legends.append(Legend(8, bottom, marks.legend_entries(styles), width // _NAME_WIDTH))
    add_key(chart, bottom + 15, used)
    return chart
