import csv
import io
import json
import math

import pytest

from entbench._tables.records import to_csv, to_json
from entbench._tables.tables import Table, render


@pytest.mark.parametrize("label", ["=1+1", "+1", "-a", "@SUM(A1)", " =1", "\t1"])
def test_csv_holds_no_live_formula(label):
    (row,) = csv.DictReader(io.StringIO(to_csv([{"label": label, "number": -1.5}])))
    assert row == {"label": f"'{label}", "number": "-1.5"}


def test_a_line_break_in_a_label_starts_no_csv_row():
    assert len(list(csv.reader(io.StringIO(to_csv([{"label": "a\r=1"}]), newline="")))) == 2


def test_missing_numbers_are_null_or_empty():
    records = [{"a": math.nan, "b": math.inf, "c": None}]
    assert json.loads(to_json(records)) == [{"a": None, "b": None, "c": None}]
    assert to_csv(records) == "a,b,c\n,,\n"


@pytest.mark.parametrize(
    ("format", "label", "shown"),
    [
        ("markdown", "a|b <i> *c* [d](e) _f_ g_h", r"a\|b &lt;i&gt; \*c\* \[d\](e) \_f\_ g_h"),
        ("latex", r"[a]&b_c%\input{d}", r"{[}a{]}\&b\_c\%\textbackslash{}input\{d\}"),
        ("table", "a\x1b[31m\nb", r"a\x1b[31m\nb"),
        ("table", "007", "007"),
    ],
)
def test_cells_titles_and_notes_are_escaped(format, label, shown):
    table = Table(label, ["name"], [[label]], notes=[label])
    assert render([table], format).count(shown) == 3
