"""The tables that only the report on mutual information has."""

from collections.abc import Sequence
from statistics import mean, median

from entbench._report.report_data import ReportData
from entbench._study.scores.rows import SummaryRow
from entbench._tables.tables import Table
from reports.generators.parts import Parts

_ENOUGH_COVERAGE = 0.9
_SHOWN = ("plugin", "zhang", "pym", "nsb", "shuffle", "hernandez-samengo", "backoff")


def coverage_table(parts: Parts) -> Table:
    """Count, in each part, the cells in which an estimator's interval covers at least 90%."""
    rows = []
    for title, part in parts.items():
        for name in ("backoff", "hernandez-samengo"):
            cells = [row for row in part.of(name) if row["intervals"]]
            covered = sum(row["coverage"] >= _ENOUGH_COVERAGE for row in cells)
            coverages = [row["coverage"] for row in cells]
            rows.append(
                [
                    f"{name}, {title}",
                    f"{covered} of {part.cells} ({covered / part.cells:.0%})",
                    f"{mean(coverages):.0%}",
                    f"{min(coverages):.0%}",
                    f"{median(row['width'] for row in cells):.3f}",
                    f"{median(row['interval_score'] for row in cells):.3f}",
                ]
            )
    headers = ["cells covering 90%", "mean coverage", "lowest", "median width", "median score"]
    return Table("", ["interval", *headers], rows)


def bias_table(data: ReportData, n: int) -> Table:
    """Give each source's truth, and the bias of the familiar estimators at one N."""
    rows = []
    for source in data.sources:
        cell = [row for name in _SHOWN if (row := source.row(name, n))]
        rows.append([source.name, f"{cell[0]['truth']:.3f}", *(f"{r['bias']:+.3f}" for r in cell)])
    return Table("", ["source", "truth", *_SHOWN], rows)


def missed_cells(rows: Sequence[SummaryRow]) -> Table:
    """List the cells in which the interval covers under 90%, the worst first."""
    missed = sorted(
        (r for r in rows if r["coverage"] < _ENOUGH_COVERAGE), key=lambda r: r["coverage"]
    )
    return Table(
        "",
        ["source", "N", "coverage", "truth", "mean interval", "flagged"],
        [
            [
                row["data"],
                str(row["n"]),
                f"{row['coverage']:.0%}",
                f"{row['truth']:.3f}",
                f"{row['mean_low']:.3f} to {row['mean_high']:.3f}",
                f"{row['_flags'].total() / row['trials']:.0%}",
            ]
            for row in missed
        ],
    )
