import json
import math
from pathlib import Path

import pytest

import entbench
from entbench import Estimate, Estimator, InputError
from entbench._report.contents import command_to_repeat
from tests.requirements import require
from tests.study.support import assert_same_numbers, run

TOYS = Path(__file__).with_name("toys.py")
STUDY = {"quantity": "mi", "plugins": [TOYS], "sizes": [30, 300], "trials": 6}


def test_a_trial_is_the_estimate_of_its_draw():
    study = run("nsb,debiased", "echo,unrelated", **STUDY, unit="bits")
    assert {study.quantity, *study.summary.quantity, *study.trials.quantity} == {"mi"}
    assert "entropy" not in study.trials
    for trial in study.trials.query("estimator == 'nsb' and trial < 2").itertuples():
        joint = entbench.draw(trial.data, n=trial.n, trial=trial.trial, plugins=[TOYS])
        assert trial.value == pytest.approx(
            entbench.mutual_information(joint, "nsb", unit="bits").value, rel=1e-12
        )
        assert trial.distinct == joint.distinct
    by_source = study.summary.groupby("data").truth.first()
    noise = 13 / 24 * math.log2(13 / 24) + 11 / 24 * math.log2(1 / 24)
    assert by_source.to_dict() == {"echo": pytest.approx(math.log2(12) + noise), "unrelated": 0}


def test_an_interval_below_zero_misses_a_truth_of_zero():
    below = Estimator(lambda joint: Estimate(-0.3, 0.01), quantity="mi")
    row = run(below, "unrelated", **STUDY).summary.iloc[0]
    assert (row["mean"], row.coverage) == (pytest.approx(-0.3), 0)


def test_a_stored_study_resumes_repeats_and_reports(tmp_path):
    run("mima", "echo", **STUDY, out=tmp_path)
    study = run("mima,debiased", "echo", **STUDY, out=tmp_path)
    assert_same_numbers(entbench.load(tmp_path), study)
    assert_same_numbers(run(file=tmp_path / "study.toml"), study)
    assert "--quantity mi" in command_to_repeat(study)
    entbench.report(study, tmp_path)
    for name in ("report.html", "report.md", "tables.tex"):
        text = (tmp_path / name).read_text(encoding="utf-8").replace(r"\allowbreak{}", "")
        assert "Mutual information estimators compared" in text
        assert "true entropy" not in text.lower()


def test_quantities_are_never_mixed_in_a_folder(tmp_path):
    run("mima", "powerlaw", sizes=5, trials=2, out=tmp_path)
    with pytest.raises(InputError, match="it has quantity entropy, not mi"):
        run("mima", "echo", **STUDY, out=tmp_path)
    run("mima", "echo", **STUDY, out=tmp_path, overwrite=True)
    assert set(entbench.load(tmp_path).summary.data) == {"echo"}


def test_workers_give_the_same_numbers_and_failures_keep_their_samples():
    study = entbench.run("cae,brittle", "echo", **STUDY, jobs=2)
    assert_same_numbers(study, run("cae,brittle", "echo", **STUDY))
    assert len(study.failures) == 2
    for failure in study.failures.itertuples():
        drawn = entbench.draw("echo", n=failure.n, trial=failure.trial, plugins=[TOYS])
        assert failure.counts == drawn
        assert drawn.alphabet == (None, 12)


def test_an_estimator_in_r_serves_and_its_edits_are_noticed(tmp_path):
    require("Rscript")
    file = tmp_path / "naive.R"
    code = "naive <- function(counts) { p <- counts / sum(counts); -sum(p * log(p)) }"
    file.write_text(code)
    settings = STUDY | {"plugins": [TOYS, file], "out": tmp_path / "study"}
    values = run("naive,plugin", "echo", **settings).trials.groupby("estimator").value
    assert values.get_group("naive").tolist() == pytest.approx(values.get_group("plugin").tolist())
    file.write_text(code.replace("-sum", "1 - sum"))
    with pytest.raises(InputError, match="the code of naive has changed"):
        run("naive", "echo", **settings)


def test_a_regime_is_judged_on_every_term():
    # The pairs have K/N near 0.9 at N = 30, but x and y have at most 0.4.
    estimators = [
        Estimator(lambda counts: 1.0, name=name, regime=entbench.Regime(distinct_ratio_above=bound))
        for name, bound in (("strict", 0.6), ("lax", 0.2))
    ]
    study = run(estimators, "unrelated", **STUDY | {"sizes": 30})
    assert study.summary.in_regime.tolist() == [False, True]
    assert "OFF-REGIME" in str(study)


def test_all_holds_the_estimators_that_serve_for_the_quantity():
    settings = {"plugins": [TOYS], "sizes": 20, "trials": 1}
    of_entropy = set(run("all", "uniform[alphabet=3]", **settings).summary.estimator)
    of_pairs = run("all", "echo[size=3]", quantity="mi", **settings)
    assert set(of_pairs.summary.estimator) >= {*of_entropy, "debiased"}
    assert "debiased" not in of_entropy
    assert of_pairs.failures.empty


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--data echo", "a source of mutual information, and this study is of entropy"),
        ("--data powerlaw --quantity mi", "--quantity entropy"),
        ("--data powerlaw --estimators debiased", "use it with --quantity mi"),
        ("--data echo --quantity mi --bootstrap 50", "no bootstrap for mutual information"),
        ("--data echo --quantity kl", "unknown quantity 'kl'"),
        ("--data echo --quantity mi --estimators nsb[alphabet=2x3x4]", "two sizes"),
    ],
)
def test_what_does_not_fit_is_refused_with_the_fix(flags, message, cli):
    result = cli("run", "--plugin", TOYS, *flags.split())
    assert result.status == 2
    assert message in result.err


def test_the_list_names_each_plugins_quantity(cli):
    records = json.loads(cli("list", "--plugin", TOYS, "--format", "json").out)
    quantities = {record["name"]: record["quantity"] for record in records}
    assert [quantities[name] for name in ("pym", "debiased", "echo")] == ["entropy", "mi", "mi"]
    assert "Sources of mutual information from toys.py" in cli("list", "--plugin", TOYS).out
