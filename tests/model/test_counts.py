import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from entbench import Counts


def test_describes_its_sample():
    counts = Counts.from_counts([4, 0, 2, 1, 2])
    assert (counts.n, counts.distinct, counts.singletons) == (9, 4, 1)
    assert counts.multiplicities == {1: 1, 2: 2, 4: 1}
    assert [counts.seen(times) for times in range(1, 6)] == [1, 2, 0, 1, 0]
    assert counts.to_array().tolist() == [1, 2, 2, 4]
    assert counts.alphabet is None


@settings(derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 100), min_size=1, max_size=30).filter(any))
def test_every_way_in_agrees_with_a_counter(vector):
    expected = dict(Counter(count for count in vector if count))
    ways = [
        Counts.from_counts(vector),
        Counts.from_counts(iter(vector)),
        Counts.from_counts(dict(enumerate(vector))),
        Counts.from_counts(pd.Series(vector, dtype="Int64")),
        *(Counts.from_counts(np.array(vector, kind)) for kind in ("i1", "u1", "u8", "f4", "O")),
        Counts.from_samples(np.repeat(np.arange(len(vector)), vector)),
        Counts.from_multiplicities(Counter(vector)),
    ]
    assert all(counts.multiplicities == expected for counts in ways)
    assert len(set(ways)) == 1


@pytest.mark.parametrize(
    ("vector", "cause"),
    [
        ([], "empty"),
        ([0, 0], "empty"),
        ([3, -1], "negative"),
        ([0.5, 0.5], "whole"),
        ([1, float("nan")], "finite"),
        ([1, float("inf")], "finite"),
        ([1, None], "not a number"),
        (["a", "b"], "from_samples"),
        ([True, False], "from_samples"),
        ([[1, 2], [3, 4]], "flat"),
        ([[1, 2], [3]], "flat"),
        (7, "vector"),
        ({1, 2}, "vector"),
        (np.ma.array([1, 2], mask=[0, 1]), "masked"),
        ([2**64], "limit"),
        ([1e30], "limit"),
        (np.array([2**63], dtype=np.uint64), "limit"),
        ([2**62, 2**62], "limit"),
    ],
)
def test_bad_counts_name_their_cause(vector, cause):
    with pytest.raises(ValueError, match=cause):
        Counts.from_counts(vector)


def test_multiplicities_need_a_mapping():
    with pytest.raises(ValueError, match="map each count"):
        Counts.from_multiplicities([1, 2])


def test_an_alphabet_below_the_symbols_seen_is_refused():
    assert Counts.from_counts([1, 2, 3], alphabet=2**100).alphabet == 2**100
    with pytest.raises(ValueError, match="alphabet=2 is below the 3"):
        Counts.from_counts([1, 2, 3], alphabet=2)


def test_cannot_be_changed_and_leaves_its_input_alone():
    vector = np.array([3, 1, 2])
    counts = pickle.loads(pickle.dumps(Counts.from_counts(vector, alphabet=5)))
    assert vector.tolist() == [3, 1, 2]
    assert counts == eval(repr(counts))
    with pytest.raises(AttributeError):
        counts.n = 1
    with pytest.raises(ValueError, match="WRITEABLE"):
        counts.symbols.flags.writeable = True
