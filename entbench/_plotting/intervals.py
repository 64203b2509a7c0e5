"""Estimates with their intervals, by sample."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from matplotlib.figure import Figure

from entbench._drawing.matplotlib_figure import report_style
from entbench._plotting.interval_rows import Mark, interval_rows
from entbench._plotting.parts import Record, fitted, level_of, number, with_unit


def draw_intervals(records: Sequence[Record], quantity: str = "Entropy") -> Figure:
    """Draw records of ``sample estimator entropy low high``, and if given ``unit`` and ``level``.

    Records of mutual information have ``value`` in place of ``entropy``.
    """
    first = records[0]
    field = "entropy"
    if field not in first or first.get("quantity") == "mi":
        field, quantity = "value", "Mutual information"
    rows: dict[tuple[object, int], int] = {}
    seen: Counter[tuple[object, str]] = Counter()
    marks = []
    for record in records:
        # A DataFrame may give two samples one name; each still gets its own row.
        sample, estimator = record["sample"], str(record["estimator"])
        seen[sample, estimator] += 1
        row = rows.setdefault((sample, seen[sample, estimator]), len(rows))
        value, low, high = (number(record, name) for name in (field, "low", "high"))
        marks.append(Mark(row, estimator, value, low, high))
    label = f"{with_unit(quantity, first)}, with {level_of(first)}interval"
    names = partial(fitted, [name for name, _ in rows])
    with report_style():
        return interval_rows(names, marks, label, "samples")
