"""Flat records at full precision, for programs."""

import csv
import io
import json
import math
from collections.abc import Iterable, Mapping, Sequence

from entbench._tables.escaping import spreadsheet

Record = Mapping[str, object]


def to_json(records: Iterable[Record]) -> str:
    """Write a list of records, with null for what is missing."""
    rows = [{field: _present(value) for field, value in record.items()} for record in records]
    return json.dumps(rows, indent=2, allow_nan=False) + "\n"


def to_csv(records: Sequence[Record]) -> str:
    """Write records that share their fields, with an empty cell for what is missing."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if records:
        writer.writerow(records[0])
    writer.writerows([_csv_cell(value) for value in record.values()] for record in records)
    return text.getvalue()


def _present(value: object) -> object:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _csv_cell(value: object) -> object:
    if isinstance(value, str):
        # The csv module quotes only the line ending that it writes, so a bare CR would end a row.
        return spreadsheet(value).replace("\r\n", "\n").replace("\r", "\n")
    return _present(value)
