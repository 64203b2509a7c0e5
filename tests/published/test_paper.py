"""The verdicts on the paper's claims follow from the data."""

import re

import pandas as pd
import pytest
from matplotlib.figure import Figure
from PIL import Image

import entbench
from reports.generators.images import save_small
from reports.generators.paper import evidence, explanations, probes
from reports.generators.paper.evidence import Claim, Comparison
from reports.generators.paper.publish import publish


@pytest.mark.parametrize(
    ("passed", "always", "verdict"),
    [
        (10, True, "holds"),
        (9, True, "does not hold"),
        (9, False, "holds"),
        (8, False, "holds in part"),
        (5, False, "holds in part"),
        (4, False, "does not hold"),
    ],
)
def test_verdicts(passed, always, verdict):
    claim = Claim(
        "", "", [Comparison(index < passed, index, f"check {index}") for index in range(10)], always
    )
    assert claim.verdict == verdict
    assert claim.measured == f"{passed} of 10 pass. Worst: check 9"


def test_a_claim_without_evidence_does_not_hold_by_default():
    assert Claim("", "", []).verdict == "not tested"


@pytest.mark.parametrize(
    ("bias", "negative", "slightly_negative"),
    [(-1, True, False), (-0.1, True, True), (0.01, False, True), (0.1, False, False)],
)
def test_biases_are_judged_against_their_error_and_the_truth(bias, negative, slightly_negative):
    row = {"bias": bias, "bias_mcse": 0.01, "truth": 2}
    assert evidence.biased(-1)(row, {}).passed == negative
    assert evidence.slightly_biased(-1)(row, {}).passed == slightly_negative


def test_smaller_compares_sizes_with_the_best_rival():
    cell = {name: {"estimator": name, "bias": b} for name, b in zip("abc", (-2, 1, 3), strict=True)}
    assert evidence.smaller("bias", "c")(cell["a"], cell).passed
    assert not evidence.smaller("bias", "b,c")(cell["a"], cell).passed
    assert evidence.smaller("bias", "absent")(cell["a"], cell) is None


def test_a_short_run_of_the_suite_gives_a_whole_report(tmp_path, monkeypatch):
    monkeypatch.setattr(explanations, "_DRAWS", 200)
    monkeypatch.setattr(explanations, "_FITTED_DRAWS", 1)
    monkeypatch.setattr(probes, "_HALVES", 1)
    saved = []  # rendering would take most of the time
    monkeypatch.setattr("reports.generators.pages.save_small", lambda _, p: saved.append(p))
    study = entbench.run(suite="paper", sizes=[100, 1000], trials=2, isolate=False)
    publish(lambda _: study, tmp_path)
    text = (tmp_path / "README.md").read_text()
    assert set(re.findall(r"\]\(figures/(.*?)\)", text)) == {path.name for path in saved}
    assert re.search(r"\| Most other estimators.* of 30 pass", text)
    assert re.search(r"\| PYM becomes overconfident.*\| not tested \|", text)
    published = pd.read_csv(tmp_path / "summary.csv")
    assert list(published.rmse) == pytest.approx(list(study.summary.rmse), rel=1e-4, nan_ok=True)


def test_small_images_keep_their_colours(tmp_path):
    figure = Figure(figsize=(1, 1))
    figure.set_facecolor("#123456")
    save_small(figure, tmp_path / "new" / "a.png")
    with Image.open(tmp_path / "new" / "a.png") as image:
        assert image.getpixel((0, 0)) == (0x12, 0x34, 0x56)


def test_another_study_is_refused(ordinary, tmp_path):
    with pytest.raises(ValueError, match="ten experiments"):
        publish(lambda _: ordinary, tmp_path)
