import math
import re
from html.parser import HTMLParser

import pytest

from entbench import Estimate, Estimator, Flag, Regime
from tests.study.planted import always, planted_study
from tests.study.support import run

COLOUR = re.compile(r"\x1b\[\d+m")


@pytest.fixture(scope="module")
def study():
    return run("pym,hedge,cae,plugin", "mobydick,spikes", sizes=[10, 100], trials=8)


def line_of(name, text):
    return next(line for line in text.splitlines() if name in line)


@pytest.mark.parametrize("length", [17, 30, 45, 70])
def test_no_note_is_cut(length):
    flags = ["f" * length, "second-note"]
    estimators = [Estimator(lambda counts: Estimate(1.0, 0.1, flags=flags), name="a"), "plugin"]
    text = str(run(estimators, "powerlaw", sizes=[10, 20], trials=3))
    assert all(text.count(flag) in (1, 2) for flag in flags)
    assert max(map(len, text.splitlines())) <= 100


@pytest.mark.parametrize("format", ["table", "markdown"])
def test_a_partial_row_shows_no_distance_from_the_best(format):
    def picky(cell, difficulty, rng):
        return 2.0 if difficulty > 50 else math.nan

    def best(cell, difficulty, rng):
        return 2.5 if difficulty > 50 else 0.0

    study = planted_study({"picky": picky, "steady": best}, "a", trials=20)
    assert study.summary.excess_mse[0] == pytest.approx(-2.25)
    assert not re.search(r"-\d", line_of("picky", study.format(format)))


def test_a_best_outside_its_regime_is_questioned():
    lucky = Estimator(lambda counts: 1.64, name="lucky", regime=Regime(distinct_ratio_above=0.99))
    text = str(run([lucky, "plugin"], "powerlaw", sizes=20, trials=5))
    assert "BEST?" in line_of("lucky", text)
    assert "may be luck" in text


def test_the_legend_is_short_unless_asked_for(study):
    short, full = (study.format(legend=on).split("How to read this\n")[1] for on in (False, True))
    assert len(short.splitlines()) <= 6
    assert "--legend" in short
    assert "zero-spread:" in full
    assert "zero-spread" not in short
    for legend in (short, full):
        assert legend.count("few-coincidences, too-few-coincidences:") == 1
        assert legend.count("few-coincidences") == 2


def test_a_flag_is_explained_once_for_each_of_its_meanings():
    def flagging(name, meaning):
        return Estimator(lambda counts: Estimate(1.0, flags=[Flag("odd", meaning)]), name=name)

    estimators = [flagging("a", "first"), flagging("b", "second"), flagging("c", "first")]
    text = run(estimators, "powerlaw", sizes=5, trials=2).format(legend=True)
    assert re.findall(r"odd: (\w+)", text) == ["first", "second"]


def test_colour_changes_nothing_else(study):
    coloured = study.format(colour=True)
    assert "\x1b[32mBEST\x1b[0m" in coloured
    assert "\x1b[31mLOW" in coloured
    assert COLOUR.sub("", coloured) == str(study)


def test_a_domain_says_how_many_more_are_tied():
    study = planted_study({name: always(1) for name in "abcde"}, "xy", domains=["p", "q"])
    assert "=1 c (1.00), 2 more at =1" in str(study)


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data


def test_a_notebook_shows_the_leaderboard_and_folds_the_rest(study):
    unfolded = Page(study._repr_html_().partition("<details>")[0])
    assert unfolded.tags.count("table") == 1
    assert "Leaderboard" in unfolded.text
    assert "mobydick" in Page(study._repr_html_()).text


def test_users_text_stays_text_in_a_notebook():
    flag = Flag("<i>flag</i>", "<u>meaning</u> &amp;")
    estimator = Estimator(lambda counts: Estimate(1.0, flags=[flag]), name="mine")
    page = Page(run([estimator, "plugin"], "powerlaw", sizes=[5, 9], trials=2)._repr_html_())
    assert "<i>flag</i>: <u>meaning</u> &amp;" in page.text
    study = planted_study({"a": always(1), "b": always(2)}, "xy", domains=["<i>", "<u>"])
    assert not {"i", "u"} & {*page.tags, *Page(study._repr_html_()).tags}


def test_a_study_converts_to_another_unit(study):
    bits = study.to("bits")
    assert bits.summary.rmse.tolist() == pytest.approx(
        (study.summary.rmse / math.log(2)).tolist(), nan_ok=True
    )
    assert bits.summary.variance.sum() == pytest.approx(
        study.summary.variance.sum() / math.log(2) ** 2
    )
    assert bits.leaderboard.robust_ratio.tolist() == study.leaderboard.robust_ratio.tolist()
