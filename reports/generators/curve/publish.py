"""Writing the page on the curve's band."""

from collections.abc import Callable, Mapping
from pathlib import Path

import jinja2
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from tabulate import tabulate

from entbench._drawing.chart import INK
from entbench._drawing.matplotlib_figure import report_style
from entbench._drawing.styles import COLOURS
from entbench._samples.curve import RELIABLE_FACTOR
from reports.generators.curve.measure import LEVEL, MULTIPLES
from reports.generators.images import save_small

Columns = Mapping[str, Callable[[pd.DataFrame], object]]

_BAND: Columns = {
    "Cells": len,
    "Mean": lambda cells: f"{cells.held.mean():.1%}",
    "Worst cell": lambda cells: f"{cells.held.min():.0%}",
    "Median width": lambda cells: f"{cells.width.median():.3f}",
    "Value ± 1.96 std: mean": lambda cells: f"{cells.held_by_std.mean():.1%}",
}
_ERRORS: Columns = {
    "Entropy: median": lambda cells: f"{cells.bias.abs().median():.3f}",
    "Entropy: worst": lambda cells: f"{cells.bias.abs().max():.3f}",
    "Sample coverage: median": lambda cells: f"{cells.sample_coverage_bias.abs().median():.1%}",
    "Sample coverage: worst": lambda cells: f"{cells.sample_coverage_bias.abs().max():.1%}",
}
_REACHED: Columns = {
    "Cells": len,
    "Median": lambda cells: f"{cells.coverage_at_needed.median():.1%}",
    "Worst cell": lambda cells: f"{cells.coverage_at_needed.min():.1%}",
}


def publish(summary: pd.DataFrame, folder: Path) -> None:
    summary = summary.assign(size=[_times_n(multiple) for multiple in summary.multiple])
    held_out, tuning = (summary[summary.part == part] for part in ("held-out", "tuning"))
    reliable = held_out[held_out.multiple <= RELIABLE_FACTOR]
    far = held_out[held_out.multiple > RELIABLE_FACTOR]
    needed = held_out[held_out.multiple == 1].sort_values("needed_over_n")
    reach = ["up to N", "N to 2N", "2N to 10N", "above 10N"]
    needed["reach"] = pd.cut(needed.needed_over_n, [0, 1, 2, 10, np.inf], labels=reach)
    template = Path(__file__).with_name("README.md.jinja").read_text(encoding="utf-8")
    text = jinja2.Template(template, keep_trailing_newline=True).render(
        held_out=held_out,
        tuning=tuning,
        reliable=reliable,
        worst=reliable.nsmallest(1, "held").iloc[0],
        far=far,
        far_worst=far.nsmallest(1, "held").iloc[0],
        by_size=_table(held_out, "size", "Size", _BAND),
        by_n=_table(reliable.sort_values("n"), "n", "N", _BAND),
        tuning_by_size=_table(tuning, "size", "Size", _BAND),
        errors=_table(held_out, "size", "Size", _ERRORS),
        reached=_table(needed, "reach", "Size that was advised", _REACHED),
    )
    (folder / "README.md").write_text(text, encoding="utf-8")
    save_small(_figure(held_out), folder / "band.png")


def _times_n(multiple: float) -> str:
    return "N" if multiple == 1 else f"{multiple:g}N"


def _table(cells: pd.DataFrame, by: str, header: str, columns: Columns) -> str:
    groups = cells.groupby(by, sort=False, observed=True)
    rows = [[key, *(column(group) for column in columns.values())] for key, group in groups]
    align = ["left", *["right"] * len(columns)]
    return tabulate(rows, [header, *columns], "pipe", disable_numparse=True, colalign=align)


def _figure(cells: pd.DataFrame) -> Figure:
    """Show every cell as a dot, with N rising from left to right within each size."""
    sizes = sorted(set(cells.n))
    with report_style():
        figure = Figure(figsize=(7, 2.9), layout="constrained")
        panels = figure.subplots(1, 2, sharey=True)
        titles = {"held": "The band", "held_by_std": "Value ± 1.96 std"}
        for axes, (field, title) in zip(panels, titles.items(), strict=True):
            for index, n in enumerate(sizes):
                own = cells[cells.n == n]
                x = own.multiple.map(MULTIPLES.index) + 0.7 * ((index + 0.5) / len(sizes) - 0.5)
                axes.scatter(x, own[field], 7, COLOURS[index], linewidths=0, label=f"N = {n:,}")
            axes.axhline(LEVEL, color=INK, linewidth=0.6)
            axes.set_xticks(range(len(MULTIPLES)), list(map(_times_n, MULTIPLES)))
            axes.set(title=title, xlabel="Size")
        panels[0].set_ylabel("Samples in which it held the truth")
        panels[0].yaxis.set_major_formatter(PercentFormatter(1))
        handles, labels = panels[0].get_legend_handles_labels()
        figure.legend(handles, labels, loc="outside lower center", ncols=len(sizes), markerscale=2)
    return figure
