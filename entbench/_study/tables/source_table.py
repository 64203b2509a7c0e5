"""The table of one source: a line for each size and estimator."""

import math
from collections.abc import Iterator, Mapping, Sequence

from entbench._base.words import plural
from entbench._study.scores.rows import (
    REGIME_FLAG,
    SummaryRow,
    is_off_regime,
    quantity_of_rows,
    trials_with_value,
)
from entbench._study.tables.legend import is_doubtful_best
from entbench._tables.digits import MISSING, percentage, ratio, with_error
from entbench._tables.tables import Highlighted, Table

COLUMNS = (
    *("N", "estimator", "bias", "variance", "RMSE", "MSE - best"),
    *("coverage %", "interval score", "notes"),
)
_COMPARISONS = ("MSE - best", "vs best")


def source_table(
    rows: Sequence[SummaryRow], names: Mapping[str, str], columns: Sequence[str] = COLUMNS
) -> Table:
    """Tabulate the rows of one source. ``names`` maps every estimator to what is printed."""
    headers = [header for header in columns if len(names) > 1 or header not in _COMPARISONS]
    lines = [_line(row, names[row["estimator"]]) for row in rows]
    return Table(
        _title(rows),
        headers,
        [[line[header] for header in headers] for line in lines],
        left=(headers.index("estimator"), headers.index("notes")),
        notes=rows[0]["_source_notes"],
        ends_in_list=True,
    )


def _line(row: SummaryRow, name: str) -> dict[str, str]:
    coverage = percentage(row["coverage"], row["coverage_mcse"])
    return {
        "N": _size(row["n"]),
        "estimator": name,
        "bias": with_error(row["bias"], row["bias_mcse"]),
        "variance": with_error(row["variance"], row["variance_mcse"]),
        "RMSE": with_error(row["rmse"], row["rmse_mcse"]),
        "MSE - best": _standing(row, with_error(row["excess_mse"], row["excess_mse_mcse"])),
        "vs best": _standing(row, ratio(row["rmse_ratio"])),
        "coverage %": Highlighted(f"LOW {coverage}", "bad") if row["under_covers"] else coverage,
        "interval score": with_error(row["interval_score"], row["interval_score_mcse"]),
        "notes": ", ".join(_notes(row)),
    }


def _title(rows: Sequence[SummaryRow]) -> str:
    truths = [row["truth"] for row in rows if not math.isnan(row["truth"])]
    unit, words = rows[0]["unit"], quantity_of_rows(rows).words
    if not truths:
        truth = f"no draws, in {unit}"
    elif any(row["_truth_varies"] for row in rows) or min(truths) != max(truths):
        truth = f"true {words} varies by trial, about {sum(truths) / len(truths):.3g} {unit}"
    else:
        truth = f"true {words} {truths[0]:.6f} {unit}"
    fewest, most = min(row["trials"] for row in rows), max(row["trials"] for row in rows)
    trials = plural(most, "trial") if fewest == most else f"{fewest} to {most} trials"
    return f"{rows[0]['data']}: {truth}; {trials} a cell"


def _standing(row: SummaryRow, distance_from_best: str) -> str:
    if is_doubtful_best(row):
        return Highlighted("BEST?", "caution")
    if row["standing"] == "best":
        return Highlighted("BEST", "good")
    if row["standing"] == "tie":
        return Highlighted(f"tie {distance_from_best}".removesuffix(f" {MISSING}"), "good")
    # A partial row is measured on other trials than the best, so a distance would mislead.
    return MISSING if row["partial"] else distance_from_best


def _notes(row: SummaryRow) -> Iterator[str]:
    valued = trials_with_value(row)
    if row["partial"] and valued:
        yield "PARTIAL"
    lost = {"undefined": row["undefined"], "failed": row["failed"], "pending": row["pending"]}
    yield from (f"{trials} {kind}" for kind, trials in lost.items() if trials)
    if 0 < row["intervals"] < valued:
        yield f"{valued - row['intervals']} without interval"
    if is_off_regime(row):
        yield "OFF-REGIME"
    if row["told_alphabet"]:
        yield "told alphabet"
    for flag, times in row["_flags"].items():
        if flag != REGIME_FLAG:
            yield flag if times == valued else f"{times} {flag}"


def _size(n: int) -> str:
    digits = str(n)
    round_and_long = n >= 10**6 and len(digits.rstrip("0")) == 1
    return f"{digits[0]}e{len(digits) - 1}" if round_and_long else digits
