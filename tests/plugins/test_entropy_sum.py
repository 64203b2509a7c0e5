import math
from functools import partial

import pytest

import entbench
from entbench import Estimate, Estimator, InputError, JointCounts, mutual_information

TABLE = [[3, 0], [0, 2], [2, 1], [1, 1], [0, 4], [2, 0], [1, 0], [0, 1], [1, 0], [0, 1]]


# From scipy, and from the R packages entropy and EntropyEstimation.
@pytest.mark.parametrize(
    ("name", "value"), [("plugin", 0.52835534), ("mima", 0.50335534), ("zhang", 0.49377140)]
)
def test_reference_values(name, value):
    assert mutual_information(TABLE, name).value == pytest.approx(value, abs=1e-8)
    assert mutual_information(TABLE, name, unit="bits").value == pytest.approx(value / math.log(2))


def test_a_negative_estimate_is_kept_and_no_interval_is_made_up():
    result = mutual_information([[5, 5], [5, 5]], "mima")
    assert result.value == pytest.approx(-1 / 40)
    assert not math.isnan(entbench.estimate([5, 5], "nsb").std)
    result = mutual_information([[5, 5], [5, 5]], "nsb")
    assert result.method is None
    assert all(map(math.isnan, (result.std, *result.interval())))


def test_rounding_does_not_make_the_plug_in_estimate_negative():
    for size in range(2, 30):
        table = [[a * b for a in range(1, size)] for b in (1, 2, 7)]
        assert mutual_information(table, "plugin").value == 0


def test_an_interval_is_cut_at_zero_only_for_entropy():
    def below_zero(sample):
        return Estimate(-0.3, bounds=lambda level: (-0.4, -0.2))

    assert entbench.estimate([1], below_zero).interval() == (0, 0)
    result = mutual_information(TABLE, Estimator(below_zero, quantity="mi"))
    assert result.interval() == (-0.4, -0.2)
    assert result.to("bits").interval()[1] == pytest.approx(-0.2 / math.log(2))


@pytest.mark.parametrize(
    ("declared", "bound", "options", "told"),
    [
        (None, {}, {}, [None, None, None]),
        ((30, 2), {}, {}, [30, 2, 60]),
        ((None, 2), {}, {}, [None, 2, None]),
        ((30, 2), {}, {"alphabet": "20x3"}, [20, 3, 60]),
        ((30, 2), {}, {"alphabet": "?x3"}, [None, 3, None]),
        (None, {}, {"alphabet": (20, None)}, [20, None, None]),
        (None, {}, {"alphabet": "1e3"}, [1000, 1000, 10**6]),
        ((30, 2), {"alphabet": 20}, {}, [20, 20, 400]),
    ],
)
def test_each_term_is_told_its_own_alphabet(declared, bound, options, told):
    heard = []

    def listener(counts, *, alphabet: int | None = None):
        assert counts.alphabet is None
        heard.append(alphabet)
        return 0.0

    joint = JointCounts.from_table(TABLE, alphabet=declared)
    mutual_information(joint, partial(listener, **bound), **options)
    assert heard == told


def test_too_small_an_alphabet_names_its_side():
    with pytest.raises(InputError, match="alphabet of x, 2, is below its 10"):
        mutual_information(TABLE, "nsb[alphabet=2x10]")


def test_flags_are_carried_and_an_undefined_term_is_undefined():
    def choosy(counts):
        if counts.distinct == 2:
            return Estimate(math.nan, flags=("binary",))
        return Estimate(1.0, flags=("rough",))

    sparse = entbench.Regime(distinct_ratio_above=0.3)
    result = mutual_information(TABLE, Estimator(choosy, regime=sparse))
    assert math.isnan(result.value)
    assert result.flags == ("rough", "binary", "outside-regime")


def test_the_terms_do_not_share_random_numbers():
    numbers = []

    def noisy(counts, *, rng):
        numbers.append(rng.random())
        return numbers[-1]

    assert mutual_information(TABLE, noisy).value == mutual_information(TABLE, noisy).value
    assert len(set(numbers)) == 3


@pytest.mark.parametrize("annotation", [JointCounts, "entbench.JointCounts"])
def test_an_annotation_declares_the_quantity(annotation):
    def cells(joint, *, alphabet=None):
        return alphabet[0] + joint.distinct

    cells.__annotations__["joint"] = annotation
    assert mutual_information(TABLE, cells, alphabet="100x2").value == 112
    (flag,) = entbench.estimate([1, 2], cells).flags
    assert "estimates mutual information, not entropy" in flag.meaning
