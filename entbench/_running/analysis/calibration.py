"""Interval coverage at several levels: the study's own, and those of its ``calibration``."""

from collections.abc import Sequence
from typing import TypedDict

from entbench._base.numbers import per_nat
from entbench._running.analysis import measures
from entbench._running.analysis.rows import SummaryRow
from entbench._running.storage.calibration import coverage_by_level
from entbench._running.storage.reader import Reader, Series


class CalibrationRow(TypedDict):
    data: str
    estimator: str
    n: int
    level: float
    trials: int
    intervals: int
    covered: int
    coverage: float
    coverage_mcse: float
    width: float


def calibration(
    reader: Reader, series: Sequence[Series], rows: Sequence[SummaryRow]
) -> list[CalibrationRow]:
    """Return a record for each summary row that has intervals, at each level in rising order."""
    records = []
    for one, row in zip(series, rows, strict=True):
        if not row["intervals"]:
            continue
        by_level = {
            level: _record(row, level, intervals, covered, width * per_nat(row["unit"]))
            for level, intervals, covered, width in coverage_by_level(
                reader.database, one.id, one.planned
            )
        }
        covered = round(row["coverage"] * row["intervals"])
        by_level[row["level"]] = _record(row, row["level"], row["intervals"], covered, row["width"])
        records += [by_level[level] for level in sorted(by_level)]
    return records


def _record(
    row: SummaryRow, level: float, intervals: int, covered: int, width: float
) -> CalibrationRow:
    coverage = measures.coverage(covered, intervals)
    return {
        "data": row["data"],
        "estimator": row["estimator"],
        "n": row["n"],
        "level": level,
        "trials": row["trials"],
        "intervals": intervals,
        "covered": covered,
        "coverage": coverage.value,
        "coverage_mcse": coverage.mcse,
        "width": width,
    }
