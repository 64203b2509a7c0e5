"""``entbench.curve`` and ``entbench curve``, as a user meets them."""

import json
import math

import pandas as pd
import pytest

import entbench
from entbench import Counts, InputError

WET = [1] * 12 + [2] * 5 + [3, 5, 20]


@pytest.fixture
def plots(tmp_path):
    frame = pd.DataFrame({"wet": WET, "none": 0, "one": [1] + [0] * 19})
    frame.index = [f"species{index}" for index in frame.index]
    frame.to_csv(path := tmp_path / "plots.csv", index_label="species")
    return path


def test_every_form_of_a_sample_gives_the_same_curve():
    expected = entbench.curve(Counts.from_counts(WET))
    frame = pd.DataFrame({"sample": WET})
    for result in (
        entbench.curve(WET),
        entbench.curve(dict(enumerate(WET))),
        entbench.curve(pd.Series(WET)),
        entbench.curve({"sample": WET}),
        entbench.curve({"sample": dict(enumerate(WET))}),
        entbench.curve(frame, samples_in="columns"),
        entbench.curve(frame.T, samples_in="rows"),
    ):
        pd.testing.assert_frame_equal(result, expected)


def test_the_default_sizes_pass_through_n_and_end_where_extrapolation_is_reliable():
    result = entbench.curve(WET)
    assert result.n.tolist() == [1, 2, 3, 5, 7, 10, 20, 30, 50, 70, 75, 100]
    assert set(result.reliable_to) == {100}
    assert not any(result["flags"])
    assert entbench.curve(WET, sizes=101)["flags"][0] == ["far-extrapolation"]


def test_the_size_for_a_coverage_is_the_least_that_reaches_it():
    for coverage in (0.5, 0.95):
        needed = entbench.curve(WET, coverage=coverage).n_for_coverage[0]
        before, at = entbench.curve(WET, sizes=[needed - 1, needed]).sample_coverage
        assert before < coverage <= at


def test_bits_scale_the_entropies_alone():
    nats, bits = entbench.curve(WET), entbench.curve(WET, unit="bits")
    for field in ("entropy", "low", "high", "std", "asymptote"):
        assert bits[field].tolist() == pytest.approx((nats[field] / math.log(2)).tolist())
    assert bits.sample_coverage.equals(nats.sample_coverage)


def test_the_estimator_sets_only_the_asymptote():
    result = entbench.curve(WET, "pym,plugin", sizes=[25, 10**9]).set_index(["estimator", "n"])
    assert result.entropy["pym", 25] == result.entropy["plugin", 25]
    for name in ("pym", "plugin"):
        assert result.entropy[name, 10**9] == pytest.approx(entbench.estimate(WET, name).value)
    assert "low-asymptote" in result["flags"]["plugin", 10**9]


def test_an_estimator_that_fails_costs_only_the_extrapolated_entropy():
    def broken(counts):
        raise ZeroDivisionError

    within, beyond = entbench.curve(WET, broken, sizes=[25, 75]).to_dict("records")
    assert (within["entropy"] > 0, within["flags"]) == (True, [])
    assert math.isnan(beyond["entropy"])
    assert beyond["flags"] == ["failed"]
    assert beyond["low"] < beyond["high"]


def test_empty_and_tiny_samples_cost_only_their_own_rows():
    samples = {"none": [0, 0], "one": [1], "sparse": [1] * 30, "wet": WET}
    result = entbench.curve(samples, sizes=[1, 40]).set_index(["sample", "n"])
    assert result["flags"].xs(40, level="n").to_dict() == {
        "none": ["empty-sample"],
        "one": ["tiny-sample"],
        "sparse": ["no-repeats"],
        "wet": [],
    }
    assert result.index[result.entropy.isna()].tolist() == [("none", 1), ("none", 40), ("one", 40)]
    assert result.entropy["wet", 40] == entbench.curve(WET, sizes=40).entropy[0]


@pytest.mark.parametrize(
    ("data", "keywords", "message"),
    [
        (WET, {"sizes": [0]}, "at least 1"),
        (WET, {"sizes": [2.5]}, "whole number"),
        (WET, {"sizes": []}, "sizes is empty"),
        (WET, {"sizes": [2**63]}, "past the limit"),
        (WET, {"coverage": 1}, "between 0 and 1"),
        (WET, {"level": 95}, "between 0 and 1"),
        (WET, {"unit": "bans"}, "unknown unit"),
        (WET, {"samples_in": "rows"}, "applies to a DataFrame"),
        ({"a": [1, -2]}, {}, "sample 'a'"),
        (pd.DataFrame({"a": WET}), {}, "samples_in"),
    ],
)
def test_bad_input_is_refused(data, keywords, message):
    with pytest.raises(InputError, match=message):
        entbench.curve(data, **keywords)


def test_the_command_prints_what_python_returns(cli, plots):
    flags = ["--sizes", "10,1e2", "--sizes", "50", "--level", "0.8", "--unit", "bits"]
    outcome = cli("curve", plots, "--samples-in", "columns", *flags, "--format", "json")
    records = json.loads(outcome.out)
    expected = entbench.curve({"wet": WET}, sizes=[10, 50, 100], level=0.8, unit="bits")
    assert outcome.status == 0
    assert records[:3] == expected.to_dict("records")
    assert [record["entropy"] for record in records[3:]] == [None] * 6


@pytest.mark.parametrize(
    ("coverage", "advice"),
    [
        ("0.5", "of the observations reach 50%"),
        ("0.85", "more observations"),
        ("0.99", "probably far more"),
    ],
)
def test_the_table_says_how_many_observations_are_enough(cli, plots, coverage, advice):
    outcome = cli("curve", plots, "--samples-in", "columns", "--coverage", coverage)
    text = " ".join(outcome.out.split())
    assert advice in text
    assert "reliable up to n = 100" in text
    assert "none: N = 0 (empty-sample)" in text


@pytest.mark.parametrize("format", ["markdown", "latex", "csv"])
def test_the_other_formats_hold_the_values(cli, plots, format):
    outcome = cli("curve", plots, "--samples-in", "columns", "--format", format)
    assert f"{entbench.rarefied_entropy(Counts.from_counts(WET), 10):.4f}"[:5] in outcome.out


def test_the_command_draws(cli, plots, tmp_path):
    outcome = cli("curve", plots, "--samples-in", "columns", "--plot", tmp_path / "curves.SVG")
    assert outcome.status == 0
    assert "<svg" in (tmp_path / "curves.SVG").read_text()


@pytest.mark.parametrize(
    ("name", "message"),
    [("a.jpg", "must end in"), ("nowhere/a.png", "no folder"), ("taken.pdf", "is a folder")],
)
def test_a_bad_figure_path_is_refused_before_the_file_is_read(cli, tmp_path, name, message):
    (tmp_path / "taken.pdf").mkdir()
    outcome = cli("curve", tmp_path / "missing.csv", "--plot", tmp_path / name)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
