"""The performance profile: how often each estimator is within a factor of the best."""

from dataclasses import replace

import numpy as np

from entbench._drawing import marks, scales
from entbench._drawing.chart import Chart, Legend, Line, Plot, Rectangle, Tag, add_captions
from entbench._drawing.layout import LEGEND_LINE
from entbench._reporting.report_data import ReportData
from entbench._running.analysis.breakdowns import profile

_FACTORS = np.geomspace(1, 10, 121)
_MARKER_EVERY = 30
_WIDTH, _HEIGHT, _TOP = 252, 140, 26


def profile_chart(data: ReportData) -> Chart | None:
    """Draw a panel for each group of estimators, with its legend below."""
    if not data.is_ranked or data.board[0]["ranked_cells"] < 2:
        return None
    shares: dict[str, list[float]] = {}
    for point in profile(data.rows, _FACTORS.tolist()):
        shares.setdefault(point["estimator"], []).append(point["share"])
    ticks = [(factor, f"{factor:g}") for factor in (1, 1.5, 2, 3, 5, 10)]
    x = replace(
        scales.log_axis((0.97, 10.3)), ticks=ticks, label="RMSE within this factor of the best"
    )
    y = replace(scales.per_cent_axis(), label="% of cells")
    legend_top = _TOP + _HEIGHT + 30
    legend_height = LEGEND_LINE * (len(data.groups[0]) + 1)
    chart = Chart(_WIDTH * len(data.groups), legend_top + legend_height)
    for column, styles in enumerate(data.groups):
        plot = Plot(Rectangle(column * _WIDTH + 42, _TOP, _WIDTH - 52, _HEIGHT), x, y, grid="y")
        for index, style in reversed(list(enumerate(styles))):  # the first lie on top
            share = np.array(shares[style.name])
            steps = np.repeat(_FACTORS, 2)[1:], np.repeat(share, 2)[:-1]
            marked = slice(3 * index, None, _MARKER_EVERY)  # staggered, so that all can be seen
            points = Line(
                _FACTORS[marked], share[marked], style.colour, 0, tag=Tag(style, "points")
            )
            points.marker = marks.marker_of(style)
            plot.shapes += [Line(*steps, style.colour, tag=Tag(style, "sound")), points]
        chart.plots.append(plot)
        chart.legends.append(Legend(plot.area.left, legend_top, marks.estimator_entries(styles)))
    return add_captions(chart, "Performance profile")
