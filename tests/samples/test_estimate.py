import io
import math
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import entbench
from entbench import Counts, estimate

VECTOR = [1, 2, 2, 4]
FRAME = pd.DataFrame({"wet": VECTOR, "dry": [3.0, 0, 3, 0], "bare": 0}, index=list("abcd"))


@pytest.mark.parametrize(
    "data", [VECTOR, np.array(VECTOR), pd.Series(VECTOR), Counter("abbccdddd"), iter(VECTOR)]
)
def test_one_sample_is_counts_and_the_default_is_pym(data):
    assert estimate(data) == estimate(Counts.from_counts(VECTOR), "pym")


def test_remembered_selections_keep_their_options_apart():
    for alphabet in (4, 40, 4):
        written = estimate(VECTOR, f"nsb[alphabet={alphabet}]")
        assert estimate(VECTOR, "nsb", alphabet=alphabet) == written
    assert estimate(VECTOR, "nsb", alphabet=40).value > written.value
    estimate([3], "nsb", alphabet=1)
    with pytest.raises(ValueError, match="whole number"):
        estimate([3], "nsb", alphabet=True)


def test_remembered_selections_follow_the_plugins(monkeypatch):
    estimate(VECTOR, "plugin")
    monkeypatch.setenv("ENTBENCH_DISABLE_PLUGINS", "builtin-estimators")
    with pytest.raises(ValueError, match="unknown estimator"):
        estimate(VECTOR, "plugin")


def test_a_frame_agrees_with_its_samples():
    def noisy(counts, *, rng):
        return rng.random()

    options = {"unit": "bits", "level": 0.5, "alphabet": 9, "rng": 3}
    result = estimate(FRAME, ["nsb", noisy], samples_in="columns", **options)
    wet = estimate(VECTOR, "nsb", alphabet=9, unit="bits")
    assert result["sample"].tolist() == ["wet", "wet", "dry", "dry", "bare", "bare"]
    assert result.loc[0, ["entropy", "std", "low", "high"]].tolist() == pytest.approx(
        [wet.value, wet.std, *wet.interval(0.5)]
    )
    assert result.entropy[3] == estimate([3, 3], noisy, rng=3, unit="bits").value
    assert math.isnan(result.entropy[4])
    assert result["flags"][4] == ["empty-sample"]
    pd.testing.assert_frame_equal(
        estimate(FRAME.T, ["nsb", noisy], samples_in="rows", **options), result
    )
    samples = entbench.read(io.StringIO(FRAME.to_csv()), samples_in="columns")
    pd.testing.assert_frame_equal(estimate(samples, ["nsb", noisy], **options), result)


def test_a_failure_costs_one_row(caplog):
    result = estimate(FRAME, lambda counts: 1 / (counts.distinct - 2), samples_in="columns")
    assert result["flags"].tolist() == [[], ["failed"], ["empty-sample"]]
    assert "ZeroDivisionError" in caplog.text


def test_totals_are_noticed(caplog):
    crossed = pd.crosstab(pd.Series(list("aabb")), pd.Series(list("xyxx")), margins=True)
    estimate(crossed, "plugin", samples_in="rows")
    assert "row 'All'" in caplog.text
    assert "column 'All'" in caplog.text


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (FRAME, {}, "samples_in='rows'"),
        (FRAME.assign(name="x"), {"samples_in": "rows"}, "column 'name'"),
        (FRAME / 2, {"samples_in": "rows"}, "column 'wet'.*whole"),
        (FRAME.mask(FRAME == 4), {"samples_in": "rows"}, "row 'd', column 'wet' is missing"),
        (FRAME[[]], {"samples_in": "columns"}, "no samples"),
        ({"a": VECTOR, "b": [1.5]}, {}, "sample 'b'.*whole"),
        ({"a": VECTOR, "b": 3}, {}, "sample 'b'.*expected a vector"),
        (VECTOR, {"estimator": "pym,cae"}, "selects 2"),
        (VECTOR, {"unit": "bans"}, "unknown unit"),
    ],
)
def test_refusals(data, options, cause):
    with pytest.raises(ValueError, match=cause):
        estimate(data, **options)
