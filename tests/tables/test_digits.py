import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from entbench._tables.digits import percentage, with_error


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (1.23456, 0.034, "1.23(3)"),
        (1.23456, 0.012, "1.235(12)"),
        (-0.0004, 0.03, "0.00(3)"),
        (4.2e-9, 5e-10, "4.2(5)e-9"),
        (math.nan, math.nan, "-"),
        (1.23456, math.nan, "1.23"),
        (0.0, 0.0, "0"),
        (19.123456789, 2e-9, "19.1235"),
    ],
)
def test_known_cases(value, error, text):
    assert with_error(value, error) == text


@settings(derandomize=True)
@given(st.floats(1e-15, 1e6), st.floats(-4e4, 4e4))
def test_the_text_reads_back_within_a_quarter_of_its_error(error, ratio):
    number, digits, exponent = re.fullmatch(
        r"(-?[\d.]+)\((\d\d?)\)(?:e(-?\d+))?", with_error(ratio * error, error)
    ).groups()
    scale = 10.0 ** int(exponent or 0)
    last_digit = scale / 10 ** len(number.partition(".")[2])
    assert 2 <= int(digits) <= 20
    assert abs(float(number) * scale - ratio * error) <= 0.26 * error
    assert abs(int(digits) * last_digit - error) <= 0.26 * error


def test_percentages():
    assert percentage(0.935, 0.017) == "94(2)"
    assert percentage(0.9512, 0.0021) == "95.1(2)"
    assert percentage(0.0, 0.0) == "0"
    assert percentage(math.nan, math.nan) == "-"
