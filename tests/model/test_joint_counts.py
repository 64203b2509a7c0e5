import math
import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats

from entbench import Counts, FiniteJointSource, InputError, JointCounts

TABLE = np.array([[3, 0, 1], [0, 0, 0], [0, 0, 2], [5, 0, 1]])
OCCUPIED = [[3, 1], [0, 2], [5, 1]]


def cells(joint):
    """Describe a sample in a way that does not depend on how its values are numbered."""
    totals = joint.row_totals[joint.rows], joint.column_totals[joint.columns]
    return sorted(zip(joint.counts, *totals, strict=True))


def brute_force(x, y):
    of_x, of_y, pairs = Counter(x), Counter(y), Counter(zip(x, y, strict=True))
    return sorted((count, of_x[a], of_y[b]) for (a, b), count in pairs.items())


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        lambda table: table.astype(float),
        lambda table: table.astype(np.uint8),
        pd.DataFrame,
        lambda table: pd.DataFrame(table, dtype="Int64"),
        lambda table: pd.DataFrame(table).astype(pd.SparseDtype(int, 0)),
        sparse.csr_matrix,
        sparse.csc_array,
        sparse.dok_array,
        lambda table: sparse.csr_matrix(table).todense(),
    ],
)
def test_every_kind_of_table_gives_the_same_sample(convert):
    joint = JointCounts.from_table(convert(TABLE))
    assert joint.to_array().tolist() == OCCUPIED
    assert (joint.n, joint.distinct, joint.shape, joint.alphabet) == (12, 5, (3, 2), None)
    assert (joint.x, joint.y) == (Counts.from_counts([4, 2, 6]), Counts.from_counts([8, 4]))
    assert joint.xy == Counts.from_counts([3, 1, 2, 5, 1])


@pytest.mark.parametrize(
    "convert",
    [
        lambda values: values,
        lambda values: values.tolist(),
        lambda values: iter(values.tolist()),
        lambda values: values * -(10**17),
        lambda values: values / 7,
        lambda values: values.astype(str),
        lambda values: values.astype("datetime64[D]"),
        lambda values: pd.Series(values.astype(str), index=values[::-1]),
        lambda values: pd.Categorical(values, categories=range(99)),
        lambda values: np.column_stack([values // 4, values % 4]),
        lambda values: (values[:, None] >> np.arange(80).clip(max=20)) & 1,
        lambda values: pd.DataFrame({"a": values // 4, "b": (values % 4).astype(str)}),
        lambda values: [[value // 4, value % 4] for value in values],
    ],
)
def test_pairs_are_counted_as_by_brute_force(convert):
    x, y = np.random.default_rng(0).zipf(1.5, (2, 400)).clip(max=30)
    assert cells(JointCounts.from_pairs(convert(x), convert(y))) == brute_force(x, y)


@pytest.mark.parametrize("kind", [int, str, "category"])
def test_pairs_give_the_sample_of_their_cross_table(kind):
    x, y = (pd.Series(one).astype(kind) for one in np.random.default_rng(0).zipf(2, (2, 99)))
    joint = JointCounts.from_table(pd.crosstab(x, y))
    assert JointCounts.from_pairs(x, y) == JointCounts.from_pairs(list(x), list(y)) == joint
    assert eval(repr(joint)) == joint


def test_repeated_cells_add_up_exactly():
    joint = JointCounts.from_cells("abac", "uvuw", [2**60, 1, 1, 0])
    assert joint.to_array().tolist() == [[2**60 + 1, 0], [0, 1]]
    assert joint.row_totals.tolist() == [2**60 + 1, 1]


@pytest.mark.parametrize(
    "x",
    [
        ["a", None, "a", math.nan],
        np.array([1, np.nan, 1, np.nan]),
        pd.Series([1, None, 1, None], dtype="Int64"),
        np.ma.array([1, 2, 1, 3], mask=[0, 1, 0, 1]),
        pd.DataFrame({"a": [1, None, 1, 2], "b": [1, 1, 1, None]}),
    ],
)
def test_missing_values_are_refused_dropped_or_kept(x):
    with pytest.raises(InputError, match="in 2 of the pairs"):
        JointCounts.from_pairs(x, "uvuv")
    assert JointCounts.from_pairs(x, "uvuv", missing="drop").to_array().tolist() == [[2]]
    assert JointCounts.from_pairs(x, "uvuv", missing="keep").counts.tolist() == [2, 2]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: JointCounts.from_table([1, 2]), "a row for each x"),
        (lambda: JointCounts.from_table([[1, 2], [3]]), "differ in length"),
        (lambda: JointCounts.from_table([[0, 0]]), "empty"),
        (lambda: JointCounts.from_table([[1, -2]]), "negative"),
        (lambda: JointCounts.from_table([[0.5, 0.5]]), "proportions"),
        (lambda: JointCounts.from_table([[1, math.nan]]), "not finite"),
        (lambda: JointCounts.from_table([[2**62, 2**62]]), "past the limit"),
        (lambda: JointCounts.from_table(pd.DataFrame({"x": ["a"], "n": [1]})), "'x' holds no"),
        (lambda: JointCounts.from_table(pd.crosstab([1, 2], [1, 2], margins=True)), "totals"),
        (lambda: JointCounts.from_table(TABLE, alphabet=(2, 9)), "of x, 2, is below its 3"),
        (lambda: JointCounts.from_table(TABLE, alphabet=(9, 9, 9)), "two sizes"),
        (lambda: JointCounts.from_pairs("abc", "ab"), "x has 3 values and y has 2"),
        (lambda: JointCounts.from_pairs([], []), "empty"),
        (lambda: JointCounts.from_pairs({1, 2}, "ab"), "not set"),
        (lambda: JointCounts.from_cells("ab", "ab", [1]), "2 pairs but 1 counts"),
        (lambda: FiniteJointSource([[1, -1]]), "finite numbers >= 0"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_it_is_immutable_and_survives_pickling_and_its_repr():
    joint = JointCounts.from_table(TABLE, alphabet=(None, 7))
    for copy in (pickle.loads(pickle.dumps(joint)), eval(repr(joint))):
        assert (copy, hash(copy)) == (joint, hash(joint))
        with pytest.raises(ValueError, match="WRITEABLE"):
            copy.counts.flags.writeable = True
    with pytest.raises(AttributeError):
        joint.counts = None
    assert joint != joint.with_alphabet(None)
    assert joint.transpose() == JointCounts.from_table(TABLE.T, alphabet=(7, None))


def test_the_pairs_have_an_alphabet_only_if_both_sides_do():
    both, one = (JointCounts.from_table(TABLE, alphabet=pair) for pair in ((4, 3), (4, None)))
    assert (both.x.alphabet, both.y.alphabet, both.xy.alphabet) == (4, 3, 12)
    assert (one.x.alphabet, one.y.alphabet, one.xy.alphabet) == (4, None, None)


def test_a_vast_table_costs_only_its_occupied_cells():
    table = sparse.coo_array(([1, 2], ([0, 10**9], [10**9, 5])), shape=(2 * 10**9,) * 2)
    assert JointCounts.from_table(table).to_array().tolist() == [[0, 1], [2, 0]]


def test_a_finite_source_knows_its_truth():
    entropies = [stats.entropy(part) for part in (TABLE.sum(0), TABLE.sum(1), TABLE.ravel())]
    truth = entropies[0] + entropies[1] - entropies[2]
    rows, columns = TABLE.nonzero()
    listed_twice = sparse.coo_array(
        (np.tile(TABLE[rows, columns], 2), (np.tile(rows, 2), np.tile(columns, 2)))
    )
    for weights in (TABLE, listed_twice):
        assert FiniteJointSource(weights).mutual_information == pytest.approx(truth, rel=1e-12)
    zipf = 1 / np.arange(1, 300)
    assert FiniteJointSource(np.outer(zipf, zipf**2)).mutual_information == 0


@pytest.mark.parametrize("n", [4, 40])  # below and above the number of cells
def test_a_finite_source_draws_its_table(n):
    source, rng = FiniteJointSource(TABLE), np.random.default_rng(n)
    draws = [source.draw(n, rng) for _ in range(1000)]
    for part, weights in (("x", TABLE.sum(1)), ("y", TABLE.sum(0)), ("xy", TABLE.ravel())):
        seen = [getattr(draw, part).distinct for draw in draws]
        expected = (1 - (1 - weights / TABLE.sum()) ** n).sum()
        assert np.mean(seen) == pytest.approx(expected, abs=4 * stats.sem(seen) + 1e-3)
    assert source.expected_distinct(n) == pytest.approx(expected)
