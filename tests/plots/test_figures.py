"""The figures show the records' numbers, and their labels can be read."""

import itertools
import math

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

import entbench
from entbench import Counts, InputError

AWKWARD = ["$x$", r"$\frac$", "_hidden", "森林", "غابة", "ป่า", "line\nbreak", "long " * 40]


def samples(names):
    return {
        name: Counts.from_multiplicities({1: 5 + index, 2: 4, 30: 1})
        for index, name in enumerate(names)
    }


def numbered(size):
    return [f"plot-{index}" for index in range(size)]


def differences(names, pairs=None):
    """Each sample has 0.1 more entropy than the one before it, give or take 0.15."""
    return pd.DataFrame(
        {
            "first": names[first],
            "second": names[second],
            "estimator": "hedge",
            "difference": (difference := 0.1 * (first - second)),
            "low": difference - 0.15,
            "high": difference + 0.15,
        }
        for first, second in pairs or itertools.combinations(range(len(names)), 2)
    )


RESULTS = {
    "intervals": lambda names: entbench.estimate(samples(names), "cwj,plugin"),
    "differences": differences,
    "curves": lambda names: entbench.curve(samples(names), sizes=[1, 10, 40, 200]),
}


def names_in(figure):
    return [text for text in figure.findobj(Text) if "plot-" in text.get_text()]


@pytest.mark.parametrize(
    ("kind", "size", "named"),
    [
        *(("intervals", size, size) for size in (2, 200)),
        *(("differences", size, size) for size in (2, 12, 101)),
        *(("curves", size, size) for size in (2, 9)),
        ("curves", 200, 5),
    ],
)
def test_names_stay_on_the_page_and_apart(kind, size, named):
    figure = entbench.plot(RESULTS[kind](numbered(size)))
    FigureCanvasAgg(figure)
    figure.draw_without_rendering()
    texts = [text for text in dict.fromkeys(names_in(figure)) if text.get_visible()]
    boxes = [text.get_window_extent().shrunk(0.9, 0.9) for text in texts]
    assert len({name for text in texts for name in text.get_text().split(" − ")}) == named
    assert all(figure.bbox.contains(*box.p0) and figure.bbox.contains(*box.p1) for box in boxes)
    assert max(box.count_overlaps(boxes) for box in boxes) == 1
    assert figure.get_figwidth() < 8
    assert figure.get_figheight() < 10


def test_intervals_are_drawn_on_their_samples_rows():
    result = entbench.estimate({"none": None, **samples("ab")}, "cwj")
    (axes,) = entbench.plot(result).axes
    bars, points = axes.collections
    assert [text.get_text() for text in axes.get_yticklabels()] == ["none", "a", "b"]
    assert points.get_offsets()[2].tolist() == [result.entropy[2], 2]
    assert bars.get_segments()[2].tolist() == [[result.low[2], 2], [result.high[2], 2]]
    assert [(text.get_text(), text.get_position()[1]) for text in axes.texts] == [("no value", 0)]


def test_samples_that_share_a_name_keep_their_own_rows_and_curves():
    table = pd.DataFrame([[1, 5, 9], [4, 4, 1]], index=["same", "same"])
    (axes,) = entbench.plot(entbench.estimate(table, "cwj", samples_in="rows")).axes
    assert len(axes.get_yticklabels()) == 2
    bands = entbench.plot(entbench.curve(table, samples_in="rows")).axes[0].collections
    assert len(bands) == 2


def test_very_many_samples_are_ranked():
    result = entbench.estimate(samples(numbered(301)), "plugin")[::-1]
    (axes,) = entbench.plot(result).axes
    points = np.array(sorted(axes.collections[1].get_offsets().tolist()))
    assert points[:, 1].tolist() == sorted(result.entropy)


def test_a_verdict_overrides_the_interval():
    def filled(result):
        points = entbench.plot(result).axes[0].collections[1]
        return [colour != [1, 1, 1, 1] for colour in points.get_facecolors().tolist()]

    result = differences("abc")
    assert filled(result) == [False, True, False]
    assert filled(result.assign(differs=False)) == [False] * 3


def test_adjusted_verdicts_are_told_apart_from_the_intervals():
    figure = entbench.plot(differences("abc").assign(differs=False, adjustment="holm"))
    assert "unadjusted" in figure.axes[0].get_xlabel()
    assert "Holm" in figure.legends[0].get_texts()[-1].get_text()


def test_a_reference_is_named_once():
    (axes,) = entbench.plot(differences("rab", [(1, 0), (2, 0)])).axes
    assert [text.get_text() for text in axes.get_yticklabels()] == ["a", "b"]
    assert axes.get_xlabel().endswith("\neach sample − r")


def test_a_right_to_left_name_does_not_reverse_the_subtraction():
    (label,) = entbench.plot(differences(["غابة", "نهر"])).axes[0].get_yticklabels()
    assert label.get_text() == "\u200eغابة\u200e − \u200eنهر"


def test_the_matrix_is_row_minus_column_and_blank_where_nothing_differs():
    axes = entbench.plot(differences(numbered(12))).axes[0]
    cells = axes.images[0].get_array()
    assert axes.get_yticklabels()[0].get_text() == "plot-11"
    assert (cells[0, 11], cells[11, 0]) == pytest.approx((1.1, -1.1))
    assert cells.mask[0].tolist() == [True, True] + [False] * 10


def test_a_curve_changes_its_line_at_n_and_at_twice_n():
    result = entbench.curve([1, 1, 3, 5], sizes=[2, 10, 20, 50])
    entropy, coverage = entbench.plot(result).axes
    assert [list(line.get_xdata()) for line in entropy.lines[:3]] == [[2, 10], [10, 20], [20, 50]]
    assert list(entropy.lines[2].get_ydata()) == pytest.approx(result.entropy[2:].tolist())
    assert list(coverage.lines[0].get_ydata()) == pytest.approx(result.sample_coverage[:2].tolist())
    assert set(entropy.collections[0].get_paths()[0].vertices[:, 1]) == {*result.low, *result.high}


def test_one_size_gives_a_row_for_each_sample():
    (axes,) = entbench.plot(entbench.curve({"a": [9, 9], "b": [4, 4], "c": [1, 2]}, sizes=10)).axes
    labels = [text.get_text() for text in axes.get_yticklabels()]
    assert labels == ["a", "b (extrapolated)", "c (unreliable)"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("kind", "suffix"), list(zip(RESULTS, ["pdf", "svg", "png"], strict=True)))
def test_any_text_is_drawn_as_text_whatever_the_users_settings(kind, suffix, tmp_path):
    with matplotlib.rc_context({"text.usetex": True}):
        figure = entbench.plot(RESULTS[kind](AWKWARD), path := tmp_path / f"figure.{suffix}")
    drawn = " ".join(text.get_text() for text in figure.findobj(Text))
    assert all(name in drawn for name in ("$x$", "_hidden", r"line\nbreak"))
    assert suffix.encode() in path.read_bytes()[:200].lower()


def test_a_character_that_no_font_has_is_shown_by_its_code_with_a_warning(caplog):
    (axes,) = entbench.plot(RESULTS["intervals"](["a\U0010ffff"])).axes
    assert axes.get_yticklabels()[0].get_text() == "a<U+10FFFF>"
    assert "no installed font has" in caplog.text


@pytest.mark.filterwarnings("error")
def test_results_without_values_still_give_a_figure(tmp_path):
    blank = differences(numbered(12)).assign(difference=math.nan, low=math.nan, high=math.nan)
    for result in (
        entbench.estimate({"none": None}, "cwj"),
        entbench.curve({"none": None}, sizes=[1, 5]),
        entbench.curve({"none": None}),
        blank,
    ):
        assert entbench.plot(result, tmp_path / "figure.svg").axes


@pytest.mark.parametrize("suffix", ["svg", "pdf"])
def test_the_same_results_give_the_same_file(suffix, tmp_path):
    paths = [tmp_path / f"{name}.{suffix}" for name in "ab"]
    for path in paths:
        entbench.plot(differences("ab"), path)
    assert paths[0].read_bytes() == paths[1].read_bytes()


def test_what_cannot_be_drawn_is_refused():
    result = entbench.curve([1, 2, 3])
    for wrong, message in (
        (entbench.estimate([1, 2, 3], "cwj"), "needs a DataFrame"),
        (result[:0], "needs rows"),
        (result[["sample", "n", "entropy"]], "all their columns"),
        (entbench.compare([5, 3], [4, 4], "plugin"), "not Difference; estimate and compare give"),
        (pd.concat([result, result.assign(unit="bits")]), "differ in unit"),
    ):
        with pytest.raises(InputError, match=message):
            entbench.plot(wrong)
