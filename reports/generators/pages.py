"""Writing a published report: its page, its figures and its summary."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup
from matplotlib.figure import Figure

from entbench import Study
from entbench._drawing.chart import Chart
from entbench._report import findings, tables
from entbench._report.contents import versions_table
from entbench._report.documents import environment, markdown_table
from entbench._report.overview_figures import CHARTS
from entbench._report.report_data import ReportData
from entbench._tables import escaping
from entbench._tables.tables import SortableTable, Table
from reports.generators.images import save_small

# Times are left out: they say more about the machine's load than about the estimators.
SUMMARY_COLUMNS = [
    *("data", "n", "estimator", "truth", "trials", "undefined", "bias", "bias_mcse", "rmse"),
    *("rmse_mcse", "coverage", "width", "interval_score", "interval_score_mcse", "told_alphabet"),
]

Figures = Mapping[str, Chart | Figure | None]


def overview_charts(data: ReportData, *names: str) -> dict[str, Chart | Figure | None]:
    return {name: CHARTS[name](data) for name in names}


def write_report(name: str, study: Study, folder: Path, figures: Figures, **context: Any) -> None:
    """Fill in the README.md.jinja of the package ``name``, and save what it links to."""
    templates = environment(escaping.markdown).overlay(
        loader=jinja2.FileSystemLoader(Path(__file__).parent)
    )
    templates.filters["table"] = _table
    templates.globals.update(findings=findings, tables=tables)
    text = templates.get_template(f"{name}/README.md.jinja").render(
        settings=study.settings, versions=versions_table(study), **context
    )
    (folder / "figures").mkdir(parents=True, exist_ok=True)
    for stem, figure in figures.items():
        if figure is not None:
            save_small(figure, folder / "figures" / f"{stem}.png")
    (folder / "README.md").write_text(text, encoding="utf-8")
    study.summary[SUMMARY_COLUMNS].to_csv(
        folder / "summary.csv", index=False, float_format="%.5g", lineterminator="\n"
    )


def _table(table: Table | SortableTable) -> Markup:
    return markdown_table(table.table if isinstance(table, SortableTable) else table)
