"""``entbench estimate --quantity mi``, the same in Python, and the source of a user's pairs."""

import io
import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import entropy, hypergeom

import entbench

TABLE = np.array([[3, 0], [0, 2], [2, 1], [1, 1], [0, 4], [2, 0], [1, 0], [0, 1], [1, 0], [0, 1]])
MI = ("--quantity", "mi", "--x", "response", "--y", "stimulus")
JSON = ("--format", "json")


@pytest.fixture
def trials(tmp_path):
    rows = [f"r{x},s{y}" for (x, y), count in np.ndenumerate(TABLE) for _ in range(count)]
    path = tmp_path / "trials.csv"
    path.write_text("\n".join(["response,stimulus", *rows]))
    return path


def test_the_default_estimators_give_the_reference_values(cli, trials):
    result = cli("estimate", trials, *MI, *JSON)
    records = {record["estimator"]: record for record in result.records}
    assert result.status == 0
    assert {record["quantity"] for record in result.records} == {"mi"}
    assert records["plugin"]["value"] == pytest.approx(0.52835534)
    assert records["shuffle"]["value"] == pytest.approx(0.20905812)
    assert records["backoff"]["low"] < records["backoff"]["high"]
    assert "warning" not in result.err


def test_conditional_entropies_belong_to_their_estimate(cli, trials):
    flags = ("-e", "plugin,nsb,shuffle", "--alphabet", "20x2", "--unit", "bits")
    plugin, nsb, shuffle = cli("estimate", trials, *MI, *flags, *JSON).records
    within_y = TABLE.sum(axis=0) @ entropy(TABLE, base=2) / TABLE.sum()
    assert plugin["entropy_x_given_y"] == pytest.approx(within_y)
    of_pairs = entbench.estimate(TABLE.ravel(), "nsb", alphabet=40, unit="bits").value
    of_x = entbench.estimate(TABLE.sum(axis=1), "nsb", alphabet=20, unit="bits").value
    assert nsb["entropy_y_given_x"] == pytest.approx(of_pairs - of_x)
    assert shuffle["entropy_y_given_x"] == pytest.approx(plugin["entropy_y"] - shuffle["value"])
    assert [nsb["margins"], shuffle["margins"]] == ["nsb", "observed frequencies"]


def test_python_gives_the_rows_of_the_command(cli, trials):
    flags = ("-e", "backoff,plugin", "--level", "0.8", "--seed", "3", "--format", "csv")
    printed = pd.read_csv(io.StringIO(cli("estimate", trials, *MI, *flags).out))
    samples = entbench.read(trials, quantity="mi", x="response", y="stimulus")
    table = entbench.mutual_information(samples, "backoff,plugin", level=0.8, rng=3)
    numbers = list(table.select_dtypes("number"))
    assert list(printed) == list(table)
    pd.testing.assert_frame_equal(printed[numbers], table[numbers])
    assert entbench.mutual_information(samples, "plugin", rng=4).p_value[0] != table.p_value[0]


def test_small_groups_cost_only_their_own_rows(cli, tmp_path):
    path = tmp_path / "days.csv"
    rows = ["mon,a,u", "mon,b,v"] * 10 + ["tue,a,u", "wed,,u"]
    path.write_text("\n".join(["day,response,stimulus", *rows]))
    result = cli("estimate", path, *MI, "--by", "day", "--missing", "drop", *JSON)
    plugin = {r["sample"]: r for r in result.records if r["estimator"] == "plugin"}
    assert result.status == 0
    assert [r["value"] for r in plugin.values()] == [pytest.approx(math.log(2)), 0, None]
    assert [r["p_value"] for r in plugin.values()] == [0.001, 1, None]
    assert plugin["wed"]["flags"] == ["empty-sample"]


def test_an_estimator_that_fails_costs_only_its_own_row():
    def broken(joint: entbench.JointCounts):
        raise RuntimeError("no luck")

    samples = {"one": entbench.JointCounts.from_table(TABLE)}
    table = entbench.mutual_information(samples, [broken, "plugin"])
    assert table["flags"].tolist() == [["failed"], []]
    assert "no luck" in table["error"][0]


def test_a_negative_conditional_entropy_is_flagged():
    def too_high(joint: entbench.JointCounts):
        return 1.0

    table = entbench.mutual_information({"one": entbench.JointCounts.from_table(TABLE)}, too_high)
    assert table["flags"].tolist() == [["above-entropy"]]


def test_an_identifier_draws_a_warning(cli, tmp_path):
    path = tmp_path / "ids.csv"
    path.write_text("response,stimulus\n" + "".join(f"r{i},s{i % 2}\n" for i in range(40)))
    result = cli("estimate", path, *MI, "-e", "plugin", *JSON)
    assert "warning: nearly every x is unique" in result.err
    assert {"unique-x", "unique-y"} & {*result.records[0]["flags"]} == {"unique-x"}


def test_a_negative_estimate_is_shown_explained_and_drawn(cli, tmp_path):
    path, figure = tmp_path / "table.csv", tmp_path / "figure.svg"
    path.write_text("cue,left,right\nred,5,5\nblue,5,5\n")
    flags = ("--as", "table", "-e", "shuffle,plugin", "--plot", figure)
    out = cli("estimate", path, "--quantity", "mi", *flags).out
    corner = np.arange(11)
    permuted = hypergeom.pmf(corner, 20, 10, 10) @ (math.log(2) - entropy([corner, 10 - corner]))
    assert f"{-permuted:.4f}" in out
    assert "-0.0000" not in out
    assert "negative: Mutual information is never below 0" in out
    assert "Mutual information (nats)" in figure.read_text()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (MI[2:], "--x is for mutual information: add --quantity mi"),
        (("--seed", "1"), "--seed is for mutual information"),
        (("--quantity", "mu"), "unknown quantity"),
        ((*MI, "--alphabet", "3x2"), "the alphabet of x, 3, is below its 10 distinct values"),
        ((*MI, "--permutations", "-1"), "permutations"),
        ((*MI, "--bin", "1"), "--bin does not apply to mutual information"),
    ],
)
def test_bad_usage(cli, trials, flags, message):
    result = cli("estimate", trials, *flags)
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_own_pairs_are_a_source(cli, trials):
    data = f"pairs[path={trials},x=response,y=stimulus]"
    assert entbench.source(data).mutual_information == pytest.approx(0.52835534)
    flags = ("--estimators", "plugin", "--sizes", "100000", "--trials", "3", "--jobs", "1")
    (row,) = cli("run", "--quantity", "mi", "--data", data, *flags, *JSON).records
    assert abs(row["bias"]) < 0.01


def test_the_fingerprint_follows_the_pairs_and_not_their_order(trials):
    def fingerprint(rows):
        trials.write_text("\n".join(["x,y", *rows]))
        return entbench.source("pairs", path=trials, x="x", y="y").fingerprint

    rows = ["a,u", "a,u", "b,v", "b,u"]
    assert fingerprint(rows) == fingerprint(rows[::-1]) != fingerprint([*rows[1:], "a,v"])
