import math
from dataclasses import replace

import pandas as pd
import pytest

import entbench
from entbench import Counts
from entbench._samples import advice
from entbench._samples.advice import Group, benchmark, group_of
from reports.generators.advice import checks, table

# N = 1000, with a sample coverage of 70%.
TYPICAL = Counts.from_multiplicities({1: 300, 2: 60, 3: 20, 4: 10, 10: 8, 100: 4})
RECOMMENDED = benchmark().recommended


def row(counts, estimator, **options):
    return entbench.estimate({"mine": counts}, estimator, **options).to_dict("records")[0]


@pytest.fixture
def counts_file(tmp_path):
    def write(**samples):
        columns = {name: pd.Series(counts, dtype=int) for name, counts in samples.items()}
        frame = pd.DataFrame(columns).fillna(0).astype(int).rename(index="otu{}".format)
        frame.to_csv(tmp_path / "otus.csv", index_label="otu")
        return tmp_path / "otus.csv", *(["--samples-in", "columns"] if len(samples) > 1 else [])

    return lambda **samples: write(**samples) + (("--as", "counts") * (len(samples) == 1))


@pytest.mark.parametrize(
    ("n", "singletons", "expected"),
    [
        (49, 0, None),
        (50, 50, (100, 0)),
        (316, 0, (100, 0.9)),
        (317, 32, (1000, 0.5)),
        (2000, 200, (1000, 0.9)),
        (2001, 0, None),
    ],
)
def test_groups(n, singletons, expected):
    assert group_of(n, singletons, [100, 1000], [0, 0.5, 0.9]) == expected


def test_the_figure_is_that_of_the_samples_group():
    expected = benchmark().records["pym"][Group(1000, 0.6)]
    for spelling in ("pym", "PYM[interval=sd]"):
        result = row(TYPICAL, spelling, unit="bits")
        assert (result["benchmark_coverage"], result["benchmark_populations"]) == expected[:2]


def test_the_table_agrees_with_a_fresh_study():
    data = "zipf-mandelbrot[exponent=1.3,shift=5,alphabet=20000]"
    truth = entbench.source(data).entropy
    samples = {
        trial: entbench.draw(data, n=1000, trial=trial).with_alphabet(None) for trial in range(30)
    }
    result = entbench.estimate(samples, [RECOMMENDED, "plugin"])
    result["held"] = (result["low"] <= truth) & (truth <= result["high"])
    means = result.groupby("estimator")[["held", "benchmark_coverage"]].mean()
    # Four standard errors of a share near 95% in 30 trials.
    assert means["held"].tolist() == pytest.approx(means["benchmark_coverage"].tolist(), abs=0.16)


def stranger(counts):
    return entbench.Estimate(1.0, 0.1)


@pytest.mark.parametrize(
    ("counts", "estimator", "options", "reason"),
    [
        (TYPICAL, "pym", {"level": 0.9}, "level-not-tested"),
        (TYPICAL, "pym[interval=quantile]", {}, "estimator-not-tested"),
        (TYPICAL, entbench.Estimator(stranger, name=RECOMMENDED), {}, "estimator-not-tested"),
        (TYPICAL, "nsb", {"alphabet": 1000}, "alphabet-not-tested"),
        (TYPICAL.with_alphabet(1000), "nsb", {}, "alphabet-not-tested"),
        (Counts.from_counts([20, 5, 1]), "pym", {}, "unlike-any-tested"),
        (Counts.from_counts([10**7, 10**6, 1]), "cae", {}, "unlike-any-tested"),
        (Counts.from_multiplicities({1: 70_000, 2: 15_000}), "cae", {}, "unlike-any-tested"),
        (Counts.from_multiplicities({1: 100}), "pym", {}, None),
        (None, "pym", {}, None),
    ],
)
def test_no_figure_for_what_was_not_measured(counts, estimator, options, reason):
    result = row(counts, estimator, **options)
    assert math.isnan(result["benchmark_coverage"])
    assert (result["benchmark_untested"], result["recommended"]) == (reason, False)


def test_none_takes_the_recommended_estimator():
    assert entbench.estimate(TYPICAL, None) == entbench.estimate(TYPICAL, RECOMMENDED)
    assert entbench.estimate(TYPICAL) == entbench.estimate(TYPICAL, "pym")
    result = entbench.estimate({"mine": TYPICAL}, None)
    assert result["estimator"].tolist() == [RECOMMENDED, "pym", "cae", "plugin"]
    assert result["recommended"].tolist() == [True, False, False, False]


def test_the_interval_of_exp_entropy_ignores_the_unit():
    result, ends = row(TYPICAL, "cae", unit="bits"), entbench.estimate(TYPICAL, "cae").interval()
    assert [result["exp_low"], result["exp_high"]] == pytest.approx(list(map(math.exp, ends)))


@pytest.mark.parametrize("format", ["table", "markdown", "latex"])
def test_people_get_the_recommendation_first(cli, counts_file, format):
    result = entbench.estimate(TYPICAL, RECOMMENDED)
    numbers = [f"{number:.4f}" for number in (result.value, *result.interval())]
    one = cli("estimate", *counts_file(count=TYPICAL.to_array()), "--format", format).out
    assert one.startswith("Recommended: ")
    assert all(number in one.splitlines()[0] for number in numbers)
    file = counts_file(gut=TYPICAL.to_array(), tiny=[1], bare=[0])
    lead = cli("estimate", *file, "--format", format).out.split("Entropy in nats")[0]
    assert all(text in lead for text in [*numbers, "tiny-sample", "empty-sample", "(2 of 3)"])
    assert "Recommended" not in cli("estimate", *file, "-e", RECOMMENDED, "--format", format).out


def test_programs_get_the_released_rows(cli, counts_file):
    file = counts_file(count=TYPICAL.to_array())
    records = cli("estimate", *file, "--format", "json").records
    assert [record["estimator"] for record in records] == ["pym", "cae", "plugin"]
    assert cli("estimate", *file, "--format", "csv").out.startswith(
        "sample,estimator,n,distinct,unit,entropy,std,low,high,interval,flags,level,singletons,"
        "sample_coverage,exp_entropy,error,"
    )


def test_a_flagged_recommendation_says_so(cli, counts_file):
    out = cli("estimate", *counts_file(count=[1] * 200 + [2] * 3)).out
    assert f"Do not rely on it: {RECOMMENDED} flags this sample" in out


def test_a_missing_recommendation_says_so(cli, counts_file, monkeypatch):
    monkeypatch.setattr(advice, "benchmark", lambda: replace(benchmark(), recommended="gone"))
    result = cli("estimate", *counts_file(count=[5, 3, 1]))
    assert (result.status, result.out.startswith("No value is recommended")) == (0, True)
    assert "gone is switched off" in result.err


def test_a_denoised_sample_shows_no_coverage_and_no_figure(cli, counts_file):
    result = cli("estimate", *counts_file(count=[2] * 200 + [3] * 90 + [4] * 50 + [80]))
    assert "coverage unknown" in result.out
    assert "%" not in result.out.replace("95%", "")
    assert "singletons-removed" in result.err


def test_plot(cli, counts_file, tmp_path):
    file = counts_file(gut=TYPICAL.to_array(), tiny=[1], bare=[0])
    assert cli("estimate", *file, "--plot", tmp_path / "out.svg").status == 0
    assert b"<svg" in (tmp_path / "out.svg").read_bytes()


def test_a_left_out_origin_has_no_say_in_its_own_figure():
    intervals = pd.DataFrame(
        {"data": name, "origin": name, "held": name != "odd" and trial < 4}
        for name in [*"abcde", "odd"]
        for trial in range(5)
    ).assign(n=100, singletons=30, estimator="mine", part="real", weight=0.2)
    tallies = table.tallied(table.grouped(intervals, [100]))
    assert table.shares_held(tallies)["stated"].tolist() == [0.667]
    assert table.shares_held(tallies[2:]).empty
    cells = checks.by_cell(checks.each_origin_left_out(tallies)).set_index("data")
    assert cells.loc["odd", ["stated", "held"]].tolist() == [0.8, 0]
