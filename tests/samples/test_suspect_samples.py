import pickle

import numpy as np
import pandas as pd
import pytest

import entbench
from entbench import Counts
from entbench._model.counts import are_fractions
from entbench._stats.singletons import singletons_seem_removed

HEIGHTS = np.random.default_rng(0).normal(170, 10, 200).round(2)
DENOISED = {2: 200, 3: 90, 4: 50, 5: 30, 80: 2}


@pytest.mark.parametrize("cut", [2, 3, 8, 11])
def test_a_filtered_sample_is_noticed(cut):
    sample = entbench.draw("powerlaw[exponent=1,alphabet=100000]", n=50_000)
    kept = {times: symbols for times, symbols in sample.multiplicities.items() if times >= cut}
    assert not singletons_seem_removed(sample)
    assert singletons_seem_removed(Counts.from_multiplicities(kept))


@pytest.mark.parametrize(
    ("multiplicities", "expected"),
    [
        ({1: 3, **DENOISED}, True),
        ({2: 300}, True),
        ({2: 10**15}, True),
        (dict.fromkeys(range(2, 40), 10), True),
        ({10: 100}, False),
        ({1000: 50}, False),
        ({2: 2, 4: 1, 100: 3}, False),
        ({1: 1}, False),
        ({2: 1}, False),
    ],
)
def test_spectra(multiplicities, expected):
    assert singletons_seem_removed(Counts.from_multiplicities(multiplicities)) is expected


def test_flat_populations_seldom_raise_the_alarm():
    rng = np.random.default_rng(1)
    alarms = [
        singletons_seem_removed(Counts.from_counts(draw))
        for symbols in (20, 300, 3000)
        for rate in (3, 5, 8, 12, 20)
        for draw in rng.multinomial(rate * symbols, [1 / symbols] * symbols, 60)
    ]
    # At a rate of 1 in 1000, more than 4 alarms in 900 have a chance of 0.2%.
    assert sum(alarms) <= 4


@pytest.mark.parametrize(
    "form",
    [np.asarray, list, pd.Series, pd.DataFrame, np.float32, lambda x: x.reshape(-1, 2)],
)
def test_measurements_look_continuous(form):
    counts = Counts.from_samples(form(HEIGHTS))
    assert counts.looks_continuous
    assert pickle.loads(pickle.dumps(counts.with_alphabet(10**6))).looks_continuous
    assert counts == Counts.from_multiplicities(counts.multiplicities)


@pytest.mark.parametrize(
    "samples",
    [np.arange(500), np.arange(500.0), [f"w{i}" for i in range(500)], [0.5, 1.5, 2.5] * 9 + [3.5]],
)
def test_symbols_do_not_look_continuous(samples):
    assert not Counts.from_samples(samples).looks_continuous


def test_fractions_as_text():
    assert all(are_fractions([label]) for label in ["1.5", "-0,25", ".5", "1e-05", "1.2E+01"])
    assert not any(are_fractions([label]) for label in ["15", "2.0", "10.0.0.1", "A1.5", ""])


@pytest.mark.parametrize(
    ("counts", "warning"),
    [
        (Counts.from_multiplicities(DENOISED), "singletons-removed"),
        (Counts.from_samples(HEIGHTS), "looks-continuous"),
    ],
)
def test_the_python_calls_warn(counts, warning, caplog):
    entbench.estimate(counts, "plugin")
    entbench.curve(counts, sizes=[10])
    (row,) = entbench.estimate({"mine": counts}, "plugin").to_dict("records")
    assert [message.startswith(warning) for message in caplog.messages] == [True] * 3
    assert (row["warnings"], row["flags"]) == ([warning], [])
    assert np.isnan(row["benchmark_coverage"])


def test_many_suspect_samples_take_one_line(caplog):
    entbench.estimate(dict.fromkeys("abcde", Counts.from_multiplicities(DENOISED)), "plugin")
    (message,) = caplog.messages
    assert "in 'a', 'b', 'c' and 2 more:" in message


def test_compare_warns_and_gives_no_verdict_at_a_common_coverage(caplog):
    denoised, honest = Counts.from_multiplicities(DENOISED), [9, 8, 5, 2, 1, 1]
    assert "singletons-removed" in entbench.compare(denoised, honest).flags
    (row,) = entbench.compare({"a": denoised, "b": honest}).to_dict("records")
    assert (row["flags"], row["coverage_verdict"]) == (["singletons-removed"], "no verdict")
    assert [message.startswith("singletons-removed") for message in caplog.messages] == [True] * 2


def test_curve_prints_no_coverage_without_singletons(cli, tmp_path):
    (tmp_path / "f.txt").write_text("".join(f"{j} {f}\n" for j, f in DENOISED.items()))
    out = cli("curve", tmp_path / "f.txt", "--as", "multiplicities", "--sizes", "100,2000").out
    assert "singletons-removed: " in out
    assert "%" not in out.replace("95%", "")


def test_a_path_or_pairs_in_place_of_counts():
    for call in (entbench.curve, entbench.compare):
        with pytest.raises(entbench.InputError, match=r"entbench\.read"):
            call("plots.csv")
    with pytest.raises(entbench.InputError, match="mutual_information"):
        entbench.estimate(entbench.JointCounts.from_table([[1, 2], [3, 4]]))


@pytest.mark.parametrize("command", ["estimate", "compare", "curve"])
def test_each_command_warns_of_a_file_of_measurements(cli, tmp_path, command):
    (tmp_path / "heights.txt").write_text("\n".join(map(str, HEIGHTS)))
    (tmp_path / "codes.txt").write_text("\n".join(map(str, range(200))))
    result = cli(command, tmp_path / "heights.txt", tmp_path / "codes.txt", "--as", "samples")
    assert "looks-continuous in 'heights': " in result.err
    assert "looks-continuous: " in result.out
