"""Estimates of mutual information in each output format."""

import math
from collections.abc import Sequence

from entbench._estimating import cells
from entbench._estimating.display import notes_on
from entbench._estimating.records import Record
from entbench._information.records import OBSERVED_MARGINS
from entbench._tables.digits import MISSING
from entbench._tables.fitting import fitted
from entbench._tables.records import to_csv, to_json
from entbench._tables.tables import Table, render

_LEGEND = (
    "N pairs hold Kx distinct values of x and Ky of y, in Kxy combinations. I is their mutual "
    "information. H(X|Y) = H(X) - I is the entropy of x that is left once y is known, and H(Y|X) "
    "the reverse."
)
_TEST_LEGEND = (
    "p is the chance of so much dependence if x and y were independent, from permutations of y. It "
    "assumes that the pairs were drawn independently of each other."
)


def display(records: Sequence[Record], format: str) -> str:
    if format == "json":
        return to_json(records)
    if format == "csv":
        return to_csv([{**record, "flags": ";".join(record["flags"])} for record in records])
    samples = list({record["sample"]: record for record in records}.values())
    tables = [_samples(samples), _estimates(records, is_one_sample=len(samples) == 1)]
    is_tested = any(record["permutations"] for record in samples)
    legend = f"{_LEGEND} {_TEST_LEGEND}" if is_tested else _LEGEND
    return render([*(map(fitted, tables) if format == "table" else tables), legend], format)


def _samples(samples: Sequence[Record]) -> Table:
    sizes = ("n", "distinct_x", "distinct_y", "distinct")
    rows = [[one["sample"], *(str(one[size]) for size in sizes), _p_value(one)] for one in samples]
    notes = []
    if any(map(_is_least, samples)):
        notes.append(
            "*: the least p that this many permutations allow; --permutations N sets them."
        )
    if thinned := [one for one in samples if 0 < one["tested_pairs"] < one["n"]]:
        fewest = min(one["tested_pairs"] for one in thinned)
        notes.append(f"Of very many pairs, p tests a random part: here at least {fewest}.")
    return Table("Pairs", ["sample", "N", "Kx", "Ky", "Kxy", "p"], rows, {0}, notes)


def _is_least(record: Record) -> bool:
    return bool(record["p_value"] == 1 / (record["permutations"] + 1))


def _p_value(record: Record) -> str:
    if math.isnan(record["p_value"]):
        return MISSING
    return f"{record['p_value']:.3g}{'*' if _is_least(record) else ''}"


def _estimates(records: Sequence[Record], *, is_one_sample: bool) -> Table:
    names = ["estimator"] if is_one_sample else ["sample", "estimator"]
    headers = [*names, "I", f"{cells.level(records[0])} interval", "H(X|Y)", "H(Y|X)", "flags"]
    rows = [
        [
            *(record[name] for name in names),
            _number(record["value"], "undefined"),
            _interval(record),
            _number(record["entropy_x_given_y"]),
            _number(record["entropy_y_given_x"]),
            ", ".join(record["flags"]),
        ]
        for record in records
    ]
    notes = notes_on(records)
    if own := dict.fromkeys(r["estimator"] for r in records if r["margins"] == OBSERVED_MARGINS):
        notes.append(
            f"For {', '.join(own)}, H(X) and H(Y) are those of the observed frequencies, which are "
            "too low where many values were never seen."
        )
    title = f"Mutual information in {records[0]['unit']}"
    return Table(
        title, headers, rows, {*range(len(names)), len(headers) - 1}, notes, ends_in_list=True
    )


def _interval(record: Record) -> str:
    low, high = record["low"], record["high"]
    return MISSING if math.isnan(low) else f"{_number(low)} to {_number(high)}"


def _number(value: float, missing: str = MISSING) -> str:
    # Without its rounding error, the 0 of an independent table never shows as -0.0000.
    return missing if math.isnan(value) else f"{round(value, 12) + 0.0:.4f}"
