"""The fields of an estimate's record, written for people."""

import math

from entbench._estimating.advice.suspect_samples import SINGLETONS_REMOVED
from entbench._estimating.records import Record
from entbench._tables.digits import MISSING

UNTESTED = "untested"
# A 95% interval that held the truth less often than this is marked.
LOW_BELOW = 0.9


def level(record: Record) -> str:
    return f"{100 * record['level']:.10g}%"


def sizes(record: Record) -> list[str]:
    """Write N, K, f1 and the sample coverage."""
    coverage = record["sample_coverage"]
    # Rounding must not claim that everything was seen.
    shown = min(coverage, 0.999) if record["singletons"] else coverage
    share = MISSING if math.isnan(coverage) else f"{shown:.1%}"
    if SINGLETONS_REMOVED in record["warnings"]:
        share = "unknown"
    return [str(record["n"]), str(record["distinct"]), str(record["singletons"]), share]


def entropy(record: Record) -> str:
    return "undefined" if math.isnan(record["entropy"]) else f"{record['entropy']:.4f}"


def std(record: Record) -> str:
    value = record["std"]
    return MISSING if math.isnan(value) else f"{value:.{'0e' if 0 < value < 5e-5 else '4f'}}"


def interval(record: Record) -> str:
    return MISSING if math.isnan(record["low"]) else f"{record['low']:.4f} to {record['high']:.4f}"


def exp_entropy(record: Record) -> str:
    value = record["exp_entropy"]
    return MISSING if math.isnan(value) else _symbols(value, is_rough=value >= 1000)


def exp_interval(record: Record) -> str:
    if math.isnan(record["low"]):
        return MISSING
    low, high = record["exp_low"], record["exp_high"]
    # Whole numbers do for a wide interval, and would hide a narrow one.
    is_wide = not high - low < 10
    return " to ".join(_symbols(end, is_rough=is_wide and end >= 100) for end in (low, high))


def _symbols(value: float, is_rough: bool) -> str:
    if math.isnan(value):  # it overflowed
        return "inf"
    if value >= 1e6:
        return f"{value:.2e}".replace("e+0", "e").replace("e+", "e")
    return f"{value:.{0 if is_rough else 2}f}"


def held_share(record: Record) -> str:
    # Rounding must not claim that an interval never missed.
    return f"{min(record['benchmark_coverage'], 0.99):.0%}"


def held_truth(record: Record) -> str:
    if math.isnan(record["benchmark_coverage"]):
        return UNTESTED if record["benchmark_untested"] else MISSING
    is_low = round(record["benchmark_coverage"], 2) < LOW_BELOW
    return f"LOW {held_share(record)}" if is_low else held_share(record)
