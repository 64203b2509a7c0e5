"""False alarms and power of the two warnings about a sample."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from entbench import Counts
from entbench._stats.singletons import singletons_seem_removed
from entbench._tables.tables import Table

_TRIALS = 200
_FLAT_SYMBOLS = (10, 30, 100, 1000, 10_000)
_FLAT_RATES = (2, 3, 4, 5, 7, 10, 15, 20, 50)
_SURVIVORS = (1, 30, 100, 300, 10**9)
Draw = Callable[[np.random.Generator, int], Any]
_VALUES: dict[str, Draw] = {
    "continuous: normal": lambda rng, n: rng.normal(size=n),
    "continuous: normal, sd 10, to one decimal": lambda rng, n: rng.normal(170, 10, n).round(1),
    "continuous: 70% zeros, else exponential": lambda rng, n: (
        rng.exponential(size=n) * (rng.random(n) > 0.7)
    ),
    "continuous: normal, sd 1000, whole numbers": lambda rng, n: rng.normal(0, 1000, n).round(),
    "honest: a million whole codes, as floats": lambda rng, n: rng.integers(10**6, size=n) * 1.0,
    "honest: ratings 0.5, 1, … 5": lambda rng, n: rng.integers(1, 11, n) / 2,
    "honest: 20 equally likely codes like 250.01": lambda rng, n: rng.integers(20, size=n) + 0.01,
    "honest: 200 such codes": lambda rng, n: rng.integers(200, size=n) + 0.01,
}


def false_alarms(benchmark_samples: Sequence[Counts]) -> Table:
    rng = np.random.default_rng(0)
    rows = [_false_alarms("the benchmark's samples", [benchmark_samples])]
    for name, head in (("flat", []), ("flat, beside one common symbol", [1])):
        cells = []
        for symbols, rate in itertools.product(_FLAT_SYMBOLS, _FLAT_RATES):
            weights = np.array([*head, *[1 / symbols] * symbols])
            size = round(rate * symbols * weights.sum())
            draws = rng.multinomial(size, weights / weights.sum(), _TRIALS)
            cells.append([Counts.from_counts(draw) for draw in draws])
        rows.append(_false_alarms(name, cells))
    return Table("", ["honest samples", "samples", "alarms", "share", "worst cell"], rows)


def _false_alarms(name: str, cells: Sequence[Sequence[Counts]]) -> list[str]:
    alarms = [sum(map(singletons_seem_removed, cell)) for cell in cells]
    total = sum(map(len, cells))
    worst = f"{max(alarms) / _TRIALS:.1%}" if len(cells) > 1 else ""
    return [name, str(total), str(sum(alarms)), f"{sum(alarms) / total:.2%}", worst]


def power(benchmark_samples: Sequence[Counts]) -> Table:
    """Filter every tenth sample, and sort the results by the rare symbols that are left."""
    ranges = list(itertools.pairwise(_SURVIVORS))
    rows = []
    for cut in (2, 3, 8):
        caught: list[tuple[int, bool]] = []
        for sample in benchmark_samples[::10]:
            kept = {j: f for j, f in sample.multiplicities.items() if j >= cut}
            if kept and sample.singletons:
                rare = sum(f for j, f in kept.items() if j < cut + 10)
                caught.append((rare, singletons_seem_removed(Counts.from_multiplicities(kept))))
        shares = [np.mean([hit for rare, hit in caught if a <= rare < b]) for a, b in ranges]
        rows.append([f"counts under {cut}", *(f"{share:.0%}" for share in shares)])
    headers = [f"{a} to {b - 1}" if b < _SURVIVORS[-1] else f"{a} or more" for a, b in ranges]
    return Table("", ["removed", *headers], rows)


def continuous() -> Table:
    rng, sizes = np.random.default_rng(0), (30, 100, 1000, 10_000)

    def share(draw: Draw, n: int) -> str:
        samples = (Counts.from_samples(draw(rng, n)) for _ in range(_TRIALS))
        return f"{sum(sample.looks_continuous for sample in samples) / _TRIALS:.0%}"

    rows = [[name, *(share(draw, n) for n in sizes)] for name, draw in _VALUES.items()]
    return Table("", ["values", *(f"N = {n}" for n in sizes)], rows)
