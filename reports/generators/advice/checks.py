"""Checking the table on populations that were left out of it."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import pandas as pd

from entbench._tables.tables import Table
from reports.generators.advice.sampled_trials import CELL
from reports.generators.advice.table import GROUP, LEVEL, shares_held

_FAR = 0.2
_BANDS = (0, 0.1, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 1)


def looked_up(left_out: pd.DataFrame, rest: pd.DataFrame) -> pd.DataFrame:
    """Add to each left-out tally the figure from a table of the rest, or NaN if it has none."""
    overall = rest.groupby("estimator")[["held", "weight"]].sum()
    found = left_out.merge(shares_held(rest)[[*GROUP, "stated"]], how="left")
    return found.assign(overall=found["estimator"].map(overall["held"] / overall["weight"]))


def each_origin_left_out(tallies: pd.DataFrame) -> pd.DataFrame:
    return pd.concat(
        looked_up(own, tallies[tallies["origin"] != origin])
        for origin, own in tallies.groupby("origin")
    )


def by_cell(found: pd.DataFrame) -> pd.DataFrame:
    """Average what was stated and what happened, over each cell's samples that got a figure."""
    answered = found.dropna(subset="stated")
    weighted = answered.assign(
        **{f: answered[f] * answered["weight"] for f in ("stated", "overall")}
    )
    sums = weighted.groupby(["estimator", *CELL])[["stated", "overall", "held", "weight"]].sum()
    return sums.div(sums["weight"], axis=0).assign(weight=sums["weight"]).reset_index()


def agreement(found: pd.DataFrame, estimators: Sequence[str]) -> Table:
    cells = by_cell(found)
    rows = [
        _agreement(name, found[found["estimator"] == name], cells[cells["estimator"] == name])
        for name in estimators
    ]
    if set(found["estimator"]) != set(estimators):
        rows.append(_agreement(f"all {found['estimator'].nunique()}", found, cells))
    headers = ["estimator", "given a figure", "stated", "held", "gap", "gap of one figure"]
    return Table("", [*headers, f"gap of {LEVEL:.0%}", "far too high"], rows)


def _agreement(name: str, found: pd.DataFrame, cells: pd.DataFrame) -> list[str]:
    def mean(values: "pd.Series[float] | pd.Series[bool]") -> float:
        return float((values * cells["weight"]).sum() / cells["weight"].sum())

    gaps = (cells["held"] - figure for figure in (cells["stated"], cells["overall"], LEVEL))
    return [
        name,
        f"{cells['weight'].sum() / found['weight'].sum():.0%}",
        f"{mean(cells['stated']):.1%}",
        f"{mean(cells['held']):.1%}",
        *(f"{100 * mean(gap.abs()):.1f}" for gap in gaps),
        f"{mean(cells['stated'] - cells['held'] > _FAR):.0%}",
    ]


def calibration(checks: Mapping[str, pd.DataFrame]) -> Table:
    """For the figures stated in each band, over all estimators, say how often intervals held."""
    columns = []
    for found in checks.values():
        band = pd.cut(found["stated"], _BANDS, include_lowest=True)
        weighted = found.assign(stated=found["stated"] * found["weight"])
        sums = weighted.groupby(band, observed=False)[["stated", "held", "weight"]].sum()
        columns += [(sums[f] / sums["weight"]).map("{:.0%}".format) for f in ("stated", "held")]
    bands = [f"{100 * low:.0f} to {high:.0%}" for low, high in pairwise(_BANDS)]
    headers = ["figure", *(header for name in checks for header in (f"{name}: stated", "held"))]
    return Table("", headers, [list(row) for row in zip(bands, *columns, strict=True)])


def most_overstated(found: pd.DataFrame, estimator: str, most: int = 5) -> Table:
    cells = by_cell(found[found["estimator"] == estimator]).query("weight >= 0.5")
    worst = cells.assign(gap=cells["held"] - cells["stated"]).nsmallest(most, "gap")
    rows = [
        [cell["data"], str(cell["n"]), f"{cell['stated']:.0%}", f"{cell['held']:.0%}"]
        for cell in worst.to_dict("records")
    ]
    return Table("", ["population", "N", "stated", "held"], rows)
