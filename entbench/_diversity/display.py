"""Curves in each output format."""

import itertools
import math
from collections.abc import Sequence

from entbench._diversity.records import TINY
from entbench._estimating.advice.suspect_samples import SINGLETONS_REMOVED
from entbench._estimating.records import Record
from entbench._tables.digits import MISSING
from entbench._tables.fitting import fitted
from entbench._tables.records import to_csv, to_json
from entbench._tables.tables import Table, render

_LEGEND = (
    "The entropy at n is the mean plug-in entropy of a sample of n observations, which lies below "
    "the population's entropy. Sample coverage is the share of the population whose symbols such "
    "a sample shows. The band is for the entropy at each n by itself."
)


def display(records: Sequence[Record], format: str) -> str:
    if format == "json":
        return to_json(records)
    if format == "csv":
        return to_csv([{**record, "flags": ";".join(record["flags"])} for record in records])
    curves = [
        list(group)
        for _, group in itertools.groupby(records, lambda row: (row["sample"], row["estimator"]))
    ]
    meanings = {
        f"{flag}: {flag.meaning}": None
        for record in records
        for flag in record["flags"]
        if getattr(flag, "meaning", "")
    }
    tables = list(map(_curve_table, curves))
    if format == "table":
        tables = [fitted(table) if table.rows else table for table in tables]
    return render([*tables, *meanings, _LEGEND], format)


def _curve_table(rows: Sequence[Record]) -> Table:
    first = rows[0]
    title = f"Entropy in {first['unit']} of {first['sample']}: N = {first['observed_n']}"
    if not first["observed_n"]:
        return Table(f"{title} ({', '.join(first['flags'])})", [], [])
    headers = ["n", "entropy", f"{percent(first['level'])} band", "coverage", "method", "flags"]
    return Table(title, headers, list(map(_row, rows)), {4, 5}, _notes(first), ends_in_list=True)


def _row(record: Record) -> list[str]:
    entropy, low, high = (four_decimals(record[field]) for field in ("entropy", "low", "high"))
    is_filtered = SINGLETONS_REMOVED in record["flags"]
    return [
        str(record["n"]),
        entropy,
        MISSING if low == MISSING else f"{low} to {high}",
        "unknown" if is_filtered else coverage_percent(record["sample_coverage"]),
        record["method"],
        ", ".join(record["flags"]),
    ]


def _notes(record: Record) -> list[str]:
    if record["observed_n"] < 2:
        return []
    if SINGLETONS_REMOVED in record["flags"]:
        return ["Without the singletons, neither sample coverage nor extrapolation can be trusted."]
    limit = f"Extrapolation is reliable up to n = {record['reliable_to']}."
    if TINY in record["flags"]:
        limit = "So small a sample gives no reliable extrapolation."
    if not math.isnan(record["asymptote"]):
        limit += f" It heads for {record['asymptote']:.4f}, by {record['estimator']}."
    return [limit, _enough_data(record)]


def _enough_data(record: Record) -> str:
    n, needed = record["observed_n"], record["n_for_coverage"]
    start = f"Sample coverage is {coverage_percent(record['observed_coverage'])}"
    target = percent(record["target_coverage"])
    if needed <= n:
        return f"{start}; about {min(_roughly(needed), n)} of the observations reach {target}."
    if needed <= record["reliable_to"]:
        return f"{start}; {target} would take about {_roughly(needed - n)} more observations."
    return (
        f"{start}; {target} would take {_roughly(needed)} observations in all, and probably far "
        "more, as that is beyond reliable extrapolation."
    )


def _roughly(number: int) -> int:
    """Keep two significant digits."""
    return round(number, 2 - len(str(number)))


def four_decimals(value: float) -> str:
    return MISSING if math.isnan(value) else f"{value:.4f}"


def percent(level: float) -> str:
    return f"{100 * level:.10g}%"


def coverage_percent(coverage: float) -> str:
    if math.isnan(coverage):
        return MISSING
    # Rounding must not claim that everything was seen.
    return ">99.9%" if 0.9995 <= coverage < 1 else f"{coverage:.1%}"
