import itertools
import math
import sys

import pytest

import entbench
from entbench import Counts, Estimate
from entbench._plugins.registry import registry
from entbench._plugins.selection import select_estimators, select_sources
from entbench._study import trials
from entbench._study.trials import Outcome

SAMPLE = Counts.from_counts([1, 1, 2, 6])


class Fixed(entbench.Source):
    def __init__(self, *, entropy: float = 1.0):
        self.entropy, self.alphabet, self.sample = entropy, 4, SAMPLE

    def draw(self, n, rng):
        return self.sample() if callable(self.sample) else self.sample


def job(*estimators, source=None, resamples=0, levels=()):
    sources = select_sources(source or Fixed(), registry())
    return trials.Job(sources, select_estimators(estimators, registry()), 0, 0.9, resamples, levels)


def outcome(estimator, **settings):
    _, result = job(estimator, **settings).events(trials.Block(0, 10, (0,), [0]))
    return result


def test_an_outcome_has_the_value_the_interval_at_the_studys_level_and_the_flags():
    result = outcome(lambda counts: Estimate(2.0, 0.5, flags=("odd",), method="mine"))
    assert result.numbers[:4] == pytest.approx((2, 0.5, 1.177573, 2.822427))
    assert result.status == ("ok", ("odd",), "mine", None)


def test_an_undefined_estimate_keeps_its_flags_and_no_numbers():
    result = outcome(lambda counts: Estimate(math.nan, 0.5, flags=("why",)))
    assert all(map(math.isnan, result.numbers[:4]))
    assert result.status == ("undefined", ("why",), None, None)


def test_a_method_without_an_interval_is_not_counted_as_one():
    result = outcome(lambda counts: Estimate(1.0, flags=("odd",), method="mine"))
    assert result.status == ("ok", ("odd",), None, None)


@pytest.mark.parametrize(
    ("bounds", "status"),
    [((1, 1), "ok"), ((2, 1), "failed"), ((math.nan, 1), "failed"), ((1, math.nan), "failed")],
)
def test_an_interval_must_be_in_order(bounds, status):
    result = outcome(lambda counts: Estimate(1.0, bounds=lambda level: bounds))
    assert result.status.status == status


def test_calibration_skips_levels_without_an_interval_and_reuses_the_studys_own():
    known = {0.6: (math.nan, math.nan), 0.8: (1.0, 2.0), 0.9: (0.5, 3.0)}
    result = outcome(lambda counts: Estimate(1.0, bounds=known.pop), levels=(0.5, 0.6, 0.8, 0.9))
    assert result.calibration == ((0.8, 1.0, 2.0), (0.9, 0.5, 3.0))


@pytest.mark.parametrize("resamples", [0, 20])
def test_the_alphabet_arrives_only_as_an_option_and_bounds_the_resamples(resamples):
    seen = set()

    def told(counts, *, alphabet: int | None = None):
        seen.add((counts.alphabet, alphabet, counts.distinct <= 4))
        return 1.0

    assert outcome(told, resamples=resamples).status.flags == ()
    assert seen == {(None, 4, True)}


def test_the_bootstrap_adds_its_flags_and_spares_an_estimator_with_an_interval():
    def only_once(counts, answers=iter([Estimate(1.0, flags=("odd",))])):  # noqa: B008
        return next(answers, math.nan)

    assert outcome(only_once, resamples=20).status.flags == ("odd", "bootstrap-failed")
    own = outcome(lambda counts: Estimate(1.0, 0.5, method="mine"), resamples=20)
    assert own.status.interval == "mine"


@pytest.mark.parametrize("value", [1.0, math.nan])
def test_seconds_are_the_clocks_advance(value, monkeypatch):
    monkeypatch.setattr(trials, "perf_counter", itertools.count(100).__next__)
    results = job(lambda counts: value).run(trials.Block(0, 10, (0,), [0]))
    assert (results.rows[0][0][7], results.seconds) == (1, 3)


def test_an_estimator_that_exits_fails_alone():
    def leaves(counts):
        sys.exit("gone")

    results = job(leaves, "plugin").run(trials.Block(0, 10, (0, 1), [3, 4]))
    assert [status.status for status in results.statuses] == ["failed", "ok"]
    assert [row[:3] for row in results.rows[1]] == [(3, 1.0, 4), (4, 1.0, 4)]


@pytest.mark.parametrize(
    ("attribute", "value", "message"),
    [
        ("sample", sys.exit, "SystemExit"),
        ("sample", [5, 5], "draw returned a list"),
        ("sample", Counts.from_counts([9]), "9 samples where 10"),
        ("sample", Counts.from_counts([11]), "11 samples where 10"),
        ("entropy", -0.5, "entropy is -0.5"),
        ("entropy", math.inf, "entropy is inf"),
    ],
)
def test_a_bad_draw_fails_each_of_its_trials(attribute, value, message):
    source = Fixed()
    setattr(source, attribute, value)
    events = list(job("plugin", source=source).events(trials.Block(0, 10, (0,), [0, 1])))
    errors = [event.status.error for event in events if isinstance(event, Outcome)]
    assert len(errors) == len(events) / 2 == 2
    assert all(error.startswith("the source failed: ") and message in error for error in errors)


def test_flags_of_one_name_keep_their_own_meanings():
    def first(counts):
        return Estimate(1.0, flags=(entbench.Flag("odd", "one thing"),))

    def second(counts):
        return Estimate(1.0, flags=(entbench.Flag("odd", "another"),))

    results = job(first, second).run(trials.Block(0, 10, (0, 1), [0, 1]))
    statuses = [results.statuses[row[-1]] for rows in results.rows.values() for row in rows]
    assert [status.flags[0].meaning for status in statuses] == ["one thing"] * 2 + ["another"] * 2


def test_an_entropy_of_zero_is_a_truth():
    assert trials.draw_trial(Fixed(entropy=0), 10, None) == (0.0, SAMPLE.with_alphabet(4))
