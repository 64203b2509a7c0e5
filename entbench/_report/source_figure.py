"""One source's figure: five views against the sample size, a legend, and a key to the marks."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import itemgetter
from statistics import median_low

import numpy as np
from scipy.special import betaincinv

from entbench._base.numbers import Floats
from entbench._drawing import marks, scales
from entbench._drawing.chart import (
    FAINT,
    SMALL_FONT_SIZE,
    Axis,
    Chart,
    Legend,
    Plot,
    Rectangle,
    Tag,
    Text,
)
from entbench._drawing.marks import (
    Trace,
)
from entbench._drawing.styles import Style, shortened
from entbench._model.estimate import normal_quantile
from entbench._report.report_data import SourceRows
from entbench._study.scores.rows import (
    SummaryRow,
    has_value,
    is_off_regime,
    lacks_intervals,
    quantity_of_rows,
    trials_with_value,
)
from entbench._tables.digits import duration

BAR_LEVEL = 0.95
_RMSE_RANGE = 1e7
_OUTLIER_FACTOR = 3

Measure = Callable[[SummaryRow], float]

PANEL_WIDTH, PANEL_HEIGHT = 252, 178
MARGINS = (40, 20, 8, 30)
_HEADING_HEIGHT, _KEY_HEIGHT, _LEGEND_LINE = 24, 18, 11.5

MEANINGS = {
    "partial": "partial: some trials are missing",
    "off-regime": "outside its regime",
    "off-scale": "beyond the axis",
    "regime": "an estimator's regime",
}


class Panel:
    """A plot of some of a source's estimators, within limits that all of them share.

    ``used`` names the marks that it has drawn, for the figure's key.
    """

    def __init__(self, area: Rectangle, source: SourceRows, styles: Sequence[Style]) -> None:
        self.source, self.styles = source, styles
        self.plot = Plot(area, scales.size_axis(source.sizes), Axis((0, 1)), grid="y")
        self.used: set[str] = set()

    def column(self, style: Style, measure: Measure) -> Floats:
        rows = (self.source.row(style.name, n) for n in self.source.sizes)
        return np.array([math.nan if row is None else measure(row) for row in rows], np.float64)

    def draw(
        self,
        measure: Measure,
        absent: str = "No values",
        is_partial: Callable[[SummaryRow], bool] = itemgetter("partial"),
    ) -> list[Trace]:
        """Draw a measure for each estimator; the y axis must be set first."""
        left, right = self.plot.x.limits
        traces = []
        for index, style in enumerate(self.styles):
            from_middle = index - (len(self.styles) - 1) / 2
            x = np.array(self.source.sizes, dtype=np.float64)
            arrow_shift = (right / left) ** (0.007 * from_middle)
            if len(x) == 1:  # side by side, since there is no line to follow
                x, arrow_shift = x * (right / left) ** (0.85 * from_middle / len(self.styles)), 1
            doubts = self.column(style, is_partial) == 1, self.column(style, is_off_regime) == 1
            traces.append(Trace(style, x, self.column(style, measure), *doubts))
            self.used |= marks.draw_trace(self.plot, traces[-1], arrow_shift)
        if _are_empty(traces):
            area = self.plot.area
            self.plot.y = replace(self.plot.y, ticks=())
            x_middle, y_middle = area.left + area.width / 2, area.top + 0.4 * area.height
            self.plot.annotations.append(
                Text(x_middle, y_middle, absent, colour=FAINT, align="center")
            )
        return traces

    def draw_with_errors(self, measure: Measure, standard_error: Measure) -> None:
        quantile = normal_quantile(BAR_LEVEL)
        for trace in self.draw(measure):
            reach = quantile * self.column(trace.style, standard_error)
            with np.errstate(invalid="ignore"):  # an error that overflowed has no bar
                marks.draw_bars(self.plot, trace, trace.y - reach, trace.y + reach)

    def draw_level(self, y: float) -> None:
        self.plot.shapes.append(marks.reference_line(self.plot.x.limits, [y, y]))

    def title(self, title: str, detail: str = "") -> None:
        self.plot.title, area = title, self.plot.area
        if detail:
            self.plot.annotations.append(
                Text(area.right, area.top - 8.3, detail, SMALL_FONT_SIZE, FAINT, "right")
            )


def estimates(panel: Panel) -> None:
    source, truths = panel.source, _truths(panel.source)
    rows = rows_that_set_limits(source.rows)
    values = [*truths.values(), *(row["mean"] for row in rows)]
    # Intervals may widen the view, but one estimator's vast ones only so far.
    widths = [row["width"] for row in rows if math.isfinite(row["width"])]
    low, high = scales.linear_limits(values, margin=0.3)
    reach = median_low(widths or [0]) / 2
    ends = [end for row in rows for end in (row["mean_low"], row["mean_high"])]
    limits = scales.linear_limits([*values, *np.clip(ends, low - reach, high + reach).tolist()])
    panel.plot.y = scales.linear_axis(limits)
    _shade_regimes(panel)
    varies = len(set(truths.values())) > 1 or any(row["_truth_varies"] for row in source.rows)
    if varies and len(truths) > 1:
        panel.plot.shapes.append(marks.reference_line(list(truths), list(truths.values())))
    elif truths:
        panel.draw_level(next(iter(truths.values())))
    alpha = min(0.2, 0.5 / len(panel.styles) ** 0.85)
    for trace in panel.draw(itemgetter("mean")):
        lows, highs = (panel.column(trace.style, itemgetter(f)) for f in ("mean_low", "mean_high"))
        marks.draw_band(panel.plot, trace, lows, highs, alpha)
    detail = "dashed: mean truth" if varies else "dashed: truth"
    panel.title(
        f"{quantity_of_rows(source.rows).estimate_title} ({source.unit})", detail if truths else ""
    )


def bias(panel: Panel) -> None:
    quantile = normal_quantile(BAR_LEVEL)
    bar_ends = [
        row["bias"] + side * quantile * (row["bias_mcse"] if math.isfinite(row["bias_mcse"]) else 0)
        for row in rows_that_set_limits(panel.source.rows)
        for side in (-1, 1)
    ]
    panel.plot.y = axis = scales.signed_log_axis(bar_ends)
    panel.draw_level(0)
    panel.draw_with_errors(itemgetter("bias"), itemgetter("bias_mcse"))
    detail = f"log scale beyond ±{scales.number(axis.threshold)}" if axis.scale == "symlog" else ""
    panel.title(f"Bias ({panel.source.unit})", detail)


def rmse(panel: Panel) -> None:
    rows = panel.source.rows
    largest = max((row["rmse"] for row in rows_that_set_limits(rows)), default=0)
    if largest > scales.NEGLIGIBLE:
        shown = [row["rmse"] for row in rows if largest / _RMSE_RANGE < row["rmse"] <= largest]
        panel.plot.y = scales.log_axis(scales.log_limits(shown))
    else:
        panel.plot.y = scales.linear_axis((-0.07, 1))
    panel.draw_with_errors(itemgetter("rmse"), itemgetter("rmse_mcse"))
    panel.title(f"RMSE ({panel.source.unit})")


def coverage(panel: Panel) -> None:
    level = panel.source.rows[0]["level"]
    panel.plot.y = scales.per_cent_axis()
    traces = panel.draw(itemgetter("coverage"), "No intervals", lacks_intervals)
    if _are_empty(traces):
        panel.title("Coverage (%)")
        return
    for trace in traces:
        intervals = panel.column(trace.style, itemgetter("intervals"))
        marks.draw_bars(panel.plot, trace, *exact_bounds(trace.y, intervals))
    panel.draw_level(level)
    panel.title("Coverage (%)", f"dashed: nominal {100 * level:g}%")


def time(panel: Panel) -> None:
    def seconds(row: SummaryRow) -> float:  # declining to answer is quick, but is no estimate
        return row["seconds"] if has_value(row) else math.nan

    panel.plot.y = scales.log_axis(scales.log_limits(map(seconds, panel.source.rows), 1), duration)
    panel.draw(seconds)
    panel.title("Time for one estimate")


VIEWS: dict[str, Callable[[Panel], None]] = {
    "Estimate": estimates,
    "Bias": bias,
    "RMSE": rmse,
    "Coverage": coverage,
    "Time": time,
}


def exact_bounds(share: Floats, trials: Floats) -> tuple[Floats, Floats]:
    """Return Clopper and Pearson's interval, which unlike a standard error is not 0 at 0 or 1."""
    hits, tail = np.round(share * trials), (1 - BAR_LEVEL) / 2
    low = np.where(hits == 0, 0, betaincinv(hits, trials - hits + 1, tail))
    high = np.where(hits == trials, 1, betaincinv(hits + 1, trials - hits, 1 - tail))
    return low, high


def _are_empty(traces: Sequence[Trace]) -> bool:
    return all(np.isnan(trace.y).all() for trace in traces)


def _truths(source: SourceRows) -> dict[int, float]:
    """Return the truth at each size, from the row that rests on the most trials."""
    known = [row for row in source.rows if not math.isnan(row["truth"])]
    known.sort(key=lambda r: (r["n"], trials_with_value(r)))
    return {row["n"]: row["truth"] for row in known}


def _shade_regimes(panel: Panel) -> None:
    plot = panel.plot
    (left, right), (bottom, top) = plot.x.limits, plot.y.limits
    spans = {style: list(_regime_spans(panel, style)) for style in panel.styles}
    for line_number, style in enumerate(style for style in spans if spans[style]):
        panel.used.add("regime")
        for start, end in spans[style]:
            corners = [start, end, end, start], [bottom, bottom, top, top]
            plot.shapes.append(marks.shading(*corners, Tag(style, "regime")))
        start, end = spans[style][0]
        nearer_the_left = start / left <= right / end
        start_x, end_x = plot.page_x([start, end])
        plot.annotations.append(
            Text(
                start_x + 3 if nearer_the_left else end_x - 3,
                plot.area.top + 6 + 8 * line_number,
                f"{shortened([style.name], 20)[0]} regime",
                SMALL_FONT_SIZE,
                FAINT,
                "left" if nearer_the_left else "right",
                tag=Tag(style, "regime-name"),
            )
        )


def _regime_spans(panel: Panel, style: Style) -> Iterator[tuple[float, float]]:
    """Yield the runs of sizes within a regime, each reaching halfway to the next size."""
    left, right = panel.plot.x.limits
    edges = [left, *(math.sqrt(a * b) for a, b in pairwise(panel.source.sizes)), right]
    for run in marks.true_runs(panel.column(style, lambda row: row["in_regime"] is True) == 1):
        yield edges[run[0]], edges[run[-1] + 1]


def rows_that_set_limits(rows: Sequence[SummaryRow]) -> list[SummaryRow]:
    """Choose the rows that set the limits; the others are drawn as arrows if they fall outside.

    Left out are rows outside their regime, and those whose RMSE exceeds both the truth and three
    times the median estimator's largest.
    """
    finite = [row for row in rows if math.isfinite(row["rmse"])]
    kept = [row for row in finite if not is_off_regime(row)] or finite
    largest: dict[str, float] = {}
    for row in kept:
        largest[row["estimator"]] = max(row["rmse"], largest.get(row["estimator"], 0))
    cutoff = _OUTLIER_FACTOR * median_low(largest.values() or [0])
    return [row for row in kept if row["rmse"] <= max(cutoff, row["truth"])]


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
        entries = marks.legend_entries(styles)
        chart.legends.append(Legend(legend.left + MARGINS[0], legend.top, entries))
    add_key(chart, bottom, used)
    return SourceFigure(chart, framed, used)


def add_key(chart: Chart, top: float, used: Collection[str]) -> None:
    if used:
        chart.legends.append(Legend(8, top, marks.key_entries(used, MEANINGS), columns=len(used)))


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
