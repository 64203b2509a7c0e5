"""The figures that cover a whole study, by the names of their files."""

from collections.abc import Callable

from entbench._drawing.chart import Chart
from entbench._reporting import heat
from entbench._reporting.figures.cost import cost_chart
from entbench._reporting.figures.dot_plots import calibration_chart, leaderboard_chart
from entbench._reporting.figures.heat_map import heat_map_chart
from entbench._reporting.figures.profile import profile_chart
from entbench._reporting.report_data import ReportData

# Each gives None if the study leaves it nothing to show.
CHARTS: dict[str, Callable[[ReportData], Chart | None]] = {
    "leaderboard": leaderboard_chart,
    "calibration": calibration_chart,
    "profile": profile_chart,
    "domains": lambda data: _as_chart(heat.domain_map(data)),
    "rmse": lambda data: _as_chart(heat.rmse_map(data)),
    "coverage": lambda data: _as_chart(heat.coverage_map(data)),
    "cost": cost_chart,
}


def _as_chart(heat_map: heat.HeatMap | None) -> Chart | None:
    return None if heat_map is None else heat_map_chart(heat_map)
