"""Accuracy against cost: a point for each estimator."""

from dataclasses import replace

import numpy as np

from entbench._drawing import marks, scales, side_labels
from entbench._drawing.chart import Chart, Legend, Line, Plot, Rectangle, add_captions
from entbench._reporting.report_data import ReportData, has_value, is_off_regime
from entbench._tables.digits import duration, ratio

_MEANINGS = marks.MEANINGS | {
    "partial": "some cells are partial or missing",
    "off-regime": "some cells are outside its regime",
}


def cost_chart(data: ReportData) -> Chart | None:
    answering = [r for r in data.board if any(map(has_value, data.of(r["estimator"])))]
    records = [r for r in answering if r["rmse_rank"] and r["seconds"] > 0]
    if len(records) < 2:
        return None
    ratios = [record["robust_ratio"] for record in records]
    styles = [data.styles[record["estimator"]] for record in records]
    time_axis = scales.log_axis(scales.log_limits((r["seconds"] for r in records), 1), duration)
    ratio_axis = scales.log_axis(scales.log_limits([1, *ratios]))
    plot = Plot(
        Rectangle(42, 22, 215, max(170, side_labels.LINE_HEIGHT * (len(records) + 1))),
        replace(time_axis, label="time for one estimate"),
        replace(ratio_axis, label="robust ratio: RMSE over each cell's best"),
    )
    used: set[str] = set()
    labels = []
    for record, style, value in zip(records, styles, ratios, strict=True):
        rows = data.of(style.name)
        partial = record["partial_cells"] > 0 or len(rows) < data.cells
        doubts = np.array([[partial], [any(map(is_off_regime, rows))]])
        x, y = np.array([[record["seconds"]], [value]])
        used |= marks.draw_trace(plot, marks.Trace(style, x, y, *doubts))
        labels.append(side_labels.SideLabel(style, record["seconds"], value, ratio(value)))
    for shape in plot.shapes:  # a lone point can afford to be larger
        if isinstance(shape, Line) and shape.marker:
            shape.marker = shape.marker._replace(size=1.4 * shape.marker.size)
    side_labels.add_side_labels(plot, labels)
    area = plot.area
    chart = Chart(
        area.right + side_labels.room_for(styles), area.bottom + 36 + 11 * len(used), [plot]
    )
    if used:
        chart.legends.append(
            Legend(area.left, area.bottom + 32, marks.key_entries(used, _MEANINGS))
        )
    return add_captions(chart, "Accuracy against cost")
