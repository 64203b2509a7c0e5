"""Estimates in each output format."""

import itertools
import math
from collections.abc import Sequence

from entbench._estimating import cells
from entbench._estimating.advice.benchmark import UNLIKE, benchmark
from entbench._estimating.records import Record
from entbench._tables.fitting import fitted
from entbench._tables.records import to_csv, to_json
from entbench._tables.tables import Table, render

_LEGEND = (
    "N observations fall on K distinct symbols, of which f1 were seen once. Coverage, 1 - f1/N, "
    "estimates the share of the population whose symbols were seen. exp(H), with H in nats, is the "
    "number of equally common symbols that would have this entropy."
)
_HELD = (
    "held: how often this interval held the truth on benchmark samples of similar N and coverage. "
    "It is a mean over populations, and yours may do worse."
)
_SIZES = ["N", "K", "f1", "coverage"]


def display(records: Sequence[Record], format: str, *, recommend: bool = False) -> str:
    """With ``recommend``, the formats for people lead with the recommended estimator's values."""
    if format == "json":
        return to_json(records)
    if format == "csv":
        lists = ("flags", "warnings")
        return to_csv([record | {f: ";".join(record[f]) for f in lists} for record in records])
    samples = [next(group) for _, group in itertools.groupby(records, lambda r: r["sample"])]
    leading = [record for record in records if recommend and record["recommended"]]
    parts: list[Table | str] = []
    if recommend and not leading:
        parts.append(f"No value is recommended: {benchmark().recommended} is not available.")
    if len(samples) == 1:
        parts += _recommendation(leading[0]) if leading else []
        parts.append(_one_sample(records))
    else:
        parts.append(_recommendations(leading) if leading else _samples(samples))
        parts.append(_many_samples(records))
    if format == "table":
        numbers: dict[str, int] = {}
        parts = [fitted(part, numbers) if isinstance(part, Table) else part for part in parts]
    return render([*parts, _LEGEND], format)


def _recommendation(record: Record) -> list[str]:
    name = record["estimator"]
    if math.isnan(record["entropy"]):
        return [f"No value is recommended: {name} gives none ({', '.join(record['flags'])})."]
    value = (
        f"Recommended: {cells.entropy(record)} {record['unit']}, {cells.level(record)} interval "
        f"{cells.interval(record)}, by {name}."
    )
    if doubts := ", ".join([*record["flags"], *record["warnings"]]):
        who = f"{name} flags this sample" if record["flags"] else "the sample is suspect"
        return [value, f"Do not rely on it: {who} ({doubts}). See below."]
    if record["benchmark_untested"] == UNLIKE:
        trust = "This sample is unlike any that the benchmark tested."
    elif record["benchmark_untested"]:
        trust = "The benchmark has no figure for this interval."
    else:
        trust = (
            f"On benchmark samples like this one ({record['benchmark_populations']} populations), "
            f"the interval held the truth {cells.held_share(record)} of the time."
        )
    return [value, trust]


def _recommendations(records: Sequence[Record]) -> Table:
    first = records[0]
    headers = ["sample", *_SIZES, "entropy", f"{cells.level(first)} interval", "held", "flags"]
    rows = [
        [
            record["sample"],
            *cells.sizes(record),
            *(write(record) for write in (cells.entropy, cells.interval, cells.held_truth)),
            ", ".join([*record["flags"], *record["warnings"]]),
        ]
        for record in records
    ]
    flagged = sum(bool(row[-1]) for row in rows)
    notes = [f"Do not rely on a flagged value ({flagged} of {len(rows)}). See below."]
    title = f"Recommended: entropy in {first['unit']}, by {first['estimator']}"
    return Table(title, headers, rows, {0, 8}, notes if flagged else (), ends_in_list=True)


def _samples(records: Sequence[Record]) -> Table:
    flags = ["flags"] if any(record["warnings"] for record in records) else []
    rows = [
        [record["sample"], *cells.sizes(record), *[", ".join(record["warnings"])] * len(flags)]
        for record in records
    ]
    return Table(
        "Samples",
        ["sample", *_SIZES, *flags],
        rows,
        {0, 5} if flags else {0},
        ends_in_list=bool(flags),
    )


def _one_sample(records: Sequence[Record]) -> Table:
    first = records[0]
    n, distinct, singletons, coverage = cells.sizes(first)
    title = f"Entropy in {first['unit']} of {first['sample']}: N = {n}, K = {distinct}"
    title += f", f1 = {singletons}" + f", coverage {coverage}" * bool(first["n"])
    return Table(
        title,
        _headers(first),
        list(map(_results, records)),
        {0, 7},
        _notes(records),
        optional=["std"],
        ends_in_list=True,
    )


def _many_samples(records: Sequence[Record]) -> Table:
    title, headers = f"Entropy in {records[0]['unit']}", ["sample", *_headers(records[0])]
    rows = [[record["sample"], *_results(record)] for record in records]
    return Table(
        title, headers, rows, {0, 1, 8}, _notes(records), optional=["std"], ends_in_list=True
    )


def _headers(record: Record) -> list[str]:
    interval = f"{cells.level(record)} interval"
    return ["estimator", "entropy", "std", interval, "held", "exp(H)", "its interval", "flags"]


def _results(record: Record) -> list[str]:
    return [
        record["estimator"],
        cells.entropy(record),
        cells.std(record),
        cells.interval(record),
        cells.held_truth(record),
        cells.exp_entropy(record),
        cells.exp_interval(record),
        ", ".join(record["flags"]),
    ]


def notes_on(records: Sequence[Record]) -> list[str]:
    """Explain the flags that occur, and name the method of each interval."""
    methods: dict[str, dict[str, None]] = {}
    for record in records:
        if record["interval"]:
            methods.setdefault(record["interval"], {})[record["estimator"]] = None
    intervals = "; ".join(f"{method} ({', '.join(names)})" for method, names in methods.items())
    return [*_meanings(records, "flags"), *([f"Intervals: {intervals}."] if methods else [])]


def _meanings(records: Sequence[Record], field: str) -> list[str]:
    flags = (flag for record in records for flag in record[field] if getattr(flag, "meaning", ""))
    return list(dict.fromkeys(f"{flag}: {flag.meaning}" for flag in flags))


def _notes(records: Sequence[Record]) -> list[str]:
    return [*_meanings(records, "warnings"), *notes_on(records), *_benchmark_notes(records)]


def _benchmark_notes(records: Sequence[Record]) -> list[str]:
    if all(math.isnan(record["low"]) for record in records):
        return []
    is_marked = any(cells.held_truth(record).startswith("LOW") for record in records)
    notes = [_HELD + f" LOW marks under {cells.LOW_BELOW:.0%}." * is_marked]
    for reason in filter(None, (record["benchmark_untested"] for record in records)):
        notes.append(f"{cells.UNTESTED}: {reason.meaning}")
    return list(dict.fromkeys(notes))
