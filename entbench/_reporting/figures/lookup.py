"""Finding one of a report's figures by name."""

from entbench._base.errors import InputError, unknown
from entbench._drawing.chart import Chart
from entbench._reporting.figures.overview import CHARTS
from entbench._reporting.figures.source import source_figure
from entbench._reporting.report_data import ReportData


def chart_named(data: ReportData, name: str) -> Chart:
    """Take the name of a figure's files, or else the label of a source."""
    if name in CHARTS:
        if chart := CHARTS[name](data):
            return chart
        raise InputError(
            f"this study has no figure {name!r}: it needs more estimators, cells, domains or "
            "calibration levels"
        )
    by_stem = [source for source in data.sources if source.stem == name]
    matches = by_stem or [source for source in data.sources if source.name == name]
    if not matches:
        raise unknown("figure", name, [*CHARTS, *(source.name for source in data.sources)])
    if len(matches) > 1:
        stems = " or ".join(source.stem for source in matches)
        raise InputError(f"several sources are labelled {name!r}: ask for {stems}")
    return source_figure(matches[0], data.groups).chart
