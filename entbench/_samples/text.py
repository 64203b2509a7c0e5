"""The wording that the answers to all questions share."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from entbench._tables.digits import MISSING

# One row of an answer, as in CSV, JSON and a DataFrame.
Record = Mapping[str, Any]


def flag_meanings(records: Sequence[Record], field: str = "flags") -> list[str]:
    """Explain each flag that occurs. One name can have a meaning for each estimator."""
    flags = (flag for record in records for flag in record[field] if getattr(flag, "meaning", ""))
    return list(dict.fromkeys(f"{flag}: {flag.meaning}" for flag in flags))


def interval_methods(records: Sequence[Record]) -> list[str]:
    """Name the method of each interval in one note, or in none if there is no interval."""
    methods: dict[str, dict[str, None]] = {}
    for record in records:
        if record["interval"]:
            methods.setdefault(record["interval"], {})[record["estimator"]] = None
    intervals = "; ".join(f"{method} ({', '.join(names)})" for method, names in methods.items())
    return [f"Intervals: {intervals}."] if methods else []


def four_decimals(value: float) -> str:
    return MISSING if math.isnan(value) else f"{value:.4f}"


def percent(level: float) -> str:
    return f"{100 * level:.10g}%"


def coverage_percent(coverage: float) -> str:
    if math.isnan(coverage):
        return MISSING
    # Rounding must not claim that everything was seen.
    return ">99.9%" if 0.9995 <= coverage < 1 else f"{coverage:.1%}"
