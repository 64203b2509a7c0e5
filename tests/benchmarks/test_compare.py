import re

from benchmarks.comparisons import compare

TABLE = """\
| Change   | Before [1a] <main>   | After [2b] <work>   |   Ratio | Benchmark (Parameter)   |
|----------|----------------------|---------------------|---------|-------------------------|
| +        | 424±40μs             | 1.66±0.08ms         |    3.92 | a.time_b('zipf', 100)   |
| -        | 345±30μs             | 265±30μs            |    0.77 | a.time_c(100)           |
| !        | 20ms                 | failed              |     n/a | a.time_d                |
"""


def test_slower_and_newly_failing_benchmarks_are_found():
    assert compare.worsened(TABLE) == ["a.time_b('zipf', 100)", "a.time_d"]


def test_a_slowdown_counts_only_if_it_keeps_showing(monkeypatch):
    by_chance = ["a.time_noisy(1)"]

    def continuous(common, factor, patterns, *flags):
        worse = ["a.track_error", "a.time_slow(1)", *([] if flags else by_chance)]
        return [name for name in worse if any(re.search(p, name) for p in patterns)]

    monkeypatch.setattr(compare, "continuous", continuous)
    assert compare.regressions([], "") == ["a.track_error", "a.time_slow(1)"]
    assert compare.regressions([], "noisy") == []
