import subprocess
import sys
from collections import Counter
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from entbench import Counts
from entbench._model.tally import multiplicities_of

CODES = np.array([0, 1, 1, 2, 2, 2])
WORDS = ["a", "nan", "nan", "NA", "NA", "NA"]
ROWS = np.array([[0, 1], [1, 0], [1, 0], [1, 1], [1, 1], [1, 1]])
NAN = float("nan")


def counts(samples, **options):
    return Counts.from_samples(samples, **options).to_array().tolist()


def reused_buffer():
    row = [0, 0]
    for row[:] in ROWS.tolist():
        yield row


CLEAN = {
    "list": lambda: WORDS,
    "tuple": lambda: tuple(WORDS),
    "string": lambda: "abbccc",
    "bytes": lambda: b"abbccc",
    "generator": lambda: (word for word in WORDS),
    "mixed types": lambda: [1, "1", "1", (1,), (1,), (1,)],
    "huge integers": lambda: [2**70 + int(code) for code in CODES],
    "signed zeros": lambda: np.array([1.0, 0.0, -0.0, np.inf, np.inf, np.inf]),
    "strided": lambda: np.repeat(CODES.astype("i2"), 2)[::2],
    "variable strings": lambda: np.array(WORDS, np.dtypes.StringDType()),
    "structured": lambda: np.rec.fromarrays(ROWS.T),
    "lists": ROWS.tolist,
    "ragged lists": lambda: [[], [1], [1], [1, [2]], [1, [2]], [1, [2]]],
    "lists after tuples": lambda: [(0,), (1,), [1], (2,), [2], (2,)],
    "sets": lambda: [{1}, {1, 2}, {2, 1}, set(), set(), set()],
    "list of arrays": lambda: list(ROWS),
    "reused buffer": reused_buffer,
    "fortran rows": lambda: np.asfortranarray(ROWS * 300),
    "wide rows": lambda: np.hstack([np.zeros((6, 100), bool), ROWS.astype(bool)]),
    "rows with signed zeros": lambda: ROWS * np.array([[1], [1], [1.0], [1], [1], [1]]) * -0.5,
    "three dimensions": lambda: ROWS.reshape(6, 1, 2),
    "nothing masked": lambda: np.ma.array(CODES),
    "series": lambda: pd.Series(WORDS),
    "series of lists": lambda: pd.Series(ROWS.tolist()),
    "index": lambda: pd.Index(CODES),
    "multi-index": lambda: pd.MultiIndex.from_arrays(ROWS.T),
    "unused category": lambda: pd.Categorical(WORDS, categories=["z", "a", "nan", "NA"]),
    "frame": lambda: pd.DataFrame(ROWS),
    "frame of mixed types": lambda: pd.DataFrame({"big": 2**60 + CODES, "real": 0.5, "text": "a"}),
}


@pytest.mark.parametrize("name", CLEAN)
def test_collections(name):
    assert counts(CLEAN[name]()) == [1, 2, 3]


@pytest.mark.parametrize("repeats", [1, 1000])
@pytest.mark.parametrize(
    "dtype",
    [
        "i1",
        "u1",
        "i2",
        ">i2",
        "i4",
        ">i4",
        "i8",
        "u8",
        "f2",
        "f4",
        "f8",
        "g",
        "c16",
        "U1",
        "U5",
        "S1",
        "S3",
        "O",
        "M8[s]",
        "m8[s]",
    ],
)
def test_dtypes_as_vectors_and_rows(dtype, repeats):
    expected = [repeats, 2 * repeats, 3 * repeats]
    assert counts(np.tile(CODES, repeats).astype(dtype)) == expected
    assert counts(np.tile(ROWS, (repeats, 1)).astype(dtype)) == expected


@pytest.mark.parametrize(("low", "high"), [(0, 2), (0, 900), (-5, 5), (-(2**63), 2**63 - 1)])
@pytest.mark.parametrize("shape", [(70,), (70_000,), (3000, 3), (300, 70)])
def test_agrees_with_a_counter(low, high, shape):
    array = np.random.default_rng(0).integers(low, high, shape)
    expected = sorted(Counter(map(repr, array.tolist())).values())
    assert counts(array) == counts(array.tolist()) == counts(iter(array.tolist())) == expected


@pytest.mark.parametrize("odd", [0.5, "1", 2**70, 10**9, -1, np.inf])
def test_one_odd_value_among_many_integers(odd):
    samples = [0, 1, 1] * 1000 + [odd]
    assert counts(samples) == counts(np.array(samples, type(odd) if odd == 0.5 else object))
    assert counts(samples) == [1, 1000, 2000]


@pytest.mark.parametrize("hole", [None, NAN, pd.NA, np.ma.masked])
def test_one_hole_among_many_integers(hole):
    assert counts([0, 1, 1] * 1000 + [hole], missing="drop") == [1000, 2000]


HOLED = {
    "none and nan": [1, 2, 2, None, NAN, float("nan")],
    "pandas markers": [1, 2, 2, pd.NA, pd.NaT, Decimal("nan")],
    "floats": np.array([1, 2, 2, NAN, NAN, NAN]),
    "dates": np.array([1, 2, 2, "NaT", "NaT", "NaT"], "M8[s]"),
    "masked": np.ma.array([1, 2, 2, 2, 1, NAN], mask=[0, 0, 0, 1, 1, 0]),
    "masked rows": np.ma.array(ROWS, mask=[[0, 0]] * 3 + [[1, 0], [0, 1], [1, 1]]),
    "masked items": list(np.ma.array([1, 2, 2, 2, 1, 1], mask=[0, 0, 0, 1, 1, 1])),
    "rows": np.array([[1, 1], [0.0, 2], [-0.0, 2], [NAN, 1], [2, NAN], [NAN, NAN]]),
    "lists": [[1], [2], [2], [None], [1, NAN], [[pd.NA]]],
    "nullable": pd.Series([2**60, 2**60 + 1, 2**60 + 1, None, None, None], dtype="Int64"),
    "strings": pd.Series(["a", "b", "b", None, None, None], dtype="string"),
    "categorical": pd.Series(["a", "b", "b", None, None, None], dtype="category"),
    "frame": pd.DataFrame({"x": [1, 2, 2, NAN, 1, 3], "y": ["a", "b", "b", "b", None, None]}),
}


@pytest.mark.parametrize("name", HOLED)
def test_missing_values(name):
    assert counts(HOLED[name], missing="drop") == [1, 2]
    assert counts(HOLED[name], missing="keep") == [1, 2, 3]
    with pytest.raises(ValueError, match="3 of the samples are missing"):
        counts(HOLED[name])


@pytest.mark.parametrize(
    ("samples", "cause"),
    [
        ([], "empty"),
        (np.zeros((0, 3)), "empty"),
        (pd.DataFrame(), "empty"),
        (np.full((2, 2), NAN), "empty"),
        (pd.DataFrame({"x": [None]}), "empty"),
        (np.ma.masked_all(3), "empty"),
        ({"a": 1}, "from_counts"),
        (3, "collection"),
        (np.array(3), "collection"),
        ([{"a": 1}], "hashable"),
    ],
)
def test_refusals(samples, cause):
    with pytest.raises(ValueError, match=cause):
        counts(samples, missing="drop")


@pytest.mark.parametrize("large", [9, 10**9])
def test_multiplicities(large):
    occurrences, symbols = multiplicities_of(np.array([2, 0, large, 2, 1]))
    assert (occurrences.tolist(), symbols.tolist()) == ([1, 2, large], [1, 2, 1])


def test_pandas_is_not_imported():
    script = "import entbench, sys; entbench.Counts.from_samples(iter([1, None]), missing='drop')"
    subprocess.run(
        [sys.executable, "-c", f"{script}; sys.exit('pandas' in sys.modules)"], check=True
    )
